import { invalidInput } from '@pennon/core/adapter';
import { matchName } from '../plan/qualifiers.js';
import { type Expr, type Pivot, type Unpivot, walk } from '../syntax/ast.js';
import { BOOLEAN, STRING } from '../types/sql-type.js';
import { holdsAggregate } from './aggregate.js';
import { displayName } from './display-name.js';
import { translate } from './expression.js';
import { translateRelation } from './relation.js';
import { asRows, type Column, type Rows, type Scope, scopeOver } from './scope.js';
import { cast } from './typed/cast.js';
import { commonType } from './typed/coerce.js';
import { constant, fieldSql, structSql, withSortedMaps } from './typed/typed.js';

/** The visible columns that none of `expressions` names. */
function unnamed(columns: readonly Column[], expressions: readonly Expr[]): Column[] {
  const named = new Set<string | undefined>();
  walk(expressions, (node) => {
    if (node.kind === 'column') named.add(matchName(node.parts, columns)?.found[0].sql);
  });
  return columns.filter(({ hidden, sql }) => !hidden && !named.has(sql));
}

/** Each aggregate, once for each value, over the rows that have that value. */
export function translatePivot({ input, aggregates, columns, values }: Pivot, outer: Scope): Rows {
  const { translation } = outer;
  const rows = translateRelation(input, outer);
  const scope = scopeOver(rows.columns, outer);
  const keys = unnamed(rows.columns, [...columns, ...aggregates.map(({ expr }) => expr)]).map((key) => ({
    ...key,
    sql: withSortedMaps(key.sql, key.type),
  }));
  const subjects = columns.map((column) => translate(column, scope));
  const cells = values.flatMap(({ expr, aliases }) => {
    const parts = columns.length > 1 && expr.kind === 'call' && expr.name === 'struct' ? expr.args : [expr];
    if (parts.length !== subjects.length) throw invalidInput(`Each value of this PIVOT needs ${subjects.length} parts`);
    const tests = subjects.map(
      ({ sql, type }, at) => `${sql} IS NOT DISTINCT FROM ${cast(translate(parts[at], outer), type, translation).sql}`,
    );
    const texts = parts.map((part) => (part.kind === 'literal' ? String(part.value) : displayName(part)));
    const label = aliases[0] ?? (parts.length > 1 ? `{${texts.join(', ')}}` : texts[0]);
    const filter = `(${tests.join(' AND ')})`;
    const results = aggregates.map((aggregate) => {
      if (!holdsAggregate(aggregate.expr)) throw invalidInput('PIVOT needs aggregates');
      const name = aggregates.length === 1 ? label : `${label}_${aggregate.aliases[0] ?? displayName(aggregate.expr)}`;
      return { ...translate(aggregate.expr, { ...scope, pivotFilter: { sql: filter, type: BOOLEAN } }), name };
    });
    // Where it can, Spark groups by the value first, so that even a count is null for a value that has no rows.
    const groupsFirst = results.every(({ type }) => /^(boolean|.*int|float|double|decimal)$/.test(type.kind));
    return results.map((cell) =>
      groupsFirst ? { ...cell, sql: `CASE WHEN bool_or${filter} THEN ${cell.sql} END` } : cell,
    );
  });
  const groupBy = keys.length > 0 ? ` GROUP BY ${keys.map(({ sql }) => sql).join(', ')}` : '';
  return asRows(
    `(SELECT ${[...keys, ...cells].map(({ sql }) => sql).join(', ')} FROM ${rows.from}${groupBy})`,
    [...keys, ...cells],
    translation,
  );
}

export function translateUnpivot({ input, keepsNulls, valueNames, labelName, groups }: Unpivot, outer: Scope): Rows {
  const { translation } = outer;
  const rows = translateRelation(input, outer);
  const scope = scopeOver(rows.columns, outer);
  if (groups.some(({ columns }) => columns.length !== valueNames.length))
    throw invalidInput(`Each entry of this UNPIVOT needs ${valueNames.length} columns`);
  const values = groups.map(({ columns }) => columns.map((column) => translate(column, scope)));
  const types = valueNames.map((_, at) =>
    commonType(
      values.map((group) => group[at].type),
      'UNPIVOT',
      false,
    ),
  );
  const entries = groups.map(({ columns, label = columns.map((column) => displayName(column)).join('_') }, group) =>
    structSql([
      constant(label, STRING).sql,
      ...values[group].map((value, at) => cast(value, types[at], translation).sql),
    ]),
  );
  const present = types.map((_, at) => `${fieldSql('entry', at + 1)} IS NOT NULL`).join(' OR ');
  const list = keepsNulls
    ? `[${entries.join(', ')}]`
    : `list_filter([${entries.join(', ')}], lambda entry: ${present})`;
  const id = translation.column(labelName);
  const made = [labelName, ...valueNames].map((name, at) => ({
    name,
    type: at === 0 ? STRING : types[at - 1],
    sql: fieldSql(id, at),
  }));
  const kept = unnamed(
    rows.columns,
    groups.flatMap(({ columns }) => columns),
  );
  return {
    from: `(SELECT *, unnest(${list}) AS ${id} FROM ${rows.from}) AS ${translation.unique('t')}`,
    columns: [...kept, ...made],
  };
}
