import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { unsupported } from '@pennon/core/adapter';
import { loadZstd, lz4DecompressFrame } from '@pennon/core/internal/arrow';
import { ByteReader, malformed } from './bytes.js';

/** Of one record batch, once it is decompressed. Brokers take 1 MB of compressed bytes by default. */
const LARGEST_BATCH = 256 << 20;
/** Java's producers cut Snappy into blocks behind this mark and two version numbers. Others send one bare block. */
const SNAPPY_MARK = Buffer.from('\x82SNAPPY\0', 'latin1');

/** By the number in a batch's attributes. */
const CODECS: readonly ((bytes: Buffer) => Uint8Array | Promise<Uint8Array>)[] = [
  (bytes) => bytes,
  (bytes) => promisify(gunzip)(bytes, { maxOutputLength: LARGEST_BATCH }),
  unsnappy,
  (bytes) => lz4DecompressFrame(bytes, LARGEST_BATCH),
  async (bytes) => (await loadZstd()).decompress(bytes),
];

export async function decompress(codec: number, bytes: Buffer): Promise<Buffer> {
  if (codec >= CODECS.length) throw unsupported(`its compression, number ${codec}, is unknown`);
  const { buffer, byteOffset, length } = await CODECS[codec](bytes);
  return Buffer.from(buffer, byteOffset, length);
}

let snappy: Promise<(block: Uint8Array, size: number) => Uint8Array> | undefined;

async function unsnappy(bytes: Buffer): Promise<Buffer> {
  const blocks = bytes.subarray(0, SNAPPY_MARK.length).equals(SNAPPY_MARK) ? snappyBlocks(bytes) : [bytes];
  const sizes = blocks.map((block) => new ByteReader(block).unsignedVarint());
  if (sizes.reduce((sum, size) => sum + size, 0) > LARGEST_BATCH)
    throw malformed(`it would decompress to over ${LARGEST_BATCH} bytes`);
  snappy ??= import('hysnappy').then(({ snappyUncompressor }) => snappyUncompressor());
  const uncompress = await snappy;
  return Buffer.concat(blocks.map((block, at) => uncompress(block, sizes[at])));
}

function snappyBlocks(bytes: Buffer): Buffer[] {
  const reader = new ByteReader(bytes);
  const blocks: Buffer[] = [];
  reader.skip(SNAPPY_MARK.length + 8);
  while (reader.left > 0) blocks.push(reader.take(reader.int32()));
  return blocks;
}
