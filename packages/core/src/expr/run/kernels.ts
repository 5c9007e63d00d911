import type { Data } from 'apache-arrow';
import { bitWidthOf, layoutOf, narrowOffsetsOf, valueBytes } from '../../arrow/data.js';
import { halvesToFloats } from '../../arrow/half-float.js';
import { sameType } from '../../arrow/type-name.js';
import { runAtOnce } from '../../exec/steps.js';
import { encodeText } from '../../platform/bytes.js';
import { ACCEPTS_SIGN } from '../bind/compare.js';
import type { Bound, BoundOf, ColumnRef } from '../bound.js';
import { add, type Exact } from '../values/exact.js';
import { familyOf, isKind, storedRangeOf } from '../values/types.js';
import { type ByteColumn, selectBefore, selectEqual, selectMembers } from './byte-kernels.js';
import { byteSetOf } from './byte-set.js';
import {
  selectFloat32,
  selectFloat64,
  selectInt32,
  selectInt32Pairs,
  selectInt64,
  selectWide,
} from './number-kernels.js';
import { wordsOf } from './read.js';
import { selectBits, selectOthers } from './row-lists.js';
import {
  isLongRun,
  isRunOfShortTexts,
  selectFloatsInRun,
  selectIntegersInRun,
  selectTextsInRun,
  sieveTextsInRun,
} from './simd-kernels.js';

/**
 * Puts in `out` the `rows` for which a test holds, or with `flip` 1 does not, paying no heed to nulls.
 * `other` is the second column of a test that has two.
 */
export type Kernel = (data: Data, flip: number, rows: Uint32Array, out: Uint32Array, other: Data) => number;

export interface ColumnTest {
  readonly columns: readonly ColumnRef[];
  readonly kernel: Kernel;
}

/** The tight loop for a test on plain columns, if there is one. */
export function columnTestOf(node: Bound): ColumnTest | undefined {
  if (node.kind === 'column')
    return { columns: [node], kernel: (data, flip, rows, out) => selectBits(valueBytes(data), flip, rows, out) };
  if (node.kind === 'call') return pairTestOf(node);
  const range = exactRangeOf(node);
  if (range) return { columns: [range.column], kernel: rangeKernel(range) };
  if ((node.kind !== 'compare' && node.kind !== 'in') || node.operand.kind !== 'column') {
    return undefined;
  }
  const columns = [node.operand];
  const { type } = node.operand;
  if (layoutOf(type) === 'variable')
    return { columns, kernel: node.kind === 'in' ? memberKernel(node) : byteKernel(node) };
  const onFloats = node.kind === 'compare' && isKind(type, 'float') && Number.isFinite(node.value);
  return onFloats ? { columns, kernel: floatKernel(node) } : undefined;
}

/** Two columns of one signed 32-bit type, such as dates. */
function pairTestOf({ name, args: [left, right] }: BoundOf<'call'>): ColumnTest | undefined {
  if (!Object.hasOwn(ACCEPTS_SIGN, name) || left.kind !== 'column' || right.kind !== 'column') return undefined;
  if (!sameType(left.type, right.type) || !familyOf(left.type) || storedRangeOf(left.type)[1] !== 2 ** 31 - 1)
    return undefined;
  const kept = signsAcceptedBy(name as keyof typeof ACCEPTS_SIGN);
  return {
    columns: [left, right],
    kernel: (data, flip, rows, out, other) =>
      selectInt32Pairs(wordsOf(data), wordsOf(other), flip ? ~kept : kept, rows, out),
  };
}

/** Bits 0, 1 and 2 are for less, equal and greater. */
function signsAcceptedBy(operator: keyof typeof ACCEPTS_SIGN): number {
  const accepts = ACCEPTS_SIGN[operator];
  return +accepts(-1) | (+accepts(0) << 1) | (+accepts(1) << 2);
}

interface ExactRange {
  readonly column: ColumnRef;
  readonly low: Exact;
  readonly high: Exact;
}

/** A comparison of an exact column, or an AND of several on one column, as an inclusive range. */
export function exactRangeOf(node: Bound): ExactRange | undefined {
  if (node.kind === 'and') return node.operands.map(comparisonRangeOf).reduce(intersect);
  return comparisonRangeOf(node);
}

function comparisonRangeOf(node: Bound): ExactRange | undefined {
  if (node.kind !== 'compare' || node.operand.kind !== 'column' || !familyOf(node.operand.type)) return undefined;
  const { operand: column, operator } = node;
  const value = node.value as Exact;
  const [least, greatest] = storedRangeOf(column.type);
  return {
    column,
    low: operator === '>' ? add(value, 1) : operator[0] === '<' ? least : value,
    high: operator === '<' ? add(value, -1) : operator[0] === '>' ? greatest : value,
  };
}

