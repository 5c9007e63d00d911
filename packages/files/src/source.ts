import type { Stats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { isPennonError, PennonError } from '@pennon/core';
import { invalidInput, messageOf } from '@pennon/core/adapter';
import type { Schema } from 'apache-arrow';

/** A file anywhere. It is read more than once, so its bytes must not change. */
export interface ByteSource {
  /** What messages call the file. Its extension is a hint at the format. */
  readonly name: string;
  /** Its length in bytes. */
  readonly size: number;
  /** Exactly the bytes from `start` up to `end`, which lie within `size`. */
  read(start: number, end: number): Promise<Uint8Array>;
}

/** A file, with what finding or unpacking it has told. */
export interface Found extends ByteSource {
  readonly origin?: {
    /** Its path within the folder or archive that was named. */
    readonly below?: string;
    /** The columns of the export that it is a part of. */
    readonly exported?: Schema;
    /** It is a sheet of a workbook, as CSV. For each column, the last row in which text looks like another type. */
    readonly lookalikeRows?: readonly number[];
  };
}

/** Gives a file's content from its start, anew for each call. */
export type Content = () => AsyncIterable<Uint8Array>;

/** Reads a source's bytes from `start` on into all of `buffer`. */
export type Fill = (buffer: Uint8Array, start: number) => Promise<void>;

const LOCAL_FILLS = new WeakMap<ByteSource['read'], Fill>();
const READ_BYTES = 1 << 20;
const FIRST_READ_BYTES = 1 << 17;

/** Holds no descriptor between reads, so there is nothing to close. */
export async function localFile(path: string, name = path): Promise<ByteSource> {
  const seen = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? invalidInput(`${name}: no such file`) : cannotRead(name, error);
  });
  if (!seen.isFile())
    throw invalidInput(`${name} is ${seen.isDirectory() ? 'a folder' : 'a pipe or device'}, not a file`);
  const fill: Fill = (buffer, start) =>
    fillFrom(path, seen, buffer, start).catch((error: unknown) => {
      throw cannotRead(name, error);
    });
  const read = async (start: number, end: number): Promise<Uint8Array> => {
    const bytes = Buffer.allocUnsafeSlow(end - start);
    await fill(bytes, start);
    return bytes;
  };
  LOCAL_FILLS.set(read, fill);
  return { name, size: seen.size, read };
}

/** A local file is read straight into the buffer. Any other source may keep what it hands out, so that is copied. */
export function fillOf(source: ByteSource): Fill {
  return (
    LOCAL_FILLS.get(source.read) ??
    (async (buffer, start) => buffer.set(await source.read(start, start + buffer.length)))
  );
}

async function fillFrom(path: string, seen: Stats, bytes: Uint8Array, start: number): Promise<void> {
  const file = await open(path);
  try {
    let filled = 0;
    while (filled < bytes.length) {
      const { bytesRead } = await file.read(bytes, filled, Math.min(bytes.length - filled, 1 << 30), start + filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    const now = await file.stat();
    if (filled < bytes.length || now.size !== seen.size || now.mtimeMs !== seen.mtimeMs) {
      throw new Error('it changed while it was being read');
    }
  } finally {
    await file.close();
  }
}

function cannotRead(name: string, cause: unknown): PennonError {
  return new PennonError('Io', `Cannot read ${name}: ${messageOf(cause)}`, { cause });
}

/** The first chunk is short and is read alone, since it is all that most callers want. Then it reads one chunk ahead. */
export async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  const readFrom = (start: number): Promise<Uint8Array> | undefined => {
    if (start >= source.size) return undefined;
    const chunk = source.read(start, Math.min(start + READ_BYTES, source.size));
    // Its failure surfaces when it is awaited, if the consumer gets that far.
    chunk.catch(() => undefined);
    return chunk;
  };
  if (source.size > 0) yield await source.read(0, Math.min(FIRST_READ_BYTES, source.size));
  let next = readFrom(FIRST_READ_BYTES);
  for (let start = FIRST_READ_BYTES + READ_BYTES; next; start += READ_BYTES) {
    const chunk = await next;
    next = readFrom(start);
    yield chunk;
  }
}

export async function* gunzippedChunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  try {
    // A failure at any stage destroys the last one, which is where it is caught.
    yield* pipeline(chunksOf(source), createGunzip({ chunkSize: READ_BYTES / 4 }), () => undefined);
  } catch (cause) {
    if (isPennonError(cause)) throw cause;
    const message = `${source.name}: the gzip data is truncated or damaged (${messageOf(cause)})`;
    throw new PennonError('InvalidInput', message, { cause });
  }
}

/** The first `size` bytes, or all if there are fewer. */
export async function headOf(content: Content, size: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let total = 0;
  for await (const chunk of content()) {
    chunks.push(chunk);
    total += chunk.length;
    if (total >= size) break;
  }
  return Buffer.concat(chunks, Math.min(size, total));
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
