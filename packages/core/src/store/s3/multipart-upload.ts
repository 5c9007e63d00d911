import type { CompletedPart } from '@aws-sdk/client-s3';
import type { PartUpload } from '../kit.js';
import type { Bucket } from './bucket.js';
import { withContentMd5 } from './checksums.js';
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  UploadPartCommand,
} from './commands.js';
import { answerOf, notS3Answer } from './s3-errors.js';

/** The requests of one multipart upload. */
export class MultipartUpload implements PartUpload {
  readonly #bucket: Bucket;
  readonly #names: { readonly Key: string; readonly UploadId: string };
  readonly #parts: CompletedPart[] = [];
  #size = 0;

  private constructor(bucket: Bucket, path: string, id: string) {
    this.#bucket = bucket;
    this.#names = { Key: path, UploadId: id };
  }

  static begin(bucket: Bucket, path: string): Promise<MultipartUpload> {
    return bucket.call('write', path, undefined, async ({ client, inputs, send }) => {
      const input = { ...inputs.always, ...inputs.customerKey, ...inputs.creation, ...inputs.checksum, Key: path };
      const { UploadId } = await client.send(new CreateMultipartUploadCommand(input), send);
      if (UploadId === undefined) throw notS3Answer();
      return new MultipartUpload(bucket, path, UploadId);
    });
  }

  async sendPart(index: number, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const part = { ...this.#names, PartNumber: index + 1 };
    this.#parts[index] = await this.#bucket.call(
      'write',
      part.Key,
      signal,
      async ({ client, inputs, send, needsMd5 }) => {
        const input = { ...inputs.always, ...inputs.customerKey, ...inputs.checksum, ...part, Body: bytes };
        const output = await client.send(withContentMd5(new UploadPartCommand(input), needsMd5), send);
        if (output.ETag === undefined) throw notS3Answer();
        const sum = inputs.checksum.ChecksumAlgorithm && (`Checksum${inputs.checksum.ChecksumAlgorithm}` as const);
        return { ETag: output.ETag, PartNumber: part.PartNumber, ...(sum && { [sum]: output[sum] }) };
      },
    );
    this.#size += bytes.length;
  }

  complete(signal: AbortSignal): Promise<void> {
    const { Key } = this.#names;
    const Parts = this.#parts;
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
