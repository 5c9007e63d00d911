// The tests of number-kernels.ts and byte-kernels.ts in WebAssembly, for a long run of rows.
import { setBit } from '../../arrow/bitmap.js';
import { bytesOf } from '../../arrow/data.js';
import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';
import type { ByteColumn } from './byte-kernels.js';
import type { ByteSet } from './byte-set.js';

/** Below this, copying into the workspace costs more than SIMD saves. */
const FEWEST_ROWS = 64;
/** A test seldom reads far into a longer text, and so all of it is not worth copying. */
const LONGEST_MEAN_BYTES = 64;
const TEXTS_IN_WINDOW = 4096;
/** So one row in about 30 gets through by chance. */
const SIEVE_BITS_PER_MEMBER = 32;

const sieves = new WeakMap<ByteSet, Uint8Array>();

/** Whether ascending rows are many, with no gap. */
export function isLongRun(rows: Uint32Array): boolean {
  return rows.length >= FEWEST_ROWS && rows[rows.length - 1] - rows[0] === rows.length - 1;
}

export function isRunOfShortTexts({ offsets }: ByteColumn, rows: Uint32Array): boolean {
  return isLongRun(rows) && offsets[rows[0] + rows.length] - offsets[rows[0]] <= rows.length * LONGEST_MEAN_BYTES;
}

/** `bounds` holds the words of the lowest value, then of the span. */
export function selectIntegersInRun(
  words: Int32Array,
  bounds: Int32Array,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const size = bounds.byteLength / 2;
  return selectFixed(bytesOf(words), size, rows, out, (space) => {
    const boundsAt = space.copyIn(bytesOf(bounds));
    return (from, length, row, to) => space.kernels.selectInRange(from, length, size, row, boundsAt, flip, to);
  });
}

export function selectFloatsInRun(
  values: Float32Array | Float64Array,
  [low, high]: readonly [number, number],
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const size = values.BYTES_PER_ELEMENT;
  return selectFixed(
    bytesOf(values),
    size,
    rows,
    out,
    ({ kernels }) =>
      (from, length, row, to) =>
        kernels.selectFloats(from, length, size, row, low, high, flip, to),
  );
}

/** Bits 0, 1 and 2 of `accepted` say whether to keep a row that is less than `value`, equal and greater. */
export function selectTextsInRun(
  column: ByteColumn,
  value: Uint8Array,
  accepted: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  return selectVariable(column, value, rows, out, ({ kernels }, { bytes, offsets, count, row, given, to }) =>
    kernels.selectTexts(bytes, offsets, count, row, given, value.length, accepted, to),
  );
}

/** Keeps the rows that are members, and a few that are not. It costs a pass over the set, and so is for many more rows. */
export function sieveTextsInRun(column: ByteColumn, set: ByteSet, rows: Uint32Array, out: Uint32Array): number {
  const sieve = sieves.get(set) ?? sieveOf(set);
  sieves.set(set, sieve);
  return selectVariable(column, sieve, rows, out, (space, window) => {
    const { count, row, given, to } = window;
    return space.kernels.selectHashes(hashesOf(space, window), count, row, given, sieve.length * 8 - 1, to);
  });
}

function sieveOf({ members, size }: ByteSet): Uint8Array {
  const sieve = new Uint8Array(2 ** Math.ceil(Math.log2(((size + 1) * SIEVE_BITS_PER_MEMBER) / 8)));
  eachWindow(members, 0, size, sieve.subarray(0, 0), (space, window) => {
    const hashes = new Uint32Array(space.bytes.buffer, hashesOf(space, window), window.count);
    for (const hash of hashes) setBit(sieve, hash & (sieve.length * 8 - 1));
  });
  return sieve;
}

/** They are put where the window's result goes. */
function hashesOf(space: Workspace, { bytes, offsets, count, to }: TextWindow): number {
  space.bytes.fill(0, to, to + 4 * count);
  space.kernels.mixHashes(bytes, offsets, 0, count, to);
  return to;
}

/** Gives how many rows it listed at `to`. */
type FixedKernel = (from: number, length: number, firstRow: number, to: number) => number;

function selectFixed(
  bytes: Uint8Array,
  size: number,
  rows: Uint32Array,
  out: Uint32Array,
  kernelIn: (space: Workspace) => FixedKernel,
): number {
  const space = Workspace.open(2 * WINDOW_BYTES);
  const [from, to, kernel] = [space.allocate(WINDOW_BYTES), space.allocate(WINDOW_BYTES), kernelIn(space)];
  const end = rows[0] + rows.length;
  let count = 0;
  for (let row = rows[0]; row < end; row += WINDOW_BYTES / size) {
    const length = Math.min(WINDOW_BYTES / size, end - row);
    space.bytes.set(bytes.subarray(row * size, (row + length) * size), from);
    const kept = kernel(from, length, row, to);
    out.set(new Uint32Array(space.bytes.buffer, to, kept), count);
    count += kept;
  }
  return count;
}

/** `count` texts from `row` on. The rest are addresses, and `to` has room for a number for each text. */
interface TextWindow {
  readonly row: number;
  readonly count: number;
  readonly bytes: number;
  readonly offsets: number;
  readonly given: number;
  readonly to: number;
}

function selectVariable(
  column: ByteColumn,
  given: Uint8Array,
  rows: Uint32Array,
  out: Uint32Array,
  kernel: (space: Workspace, window: TextWindow) => number,
): number {
  let count = 0;
  eachWindow(column, rows[0], rows[0] + rows.length, given, (space, window) => {
    const kept = kernel(space, window);
    out.set(new Uint32Array(space.bytes.buffer, window.to, kept), count);
    count += kept;
  });
  return count;
}

function eachWindow(
  { offsets, view }: ByteColumn,
  start: number,
  end: number,
  given: Uint8Array,
  work: (space: Workspace, window: TextWindow) => void,
): void {
  const [values, mostBytes] = [bytesOf(view), offsets[end] - offsets[start]];
  const space = Workspace.open(given.length + 8 * TEXTS_IN_WINDOW + mostBytes);
  const places = {
    given: space.copyIn(given),
    offsets: space.allocate(4 * (TEXTS_IN_WINDOW + 1)),
    to: space.allocate(4 * TEXTS_IN_WINDOW),
    bytes: space.allocate(mostBytes),
  };
  for (let row = start; row < end; row += TEXTS_IN_WINDOW) {
    const count = Math.min(TEXTS_IN_WINDOW, end - row);
    space.bytes.set(values.subarray(offsets[row], offsets[row + count]), places.bytes);
    space.bytes.set(bytesOf(offsets.subarray(row, row + count + 1)), places.offsets);
    work(space, { row, count, ...places });
  }
}
