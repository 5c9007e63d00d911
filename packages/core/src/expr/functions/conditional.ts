import type { DataType } from 'apache-arrow';
import { unify } from '../bind/coerce.js';
import { choose } from '../bind/logic.js';
import { is, not, nullableCall, openCall } from '../bound.js';
import { comparatorOf } from '../values/order.js';
import type { Value } from '../values/value.js';
import { comparing } from '../vectorised/compare.js';
import { chain } from '../vectorised/frame.js';
import { findingExtreme, MAKE_LIST } from '../vectorised/lists.js';
import { COALESCE, nullWhere } from '../vectorised/logic.js';
import { define, type FunctionTable, type SqlFunction } from './arguments.js';

export const CONDITIONAL_FUNCTIONS: FunctionTable = {
  'coalesce nvl ifnull': define(1, Infinity, (args) => {
    const { type, nodes } = unify(args);
    return openCall('coalesce', type, nodes, (row) => row.find((value) => value !== null) ?? null, COALESCE);
  }),
  nullif: define(2, 2, (args) => {
    const { type, nodes } = unify(args);
    const order = comparatorOf(type, type);
    const unlessEqual = ([a, b]: readonly Value[]): Value => (a !== null && b !== null && order(a, b) === 0 ? null : a);
    const equal = comparing('=', type, type);
    return nullableCall(
      'nullif',
      type,
      nodes,
      unlessEqual,
      equal && ((frame, a, b) => nullWhere(frame, equal(frame, a, b), a)),
    );
  }),
  if: define(3, 3, ([condition, result, otherwise]) => choose([condition], [result], otherwise)),
  nvl2: define(3, 3, ([value, result, otherwise]) => choose([not(is(value, null))], [result], otherwise)),
  isnull: define(1, 1, ([value]) => is(value, null)),
  isnotnull: define(1, 1, ([value]) => not(is(value, null))),
  greatest: extreme(1),
  least: extreme(-1),
};

function extreme(sign: number): SqlFunction {
  return define(1, Infinity, (args, name) => {
    const { type, nodes } = unify(args);
    const find = findingExtreme(type, sign);
    return nullableCall(name, type, nodes, extremeOf(type, sign), find && chain(MAKE_LIST, find));
  });
}

/** Picks the greatest value, or with a negative `sign` the least, passing over nulls. */
export function extremeOf(type: DataType, sign: number): (values: readonly Value[]) => Value {
  const order = comparatorOf(type, type);
  return (values) =>
    values.reduce(
      (best, value) => (value !== null && (best === null || order(value, best) * sign > 0) ? value : best),
      null,
    );
}
