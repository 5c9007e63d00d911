import { invalidInput } from '@pennon/core/adapter';
import { matchName, qualifierOf } from '../plan/qualifiers.js';
import type { Alias, Call, Expr, Join, Relation, Sample, TableName } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { BIGINT, type SqlField, sameName } from '../types/sql-type.js';
import { translate, translateArguments, translateFilter } from './expression.js';
import { compare } from './functions/compare.js';
import { seededRandom } from './functions/random.js';
import { generate, isGenerator } from './generators.js';
import { Lifted, liftingToSides } from './lifting.js';
import { translatePivot, translateUnpivot } from './pivot.js';
import { countOf, translateSubquery } from './query.js';
import { asRows, type Column, type Rows, type Scope, scopeOver } from './scope.js';
import { cast } from './typed/cast.js';
import { coerce, commonType, unify } from './typed/coerce.js';
import { constant, raise } from './typed/typed.js';

/** A subquery hides the names of its tables, even if it has none of its own. */
const NO_ALIAS: Alias = { name: '', columns: [] };

export function translateRelation(relation: Relation, scope: Scope): Rows {
  const { translation } = scope;
  switch (relation.kind) {
    case 'table':
      return translateTable(relation, scope);
    case 'derived': {
      const { sql, fields } = translateSubquery(relation.query, scope);
      const rows = asRows(`(${sql})`, fields, translation);
      return relation.isPiped ? rows : aliased(rows, relation.alias ?? NO_ALIAS, scope);
    }
    case 'values':
      return aliased(translateValues(relation.rows, scope), relation.alias, scope);
    case 'aliased':
      return aliased(translateRelation(relation.input, scope), relation.alias, scope);
    case 'function':
      return relation.call.name === 'range'
        ? aliased(translateRange(relation.call, scope), relation.alias, scope)
        : generated(undefined, relation.call, false, relation.alias, scope);
    case 'lateralView':
      return generated(translateRelation(relation.input, scope), relation.call, relation.outer, relation.alias, scope);
    case 'join':
      return translateJoin(relation, scope);
    case 'sample':
      return translateSample(relation, scope);
    case 'pivot':
      return translatePivot(relation, scope);
    case 'unpivot':
      return translateUnpivot(relation, scope);
  }
}

export function renamed<Named extends SqlField>(fields: readonly Named[], { name, columns }: Alias): readonly Named[] {
  if (columns.length === 0) return fields;
  if (columns.length !== fields.length)
    throw invalidInput(`'${name}' has ${fields.length} columns, but ${columns.length} names for them`);
  return fields.map((field, at) => ({ ...field, name: columns[at] }));
}

function aliased({ from, columns }: Rows, alias: Alias | undefined, { wholeNames }: Scope): Rows {
  if (alias === undefined) return { from, columns };
  const all = [
    ...renamed(
      columns.filter(({ hidden }) => !hidden),
      alias,
    ),
    ...columns.filter(({ hidden }) => hidden === 'system'),
  ];
  const qualifier = qualifierOf(alias.name, wholeNames);
  return { from, columns: all.map((column) => ({ ...column, qualifier })) };
}

function translateTable({ name: [name], alias = { name, columns: [] }, asOf }: TableName, scope: Scope): Rows {
  const { translation, commonTables } = scope;
  const common = commonTables.find((table) => sameName(table.name, name));
  if (common !== undefined) {
    if (asOf) throw invalidInput(`'${name}' is defined by WITH, and has no versions`);
    common.uses++;
    return aliased(asRows(common.id, common.fields, translation), alias, scope);
  }
  const input = translation.tables.find((each) => each.name === name);
  if (input === undefined) throw invalidInput(`There is no table '${name}'`);
  const { from, columns } = asRows(input.sql, input.fields, translation);
  return aliased(
    {
      from,
      columns: columns.map((column, at) => ({ ...column, hidden: input.fields[at].hidden ? 'system' : undefined })),
    },
    alias,
    scope,
  );
}

/** As in Spark, a number of rows takes the first ones, and a share takes each row by chance. */
function translateSample({ input, size, seed }: Sample, scope: Scope): Rows {
  const { translation } = scope;
  const { from, columns } = translateRelation(input, scope);
  const id = translation.unique('t');
  if (typeof size !== 'number')
    return { from: `(SELECT * FROM ${from}${countOf('LIMIT', size, scope)}) AS ${id}`, columns };
  const chance = seed === undefined ? 'random()' : seededRandom('rand', constant(seed, BIGINT), id, translation).sql;
  return { from: `(SELECT * FROM ${from} WHERE ${chance} < CAST('${size}' AS DOUBLE)) AS ${id}`, columns };
}

function translateValues(written: readonly (readonly Expr[])[], scope: Scope): Rows {
  const { translation } = scope;
  const rows = written.map((row) => row.map((item) => translate(item.kind === 'named' ? item.operand : item, scope)));
  const odd = rows.findIndex((row) => row.length !== rows[0].length);
  if (odd >= 0)
    throw invalidInput(`Row ${odd + 1} of VALUES has ${rows[odd].length} values, and the first has ${rows[0].length}`);
  const fields = rows[0].map((_, at) => ({
    name: written[0][at].kind === 'named' ? written[0][at].name : `col${at + 1}`,
    type: commonType(
      rows.map((row) => row[at].type),
      `Column ${at + 1} of VALUES`,
      false,
    ),
  }));
  const texts = rows.map(
    (row) => `(${row.map((value, at) => cast(value, fields[at].type, translation).sql).join(', ')})`,
  );
  return asRows(`(VALUES ${texts.join(', ')})`, fields, translation);
}

