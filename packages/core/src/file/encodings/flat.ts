import { allocateBitmap, copyBits } from '../../arrow/bitmap.js';
import { corrupt, unsupported } from '../../errors.js';
import type { Encoding } from '../../generated/encodings_v2_1.js';
import {
  allocate,
  bufferOf,
  type Chunk,
  type ChunkEncoder,
  copyBytes,
  type FixedValues,
  fixedValues,
  MAX_CHUNK_COUNT,
  wantedCount,
} from './values.js';

export function flatEncoding(bits: number): Encoding {
  return { codec: { $case: 'flat', value: { bits, compression: undefined } } };
}

/** The width of an encoding that the format only ever has flat. */
export function flatBits(encoding: Encoding | undefined, what: string): number {
  const codec = encoding?.codec;
  if (codec?.$case !== 'flat' || codec.value.compression !== undefined) {
    throw unsupported(`${what} are encoded as '${codec?.$case ?? 'unknown'}'; only plain flat ones are supported`);
  }
  return codec.value.bits;
}

export function decodeFlat(chunks: readonly Chunk[], bits: number, buffer = 0): FixedValues {
  for (const chunk of chunks) {
    const size = bufferOf(chunk, buffer).length;
    if (size * 8 < chunk.count * bits) throw corrupt(`${size} bytes cannot hold ${chunk.count} values of ${bits} bits`);
  }
  const length = wantedCount(chunks);
  const bytes =
    bits % 8 === 0 ? gatherBytes(chunks, buffer, bits / 8, length) : gatherBits(chunks, buffer, bits, length);
  return fixedValues(length, bits, bytes);
}

function gatherBytes(chunks: readonly Chunk[], buffer: number, width: number, length: number): Uint8Array {
  const output = allocate(length * width);
  let at = 0;
  for (const { buffers, wanted } of chunks) {
    for (const { start, end } of wanted) {
      copyBytes(buffers[buffer], start * width, end * width, output, at);
      at += (end - start) * width;
    }
  }
  return output;
}

function gatherBits(chunks: readonly Chunk[], buffer: number, bits: number, length: number): Uint8Array {
  const output = allocateBitmap(length * bits);
  let at = 0;
  for (const { buffers, wanted } of chunks) {
    for (const { start, end } of wanted) {
      copyBits(buffers[buffer], start * bits, output, at, (end - start) * bits);
      at += (end - start) * bits;
    }
  }
  return output;
}

export function flatEncoder({ bits, bytes }: FixedValues): ChunkEncoder {
  const sizeOf = (start: number, end: number): number => Math.ceil(((end - start) * bits) / 8);
  return {
    encoding: flatEncoding(bits),
    bufferCount: 1,
    maxCount: MAX_CHUNK_COUNT,
    sizeOf,
    encode(start, end, reserve) {
      const output = reserve(sizeOf(start, end));
      if (bits % 8 === 0) output.set(bytes.subarray((start * bits) / 8, (end * bits) / 8));
      else copyBits(bytes, start * bits, output, 0, (end - start) * bits);
    },
  };
}
