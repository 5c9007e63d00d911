import { type HttpResponse, type PartRules, type PartUpload, PennonError } from '@pennon/core/store';
import { type Bucket, type GcsRequest, isFailure, jsonOf, type Send } from './bucket.js';
import { type Failure, notGcsAnswer, textOf } from './errors.js';
import { type GcsObject, objectInfoOf } from './objects.js';

export const OCTETS = { 'content-type': 'application/octet-stream' };

/** Every part but the last is a multiple of this. */
const QUANTUM = 256 << 10;
/** Parts go one by one, so each costs a round trip. They grow to this, at which that no longer counts. */
const AMPLE_BYTES = 32 << 20;
const PARTS_PER_DOUBLING = 4;

export function resumableRules(initialSize: number): PartRules {
  const first = Math.ceil(initialSize / QUANTUM) * QUANTUM;
  return {
    maxParts: Number.POSITIVE_INFINITY,
    oneByOne: true,
    sizeOf: (index) => Math.max(first, Math.min(AMPLE_BYTES, first * 2 ** Math.floor(index / PARTS_PER_DOUBLING))),
  };
}

export function beginResumable(bucket: Bucket, name: string): Promise<PartUpload> {
  const path = `/upload${bucket.objects}`;
  return bucket.call('write', name, undefined, async (send) => {
    const headers = { 'content-type': 'application/json', 'x-upload-content-type': OCTETS['content-type'] };
    const answer = await send({
      method: 'POST',
      path,
      query: { uploadType: 'resumable', name },
      headers,
      body: Buffer.from('{}'),
    });
    if (isFailure(answer)) throw notGcsAnswer();
    await textOf(answer);
    // Only the session is taken from the address, so that the parts go the way that this request went.
    const query = Object.fromEntries(new URLSearchParams(answer.headers.location?.split('?')[1]));
    if (!query.upload_id) throw notGcsAnswer();
    return new ResumableUpload(bucket, name, { path, query });
  });
}

/** One session. The server passes over bytes that it has already, so a part is safe to repeat. It may keep less than it got. */
class ResumableUpload implements PartUpload {
  #sent = 0;
  #last: Uint8Array = new Uint8Array();

  constructor(
    private readonly bucket: Bucket,
    private readonly name: string,
    private readonly session: Pick<GcsRequest, 'path' | 'query'>,
  ) {}

  /** The last part makes the object, so it waits for `complete`. */
  async sendPart(_index: number, bytes: Uint8Array, signal: AbortSignal, isLast: boolean): Promise<void> {
    if (isLast) this.#last = bytes;
    else await this.#send(bytes, undefined, signal);
  }

  complete(signal: AbortSignal): Promise<void> {
    return this.#send(this.#last, this.#sent + this.#last.length, signal);
  }

  async abort(): Promise<void> {
    await this.bucket.call('abort the upload of', this.name, undefined, (send) =>
      send({ method: 'DELETE', ...this.session }, 404, 410, 499),
    );
  }

  async #send(bytes: Uint8Array, total: number | undefined, signal: AbortSignal): Promise<void> {
    const [start, end] = [this.#sent, this.#sent + bytes.length];
    const isDone = (kept: number | 'whole'): boolean => kept === (total === undefined ? end : 'whole');
    await this.bucket.call('write', this.name, signal, async (send) => {
      let kept: number | 'whole' = start;
      while (!isDone(kept)) {
        if (kept === 'whole' || kept < start || kept > end)
          throw new PennonError('Io', `the server lost track of the upload, of which it should have ${start} bytes`);
        const range = kept === end ? '*' : `${kept}-${end - 1}`;
        const before: number = kept;
        kept = await this.#put(send, `bytes ${range}/${total ?? '*'}`, bytes.subarray(kept - start), total);
        if (kept === before) throw new PennonError('ServiceUnavailable', 'the server kept none of a part');
      }
    });
    this.#sent = end;
  }

  /** Gives how many bytes the server has. */
  async #put(send: Send, range: string, body: Uint8Array, total: number | undefined): Promise<number | 'whole'> {
    const answer: HttpResponse | Failure = await send({
      method: 'PUT',
      ...this.session,
      headers: { 'content-range': range },
      body,
    });
    if (!isFailure(answer) && answer.status === 308) {
      await textOf(answer);
      return Number(/^bytes=0-(\d+)$/.exec(answer.headers.range ?? '')?.[1] ?? -1) + 1;
    }
    const { size } = objectInfoOf(await jsonOf<GcsObject>(answer));
    if (size !== total) throw new PennonError('Io', `the server ended the upload at ${size} bytes`);
    return 'whole';
  }
}
