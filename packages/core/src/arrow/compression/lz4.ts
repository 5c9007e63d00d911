// LZ4 is our own kernel (assembly/lz4.ts). The packages on npm are native code, or load their WebAssembly from an asset
// file, or are plain JavaScript that does not check its bounds.
import { corrupt } from '../../errors.js';
import { Workspace } from '../../wasm/workspace.js';

/** One more byte of a block adds at most this much to a match. */
const MAX_RATIO = 255;
const HASH_TABLE_BYTES = 16 * 1024;

const FRAME_MAGIC = 0x184d2204;
const VERSION = 1;
const FLAGS = { independent: 0x20, blockChecksums: 0x10, contentSize: 0x08, contentChecksum: 0x04, dictionary: 0x01 };
const STORED_BLOCK = 2 ** 31;

/** A raw block, with no size in front. */
export function lz4CompressBlock(bytes: Uint8Array): Uint8Array {
  const worstCase = bytes.length + Math.ceil(bytes.length / 255) + 16;
  const space = Workspace.open(bytes.length + HASH_TABLE_BYTES + worstCase);
  const table = space.allocate(HASH_TABLE_BYTES);
  const input = space.copyIn(bytes);
  const output = space.allocate(worstCase);
  return space.copyOut(output, space.kernels.lz4Encode(input, bytes.length, table, output));
}

/** A raw block, which must hold exactly `size` bytes. */
export function lz4DecompressBlock(bytes: Uint8Array, size: number): Uint8Array {
  if (Number.isInteger(size) && size >= 0 && size <= bytes.length * MAX_RATIO) {
    const space = Workspace.open(bytes.length + size);
    const input = space.copyIn(bytes);
    const output = space.allocate(size);
    if (space.kernels.lz4Decode(input, bytes.length, output, size, output) === size) return space.copyOut(output, size);
  }
  throw corrupt(`An LZ4 block of ${bytes.length} bytes is damaged, or does not hold the ${size} bytes declared`);
}

/** One frame, as in compressed Arrow IPC. Its block and content checksums are verified, where it has them. */
export function lz4DecompressFrame(bytes: Uint8Array, mostBytes = Infinity): Uint8Array {
  const frame = parseFrame(bytes);
  const worstCase = frame.blocks.reduce((sum, block) => sum + block.maxSize, 0);
  const capacity = Math.min(worstCase, mostBytes);
  const space = Workspace.open(bytes.length + capacity);
  const input = space.copyIn(bytes);
  const output = space.allocate(capacity);
  const verify = (checksum: number | undefined, address: number, length: number): void => {
    if (checksum !== undefined && checksum !== space.kernels.xxhash32(address, length) >>> 0) {
      throw corrupt('An LZ4 frame does not match its checksum');
    }
  };
  let end = output;
  for (const { start, length, isStored, maxSize, checksum } of frame.blocks) {
    verify(checksum, input + start, length);
    const room = Math.min(maxSize, output + capacity - end);
    if (isStored && length > room) throw corrupt('An LZ4 frame holds more than it should');
    if (isStored) space.bytes.copyWithin(end, input + start, input + start + length);
    const history = frame.isIndependent ? end : output;
    const size = isStored ? length : space.kernels.lz4Decode(input + start, length, end, room, history);
    if (size < 0) throw corrupt('An LZ4 frame has a damaged block');
    end += size;
  }
  if ((frame.size ?? end - output) !== end - output) throw corrupt('An LZ4 frame does not hold the size it declares');
  verify(frame.checksum, output, end - output);
  return space.copyOut(output, end - output);
}

interface Frame {
  isIndependent: boolean;
  size: number | undefined;
  checksum: number | undefined;
  blocks: { start: number; length: number; isStored: boolean; maxSize: number; checksum: number | undefined }[];
}

function parseFrame(bytes: Uint8Array): Frame {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const readWord = (): number => {
    if (at + 4 > bytes.length) throw corrupt('An LZ4 frame is cut short');
    at += 4;
    return view.getUint32(at - 4, true);
  };
  const flags = bytes[4];
  if (readWord() !== FRAME_MAGIC || flags >> 6 !== VERSION || flags & FLAGS.dictionary) {
    throw corrupt('The data is not a self-contained LZ4 frame');
  }
  const maxBlockSize = 256 << (2 * ((bytes[5] >> 4) & 7));
  at += 2;
  const size = flags & FLAGS.contentSize ? readWord() + readWord() * 2 ** 32 : undefined;
  at += 1; // The header's own checksum.

  const blocks: Frame['blocks'] = [];
  for (let header = readWord(); header !== 0; header = readWord()) {
    const start = at;
    const length = header % STORED_BLOCK;
    const isStored = header >= STORED_BLOCK;
    const maxSize = isStored ? length : Math.min(maxBlockSize, length * MAX_RATIO);
    at += length;
    blocks.push({ start, length, isStored, maxSize, checksum: flags & FLAGS.blockChecksums ? readWord() : undefined });
  }
  const checksum = flags & FLAGS.contentChecksum ? readWord() : undefined;
  if (at !== bytes.length) throw corrupt('An LZ4 frame is followed by other data');
  return { isIndependent: (flags & FLAGS.independent) !== 0, size, checksum, blocks };
}
