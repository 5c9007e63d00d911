import type { Expr, Name, Select, SortKey } from '../syntax/ast.js';
import { BIGINT, BOOLEAN, holds } from '../types/sql-type.js';
import { translate, translateFilter } from './expression.js';
import { groupingOf, havingScope, withMapKeys } from './grouping.js';
import { groupClauses, refuseGeneratedNames, refuseTwinKeys } from './grouping-sets.js';
import { translateRelation } from './relation.js';
import { asRows, type Output, type Scope, scopeOver } from './scope.js';
import { firstPlaces, type Item, Selection, translateItems } from './select-items.js';
import { listedBy, sortKeys, unselectedColumns } from './sorting.js';
import { withTimeWindow } from './time-window.js';
import { cast } from './typed/cast.js';
import { constant, requireOrderable, sortSql, type Typed } from './typed/typed.js';

const INLINE_ROWS = 'over several rows of VALUES, which Spark deals out to its cores,';

export function translateSelect(
  select: Select,
  orderBy: readonly SortKey[],
  outer: Scope,
  sortedLater: readonly Name[] = [],
): Output {
  const { rows, timeWindow } = withTimeWindow(select, select.from && translateRelation(select.from, outer), outer);
  const isInline = select.from?.kind === 'values' && select.from.rows.length > 1;
  const unseedable = isInline ? INLINE_ROWS : outer.unseedable;
  const input: Scope = { ...scopeOver(rows?.columns ?? [], outer), windows: select.windows, timeWindow, unseedable };
  const where = translateFilter(select.where, input, 'WHERE');
  const written = typeof select.groupBy === 'object' ? select.groupBy : undefined;
  const grouping = written && groupingOf(written.keys, select.items, input);
  const groupingKeys = written?.sets && [...new Set(grouping?.keys.map(({ sql }) => sql))];
  const { scope, selection, items, keys } = selected(
    select,
    { ...(grouping?.scope ?? input), groupingKeys },
    grouping?.keys,
  );
  // Unlike WHERE, HAVING casts its condition.
  const having =
    select.having && cast(translate(select.having, havingScope(scope, keys, items)), BOOLEAN, scope.translation).sql;
  if (written?.sets) {
    refuseTwinKeys(written.keys, keys, items, scope);
    refuseGeneratedNames(orderBy, written.keys, [...items, ...scope.columns]);
  }
  const order = orderBy.flatMap((key) => sortKeys(key, select, items, scope, selection));
  const spares = select.distinct ? [] : unselectedColumns(sortedLater, items, scope, selection);
  if (select.distinct) for (const item of items) requireOrderable(item, 'DISTINCT');
  const count = orderBy.length + spares.length === 0 ? knownCount(select, outer) : undefined;
  const source = count === undefined ? rows?.from : undefined;
  const filtered = [source ?? '(SELECT 1)', where && `WHERE ${where}`].filter(Boolean).join(' ');
  const inner = [
    `SELECT ${selection.computed.map(({ sql, id }) => `${count ?? sql} AS ${id}`).join(', ')}`,
    (source || where || grouping) && `FROM ${grouping?.lifted.over(filtered) ?? filtered}`,
    ...groupClauses(keys, written?.sets, having),
  ];
  const places = firstPlaces(items);
  const picked = `SELECT ${select.distinct ? 'DISTINCT ' : ''}${[...items.map((item) => item.outer), ...spares.map(({ sql }) => sql)].join(', ')}`;
  return {
    sql: `${picked} FROM (${selection.around(inner.filter(Boolean).join(' '))})${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''}`,
    fields: [
      ...items.map(({ name, type, qualifier, comment, isCarried }, at) => ({
        isCarried,
        name,
        type,
        qualifier,
        comment,
        repeats: places[at],
      })),
      ...spares.map(({ name, type, qualifier }) => ({ name, type, qualifier, isSpare: true })),
    ],
  };
}

/** The keys of GROUP BY ALL are known only once the items are. */
function selected(
  select: Select,
  scope: Scope,
  given: readonly Typed[] | undefined,
): { scope: Scope; selection: Selection; items: Item[]; keys: readonly Typed[] } {
  const selection = new Selection(scope);
  const items = translateItems(select.items, scope, selection);
  const keys = given ?? (select.groupBy === 'all' ? items.filter(({ aggregates }) => !aggregates) : []);
  if (given || !keys.some(({ type }) => holds(type, 'map'))) return { scope, selection, items, keys };
  const sorted = withMapKeys(keys, scope);
  return selected(select, sorted.scope, sorted.keys);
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

/** `SELECT * FROM (query) ORDER BY ...` */
export function selectFrom(
  { sql, fields }: Output,
  orderBy: readonly SortKey[],
  outer: Scope,
  keepsSpares: boolean,
): Output {
  const { from, columns } = asRows(`(${sql})`, fields, outer.translation);
  const results = columns.filter((_, at) => !fields[at].isSpare);
  const scope = { ...scopeOver(results, outer), layers: [results, columns.slice(results.length)] };
  const order = orderBy.flatMap((key) =>
    (listedBy(key.expr, results) ?? [translate(key.expr, scope)]).map((value) => sortSql(value, key)),
  );
  const given = keepsSpares ? columns : results;
  return {
    sql: `SELECT ${given.map((column) => column.sql).join(', ')} FROM ${from}${order.length > 0 ? ` ORDER BY ${order.join(', ')}` : ''}`,
    fields: given.map(({ name, type, qualifier, comment }, at) => ({
      name,
      type,
      qualifier,
      comment,
      isSpare: fields[at].isSpare,
    })),
  };
}
