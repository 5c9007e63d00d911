import { invalidInput } from '@pennon/core/adapter';
import { nearestName } from '@pennon/core/internal';
import {
  ambiguousName,
  answersTo,
  matchName,
  type NamedColumn,
  type Qualifier,
  type WholeNames,
} from '../plan/qualifiers.js';
import type { Call, Expr, Name, Select, Star, Subquery } from '../syntax/ast.js';
import { notAllowed } from '../syntax/cursor.js';
import { type SqlField, type SqlType, structOf } from '../types/sql-type.js';
import { memberOf } from './typed/member.js';
import type { Translation } from './typed/translation.js';
import { fieldSql, structSql, type Typed } from './typed/typed.js';

export interface Column extends Typed, NamedColumn {
  readonly comment?: string;
}

/** Something that can follow FROM. */
export interface Rows {
  readonly from: string;
  readonly columns: readonly Column[];
}

interface OutputField extends SqlField {
  /** Of a column that is passed on as it is. */
  readonly qualifier?: Qualifier;
  /** The place of an earlier field that is the same column, so that their name is not ambiguous. */
  readonly repeats?: number;
  readonly isCarried?: boolean;
  /** Not a result. It is there for the ORDER BY after the query's parentheses. */
  readonly isSpare?: boolean;
}

/** A whole SELECT. */
export interface Output {
  readonly sql: string;
  readonly fields: readonly OutputField[];
}

export interface CommonTable {
  readonly name: string;
  readonly id: string;
  readonly fields: readonly SqlField[];
  uses: number;
}

/** What the names in an expression can mean. Earlier layers hide later ones, and all hide `outer`. */
export interface Scope {
  readonly translation: Translation;
  readonly wholeNames: WholeNames;
  readonly layers: readonly (readonly Column[])[];
  /** What `*` stands for. */
  readonly columns: readonly Column[];
  readonly outer?: Scope;
  readonly commonTables: readonly CommonTable[];
  readonly windows: Select['windows'];
  /** The SQL of the keys of ROLLUP, CUBE or GROUPING SETS. */
  readonly groupingKeys?: readonly string[];
  /** Within HAVING, the key of GROUP BY that an expression spells. */
  readonly groupKeyOf?: (expr: Expr) => Typed | undefined;
  /** The key of GROUP BY that a call equals, though it is spelled in another order. */
  readonly keyLike?: (call: Call, scope: Scope) => Typed | undefined;
  /** What stands for those keys of GROUP BY that hold maps, by their plain SQL. */
  readonly sortedKeys?: ReadonlyMap<string, string>;
  /** Where a subquery cannot stay in its place, gives the column that has its value. */
  readonly lift?: (node: Subquery, translate: () => Typed) => Typed;
  /** The column that `window(...)` stands for. */
  readonly timeWindow?: Column;
  /** Why a seed would not give Spark's values here. */
  readonly unseedable?: string;
  /** Within PIVOT, the rows that aggregates take. */
  readonly pivotFilter?: Typed;
  readonly lambdaDepth?: number;
}

const MOST_COLUMNS = 20_000;

export function checkColumnCount(count: number): void {
  if (count > MOST_COLUMNS)
    throw invalidInput(`A query can give ${MOST_COLUMNS} columns at most, counting the fields within them`);
}

export function scopeOver(columns: readonly Column[], outer: Scope): Scope {
  return {
    translation: outer.translation,
    wholeNames: outer.wholeNames,
    layers: [columns],
    columns,
    outer,
    commonTables: outer.commonTables,
    unseedable: outer.unseedable,
    windows: [],
  };
}

/** A scope in which only `columns` are in sight. */
export function detached(outer: Scope, columns: readonly Column[] = []): Scope {
  return { ...scopeOver(columns, outer), outer: undefined };
}

/** Within an aggregate's arguments, the table's columns come first again. */
export function afterSelect(scope: Scope, layers: Scope['layers']): Scope {
  return { ...scope, layers: [...layers, ...scope.layers] };
}