function intersect(a: ExactRange | undefined, b: ExactRange | undefined): ExactRange | undefined {
  if (!a || !b || a.column !== b.column) return undefined;
  return { column: a.column, low: (a.low > b.low ? a : b).low, high: (a.high < b.high ? a : b).high };
}

function rangeKernel({ column, low, high }: ExactRange): Kernel {
  if (low > high) {
    const [least, greatest] = storedRangeOf(column.type);
    return inverted(rangeKernel({ column, low: least, high: greatest }));
  }
  const width = Math.max(1, (bitWidthOf(column.type) ?? 0) / 32);
  const [first, span] = [toWords(BigInt(low), width), toWords(BigInt(high) - BigInt(low), width)];
  if (width <= 2) {
    const bounds = Int32Array.of(...first, ...span);
    return (data, flip, rows, out) => {
      const words = width === 1 ? int32sOf(data) : wordsOf(data);
      if (isLongRun(rows)) return selectIntegersInRun(words, bounds, flip, rows, out);
      return (width === 1 ? selectInt32 : selectInt64)(words, first, span, flip, rows, out);
    };
  }
  const range = { low: first, span, nearLow: Number(low), nearHigh: Number(high) };
  return (data, flip, rows, out) => selectWide(wordsOf(data), range, flip, rows, out);
}

function toWords(value: bigint, width: number): Int32Array {
  return Int32Array.from({ length: width }, (_, word) => Number(BigInt.asIntN(32, value >> BigInt(32 * word))));
}

/** Widening narrow integers natively costs less than letting one loop see six kinds of array. */
export function int32sOf(data: Data): Int32Array {
  const width = bitWidthOf(data.type);
  if (width === 64) return Int32Array.from(data.values as BigInt64Array, Number);
  return width === 32 ? wordsOf(data) : new Int32Array(data.values as ArrayLike<number>);
}

/** NaN is above every number, so `>` is run as the opposite of `<=`. */
function floatKernel({ operator, value, operand }: BoundOf<'compare'>): Kernel {
  const limit = value as number;
  const low = operator === '=' ? limit : -Infinity;
  const high = operator === '<' || operator === '>=' ? nextDown(limit) : limit;
  const width = bitWidthOf(operand.type);
  const kernel: Kernel = ({ values }, flip, rows, out) => {
    const floats = width === 16 ? halvesToFloats(values) : values;
    if (isLongRun(rows)) return selectFloatsInRun(floats, [low, high], flip, rows, out);
    return (width === 64 ? selectFloat64 : selectFloat32)(floats, low, high, flip, rows, out);
  };
  return operator[0] === '>' ? inverted(kernel) : kernel;
}

function nextDown(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  const float = Float64Array.of(value);
  new BigInt64Array(float.buffer)[0] += value > 0 ? -1n : 1n;
  return float[0];
}

function memberKernel({ values }: BoundOf<'in'>): Kernel {
  const set = runAtOnce(byteSetOf(values));
  return (data, flip, rows, out) => {
    const column = byteColumnOf(data);
    const isSieved = rows.length >= 2 * set.size && isRunOfShortTexts(column, rows);
    if (!isSieved) return selectMembers(column, set, flip, rows, out);
    const count = selectMembers(column, set, 0, out.subarray(0, sieveTextsInRun(column, set, rows, out)), out);
    return flip ? selectOthers(out.slice(0, count), rows, out) : count;
  };
}

function byteKernel({ operator, value }: BoundOf<'compare'>): Kernel {
  const bytes = typeof value === 'string' ? encodeText(value) : (value as Uint8Array);
  const [view, signs] = [viewOf(bytes), signsAcceptedBy(operator)];
  const orEqual = operator === '<=' || operator === '>' ? 1 : 0;
  return (data, flip, rows, out) => {
    const column = byteColumnOf(data);
    if (bytes.length <= rows.length && isRunOfShortTexts(column, rows))
      return selectTextsInRun(column, bytes, flip ? ~signs : signs, rows, out);
    if (operator === '=') return selectEqual(column, view, flip, rows, out);
    return selectBefore(column, view, orEqual, operator[0] === '>' ? flip ^ 1 : flip, rows, out);
  };
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

function byteColumnOf(data: Data): ByteColumn {
  return { offsets: narrowOffsetsOf(data), view: viewOf(valueBytes(data)) };
}

function inverted(kernel: Kernel): Kernel {
  return (data, flip, rows, out, other) => kernel(data, flip ^ 1, rows, out, other);
}
