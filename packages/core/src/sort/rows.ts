// What a sort works on, as plain data that can move to a worker. It knows nothing of Arrow.
import { shiftOffsets } from '../arrow/shift-offsets.js';
import { allocateUnzeroed } from '../platform/bytes.js';

export const ID_BYTES = 8;

/** All but `bytes` are little-endian numbers. The kernel knows each by its place here. */
export const ORDERS = ['bytes', 'unsigned', 'signed', 'float'] as const;
export type Order = (typeof ORDERS)[number];

/** Values of one `width`, or else those between `offsets`, which need not start at 0. */
export interface ByteValues {
  readonly length: number;
  readonly bytes: Uint8Array;
  readonly width: number;
  readonly offsets: Int32Array | undefined;
}

/** Never none. Nulls are kept apart from the other rows, so that no kernel meets one. */
export interface Rows extends ByteValues {
  readonly areNull: boolean;
  /** Two halves for each row. */
  readonly ids: Uint32Array;
}

export function rowsOf({ length, bytes, width, offsets }: ByteValues, ids: Uint32Array, areNull = false): Rows {
  return { length, bytes, width, offsets, areNull, ids };
}

export function nullRows(ids: Uint32Array): Rows {
  return rowsOf({ length: ids.length / 2, bytes: new Uint8Array(0), width: 0, offsets: undefined }, ids, true);
}

/** Where a row's bytes start, and those of the one before it end. */
export function startOf({ offsets, width }: ByteValues, row: number): number {
  return offsets === undefined ? row * width : offsets[row];
}

export function sizeOf(rows: Rows, start = 0, end: number = rows.length): number {
  return startOf(rows, end) - startOf(rows, start) + (end - start) * (rows.offsets ? ID_BYTES + 4 : ID_BYTES);
}

/** A view. */
export function sliceRows(rows: Rows, start: number, end: number): Rows {
  if (end - start === rows.length) return rows;
  const { width, offsets, ids, areNull } = rows;
  const bytes = offsets ? rows.bytes : rows.bytes.subarray(start * width, end * width);
  const values = { length: end - start, bytes, width, offsets: offsets?.subarray(start, end + 1) };
  return rowsOf(values, ids.subarray(2 * start, 2 * end), areNull);
}

/** The end of the longest stretch from `start` that takes no more than `mostBytes`, but of one row at least. */
export function endWithin(rows: Rows, start: number, mostBytes: number): number {
  let [low, high] = [start + 1, rows.length];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (sizeOf(rows, start, middle) <= mostBytes) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A copy in buffers of its own, whose offsets start at 0. */
export function joinRows(parts: readonly Rows[]): Rows {
  const { width, areNull } = parts[0];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const size = parts.reduce((sum, part) => sum + startOf(part, part.length) - startOf(part, 0), 0);
  const bytes = new Uint8Array(allocateUnzeroed(size));
  const ids = new Uint32Array(allocateUnzeroed(length * ID_BYTES));
  const offsets = parts[0].offsets && new Int32Array(length + 1);
  let [row, at] = [0, 0];
  for (const part of parts) {
    const [start, end] = [startOf(part, 0), startOf(part, part.length)];
    bytes.set(part.bytes.subarray(start, end), at);
    ids.set(part.ids, 2 * row);
    if (offsets && part.offsets) shiftOffsets(part.offsets, at - start, offsets, row + 1);
    row += part.length;
    at += end - start;
  }
  return rowsOf({ length, bytes, width, offsets }, ids, areNull);
}

/** The nulls joined, if there are any, and then the others. */
export function joinByNullness(parts: readonly Rows[]): Rows[] {
  const kinds = [true, false].map((wanted) => parts.filter(({ areNull }) => areNull === wanted));
  return kinds.filter(({ length }) => length > 0).map(joinRows);
}

export function sameBytes(a: ByteValues, rowA: number, b: ByteValues, rowB: number): boolean {
  const startA = startOf(a, rowA);
  const startB = startOf(b, rowB);
  const size = startOf(a, rowA + 1) - startA;
  if (size !== startOf(b, rowB + 1) - startB) return false;
  // Neighbours in a sort differ soonest at the end.
  for (let at = size - 1; at >= 0; at--) if (a.bytes[startA + at] !== b.bytes[startB + at]) return false;
  return true;
}

/** In sorted values, the first row after `row` that has another, or their length. It is quick where many are equal. */
export function endOfEquals(values: ByteValues, row: number): number {
  let low = row + 1;
  let high = low;
  for (; high < values.length && sameBytes(values, row, values, high); high += high - row) low = high + 1;
  for (high = Math.min(high, values.length); low < high; ) {
    const middle = (low + high) >>> 1;
    if (sameBytes(values, row, values, middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Lance's order, which is also the kernel's: ascending, with nulls first. */
export function compareRows(order: Order, a: Rows, rowA: number, b: Rows, rowB: number): number {
  if (a.areNull || b.areNull) return Number(b.areNull) - Number(a.areNull);
  const [left, right] = [a.bytes, b.bytes];
  const [startA, startB] = [startOf(a, rowA), startOf(b, rowB)];
  const [sizeA, sizeB] = [startOf(a, rowA + 1) - startA, startOf(b, rowB + 1) - startB];
  if (order === 'bytes') {
    for (let at = 0; at < sizeA && at < sizeB; at++)
      if (left[startA + at] !== right[startB + at]) return left[startA + at] - right[startB + at];
    return sizeA - sizeB;
  }
  const [signA, signB] = [left[startA + sizeA - 1] >> 7, right[startB + sizeB - 1] >> 7];
  if (order !== 'unsigned' && signA !== signB) return signB - signA;
  const direction = order === 'float' && signA === 1 ? -1 : 1;
  for (let at = sizeA - 1; at >= 0; at--)
    if (left[startA + at] !== right[startB + at]) return direction * (left[startA + at] - right[startB + at]);
  return 0;
}
