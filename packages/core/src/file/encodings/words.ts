import { alignedBytes } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';

export type WordBits = 8 | 16 | 32 | 64;

export function isWordBits(bits: number): bits is WordBits {
  return bits === 8 || bits === 16 || bits === 32 || bits === 64;
}

export function wordBits(bits: number, codec: string): WordBits {
  if (!isWordBits(bits)) throw corrupt(`${codec} cannot hold values of ${bits} bits`);
  return bits;
}

// These view the bytes in place when they are aligned, and else a copy.

export function uint16sOf(bytes: Uint8Array): Uint16Array {
  const aligned = alignedBytes(bytes, 2);
  return new Uint16Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 1);
}

export function int32sOf(bytes: Uint8Array): Int32Array {
  const aligned = alignedBytes(bytes, 4);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >>> 2);
}

/** A 64-bit value is two words, which keeps BigInt out of loops. */
export function wordsOf(bytes: Uint8Array, bits: number): Uint8Array | Uint16Array | Int32Array {
  if (bits === 8) return bytes;
  return bits === 16 ? uint16sOf(bytes) : int32sOf(bytes);
}
