import { inFile } from '../../commit/table-files.js';
import { invalidInput } from '../../errors.js';
import type { StorePath } from '../../store/object-store.js';

const CHUNK_SIZE = 4 << 20;

export interface BlobReference {
  readonly uri: string;
  readonly position: bigint;
  readonly size: bigint;
}

/** The part of a blob to read. */
export interface BlobRange {
  /** Default: 0. */
  readonly start?: number;
  /** Exclusive, and cut to the blob's size. Default: the size. */
  readonly end?: number;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

/** One blob, not yet read. It stays readable until its catalog closes or its version is vacuumed. */
export class BlobHandle {
  /** The length of the blob, in bytes. */
  readonly size: number;
  readonly #resolve: (uri: string) => Promise<StorePath>;
  readonly #uri: string;
  readonly #position: number;

  /** @internal */
  constructor(resolve: (uri: string) => Promise<StorePath>, { uri, position, size }: BlobReference) {
    this.size = Number(size);
    this.#resolve = resolve;
    this.#uri = uri;
    this.#position = Number(position);
  }

  /** Reads the blob from storage, or a range of it. */
  async read(range: BlobRange = {}): Promise<Uint8Array> {
    const { start, end } = this.#bounds(range);
    if (start === end) return new Uint8Array(0);
    const location = await this.#resolve(this.#uri);
    const stored = { start: this.#position + start, end: this.#position + end };
    try {
      const [bytes] = await location.store.getRanges(location.path, [stored], { signal: range.signal });
      return bytes;
    } catch (error) {
      throw inFile(location, error);
    }
  }

  /** Reads a few megabytes at a time. `Readable.from` and `pipeline` take the result as it is. */
  async *stream(range: BlobRange = {}): AsyncGenerator<Uint8Array> {
    const { start, end } = this.#bounds(range);
    for (let at = start; at < end; at += CHUNK_SIZE) {
      yield await this.read({ start: at, end: Math.min(end, at + CHUNK_SIZE), signal: range.signal });
    }
  }

  #bounds({ start = 0, end = Math.max(start, this.size) }: BlobRange): { start: number; end: number } {
    if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || end < start) {
      throw invalidInput(`Bytes ${start} to ${end} are not a range`);
    }
    return { start: Math.min(start, this.size), end: Math.min(end, this.size) };
  }
}
