import { corrupt } from '../../errors.js';
import type { Encoding } from '../../generated/encodings_v2_1.js';
import { Spool } from '../../wasm/spool.js';
import { Workspace } from '../../wasm/workspace.js';
import {
  BLOCK_VALUES,
  blockBytes,
  packBlock,
  packBlocks,
  requiredBits,
  unpackBlocks,
  unpackValue,
} from './fastlanes.js';
import { flatEncoding } from './flat.js';
import {
  allocate,
  bufferOf,
  type Chunk,
  type ChunkEncoder,
  type FixedValues,
  fixedValues,
  readUint,
  wantedCount,
} from './values.js';
import type { WordBits } from './words.js';

/** Blocks of width 0 take no space, so nothing else bounds what a damaged count would allocate. */
const MAX_ZEROS = 2 ** 24;

/** Up to this many values of a block are picked out one by one, which beats unpacking it. */
const FEW_VALUES = 8;

/** A chunk is one word that gives the packed width, then one block. */
export function decodeInlinePacked(chunks: readonly Chunk[], bits: WordBits): FixedValues {
  for (const chunk of chunks) checkChunk(chunk, bits);
  const length = wantedCount(chunks);
  const output = allocate((length * bits) / 8);
  (length <= chunks.length * FEW_VALUES ? pickWanted : unpackWanted)(chunks, bits, output);
  return fixedValues(length, bits, output);
}

function checkChunk(chunk: Chunk, bits: WordBits): void {
  if (chunk.count > BLOCK_VALUES) throw corrupt('A bit-packed chunk has over 1,024 values');
  const buffer = bufferOf(chunk, 0);
  const width = readUint(buffer, 0, bits / 8);
  if (!(width <= bits) || buffer.length !== bits / 8 + blockBytes(width)) {
    throw corrupt(`A bit-packed chunk of ${buffer.length} bytes does not match its width`);
  }
}

function pickWanted(chunks: readonly Chunk[], bits: WordBits, output: Uint8Array): void {
  const size = bits / 8;
  let at = 0;
  for (const { buffers, wanted } of chunks) {
    for (const { start, end } of wanted) {
      for (let index = start; index < end; index++, at += size) {
        unpackValue(buffers[0], size, bits, buffers[0][0], index, output, at);
      }
    }
  }
}

function unpackWanted(chunks: readonly Chunk[], bits: WordBits, output: Uint8Array): void {
  const size = bits / 8;
  const blockSize = blockBytes(bits);
  const space = Workspace.open(2 * blockSize + Spool.bytesFor(blockSize));
  // The block itself, behind its width, is what should be aligned.
  const block = space.allocate(64 + blockSize) + 64;
  const spool = new Spool(space, blockSize, output);
  for (const { buffers, wanted } of chunks) {
    space.bytes.set(buffers[0], block - size);
    space.kernels.unpackBlocks(block, 1, bits, buffers[0][0], spool.address);
    spool.keepRanges(wanted, size);
  }
  spool.flush();
}

/** The packed width of each block. */
export function blockWidths({ length, bytes }: FixedValues, bits: WordBits): Uint8Array {
  const blockSize = blockBytes(bits);
  const widths = new Uint8Array(Math.ceil(length / BLOCK_VALUES));
  return widths.map((_, block) => requiredBits(bytes.subarray(block * blockSize, (block + 1) * blockSize), bits));
}

export function inlinePackedSize(widths: Uint8Array, bits: WordBits): number {
  return widths.reduce((sum, width) => sum + bits / 8 + blockBytes(width), 0);
}

export function inlinePackingEncoder({ bytes }: FixedValues, bits: WordBits, widths: Uint8Array): ChunkEncoder {
  const size = bits / 8;
  // A chunk that was cut short leaves the later ones astride two blocks.
  const widthOf = (start: number, end: number): number =>
    Math.max(widths[Math.floor(start / BLOCK_VALUES)], widths[Math.floor((end - 1) / BLOCK_VALUES)]);
  return {
    encoding: { codec: { $case: 'inlineBitPacking', value: { bits, compression: undefined } } },
    bufferCount: 1,
    maxCount: BLOCK_VALUES,
    sizeOf: (start, end) => blockBytes(widthOf(start, end)),
    encode(start, end, reserve) {
      const width = widthOf(start, end);
      const output = reserve(size + blockBytes(width));
      output[0] = width;
      packBlock(bytes.subarray(start * size, end * size), bits, width, output.subarray(size));
    },
  };
}

export function outOfLineEncoding(bits: WordBits, width: number): Encoding {
  return { codec: { $case: 'outOfLineBitPacking', value: { bits, packed: flatEncoding(width) } } };
}

/** Blocks of one width. The last few values are a padded block or are left unpacked, which only the size tells. */
export function decodeOutOfLinePacked(packed: Uint8Array, count: number, bits: WordBits, width: number): FixedValues {
  const tailStart = Math.floor(count / BLOCK_VALUES) * blockBytes(width);
  const plainTail = ((count % BLOCK_VALUES) * bits) / 8;
  const storedTail = packed.length - tailStart;
  if ((width === 0 && count > MAX_ZEROS) || (storedTail !== plainTail && storedTail !== blockBytes(width))) {
    throw corrupt(`${packed.length} bytes cannot hold ${count} values packed to ${width} bits`);
  }
  const output = allocate((count * bits) / 8);
  const packedEnd = storedTail === plainTail ? output.length - plainTail : output.length;
  unpackBlocks(packed, bits, width, output.subarray(0, packedEnd));
  if (packedEnd < output.length) output.set(packed.subarray(tailStart), packedEnd);
  return fixedValues(count, bits, output);
}

export function outOfLinePackedSize(count: number, bits: WordBits, width: number): number {
  const plainTail = ((count % BLOCK_VALUES) * bits) / 8;
  return Math.floor(count / BLOCK_VALUES) * blockBytes(width) + Math.min(blockBytes(width), plainTail);
}

/** `output` has the size that `outOfLinePackedSize` gave. */
export function packOutOfLine(values: Uint8Array, bits: WordBits, width: number, output: Uint8Array): void {
  const tail = values.length % blockBytes(bits);
  const plain = tail <= blockBytes(width) ? tail : 0;
  packBlocks(values.subarray(0, values.length - plain), bits, width, output);
  output.set(values.subarray(values.length - plain), output.length - plain);
}
