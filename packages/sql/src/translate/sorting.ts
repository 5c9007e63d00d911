// What the names in ORDER BY mean.

import { invalidInput } from '@pennon/core/adapter';
import { matchName } from '../plan/qualifiers.js';
import type { Expr, Name, Select, SortKey } from '../syntax/ast.js';
import { sameName } from '../types/sql-type.js';
import { holdsAggregate, holdsWindow } from './aggregate.js';
import { displayName } from './display-name.js';
import { translate } from './expression.js';
import { afterSelect, attempt, type Column, findAmong, type Scope } from './scope.js';
import {
  columnNamesIn,
  computedOf,
  firstPlaces,
  type Item,
  isGenerated,
  ordinalOf,
  type Selection,
} from './select-items.js';
import { sortSql, type Typed } from './typed/typed.js';

/** The columns that a position, or ALL, stands for. */
export function listedBy<Listed extends Column>(expr: Expr, columns: readonly Listed[]): readonly Listed[] | undefined {
  const position = ordinalOf(expr, columns.length);
  if (position !== undefined) return [columns[position]];
  const isAll =
    expr.kind === 'column' && expr.parts.join('.').toLowerCase() === 'all' && !findAmong(expr.parts, columns);
  return isAll ? columns : undefined;
}

/** A key that needs more than the result's columns is computed beside them. */
export function sortKeys(
  key: SortKey,
  select: Select,
  items: readonly Item[],
  scope: Scope,
  selection: Selection,
): string[] {
  const { expr } = key;
  const places = firstPlaces(items);
  const results = items.map((item, at) => ({
    ...item,
    sql: items[places[at]].outer,
    hidden: item.isCarried ? item.hidden : undefined,
    literal: undefined,
  }));
  const listed = listedBy(expr, results);
  if (listed) return listed.map((column) => sortSql(column, key));
  const namesGrouping = columnNamesIn(expr).some(
    (parts) => sameName(parts[0], 'grouping__id') && !matchName(parts, results),
  );
  const isPlain = !holdsAggregate(expr) && !holdsWindow(expr) && !namesGrouping;
  const layers = [results, isPlain && !select.distinct ? besideGenerated(expr, items, scope, selection) : []];
  // A column of the table goes before a variable.
  const hidesVariable = columnNamesIn(expr).some(
    (parts) =>
      scope.translation.session.variables.has(parts[0].toLowerCase()) &&
      !matchName(parts, results) &&
      matchName(parts, scope.columns),
  );
  const ofResults =
    isPlain &&
    !hidesVariable &&
    attempt(() => translate(expr, { ...scope, layers, outer: undefined, keyLike: undefined, lift: undefined }));
  if (ofResults) return [sortSql(ofResults, key)];
  const stumbles = columnNamesIn(expr).some((parts) => !attempt(() => findAmong(parts, results) ?? true));
  const value =
    (stumbles && beneathResults(expr, items, scope)) || translate(expr, afterSelect(scope, [computedOf(items)]));
  const same = items.find(({ sql }) => sql === value.sql);
  if (same === undefined && select.distinct)
    throw invalidInput('With DISTINCT, ORDER BY can use only the selected columns');
  return [sortSql({ type: value.type, sql: same?.outer ?? selection.add(value.sql, displayName(expr)) }, key)];
}

/** What a generator makes exists only in the outer SELECT, so the table's columns in the same key are brought there. */
function besideGenerated(expr: Expr, items: readonly Item[], scope: Scope, selection: Selection): Column[] {
  const generated = items.filter(isGenerated);
  if (!columnNamesIn(expr).some((parts) => matchName(parts, generated))) return [];
  return unselectedColumns(columnNamesIn(expr), items, scope, selection);
}

/** Brings to the outer SELECT the table's columns that `names` mean and that are not among the results. */
export function unselectedColumns(
  names: readonly Name[],
  items: readonly Item[],
  scope: Scope,
  selection: Selection,
): Column[] {
  const named = names.flatMap((parts) =>
    matchName(parts, items) ? [] : (matchName(parts, scope.columns)?.found ?? []),
  );
  return [...new Set(named)].map((column) => ({ ...column, sql: selection.add(column.sql, column.name) }));
}

/**
 * Where a name in a sort key is ambiguous among the results, Spark reads the whole key against the earlier steps of its
 * plan: what goes into the windows, and then the table with the aliases that are computed early.
 */
function beneathResults(expr: Expr, items: readonly Item[], scope: Scope): Typed | undefined {
  const windowed = new Set(items.flatMap(({ sql, hasWindow }) => (hasWindow ? sql.split(/\W+/) : [])));
  const intoWindows = [
    ...computedOf(items.filter(({ hasWindow }) => !hasWindow)),
    ...scope.columns.filter(({ sql }) => windowed.has(sql)),
  ];
  const early = items.filter(
    ({ sql, isAliased, isReused }) => isReused || (isAliased && scope.groupingKeys?.includes(sql)),
  );
  const read = (layers: Scope['layers']): Typed | undefined => attempt(() => translate(expr, { ...scope, layers }));
  return (windowed.size > 0 ? read([intoWindows, ...scope.layers]) : undefined) ?? read([...scope.layers, early]);
}
