// The functions that depend on where they stand in the query, and those that only Pennon's own statements call.
import { invalidInput } from '@pennon/core/adapter';
import { LITERAL_CALL, ROUTINE_CALL } from '../plan/routines.js';
import type { Call, Literal } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { STRING } from '../types/sql-type.js';
import { holdsAggregate, holdsWindow } from './aggregate.js';
import { translate, translateArguments } from './expression.js';
import { RANDOM_FUNCTIONS } from './functions/random.js';
import { requireCount } from './functions/signature.js';
import { detached, type Scope } from './scope.js';
import { lastMomentOf } from './time-window.js';
import { computedFirst, isVolatile, type Typed, typed } from './typed/typed.js';

export type SpecialForm = (call: Call, scope: Scope) => Typed;

const random: SpecialForm = ({ name, args, start }, scope) => {
  const place = (): string => {
    if (scope.unseedable) throw notSupported(`${name} with a seed ${scope.unseedable}`);
    return String(start);
  };
  return RANDOM_FUNCTIONS[name](translateArguments(args, scope), place, scope.translation, name);
};

/** The call of a temporary function: its name, its body, and `value AS parameter` for each argument. */
const routine: SpecialForm = ({ args, name }, scope) => {
  requireCount(args, name, 2, Number.POSITIVE_INFINITY);
  const [label, body, ...bound] = args;
  if (holdsAggregate(body) || holdsWindow(body))
    throw invalidInput('The body of a function can have an aggregate or a window function only within a subquery');
  const values = bound.map((arg) => translate(arg.kind === 'named' ? arg.operand : arg, scope));
  const { lambdaDepth = 0 } = scope;
  const bodyWith = (given: readonly Typed[]): Typed => {
    const qualifier = { name: [String((label as Literal).value)] };
    const parameters = bound.map((arg, at) => ({
      ...given[at],
      name: arg.kind === 'named' ? arg.name : '',
      qualifier,
    }));
    const { sql, type } = translate(body, { ...detached(scope), layers: [parameters], lambdaDepth: lambdaDepth + 1 });
    return { sql, type };
  };
  const inlined = bodyWith(values);
  // A random value must be the same at each use, and an aggregate must make the query one even if it is not used.
  const isLost = (value: Typed, at: number): boolean => holdsAggregate(bound[at]) && !inlined.sql.includes(value.sql);
  if (!values.some((value, at) => isVolatile(value.sql) || isLost(value, at))) return inlined;
  const build = (...sql: string[]): string => bodyWith(values.map(({ type }, at) => ({ sql: sql[at], type }))).sql;
  return typed(computedFirst(values, build, `x${lambdaDepth}`), inlined.type);
};

export const SCOPED_FORMS: Readonly<Record<string, SpecialForm>> = {
  ...Object.fromEntries(Object.keys(RANDOM_FUNCTIONS).map((name) => [name, random])),
  window(_, { timeWindow }) {
    if (timeWindow === undefined) throw invalidInput('window(...) belongs in SELECT or in GROUP BY');
    return timeWindow;
  },
  window_time({ args, name }, scope) {
    requireCount(args, name, 1);
    return lastMomentOf(translate(args[0], scope));
  },
};

export const INTERNAL_FORMS: Readonly<Record<string, SpecialForm>> = {
  [ROUTINE_CALL]: routine,
  [LITERAL_CALL]({ args, name }, scope) {
    requireCount(args, name, 1);
    return scope.translation.kernel('sql_literal', [translate(args[0], scope)], STRING);
  },
};
