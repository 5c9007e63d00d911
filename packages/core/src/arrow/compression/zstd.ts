import { corrupt, type PennonError } from '../../errors.js';
import type { ZstdCodec } from './zstd-codec.js';

export interface Zstd {
  /** Takes one or more whole frames, which need not state their size. With `size`, they must hold exactly that much. */
  decompress(bytes: Uint8Array, size?: number): Uint8Array;
  compress(bytes: Uint8Array, level?: number): Uint8Array;
}

let loaded: Promise<Zstd> | undefined;

export function loadZstd(): Promise<Zstd> {
  loaded ??= import('./zstd-codec.js').then(async ({ startZstd }) => wrap(await startZstd()));
  return loaded;
}

function wrap(codec: ZstdCodec): Zstd {
  return {
    compress: codec.compress,
    decompress(bytes, size) {
      const bound = maxDecompressedSize(bytes);
      const capacity = size ?? bound;
      if (!Number.isInteger(capacity) || capacity < 0 || capacity > bound) throw wrongSize(capacity);
      const result = codec.decompress(bytes, capacity);
      if (typeof result === 'string') throw corrupt(`Zstd data is damaged: ${result}`);
      if (size !== undefined && result.length !== size) throw wrongSize(size);
      return result;
    },
  };
}

function wrongSize(size: number): PennonError {
  return corrupt(`Zstd data does not hold the ${size} bytes declared`);
}

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const MAX_BLOCK_BYTES = 128 * 1024;
const REPEATED_BYTE_BLOCK = 1;
const COMPRESSED_BLOCK = 2;

/** Adds up what the blocks can hold (RFC 8878, 3.1), so that a damaged size never decides what is allocated. */
function maxDecompressedSize(bytes: Uint8Array): number {
  let at = 0;
  const read = (width: number): number => {
    if (at + width > bytes.length) throw corrupt('Zstd data is cut short');
    let value = 0;
    for (let i = 0; i < width; i++) value += bytes[at++] * 256 ** i;
    return value;
  };
  let bound = 0;
  do {
    const magic = read(4);
    if ((magic & ~0xf) === SKIPPABLE_MAGIC) {
      const length = read(4);
      at += length;
      continue;
    }
    if (magic !== FRAME_MAGIC) throw corrupt('The data is not a Zstd frame');
    const flags = read(1);
    const isSingleSegment = (flags >> 5) & 1;
    at += 1 - isSingleSegment + [0, 1, 2, 4][flags & 3] + [isSingleSegment, 2, 4, 8][flags >> 6];
    for (let header = 0; (header & 1) === 0; ) {
      header = read(3);
      const kind = (header >> 1) & 3;
      bound += kind === COMPRESSED_BLOCK ? MAX_BLOCK_BYTES : Math.min(header >> 3, MAX_BLOCK_BYTES);
      at += kind === REPEATED_BYTE_BLOCK ? 1 : header >> 3;
    }
    at += flags & 4; // The checksum's flag happens to equal its size.
  } while (at < bytes.length);
  return bound;
}
