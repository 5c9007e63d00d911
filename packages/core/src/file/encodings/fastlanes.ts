import { corrupt, PennonError } from '../../errors.js';
import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';

export type ValueBits = 8 | 16 | 32 | 64;

export const BLOCK_VALUES = 1024;
// The layout is described in assembly/fastlanes.ts.
const ROW_BYTES = 128;
const GROUP_ORDER = [0, 4, 2, 6, 1, 5, 3, 7];

/** The size of a block whose values take `bits` each. */
export function blockBytes(bits: number): number {
  return (BLOCK_VALUES / 8) * bits;
}

/** Fills `output` from consecutive blocks of one width. The last block is stored whole, even if less of it is wanted. */
export function unpackBlocks(packed: Uint8Array, valueBits: ValueBits, packedBits: number, output: Uint8Array): void {
  checkWidths(valueBits, packedBits);
  const needed = Math.ceil(output.length / blockBytes(valueBits)) * blockBytes(packedBits);
  if (packed.length < needed) {
    throw corrupt(`Values packed to ${packedBits} bits need ${needed} bytes, but there are only ${packed.length}`);
  }
  const space = Workspace.open(2 * WINDOW_BYTES);
  const from = space.allocate(WINDOW_BYTES);
  const to = space.allocate(WINDOW_BYTES);
  for (let done = 0; done < output.length; done += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, output.length - done);
    const blocks = Math.ceil(length / blockBytes(valueBits));
    const start = (done / valueBits) * packedBits;
    space.bytes.set(part(packed, start, blocks * blockBytes(packedBits)), from);
    space.kernels.unpackBlocks(from, blocks, valueBits, packedBits, to);
    output.set(space.view(to, length), done);
  }
}

/** Writes value `index` of the block that starts at `blockAt` to `output`, a byte at a time. */
export function unpackValue(
  packed: Uint8Array,
  blockAt: number,
  valueBits: ValueBits,
  packedBits: number,
  index: number,
  output: Uint8Array,
  at: number,
): void {
  const size = valueBits >> 3;
  const laneAt = (index * size) & (ROW_BYTES - 1);
  const row = GROUP_ORDER[((index & 127) - laneAt / size) >> 4] * 8 + (index >> 7);
  for (let byte = 0; byte < size; byte++) {
    const bit = row * packedBits + byte * 8;
    const count = Math.min(8, packedBits - byte * 8);
    let value = count > 0 ? packed[blockAt + laneAt + placeInLane(bit >> 3, size)] : 0;
    if ((bit & 7) + count > 8) value |= packed[blockAt + laneAt + placeInLane((bit >> 3) + 1, size)] << 8;
    output[at + byte] = (value >> (bit & 7)) & ((1 << count) - 1);
  }
}

/** A lane's bytes lie one word of `size` to a row. */
function placeInLane(byte: number, size: number): number {
  return ((byte / size) | 0) * ROW_BYTES + (byte & (size - 1));
}

/** Packs the low `packedBits` of each value into one block. Fewer values than a block are padded with zeros. */
export function packBlock(values: Uint8Array, valueBits: ValueBits, packedBits: number, output: Uint8Array): void {
  packBlocks(head(values, blockBytes(valueBits)), valueBits, packedBits, output);
}

/** Packs all of `values` into consecutive blocks of one width, and pads the last with zeros. */
export function packBlocks(values: Uint8Array, valueBits: ValueBits, packedBits: number, output: Uint8Array): void {
  checkWidths(valueBits, packedBits);
  if (output.length < Math.ceil(values.length / blockBytes(valueBits)) * blockBytes(packedBits)) {
    throw new PennonError('Internal', 'The output is too short for the bit-packed values');
  }
  if (packedBits === 0) return;
  const space = Workspace.open(2 * WINDOW_BYTES);
  const from = space.allocate(WINDOW_BYTES);
  const to = space.allocate(WINDOW_BYTES);
  for (let done = 0; done < values.length; done += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, values.length - done);
    const blocks = Math.ceil(length / blockBytes(valueBits));
    space.bytes.set(part(values, done, length), from);
    if (length < blocks * blockBytes(valueBits)) space.view(from, blocks * blockBytes(valueBits)).fill(0, length);
    space.kernels.packBlocks(from, blocks, valueBits, packedBits, to);
    output.set(space.view(to, blocks * blockBytes(packedBits)), (done / valueBits) * packedBits);
  }
}

/** The fewest bits that hold each of any number of values, taken as unsigned. */
export function requiredBits(values: Uint8Array, valueBits: ValueBits): number {
  let bits = 0;
  for (let done = 0; done < values.length && bits < valueBits; done += WINDOW_BYTES) {
    const window = part(values, done, Math.min(WINDOW_BYTES, values.length - done));
    const space = Workspace.open(window.length);
    bits = Math.max(bits, space.kernels.requiredBits(space.copyIn(window), window.length, valueBits));
  }
  return bits;
}

function checkWidths(valueBits: number, packedBits: number): void {
  const isWord = valueBits === 8 || valueBits === 16 || valueBits === 32 || valueBits === 64;
  if (!isWord || !Number.isInteger(packedBits) || packedBits < 0 || packedBits > valueBits) {
    throw corrupt(`Values of ${valueBits} bits cannot be bit-packed to ${packedBits} bits`);
  }
}

function head(bytes: Uint8Array, maxLength: number): Uint8Array {
  return part(bytes, 0, Math.min(bytes.length, maxLength));
}

/** Making a view costs as much as copying a small block, so none is made for the whole. */
function part(bytes: Uint8Array, start: number, length: number): Uint8Array {
  return length === bytes.length ? bytes : bytes.subarray(start, start + length);
}
