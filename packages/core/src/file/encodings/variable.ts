import { bytesOf } from '../../arrow/data.js';
import { corrupt, unsupported } from '../../errors.js';
import type { Encoding, Variable } from '../../generated/encodings_v2_1.js';
import { Spool } from '../../wasm/spool.js';
import { Workspace } from '../../wasm/workspace.js';
import { flatBits, flatEncoding } from './flat.js';
import {
  allocate,
  allocateOffsets,
  type Block,
  bufferOf,
  type Chunk,
  type ChunkEncoder,
  copyBytes,
  MAX_CHUNK_COUNT,
  readUint,
  type VariableValues,
  variableValues,
  wantedCount,
  writeUint,
} from './values.js';
import { int32sOf } from './words.js';

/** From this many wanted values in a chunk, copying it to a kernel pays. */
const MANY_VALUES = 48;

export function variableEncoding(offsetBits: number): Encoding {
  return { codec: { $case: 'variable', value: { offsets: flatEncoding(offsetBits), compression: undefined } } };
}

export function offsetBitsOf({ offsets, compression }: Variable): number {
  if (compression !== undefined) throw unsupported('Variable-width values with a compressed buffer are not supported');
  const bits = flatBits(offsets, 'The offsets of variable-width values');
  if (bits !== 32 && bits !== 64) throw corrupt(`Offsets cannot have ${bits} bits`);
  return bits;
}

/** A chunk is its offsets, measured from the chunk's start, and then its bytes. */
export function decodeVariable(chunks: readonly Chunk[], offsetBits: number): VariableValues {
  const bytes = allocate(wantedBytes(chunks, offsetBits / 8));
  const offsets = allocateOffsets(wantedCount(chunks));
  const isDense = offsetBits === 32 && offsets.length > chunks.length * MANY_VALUES;
  if (isDense) copyDense(chunks, offsets, bytes);
  else copySparse(chunks, offsetBits / 32, offsets, bytes);
  return variableValues(offsets, bytes);
}

function copySparse(chunks: readonly Chunk[], stride: number, offsets: Int32Array, bytes: Uint8Array): void {
  let count = 0;
  for (const { buffers, wanted } of chunks) {
    const stored = int32sOf(buffers[0]);
    for (const { start, end } of wanted) {
      rebaseOffsets(stored, stride, start, end, offsets, count);
      copyBytes(buffers[0], stored[start * stride], stored[end * stride], bytes, offsets[count]);
      count += end - start;
    }
  }
}

function copyDense(chunks: readonly Chunk[], offsets: Int32Array, bytes: Uint8Array): void {
  const room = chunks.reduce((most, { buffers }) => Math.max(most, buffers[0].length), 0);
  const space = Workspace.open(room + 2 * Spool.bytesFor(room));
  const stored = space.allocate(room);
  const ends = new Spool(space, room, bytesOf(offsets).subarray(4));
  const contents = new Spool(space, room, bytes);
  let size = 0;
  for (const { buffers, wanted } of chunks) {
    space.bytes.set(buffers[0], stored);
    for (const { start, end } of wanted) {
      const first = readUint(buffers[0], start * 4, 4);
      const last = readUint(buffers[0], end * 4, 4);
      if (!space.kernels.shiftOffsets(stored + start * 4, end - start, size - first, ends.address)) throw backwards();
      ends.keep((end - start) * 4);
      space.bytes.copyWithin(contents.address, stored + first, stored + last);
      contents.keep(last - first);
      size += last - first;
    }
  }
  ends.flush();
  contents.flush();
}

function backwards(): Error {
  return corrupt('The offsets of variable-width values go backwards');
}

function wantedBytes(chunks: readonly Chunk[], offsetSize: number): number {
  let total = 0;
  for (const chunk of chunks) {
    const buffer = bufferOf(chunk, 0);
    const bytesStart = (chunk.count + 1) * offsetSize;
    if (bytesStart > buffer.length) throw corrupt(`${buffer.length} bytes cannot hold ${chunk.count} offsets`);
    for (const { start, end } of chunk.wanted) {
      const first = readUint(buffer, start * offsetSize, offsetSize);
      const last = readUint(buffer, end * offsetSize, offsetSize);
      if (first < bytesStart || last < first || last > buffer.length) throw corrupt('An offset is outside its chunk');
      total += last - first;
    }
  }
  return total;
}

