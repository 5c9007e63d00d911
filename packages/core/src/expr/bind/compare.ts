import type { DataType } from 'apache-arrow';
import type { Steps } from '../../exec/steps.js';
import { type Bound, type BoundOf, call, constant, is, isNullConstant, not, nullableCall } from '../bound.js';
import type { ComparisonOperator } from '../syntax/ast.js';
import { NODES_IN_STEP } from '../syntax/source.js';
import { toDouble } from '../values/convert.js';
import { divideDown, divideUp, type Exact, exact, multiply } from '../values/exact.js';
import { asInstant, comparatorOf } from '../values/order.js';
import {
  BOOLEAN,
  familyOf,
  INT64,
  isKind,
  JSON_TEXT,
  kindOf,
  ratioOf,
  ratioOfScales,
  rounderOf,
  scaleOf,
  storedRangeOf,
  zoneOf,
} from '../values/types.js';
import type { Value } from '../values/value.js';
import { isUtc } from '../values/zone.js';
import { comparing, comparingWithNulls } from '../vectorised/compare.js';
import { junction } from './logic.js';
import { operandsOf, withoutMisfits } from './operands.js';

type Operator = BoundOf<'compare'>['operator'];

const MIRRORED = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export const ACCEPTS_SIGN: Readonly<Record<Operator, (sign: number) => boolean>> = {
  '=': (sign) => sign === 0,
  '<': (sign) => sign < 0,
  '<=': (sign) => sign <= 0,
  '>': (sign) => sign > 0,
  '>=': (sign) => sign >= 0,
};

export function compare(operator: ComparisonOperator, first: Bound, second: Bound): Bound {
  if (operator === '!=') return not(compare('=', first, second));
  const [left, right] = operandsOf(first, second, operator === '=');
  const order = comparatorOf(left.type, right.type);
  if (isNullConstant(left) || isNullConstant(right)) return constant(BOOLEAN, null);
  if (left.kind === 'constant' && right.kind !== 'constant') return compare(MIRRORED[operator], right, left);
  const direct = left.kind !== 'constant' && right.kind === 'constant' && againstConstant(operator, left, right);
  const accepts = ACCEPTS_SIGN[operator];
  const test = (a: Value, b: Value): boolean => accepts(order(a, b));
  return direct || call(operator, BOOLEAN, [left, right], test, comparing(operator, left.type, right.type));
}

/** Equality in which null equals null. */
export function notDistinct(left: Bound, right: Bound): Bound {
  if (isNullConstant(left) || isNullConstant(right)) return is(isNullConstant(left) ? right : left, null);
  const order = left.kind !== 'constant' && right.kind !== 'constant' && comparatorOf(left.type, right.type);
  if (!order) return is(compare('=', left, right), true);
  const test = ([a, b]: readonly Value[]): boolean => (a === null || b === null ? a === b : !order(a, b));
  return nullableCall('<=>', BOOLEAN, [left, right], test, comparingWithNulls(left.type, right.type));
}

/** The constants are gathered into one set. Those that need no conversion go straight in, as a list may be long. */
export function* isIn(operand: Bound, items: readonly Bound[]): Steps<Bound> {
  const isReady = readinessFor(operand);
  const values = new Set<Value>();
  const tests: Bound[] = [];
  for (const [at, item] of withoutMisfits(items, operand.type).entries()) {
    if (at % NODES_IN_STEP === NODES_IN_STEP - 1) yield;
    if (items.length > 1 && item.kind === 'constant' && isReady(item)) {
      values.add(item.value);
      continue;
    }
    const test = compare('=', operand, item);
    if (items.length > 1 && test.kind === 'compare' && test.operand === operand) values.add(test.value);
    else tests.push(test);
  }
  if (values.size > 0) tests.push({ kind: 'in', type: BOOLEAN, operand, values });
  return junction('or', tests);
}

function readinessFor({ kind, type }: Bound): (item: BoundOf<'constant'>) => boolean {
  if (kind === 'constant' || type === JSON_TEXT || !isKind(type, 'text', 'integer')) return () => false;
  if (isKind(type, 'text')) return ({ value }) => typeof value === 'string';
  const [least, greatest] = storedRangeOf(type);
  return (item) =>
    item.type === INT64 && item.value !== null && (item.value as Exact) >= least && (item.value as Exact) <= greatest;
}

/** Moves the constant into the operand's type, once, so that no row has to be converted. */
function againstConstant(operator: Operator, operand: Bound, other: BoundOf<'constant'>): Bound | undefined {
  const { type } = operand;
  const test = (value: Value): Bound => ({ kind: 'compare', type: BOOLEAN, operand, operator, value });
  if (isKind(type, 'text', 'binary', 'boolean'))
    return kindOf(type) === kindOf(other.type) ? test(other.value) : undefined;
  if (isKind(type, 'float')) {
    const value = floatConstant(operand, other);
    return value === undefined ? undefined : test(value);
  }
  const bounds = familyOf(type) === undefined ? undefined : neighbours(other, type);
  if (!bounds) return undefined;
  const [least, greatest] = storedRangeOf(type);
  const never: Bound = { kind: 'in', type: BOOLEAN, operand, values: new Set() };
  const { below, above } = bounds;
  if (above > greatest) return operator[0] === '<' ? not(never) : never;
  if (below < least) return operator[0] === '>' ? not(never) : never;
  if (operator === '=') return below === above ? test(below) : never;
  return test(operator === '<' || operator === '>=' ? above : below);
}

/** As in Lance, a narrow float column meets a written number at its own precision, so `score = 0.1` finds 0.1. */
function floatConstant(operand: Bound, other: BoundOf<'constant'>): number | undefined {
  const value = toDouble(other.type)(other.value as Exact);
  if (operand.kind === 'column' && other.written) {
    const rounded = rounderOf(operand.type)(value);
    if (Number.isFinite(rounded) && (rounded !== value || typeof other.value === 'number')) return rounded;
  }
  return typeof other.value === 'bigint' && isKind(other.type, 'integer') && BigInt(value) !== other.value
    ? undefined
    : value;
}

/** The nearest values of the exact type `type` on each side of a constant; the same one if it has that value. */
function neighbours(other: BoundOf<'constant'>, type: DataType): { below: Exact; above: Exact } | undefined {
  const { written } = other;
  if (written) return scaled(exact(written.unscaled), ratioOfScales(written.scale, scaleOf(type)));
  if (familyOf(other.type) !== undefined) {
    // A wall time in a zone may be two instants, or none, so it cannot be compared on the constant's side.
    if (isKind(type, 'timestamp') && !zoneOf(type) && !isUtc(zoneOf(other.type))) return undefined;
    return scaled(asInstant(other.type, type)(other.value as Exact), ratioOf(other.type, type));
  }
  const value = other.value as number;
  if (!isKind(type, 'integer') || !Number.isFinite(value)) return undefined;
  return { below: exact(BigInt(Math.floor(value))), above: exact(BigInt(Math.ceil(value))) };
}

function scaled(value: Exact, { up, down }: { up: Exact; down: Exact }): { below: Exact; above: Exact } {
  return { below: divideDown(multiply(value, up), down), above: divideUp(multiply(value, up), down) };
}
