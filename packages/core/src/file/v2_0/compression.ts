// Whole buffers under a general compressor, each behind its uncompressed size.
import { lz4CompressBlock, lz4DecompressBlock } from '../../arrow/compression/lz4.js';
import { loadZstd } from '../../arrow/compression/zstd.js';
import { corrupt, unsupported } from '../../errors.js';
import { getUint64, setUint64, viewOf } from '../bytes.js';

const ZSTD_MAGIC = 0xfd2fb528;
const ZSTD_PREFIX = 8;
const LZ4_PREFIX = 4;

export async function decompressBuffer(scheme: string, bytes: Uint8Array): Promise<Uint8Array> {
  if (scheme !== 'zstd' && scheme !== 'lz4') throw unsupported(`The compression '${scheme}' is not supported`);
  if (bytes.length === 0) return bytes;
  if (bytes.length < (scheme === 'lz4' ? LZ4_PREFIX : ZSTD_PREFIX)) throw corrupt(`A ${scheme} buffer is cut short`);
  const view = viewOf(bytes);
  if (scheme === 'lz4') return lz4DecompressBlock(bytes.subarray(LZ4_PREFIX), view.getUint32(0, true));
  const zstd = await loadZstd();
  // Early releases wrote a bare frame.
  if (view.getUint32(0, true) === ZSTD_MAGIC) return zstd.decompress(bytes);
  return zstd.decompress(bytes.subarray(ZSTD_PREFIX), getUint64(view, 0));
}

export async function compressBuffer(scheme: 'zstd' | 'lz4', bytes: Uint8Array, level?: number): Promise<Uint8Array[]> {
  const size = new Uint8Array(ZSTD_PREFIX);
  setUint64(viewOf(size), 0, bytes.length);
  if (scheme === 'lz4') return [size.subarray(0, LZ4_PREFIX), lz4CompressBlock(bytes)];
  return [size, (await loadZstd()).compress(bytes, level)];
}
