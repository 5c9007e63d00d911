import type { DataType } from 'apache-arrow';
import { bitWidthOf } from '../../arrow/data.js';
import type { Exact } from '../values/exact.js';
import { rangeOf, rounderOf, scaleOf } from '../values/types.js';
import { type ColumnKernel, chain, type Frame, running, type Slots, State, UNCHANGED } from './frame.js';

// In the order of assembly/expr/numbers.ts.
const EXACT = ['+', '-', '*', '/', '%', 'down', 'up', 'rounding'] as const;
const ROUNDINGS = ['rounding', '/', 'down', 'up'] as const;
const UNARY = ['abs', 'negate', 'sqrt', 'sign', 'isnan', 'toSingle'] as const;

export type ExactOperation = (typeof EXACT)[number];
/** To the nearest with halves away from zero, toward zero, down and up. */
export type Rounding = (typeof ROUNDINGS)[number];

const [LEAST, GREATEST] = [-(2n ** 63n), 2n ** 63n - 1n];
const MOST_EXACT_POWER_OF_TEN = 22;

export function onExact(operation: ExactOperation): ColumnKernel {
  return running('exprExact', EXACT.indexOf(operation));
}

/** With a constant on the right. */
export function withExact(operation: ExactOperation, operand: Exact): ColumnKernel {
  if (operand === 1 && !['+', '-', '%'].includes(operation)) return UNCHANGED;
  const kernel = onExact(operation);
  return (frame, slots) => kernel(frame, slots, frame.exact(operand));
}

/** Converts each of two arguments, and then combines them. */
export function combining(left: ColumnKernel, right: ColumnKernel, kernel: ColumnKernel): ColumnKernel {
  return (frame, a, b) => kernel(frame, left(frame, a), right(frame, b));
}

/** What is left over when dividing down, which is never negative. */
export function modulo(divisor: Exact): ColumnKernel {
  const [multiple, subtract] = [chain(withExact('down', divisor), withExact('*', divisor)), onExact('-')];
  return (frame, slots) => subtract(frame, slots, multiple(frame, slots));
}

export const NEGATE_EXACT: ColumnKernel = withExact('*', -1);

function between(least: Exact, greatest: Exact): ColumnKernel {
  const [low, high] = [least < LEAST ? LEAST : BigInt(least), greatest > GREATEST ? GREATEST : BigInt(greatest)];
  return low === LEAST && high === GREATEST ? UNCHANGED : running('exprWithin', low, high);
}

/** Defers what the type cannot hold. */
export function fitting(type: DataType): ColumnKernel {
  return between(...rangeOf(type));
}

/** Defers an integer that a double would round. */
export const TO_EQUAL_DOUBLE: ColumnKernel = chain(
  between(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  running('exprToDouble'),
);

/** From an integer or a decimal. */
export function toNearestDouble(type: DataType): ColumnKernel | undefined {
  const scale = scaleOf(type);
  if (scale === 0) return running('exprToDouble');
  if (scale < 0 || scale > MOST_EXACT_POWER_OF_TEN) return undefined;
  return chain(TO_EQUAL_DOUBLE, withDouble('/', Number(`1e${scale}`)));
}

export function onDouble(operation: (typeof UNARY)[number]): ColumnKernel {
  return running('exprFloatUnary', UNARY.indexOf(operation));
}

export function onDoubles(operation: '+' | '-' | '*' | '/' | '%'): ColumnKernel {
  return operation === '%' ? eachDouble((a, b) => a % b) : running('exprFloat', EXACT.indexOf(operation));
}

export function withDouble(operation: '*' | '/', operand: number): ColumnKernel {
  const kernel = onDoubles(operation);
  return (frame, slots) => kernel(frame, slots, frame.double(operand));
}

/** Rounds doubles to a float type. */
export function narrowing(type: DataType): ColumnKernel {
  const width = bitWidthOf(type);
  return width === 64 ? UNCHANGED : width === 32 ? onDouble('toSingle') : eachDouble(rounderOf(type));
}

export function roundingFloats(type: DataType, rounding: Rounding, factor: number): ColumnKernel | undefined {
  const width = bitWidthOf(type);
  return width === 16 ? undefined : running('exprRound', ROUNDINGS.indexOf(rounding), factor, width === 32);
}

/** For what only JavaScript computes to the same last digit. With one argument, `b` is `a`. */
export function eachDouble(compute: (a: number, b: number) => number): ColumnKernel {
  return (frame, a, b = a) => mapDoubles(frame, frame.strictSlots([a, b]), a >> 3, b >> 3, compute);
}

function mapDoubles(frame: Frame, out: Slots, a: number, b: number, compute: (a: number, b: number) => number): Slots {
  const { doubles, bytes, count } = frame;
  const [first, states] = [out >> 3, frame.stateAddress(out)];
  for (let row = 0; row < count; row++) {
    doubles[first + row] = bytes[states + row] === State.present ? compute(doubles[a + row], doubles[b + row]) : 0;
  }
  return out;
}