/** A fourth argument is the number of partitions, which shows in no result. */
function translateRange({ args }: Call, scope: Scope): Rows {
  if (args.length < 1 || args.length > 4) throw invalidInput('range takes an end, or a start, an end and a step');
  const bounds = translateArguments(args.slice(0, 3), scope).map((bound) =>
    coerce(bound, BIGINT, 'range', scope.translation),
  );
  const checked = bounds.map(({ sql, literal }) =>
    literal ? sql : `coalesce(${sql}, ${raise('range cannot take a null')})`,
  );
  return asRows(`range(${checked.join(', ')})`, [{ name: 'id', type: BIGINT }], scope.translation);
}

/** Each row of `input`, once for every row that the generator makes of it. */
function generated(
  input: Rows | undefined,
  call: Call,
  isOuter: boolean,
  alias: Alias | undefined,
  outer: Scope,
): Rows {
  if (!isGenerator(call.name)) throw notSupported(`The table function ${call.name}`);
  const { translation } = outer;
  const { list, columnsOf } = generate(call, scopeOver(input?.columns ?? [], outer), alias?.columns ?? [], isOuter);
  const id = translation.column(call.name);
  const select = input ? `SELECT *, unnest(${list}) AS ${id} FROM ${input.from}` : `SELECT unnest(${list}) AS ${id}`;
  const columns = columnsOf(id).map((column) => ({
    ...column,
    qualifier: alias && qualifierOf(alias.name, outer.wholeNames),
  }));
  return { from: `(${select}) AS ${translation.unique('t')}`, columns: [...(input?.columns ?? []), ...columns] };
}

function translateJoin(join: Join, outer: Scope): Rows {
  const { type, on, lateral, right: other } = join;
  const left = translateRelation(join.left, outer);
  if (lateral && type === 'inner' && !on && !join.using && other.kind === 'function' && isGenerator(other.call.name))
    return generated(left, other.call, false, other.alias, outer);
  const right = translateRelation(other, lateral ? scopeOver(left.columns, outer) : outer);
  const both = [...left.columns, ...right.columns];
  const lifted = [left, right].map(() => new Lifted(outer.translation));
  const lift = type === 'inner' ? undefined : liftingToSides([left, right], lifted);
  const { test, columns } = join.using
    ? joinUsing(join, left.columns, right.columns, outer)
    : { test: translateFilter(on, { ...scopeOver(both, outer), lift }, 'ON'), columns: both };
  const [source, target] = [
    lifted[0].over(left.from),
    other.kind === 'join' || other.kind === 'aliased'
      ? lifted[1].over(`(SELECT * FROM ${right.from}) AS ${outer.translation.unique('t')}`)
      : lifted[1].over(right.from),
  ];
  const from =
    type === 'inner' && test === undefined
      ? `${source} CROSS JOIN ${target}`
      : `${source} ${type.toUpperCase()} JOIN ${target} ON ${test ?? 'true'}`;
  return {
    from,
    columns:
      type === 'semi' || type === 'anti'
        ? columns.filter((column) => !right.columns.some(({ sql }) => sql === column.sql))
        : columns,
  };
}

/** The keys come first, and once. */
function joinUsing(
  { type, using }: Join,
  left: readonly Column[],
  right: readonly Column[],
  { translation }: Scope,
): { test?: string; columns: Column[] } {
  // Of several columns that have a key's name, Spark takes the first.
  const first = (side: readonly Column[], name: string): Column | undefined => matchName([name], side)?.found[0];
  const isShared = (column: Column): boolean =>
    !column.hidden &&
    first(left, column.name) === column &&
    right.some(({ name, hidden }) => !hidden && sameName(name, column.name));
  const names = using === 'natural' ? left.filter(isShared).map(({ name }) => name) : (using ?? []);
  const pairs = names.map((name) =>
    [left, right].map((side) => {
      const found = first(side, name);
      if (found === undefined)
        throw invalidInput(`USING names '${name}', which is not a column on both sides of the join`);
      return found;
    }),
  );
  const keys = pairs.map(([a, b]): Column => {
    if (type !== 'full') return type === 'right' ? b : a;
    const [x, y] = unify([a, b], 'USING', translation);
    return { name: a.name, type: x.type, sql: `coalesce(${x.sql}, ${y.sql})` };
  });
  const rest = [...left, ...right].filter((column) => !keys.includes(column));
  return {
    test: pairs.map(([a, b]) => compare('=', a, b, translation).sql).join(' AND ') || undefined,
    columns: [
      ...keys,
      ...rest.map(
        (column): Column => (pairs.flat().includes(column) ? { ...column, hidden: 'qualifiedOnly' } : column),
      ),
    ],
  };
}
