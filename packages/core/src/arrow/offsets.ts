import { type Data, type DataType, Type } from 'apache-arrow';
import { corrupt, PennonError } from '../errors.js';
import { WORD } from './numbers.js';
import { type Offsets, shiftOffsets } from './shift-offsets.js';
import { typeName } from './type-name.js';

export const MAX_SMALL_OFFSET = 0x7fffffff;

export type { Offsets };

export function hasLargeOffsets(type: DataType): boolean {
  return type.typeId === Type.LargeUtf8 || type.typeId === Type.LargeBinary || type.typeId === Type.LargeList;
}

/** Room for the offsets of `length` values that hold `total` bytes or items. */
export function allocateOffsets(type: DataType, length: number, total: number): Offsets {
  if (total <= MAX_SMALL_OFFSET) return new Int32Array(length + 1);
  if (hasLargeOffsets(type)) return new Float64Array(length + 1);
  throw offsetOverflow(type, total);
}

export function offsetOverflow(type: DataType, total: number): PennonError {
  const remedy = hasLargeOffsets(type) ? 'Use smaller batches' : 'Use smaller batches, or a type with 64-bit offsets';
  return new PennonError(
    'ResourceExhausted',
    `One batch of ${typeName(type)} would hold ${total} bytes or items, more than 32-bit offsets reach. ${remedy}`,
  );
}

export function backwardOffsets(type: DataType): PennonError {
  return corrupt(`The offsets of a ${typeName(type)} column go backwards`);
}

/** The offsets of a string, binary, list or map column. Costs a copy for the large types. */
export function offsetsOf(data: Data): Offsets {
  return numericOffsets(data.valueOffsets);
}

/** One offset, without converting them all. */
export function offsetAt(data: Data, index: number): number {
  return Number(data.valueOffsets[index]);
}

export function numericOffsets(offsets: Offsets | BigInt64Array): Offsets {
  if (!(offsets instanceof BigInt64Array)) return offsets;
  const { length } = offsets;
  const words = new Int32Array(offsets.buffer, offsets.byteOffset, length * 2);
  const narrow = new Int32Array(length);
  let excess = 0;
  for (let i = 0; i < length; i++) {
    narrow[i] = words[2 * i];
    excess |= words[2 * i + 1] | (words[2 * i] >>> 31);
  }
  if (excess === 0) return narrow;
  const wide = new Float64Array(length);
  for (let i = 0; i < length; i++) wide[i] = words[2 * i + 1] * WORD + (words[2 * i] >>> 0);
  return wide;
}

/** The same offsets starting at 0, in the width that `type` stores. */
export function storedOffsets(type: DataType, offsets: Offsets | BigInt64Array): Int32Array | BigInt64Array {
  const isLarge = hasLargeOffsets(type);
  if (isLarge && offsets instanceof BigInt64Array && offsets[0] === 0n) return offsets;
  const numeric = numericOffsets(offsets);
  if (isLarge) return widened(numeric);
  const base = numeric[0];
  if (base === 0 && numeric instanceof Int32Array) return numeric;
  const total = numeric[numeric.length - 1] - base;
  if (total > MAX_SMALL_OFFSET) throw offsetOverflow(type, total);
  const rebased = new Int32Array(numeric.length);
  if (!shiftOffsets(numeric, -base, rebased)) throw backwardOffsets(type);
  return rebased;
}

function widened(offsets: Offsets): BigInt64Array {
  const base = offsets[0];
  const words = new Uint32Array(offsets.length * 2);
  for (let i = 0; i < offsets.length; i++) words[2 * i] = offsets[i] - base;
  if (offsets instanceof Float64Array) {
    for (let i = 0; i < offsets.length; i++) words[2 * i + 1] = (offsets[i] - base) / WORD;
  }
  return new BigInt64Array(words.buffer);
}
