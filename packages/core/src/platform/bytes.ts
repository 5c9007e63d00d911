// Bytes and text. Node's own routines are several times faster than `TextDecoder` and loops, most of all on short values.
import { Buffer } from 'node:buffer';

export { isAscii, isUtf8 } from 'node:buffer';

/** Clearing less than this costs less than asking for memory that is not cleared. */
const CHEAP_ZEROS = 16 << 10;

/** `latin1` is one character for each byte. */
type TextEncoding = 'utf8' | 'latin1' | 'hex' | 'base64';

/** Bytes that are read or written as text, piece by piece, with no view made for each piece. */
export interface TextBytes<Memory extends ArrayBufferLike = ArrayBufferLike> extends Uint8Array<Memory> {
  toString(encoding?: TextEncoding, start?: number, end?: number): string;
  /** Gives the number of bytes written. */
  write(text: string, at: number, room: number, encoding?: TextEncoding): number;
  indexOf(needle: number | Uint8Array, from?: number): number;
}

/** A view of the same memory. */
export function textBytesOf({ buffer, byteOffset, length }: Uint8Array): TextBytes {
  return Buffer.from(buffer, byteOffset, length);
}

/** Short results may share their buffer with others. */
export function encodeText(text: string, encoding?: TextEncoding): TextBytes<ArrayBuffer> {
  return Buffer.from(text, encoding);
}

/** Turns bytes into text, as UTF-8 unless another encoding is given. */
export function decodeText(bytes: Uint8Array, encoding?: TextEncoding): string {
  // Asking a short array for its buffer costs more than copying it.
  return (bytes.length <= 64 ? Buffer.from(bytes) : textBytesOf(bytes)).toString(encoding);
}

export function utf8Length(text: string): number {
  return Buffer.byteLength(text);
}

export const compareBytes: (a: Uint8Array, b: Uint8Array) => number = Buffer.compare;

/** Memory of its own, which may hold anything until it is written. */
export function allocateUnzeroed(size: number): ArrayBuffer {
  return Buffer.allocUnsafeSlow(size).buffer;
}

/** Joins arrays of bytes into one. */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const length = parts.reduce((size, part) => size + part.length, 0);
  const joined = length < CHEAP_ZEROS ? new Uint8Array(length) : new Uint8Array(allocateUnzeroed(length), 0, length);
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
