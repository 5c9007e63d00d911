import * as zlib from 'node:zlib';
import { loadZstd } from '@pennon/core/internal/arrow';
import type { CompressionCodec } from 'hyparquet';
import { Declined } from '../../kernels/declined.js';
import type { Heap } from '../../kernels/heap.js';

/** Gives the address of the `size` bytes that `stored` holds. */
export type Unpack = (stored: Uint8Array, size: number) => number;

export async function unpackerOf(heap: Heap, codec: CompressionCodec): Promise<Unpack> {
  const { kernels } = heap;
  if (codec === 'SNAPPY') {
    return (stored, size) => {
      const output = kernels.allocate(size);
      const mark = kernels.heapTop();
      kernels.unsnappy(heap.copyIn(stored), stored.length, output, size);
      kernels.freeFrom(mark);
      return output;
    };
  }
  const decompress = await decompressorOf(codec);
  return (stored, size) => {
    const bytes = decompress(stored, size);
    if (bytes.length !== size) throw new Declined();
    return heap.copyIn(bytes);
  };
}

async function decompressorOf(codec: CompressionCodec): Promise<(stored: Uint8Array, size: number) => Uint8Array> {
  const within = (size: number) => ({ maxOutputLength: size + 1, chunkSize: Math.min(size + 64, 16 << 20) });
  switch (codec) {
    case 'UNCOMPRESSED':
      return (stored) => stored;
    case 'GZIP':
      return (stored, size) => zlib.gunzipSync(stored, within(size));
    case 'BROTLI':
      return (stored, size) => zlib.brotliDecompressSync(stored, within(size));
    case 'ZSTD':
      return (await loadZstd()).decompress;
    case 'LZ4_RAW':
      return (await import('./lz4.js')).decompressLz4Raw;
    case 'LZ4':
      return (await import('./lz4.js')).decompressLz4;
    default:
      throw new Declined();
  }
}
