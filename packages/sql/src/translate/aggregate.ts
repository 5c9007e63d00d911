// The clauses around a call of an aggregate or a window function.

import { invalidInput } from '@pennon/core/adapter';
import { type Call, type Expr, type Window, walk } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { BIGINT, INT, isInteger, sameName } from '../types/sql-type.js';
import { translate, translateArguments } from './expression.js';
import { frameSql } from './frame.js';
import type { AggregateCall } from './functions/aggregate-call.js';
import { AGGREGATES } from './functions/aggregates.js';
import { WINDOW_FUNCTIONS } from './functions/windows.js';
import type { Scope } from './scope.js';
import { condition } from './typed/coerce.js';
import { constant, sortSql, type Typed, typed, withSortedMaps } from './typed/typed.js';

const TAKES_ORDER = ['listagg', 'string_agg', 'percentile_cont', 'percentile_disc', 'mode'];
const TAKES_IGNORE_NULLS = ['first', 'first_value', 'last', 'last_value', 'any_value', 'lag', 'lead', 'nth_value'];

export function isAggregate(name: string): boolean {
  return Object.hasOwn(AGGREGATES, name) || Object.hasOwn(WINDOW_FUNCTIONS, name);
}

/** It does not look into subqueries. */
export function holdsCall(expr: Expr, test: (call: Call) => boolean): boolean {
  let found = false;
  walk([expr], (node) => {
    found ||= node.kind === 'call' && test(node);
    return !found && node.kind !== 'query';
  });
  return found;
}

export function holdsAggregate(expr: Expr): boolean {
  return holdsCall(
    expr,
    ({ name, over }) => over === undefined && (Object.hasOwn(AGGREGATES, name) || name.startsWith('grouping')),
  );
}

export function holdsWindow(expr: Expr): boolean {
  return holdsCall(expr, ({ over }) => over !== undefined);
}

export function translateAggregate(call: Call, around: Scope): Typed {
  const { name, distinct = false, ignoreNulls = false } = call;
  // HAVING and ORDER BY look among the aliases first, but an aggregate's arguments are the table's columns.
  const scope: Scope = call.over ? around : { ...around, layers: [around.columns, ...around.layers] };
  const window = call.over === undefined ? undefined : windowNamed(call.over, scope, 0);
  const ranks = Object.hasOwn(WINDOW_FUNCTIONS, name);
  if (ranks && !window?.orderBy.length) throw invalidInput(`${name} needs OVER with an ORDER BY`);
  if (ranks && (call.filter || (window?.frame && ['lag', 'lead'].includes(name))))
    throw invalidInput(`${name} takes no FILTER and no frame`);
  if (window && [...call.args, ...window.partitionBy, ...window.orderBy.map(({ expr }) => expr)].some(holdsWindow))
    throw notSupported('A window function within another', 'Compute the inner one in a subquery');
  if (window && distinct) throw invalidInput('A window function cannot take DISTINCT');
  if (call.withinGroup && !TAKES_ORDER.includes(name)) throw invalidInput(`${name} takes no WITHIN GROUP`);
  if (ignoreNulls && !TAKES_IGNORE_NULLS.includes(name)) throw invalidInput(`${name} takes no IGNORE NULLS`);
  const countsRows =
    name === 'count' &&
    !distinct &&
    call.args.length === 1 &&
    call.args[0].kind === 'star' &&
    call.args[0].qualifier.length === 0;
  const args = countsRows ? [constant(1, INT)] : translateArguments(call.args, scope);
  const filters = [call.filter && condition(translate(call.filter, scope), 'FILTER'), scope.pivotFilter?.sql];
  const over = window ? ` OVER (${windowSql(window, scope)})` : '';
  const details: AggregateCall = {
    name,
    translation: scope.translation,
    ignoreNulls,
    isWindow: window !== undefined,
    isDistinct: distinct,
    order: call.withinGroup?.map((key) => ({ ...key, value: translate(key.expr, scope) })) ?? [],
    apply(duckName, inner, only) {
      const filter = [...filters, only].filter(Boolean).join(' AND ');
      return `${duckName}(${distinct ? 'DISTINCT ' : ''}${inner})${filter ? ` FILTER (WHERE ${filter})` : ''}${over}`;
    },
  };
  return (ranks ? WINDOW_FUNCTIONS : AGGREGATES)[name](args, details);
}

function windowNamed(window: Window | string, scope: Scope, hops: number): Window {
  if (typeof window !== 'string') return window;
  const found = scope.windows.find(({ name }) => sameName(name, window));
  if (found === undefined || hops > scope.windows.length) throw invalidInput(`There is no window '${window}'`);
  return windowNamed(found.window, scope, hops + 1);
}

function windowSql({ partitionBy, orderBy, frame }: Window, scope: Scope): string {
  // A bound may lie outside the range of a narrow key.
  const widens = frame?.unit === 'range' && Boolean(frame.from.offset ?? frame.to.offset);
  const keys = orderBy
    .map(({ expr }) => translate(expr, scope))
    .map((key) => (widens && isInteger(key.type) ? typed(key.sql, BIGINT) : key));
  const clauses = [
    partitionBy.length > 0 &&
      `PARTITION BY ${partitionBy
        .map((key) => translate(key, scope))
        .map(({ sql, type }) => withSortedMaps(sql, type))
        .join(', ')}`,
    keys.length > 0 && `ORDER BY ${keys.map((key, at) => sortSql(key, orderBy[at])).join(', ')}`,
    frame && frameSql(frame, keys, scope),
  ];
  return clauses.filter(Boolean).join(' ');
}
