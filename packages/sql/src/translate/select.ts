import type { Expr, Select, SortKey } from '../syntax/ast.js';
import { BIGINT } from '../types/sql-type.js';
import { translate, translateFilter } from './expression.js';
import { groupKey, havingScope } from './grouping.js';
import { translateRelation } from './relation.js';
import { type Output, type Rows, type Scope, scopeOver } from './scope.js';
import { firstPlaces, Selection, translateItems } from './select-items.js';
import { listedBy, sortKeys } from './sorting.js';
import { condition } from './typed/coerce.js';
import { constant, requireOrderable, sortSql, type Typed } from './typed/typed.js';

export function translateSelect(select: Select, orderBy: readonly SortKey[], outer: Scope): Output {
  const rows = select.from && translateRelation(select.from, outer);
  const input: Scope = { ...scopeOver(rows?.columns ?? [], outer), windows: select.windows };
  const where = translateFilter(select.where, input, 'WHERE');
  const grouping = typeof select.groupBy === 'object' ? select.groupBy : undefined;
  const given = grouping?.keys.map((key) => groupKey(key, select.items, input));
  const scope: Scope = { ...input, groupingKeys: grouping?.sets && [...new Set(given?.map(({ sql }) => sql))] };
  const selection = new Selection(scope);
  const items = translateItems(select.items, scope, selection);
  const keys = given ?? (select.groupBy === 'all' ? items.filter(({ aggregates }) => !aggregates) : []);
  for (const key of keys) if (key.type.kind !== 'map') requireOrderable(key, 'GROUP BY');
  const having = select.having && condition(translate(select.having, havingScope(scope, keys, items)), 'HAVING');
  const order = orderBy.flatMap((key) => sortKeys(key, select, items, scope, selection));
  if (select.distinct) for (const item of items) requireOrderable(item, 'DISTINCT');
  const keyList = (chosen: readonly Typed[]): string => [...new Set(chosen.map(({ sql }) => sql))].join(', ');
  const sets = grouping?.sets?.map((set) => `(${keyList(set.map((at) => keys[at]))})`);
  const count = orderBy.length === 0 ? knownCount(select, outer) : undefined;
  const inner = [
    `SELECT ${selection.computed.map(({ sql, id }) => `${count ?? sql} AS ${id}`).join(', ')}`,
    rows && count === undefined && `FROM ${rows.from}`,
    where && `WHERE ${where}`,
    sets ? `GROUP BY GROUPING SETS (${sets.join(', ')})` : keys.length > 0 && `GROUP BY ${keyList(keys)}`,
    // In Spark, no rows make no grand total either.
    sets ? `HAVING count(*) > 0 AND ${having ?? 'true'}` : having && `HAVING ${having}`,
  ];
  const places = firstPlaces(items);
  const picked = `SELECT ${select.distinct ? 'DISTINCT ' : ''}${items.map((item) => item.outer).join(', ')}`;
  return {
    sql: `${picked} FROM (${selection.around(inner.filter(Boolean).join(' '))})${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''}`,
    fields: items.map(({ name, type, qualifier }, at) => ({ name, type, qualifier, repeats: places[at] })),
  };
}

/** The answer of a SELECT that only counts a whole table. */
function knownCount({ items, from, where, groupBy, having }: Select, { translation }: Scope): string | undefined {
  if (from?.kind !== 'table' || where || groupBy || having || !items.every(({ expr }) => countsRows(expr)))
    return undefined;
  const count = translation.tables.find(({ name }) => name === from.name[0])?.rowCount;
  return count === undefined ? undefined : constant(count, BIGINT).sql;
}

function countsRows(expr: Expr): boolean {
  if (expr.kind !== 'call' || expr.name !== 'count' || expr.distinct || expr.filter || expr.over) return false;
  return expr.args.every((arg) =>
    arg.kind === 'star' ? arg.qualifier.length === 0 : arg.kind === 'literal' && arg.value !== null,
  );
}

/** `SELECT * FROM rows ORDER BY ...` */
export function selectFrom({ from, columns }: Rows, orderBy: readonly SortKey[], outer: Scope): Output {
  const scope = scopeOver(columns, outer);
  const order = orderBy.flatMap((key) =>
    (listedBy(key.expr, columns) ?? [translate(key.expr, scope)]).map((value) => sortSql(value, key)),
  );
  const sql = `SELECT ${columns.map((column) => column.sql).join(', ')} FROM ${from}${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''}`;
  return { sql, fields: columns.map(({ name, type, qualifier }) => ({ name, type, qualifier })) };
}
