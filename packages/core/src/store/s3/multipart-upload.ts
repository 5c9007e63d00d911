import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import type { Bucket } from './bucket.js';
import { answerOf, notS3Answer } from './s3-errors.js';

/** The requests of one multipart upload. */
export class MultipartUpload {
  readonly #bucket: Bucket;
  readonly #names: { readonly Key: string; readonly UploadId: string };
  readonly #etags: string[] = [];
  #size = 0;

  private constructor(bucket: Bucket, path: string, id: string) {
    this.#bucket = bucket;
    this.#names = { Key: path, UploadId: id };
  }

  /** Takes no signal: without the answer, nobody could abort the upload. */
  static begin(bucket: Bucket, path: string): Promise<MultipartUpload> {
    return bucket.call('write', path, undefined, async ({ client, inputs, send }) => {
      const input = { ...inputs.always, ...inputs.customerKey, ...inputs.creation, Key: path };
      const { UploadId } = await client.send(new CreateMultipartUploadCommand(input), send);
      if (UploadId === undefined) throw notS3Answer();
      return new MultipartUpload(bucket, path, UploadId);
    });
  }

  /** `index` counts from 0. */
  async sendPart(index: number, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    this.#etags[index] = await this.#bucket.call('write', this.#names.Key, signal, async ({ client, inputs, send }) => {
      const input = { ...inputs.always, ...inputs.customerKey, ...this.#names, PartNumber: index + 1, Body: bytes };
      const { ETag } = await client.send(new UploadPartCommand(input), send);
      if (ETag === undefined) throw notS3Answer();
      return ETag;
    });
    this.#size += bytes.length;
  }

  complete(signal: AbortSignal): Promise<void> {
    const { Key } = this.#names;
    const Parts = this.#etags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
    let attempts = 0;
    return this.#bucket.call('write', Key, signal, async ({ client, inputs, send }) => {
      const common = { ...inputs.always, ...inputs.customerKey };
      attempts++;
      try {
        const command = new CompleteMultipartUploadCommand({ ...common, ...this.#names, MultipartUpload: { Parts } });
        if ((await client.send(command, send)).ETag === undefined) throw notS3Answer();
      } catch (error) {
        if (attempts === 1 || answerOf(error).name !== 'NoSuchUpload') throw error;
        // An earlier attempt may have completed it, and lost only its answer.
        const { ContentLength } = await client.send(new HeadObjectCommand({ ...common, Key }), send);
        if (ContentLength !== this.#size) throw error;
      }
    });
  }

  async abort(): Promise<void> {
    await this.#bucket.call('abort the upload of', this.#names.Key, undefined, ({ client, inputs, send }) =>
      client.send(new AbortMultipartUploadCommand({ ...inputs.always, ...this.#names }), send),
    );
  }
}