/** Continues `output` from its entry `at`. The caller has checked the first and last offsets, which bound the rest. */
function rebaseOffsets(
  stored: Int32Array,
  stride: number,
  start: number,
  end: number,
  output: Int32Array,
  at: number,
): void {
  let previous = stored[start * stride];
  const shift = output[at] - previous;
  let to = at + 1;
  for (let from = (start + 1) * stride, last = end * stride; from <= last; from += stride) {
    const offset = stored[from];
    if (offset < previous) throw backwards();
    output[to++] = offset + shift;
    previous = offset;
  }
}

export function variableEncoder({ offsets, bytes }: VariableValues, offsetBits: number): ChunkEncoder {
  const offsetSize = offsetBits / 8;
  const stride = offsetBits / 32;
  const sizeOf = (start: number, end: number): number =>
    (end - start + 1 + Math.ceil((offsets[end] - offsets[start]) / offsetSize)) * offsetSize;
  return {
    encoding: variableEncoding(offsetBits),
    bufferCount: 1,
    maxCount: MAX_CHUNK_COUNT,
    sizeOf,
    encode(start, end, reserve) {
      const output = reserve(sizeOf(start, end));
      const bytesStart = (end - start + 1) * offsetSize;
      writeOffsets(offsets, start, end, bytesStart - offsets[start], int32sOf(output), stride);
      output.set(bytes.subarray(offsets[start], offsets[end]), bytesStart);
    },
  };
}

function writeOffsets(
  offsets: Int32Array,
  start: number,
  end: number,
  shift: number,
  output: Int32Array,
  stride: number,
): void {
  for (let from = start, to = 0; from <= end; from++, to += stride) output[to] = offsets[from] + shift;
}

/** A block is the offsets' width, where the bytes start, offsets from 0, and the bytes. */
export function decodeVariableBlock(block: Uint8Array, count: number): VariableValues {
  const size = block[0] / 8;
  if (size !== 4 && size !== 8) throw corrupt(`A block's offsets cannot have ${block[0]} bits`);
  // Early 2.1 files give the width one byte, and follow it with the count.
  const offsetsStart = readUint(block, 1, 3) === 0 ? 2 * size : 1 + 2 * size;
  const bytesStart = offsetsStart + (count + 1) * size;
  if (bytesStart > block.length || readUint(block, offsetsStart - size, size) !== bytesStart) {
    throw corrupt(`A block does not hold the offsets of ${count} values`);
  }
  const first = readUint(block, offsetsStart, size);
  const last = readUint(block, bytesStart - size, size);
  if (first > last || bytesStart + last > block.length) throw corrupt('An offset is outside its block');
  const offsets = allocateOffsets(count);
  rebaseOffsets(int32sOf(block.subarray(offsetsStart, bytesStart)), size / 4, 0, count, offsets, 0);
  return variableValues(offsets, new Uint8Array(block.subarray(bytesStart + first, bytesStart + last)));
}

export function encodeVariableBlock({ length, offsets, bytes }: VariableValues, offsetBits: number): Block {
  const size = offsetBits / 8;
  const bytesStart = (length + 3) * size;
  const block = new Uint8Array(bytesStart + bytes.length);
  writeUint(block, 0, size, offsetBits);
  writeUint(block, size, size, bytesStart);
  writeOffsets(offsets, 0, length, 0, int32sOf(block.subarray(2 * size, bytesStart)), size / 4);
  block.set(bytes, bytesStart);
  return { encoding: variableEncoding(offsetBits), bytes: block };
}

export function longestValue({ length, offsets }: VariableValues): number {
  let longest = 0;
  for (let index = 0; index < length; index++) longest = Math.max(longest, offsets[index + 1] - offsets[index]);
  return longest;
}

/** Copies `count` values that lie apart in `source`; `offsets` has their sizes, and `starts` their places. */
export function gatherVariable(source: Uint8Array, starts: ArrayLike<number>, offsets: Int32Array): VariableValues {
  const count = offsets.length - 1;
  if (count === 1) return variableValues(offsets, source.subarray(starts[0], starts[0] + offsets[1]));
  const bytes = allocate(offsets[count]);
  for (let index = 0; index < count; index++) {
    copyBytes(source, starts[index], starts[index] + offsets[index + 1] - offsets[index], bytes, offsets[index]);
  }
  return variableValues(offsets, bytes);
}
