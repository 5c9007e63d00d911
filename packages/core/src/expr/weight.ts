// Upper bounds on what one row of an expression can cost. They decide where it runs and in how long steps, and never
// whether: a bound that is too high only sends work to a worker. A function that is not listed here is taken to be dear.
import { DataType } from 'apache-arrow';
import type { Bound, BoundOf, ColumnRef } from './bound.js';
import { isKind } from './values/types.js';
import { MAX_RESULT_LENGTH, type Value } from './values/value.js';

interface Weight {
  /** Of the result. */
  readonly bytes: number;
  /** To compute it, its arguments included. */
  readonly nanos: number;
}

const SCALAR_BYTES = 32;
const TEST_NANOS = 8;
const CALL_NANOS = 150;
const TEMPORAL_CALL_NANOS = 600;
/** A time zone's rules may be asked. */
const ZONED_CALL_NANOS = 2000;
const NANOS_PER_BYTE = 8;
/** Each byte may meet every state of a pattern, and a repetition count gives it a thousand times as many. */
const REGEXP_FACTOR = 1000;

/** Functions whose work and result grow only as the sum of their arguments does, by the most that the result grows. */
const LINEAR: ReadonlyMap<string, number> = new Map(
  Object.entries({
    '= < <= > >= <=> case coalesce nullif array field element_at empty array_length array_has array_position': 1,
    'length octet_length bit_length ascii startsWith endsWith substr substring left right concat ||': 1,
    'lower lcase upper ucase fold_case cast try_cast': 4,
  }).flatMap(([names, growth]) => names.split(' ').map((name) => [name, growth] as const)),
);

/** `widthOf` gives the bytes of a column's longest value. */
export function weigh(node: Bound, widthOf: (column: ColumnRef) => number): Weight {
  switch (node.kind) {
    case 'column':
      return { bytes: isScalar(node) ? SCALAR_BYTES : widthOf(node), nanos: 0 };
    case 'constant':
      return { bytes: sizeOfValue(node.value), nanos: 0 };
    case 'call':
      return weighCall(
        node,
        node.args.map((arg) => weigh(arg, widthOf)),
      );
    case 'and':
    case 'or':
      return { bytes: SCALAR_BYTES, nanos: node.operands.reduce((sum, part) => sum + weigh(part, widthOf).nanos, 0) };
    default: {
      // A comparison stops at the constant's end, so measuring its column would cost more than it does.
      const isBrief = node.operand.kind === 'column' && (node.kind === 'compare' || node.kind === 'is');
      const { bytes, nanos } = weigh(node.operand, isBrief ? () => Number.POSITIVE_INFINITY : widthOf);
      return { bytes: SCALAR_BYTES, nanos: nanos + TEST_NANOS + (isScalar(node.operand) ? 0 : testNanos(node, bytes)) };
    }
  }
}

function testNanos(node: BoundOf<'not' | 'is' | 'compare' | 'in' | 'like'>, bytes: number): number {
  if (node.kind === 'compare') return Math.min(bytes, sizeOfValue(node.value));
  if (node.kind === 'like') return bytes * node.pattern.reduce((most, { length }) => Math.max(most, length), 1);
  // A column's bitmap answers a null test.
  return node.kind === 'is' && node.operand.kind === 'column' ? 0 : 2 * bytes;
}

function weighCall(node: BoundOf<'call'>, args: readonly Weight[]): Weight {
  const fixed = args.reduce((sum, { nanos }) => sum + nanos + TEST_NANOS, callNanosOf(node));
  if (isScalar(node) && node.args.every(isScalar)) return { bytes: SCALAR_BYTES, nanos: fixed };
  const growth = LINEAR.get(node.name);
  const work = growth === undefined ? productOf(node, args) : args.reduce((sum, { bytes }) => sum + bytes, 0);
  const bytes = isScalar(node) ? SCALAR_BYTES : work * (growth ?? 3);
  return { bytes, nanos: fixed + work * NANOS_PER_BYTE * (node.name.startsWith('regexp') ? REGEXP_FACTOR : 1) };
}

function callNanosOf(node: BoundOf<'call'>): number {
  if (!node.args.some(({ type }) => isKind(type, 'timestamp', 'date'))) return CALL_NANOS;
  const isZoned = [node, ...node.args].some(({ type }) => DataType.isTimestamp(type) && Boolean(type.timezone));
  return isZoned ? ZONED_CALL_NANOS : TEMPORAL_CALL_NANOS;
}

/** Each byte of one argument may meet each of another, and a number may say how long a text is to be. */
function productOf(node: BoundOf<'call'>, args: readonly Weight[]): number {
  return node.args.reduce((product, arg, at) => {
    if (!isScalar(arg)) return product * (args[at].bytes + 1);
    if (isScalar(node) || !isKind(arg.type, 'integer')) return product;
    return product * Math.max(1, arg.kind === 'constant' ? Number(arg.value) : MAX_RESULT_LENGTH);
  }, 1);
}

function isScalar({ type }: Bound): boolean {
  return !isKind(type, 'text', 'binary', 'list', 'map', 'struct');
}

/** About its bytes in a column. */
export function sizeOfValue(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (!Array.isArray(value)) return 8;
  let size = 8;
  for (const item of value) size += sizeOfValue(item) + 8;
  return size;
}
