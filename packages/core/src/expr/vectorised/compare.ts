import type { DataType } from 'apache-arrow';
import { familyOf, isKind, isNumeric, kindOf, ratioOf } from '../values/types.js';
import { asInstants } from './dates.js';
import { type ColumnKernel, chain, running, UNCHANGED } from './frame.js';
import { choice, isValue } from './logic.js';
import { combining, TO_EQUAL_DOUBLE, toNearestDouble, withExact } from './numbers.js';

/** How slots are ordered, as in assembly/expr/logic.ts. */
export const Order = { exact: 0, float: 1, bytes: 2 } as const;

/** Bits 0, 1 and 2 are the answers for less, equal and greater. */
const ACCEPTED = { '<': 1, '=': 2, '<=': 3, '>': 4, '>=': 6 } as const;

/** What brings each of two types to the form in which they are ordered. */
export interface Ordering {
  readonly order: number;
  readonly left: ColumnKernel;
  readonly right: ColumnKernel;
}

/** The column form of `comparatorOf`. */
export function orderingOf(a: DataType, b: DataType): Ordering | undefined {
  if (familyOf(a) !== undefined && familyOf(a) === familyOf(b)) {
    const { up, down } = ratioOf(a, b);
    return {
      order: Order.exact,
      left: chain(asInstants(a, b), withExact('*', up)),
      right: chain(asInstants(b, a), withExact('*', down)),
    };
  }
  if (isNumeric(a) && isNumeric(b)) {
    const [left, right] = [a, b].map(asDoubles);
    return left && right && { order: Order.float, left, right };
  }
  if (kindOf(a) !== kindOf(b) || !isKind(a, 'boolean', 'months', 'text', 'binary')) return undefined;
  return { order: isKind(a, 'text', 'binary') ? Order.bytes : Order.exact, left: UNCHANGED, right: UNCHANGED };
}

function asDoubles(type: DataType): ColumnKernel | undefined {
  if (isKind(type, 'float')) return UNCHANGED;
  return isKind(type, 'integer') ? TO_EQUAL_DOUBLE : toNearestDouble(type);
}

export function comparing(operator: keyof typeof ACCEPTED, a: DataType, b: DataType): ColumnKernel | undefined {
  const ordering = orderingOf(a, b);
  return (
    ordering && combining(ordering.left, ordering.right, running('exprCompare', ordering.order, ACCEPTED[operator]))
  );
}

/** Equality in which null equals null. */
export function comparingWithNulls(a: DataType, b: DataType): ColumnKernel | undefined {
  const equal = comparing('=', a, b);
  if (equal === undefined) return undefined;
  return (frame, left, right) => {
    const areEqual = isValue(frame, equal(frame, left, right), true);
    return choice(frame, isValue(frame, left, null), isValue(frame, right, null), areEqual);
  };
}

/** Compares integers or booleans with zero. */
export function againstZero(operator: keyof typeof ACCEPTED): ColumnKernel {
  return (frame, slots) => frame.run('exprCompare', [slots, frame.exact(0)], Order.exact, ACCEPTED[operator]);
}

export const NOT: ColumnKernel = againstZero('=');
