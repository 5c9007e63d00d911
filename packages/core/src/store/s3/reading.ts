import type { GetObjectCommandOutput } from '@aws-sdk/client-s3';
import { type HttpResponse, type ObjectInfo, type Range, rangePastEnd, readObject, readSentRange } from '../kit.js';
import type { Attempt, Bucket } from './bucket.js';
import { GetObjectCommand, HeadObjectCommand } from './commands.js';
import { answerOf, notS3Answer } from './s3-errors.js';

type Body = HttpResponse['body'];
type Signal = AbortSignal | undefined;

/** Reads the objects of one bucket. */
export class ObjectReader {
  readonly #bucket: Bucket;
  /** Whether the bucket has answered as only one that exists does. */
  #bucketSeen = false;

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  head(path: string, signal: Signal): Promise<ObjectInfo | undefined> {
    return this.#bucket.call('read', path, signal, async (attempt) => {
      const { client, inputs, send } = attempt;
      try {
        const output = await client.send(
          new HeadObjectCommand({ ...inputs.always, ...inputs.customerKey, Key: path }),
          send,
        );
        return this.#infoOf(path, output);
      } catch (error) {
        const { status, headers } = answerOf(error);
        if (status !== 404) throw error;
        const fromStore = headers['x-amz-request-id'] !== undefined && !headers['content-type']?.includes('html');
        return this.#bucketSeen && fromStore ? undefined : this.#confirmAbsence(path, attempt);
      }
    });
  }

  get(path: string, signal: Signal): Promise<{ bytes: Uint8Array; info: ObjectInfo }> {
    return this.#bucket.call('read', path, signal, async (attempt) => {
      const output = await getObject(attempt, path);
      return withBody(output, (body) => readObject(body, this.#infoOf(path, output)));
    });
  }

  fill(path: string, range: Range, target: Uint8Array, signal: Signal): Promise<void> {
    const uri = this.#bucket.uriOf(path);
    return this.#bucket.call('read', path, signal, async (attempt) => {
      const output = await getObject(attempt, path, range).catch((error: unknown) => {
        throw answerOf(error).status === 416 ? rangePastEnd(uri, range) : error;
      });
      await withBody(output, async (body) => {
        const headers = { 'content-range': output.ContentRange, 'content-length': output.ContentLength?.toString() };
        const isObject = output.ContentRange !== undefined || output.ETag !== undefined;
        if (!isObject || !(await readSentRange({ headers, body }, range, target, uri))) throw notS3Answer();
      });
    });
  }

  /** The 404 of a HEAD has no body, so it may also mean a missing bucket or a wrong endpoint. That of a GET tells. */
  async #confirmAbsence(path: string, attempt: Attempt): Promise<ObjectInfo | undefined> {
    try {
      const output = await getObject(attempt, path);
      return await withBody(output, async () => this.#infoOf(path, output));
    } catch (error) {
      if (answerOf(error).name !== 'NoSuchKey') throw error;
      this.#bucketSeen = true;
      return undefined;
    }
  }

  #infoOf(path: string, output: { ETag?: string; LastModified?: Date; ContentLength?: number }): ObjectInfo {
    const { ETag, LastModified, ContentLength: size } = output;
    if (ETag === undefined || LastModified === undefined || size === undefined) throw notS3Answer();
    this.#bucketSeen = true;
    return objectInfoOf(path, size, LastModified, ETag);
  }
}

/** Listings and headers may differ in the ETag's quotes. */
export function objectInfoOf(path: string, size: number, modified: Date, etag: string): ObjectInfo {
  return { path, size, modifiedMs: modified.getTime(), tag: etag.replaceAll('"', '') };
}

function getObject({ client, inputs, send }: Attempt, path: string, range?: Range): Promise<GetObjectCommandOutput> {
  const input = { ...inputs.always, ...inputs.customerKey, Key: path };
  return client.send(new GetObjectCommand({ ...input, Range: range && `bytes=${range.start}-${range.end - 1}` }), send);
}

/** A body that is left unread would hold its connection. */
async function withBody<T>(output: GetObjectCommandOutput, use: (body: Body) => Promise<T>): Promise<T> {
  const body = output.Body as Body;
  try {
    return await use(body);
  } finally {
    body.destroy();
  }
}
