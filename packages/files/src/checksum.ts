import * as zlib from 'node:zlib';
import CRC32 from 'crc-32';

/** CRC-32, going on from `before`. Node has its own, which is several times as fast, from 20.15 on. */
export function checksumOf(bytes: Uint8Array, before = 0): number {
  return zlib.crc32 ? zlib.crc32(bytes, before >>> 0) | 0 : CRC32.buf(bytes, before);
}