/** For the first of several readings of a name. The last one raises any true fault. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function findColumn(parts: Name, scope: Scope | undefined): Column | undefined {
  if (scope === undefined) return undefined;
  for (const layer of scope.layers) {
    const found = findAmong(parts, layer);
    if (found !== undefined) return found;
  }
  return findColumn(parts, scope.outer);
}

export function findAmong(parts: Name, columns: readonly Column[]): Column | undefined {
  const { found, at = 0 } = matchName(parts, columns) ?? {};
  if (found === undefined) return undefined;
  if (found.some(({ sql }) => sql !== found[0].sql)) throw ambiguousName(parts, found);
  return parts.slice(at + 1).reduce<Column>((value, name) => ({ ...memberOf(value, name), name }), found[0]);
}

export function unknownColumn(parts: Name, scope: Scope): Error {
  const known = [...new Set(scope.layers.flat().map(({ name }) => name))];
  const nearest = nearestName(parts[parts.length - 1], known);
  const remedy =
    nearest && nearest !== parts.at(-1)
      ? `. Did you mean '${nearest}'?`
      : known.length > 0
        ? `. Known: ${known.slice(0, 30).join(', ')}`
        : '';
  return invalidInput(`There is no column '${parts.join('.')}'${remedy}`);
}

function membersOf({ sql, type }: Typed): Column[] | undefined {
  return type.kind === 'struct'
    ? type.fields.map((field, at) => ({ name: field.name, type: field.type, sql: fieldSql(sql, at) }))
    : undefined;
}

export function expandStar({ qualifier, except }: Star, scope: Scope): Column[] {
  const columns = qualifier.length === 0 ? scope.columns.filter(({ hidden }) => !hidden) : columnsOf(qualifier, scope);
  if (columns === undefined || columns.length === 0)
    throw qualifier.length === 0 ? noColumns() : invalidInput(`'${qualifier.join('.')}.*' stands for no columns`);
  // Spark puts the hidden keys of USING first.
  return except.reduce(without, [
    ...columns.filter(({ hidden }) => hidden),
    ...columns.filter(({ hidden }) => !hidden),
  ]);
}

export function noColumns(): Error {
  return notAllowed("'*' stands for no columns here, and a result without columns");
}

/** Those of the nearest table, or else struct, that has this name. */
function columnsOf(qualifier: Name, scope: Scope): Column[] | undefined {
  const own = scope.columns.filter((column) => column.hidden !== 'system' && answersTo(column.qualifier, qualifier));
  if (own.length > 0) return own;
  const struct = findColumn(qualifier, { ...scope, outer: undefined });
  return struct ? membersOf(struct) : scope.outer && columnsOf(qualifier, scope.outer);
}

function without(columns: Column[], path: Name): Column[] {
  const length = (matchName(path, columns)?.at ?? 0) + 1;
  const [head, rest] = [path.slice(0, length), path.slice(length)];
  const target = findAmong(head, columns);
  const members = target && (rest.length > 0 ? membersOf(target) : []);
  if (members === undefined) throw invalidInput(`EXCEPT names '${path.join('.')}', which is not among the columns`);
  if (rest.length === 0) return columns.filter(({ sql }) => sql !== target?.sql);
  const kept = without(members, rest);
  if (kept.length === 0) throw notAllowed('A struct without fields');
  const type: SqlType = structOf(kept.map(({ name, type }) => ({ name, type })));
  return columns.map((column) =>
    column === target ? { ...column, type, sql: structSql(kept.map(({ sql }) => sql)) } : column,
  );
}

/** Makes a SELECT, or another table expression, something to select from. */
export function asRows(table: string, fields: readonly OutputField[], translation: Translation): Rows {
  const ids = fields.map(({ name }) => translation.column(name));
  const columns = fields.map(
    ({ name, type, qualifier, repeats, comment, isCarried }, at): Column => ({
      hidden: isCarried ? 'qualifiedOnly' : undefined,
      comment,
      name,
      type,
      qualifier,
      sql: ids[repeats ?? at],
    }),
  );
  return { from: `${table} AS ${translation.unique('t')}(${ids.join(', ')})`, columns };
}
