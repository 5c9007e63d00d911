import { type BlobHandle, PennonError } from '@pennon/core';
import { type Field, Type } from 'apache-arrow';
import { invalid } from '../common/errors.js';
import { pathText } from '../common/names.js';
import { isBlobField } from '../data/fields.js';
import type { Handle } from './handle.js';

/** Ends a read early. */
export interface BlobReadOptions {
  /** Stops the read when it is aborted. */
  signal?: AbortSignal;
}

/** The bytes from `start` up to, and without, `end`. */
export interface BlobRange {
  /** The offset of the first byte. */
  start: bigint;
  /** The offset after the last byte. */
  end: bigint;
}

/** One blob, whose bytes are read when they are asked for. */
export class BlobFile {
  #blob: BlobHandle | undefined;
  readonly #size: bigint;
  #position = 0n;

  /** @internal */
  constructor(blob: BlobHandle) {
    this.#blob = blob;
    this.#size = BigInt(blob.size);
  }

  /** The length of the blob, in bytes. */
  size(): bigint {
    return this.#size;
  }

  /** Goes on from where the last `read` or `seek` ended. */
  async read(maxBytes?: bigint, options?: BlobReadOptions): Promise<Buffer> {
    const within = (position: bigint): bigint => (position < this.#size ? position : this.#size);
    const start = within(this.#position);
    const bytes = await this.readRange(start, within(start + (maxBytes ?? this.#size)), options);
    this.#position += BigInt(bytes.length);
    return bytes;
  }

  /** Reads the bytes from `start` up to `end`. */
  async readRange(start: bigint, end: bigint, options?: BlobReadOptions): Promise<Buffer> {
    options?.signal?.throwIfAborted();
    if (start < 0n || end < start || end > this.#size)
      throw invalid(`A blob of ${this.#size} bytes has no range from ${start} to ${end}`);
    const bytes = await this.#open().read({ start: Number(start), end: Number(end), signal: options?.signal });
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Reads several ranges, and gives one buffer for each. */
  readRanges(ranges: BlobRange[], options?: BlobReadOptions): Promise<Buffer[]> {
    return Promise.all(ranges.map(({ start, end }) => this.readRange(start, end, options)));
  }

  /** Sets the offset at which the next `read` begins. */
  async seek(position: bigint): Promise<void> {
    this.#open();
    if (position < 0n) throw invalid(`A position cannot be negative, as ${position} is`);
    this.#position = position;
  }

  /** The offset at which the next `read` begins. */
  async tell(): Promise<bigint> {
    this.#open();
    return this.#position;
  }

  /** Ends the use of the blob. Later reads throw. */
  async close(): Promise<void> {
    this.#blob = undefined;
  }

  /** True once `close` has been called. */
  isClosed(): boolean {
    return this.#blob === undefined;
  }

  #open(): BlobHandle {
    if (this.#blob === undefined) throw new PennonError('Closed', 'The blob file is closed');
    return this.#blob;
  }
}

export function checkedRowIds(rowIds: readonly (bigint | number)[]): bigint[] {
  return Array.from(rowIds, (id) => {
    if (typeof id !== 'bigint' && !Number.isInteger(id)) throw invalid('Row id must be an integer (or bigint)');
    if (id < 0) throw invalid('Row id cannot be negative');
    if (typeof id === 'number' && !Number.isSafeInteger(id))
      throw invalid('Row id is too large for number; use bigint instead');
    return BigInt(id);
  });
}

export function blobColumnsOf(fields: readonly Field[], within: readonly string[] = []): string[] {
  return fields.flatMap((field) => {
    const path = [...within, field.name];
    if (isBlobField(field)) return [within.length === 0 ? field.name : pathText(path)];
    return field.type.typeId === Type.Struct ? blobColumnsOf(field.type.children, path) : [];
  });
}

export async function fetchBlobFiles(
  handle: Handle,
  column: string,
  rowIds: readonly (bigint | number)[],
  options?: BlobReadOptions,
): Promise<(BlobFile | null)[]> {
  const ids = checkedRowIds(rowIds);
  if (!blobColumnsOf((await handle.schema()).fields).includes(column))
    throw invalid(`'${column}' is not a blob column`);
  const read = { columns: ['_rowid', column], where: '_rowid IN (?)', params: [ids], signal: options?.signal };
  const rows = await handle.readable.scan(read).toArray();
  const blobs = new Map(rows.map((row) => Object.values(row) as [bigint, BlobHandle | null]));
  return ids.map((id) => {
    const found = blobs.get(id);
    if (found === undefined) throw invalid(`The table has no row with the id ${id}`);
    return found && new BlobFile(found);
  });
}
