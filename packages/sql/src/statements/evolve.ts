// Schema evolution is decided in SQL's types, since a stored type such as a byte without a sign comes to SQL as a wider one.
import type { WriteOptions } from '@pennon/core';
import { contextOf, settingsFor } from '@pennon/core/internal';
import { grownByFields } from '@pennon/core/internal/arrow';
import type { Schema } from 'apache-arrow';
import type { PinnedTable } from '../plan/sources.js';
import { quoteName, quoteString } from '../syntax/render.js';
import { arrowSchemaOf, sqlFieldOf } from '../types/arrow.js';
import { settledType } from '../types/settle.js';
import * as types from '../types/sql-type.js';
import { type SqlField, type SqlType, sameName } from '../types/sql-type.js';
import { widerType } from '../types/widen.js';

/** A value that a statement has for a column. */
export interface Offer {
  readonly name: string;
  readonly type: SqlType;
  readonly isLiteral: boolean;
}

/** SQL with its type. */
interface Value {
  readonly sql: string;
  readonly type: SqlType;
}

/** Whether `merge_schema` is on, in the statement's options, the table's properties or the catalog's. */
export function evolvesBySetting({ table, description }: PinnedTable, options: WriteOptions = {}): boolean {
  return settingsFor(contextOf(table), options, new Map(Object.entries(description.properties))).mergeSchema;
}

/** What to give `mergeSchema`, and the columns that the table will have then. Undefined if it has them already. */
export function growthFor(
  { description }: PinnedTable,
  offers: readonly Offer[],
  byName: boolean,
): { wanted: Schema; columns: SqlField[] } | undefined {
  const own = description.schema.fields.map(sqlFieldOf);
  const byFoldedName = new Map(own.map((column) => [column.name.toLowerCase(), column]));
  // One at a time, since several may be for one column.
  const wanted = offers.reduce((schema, { name, type, isLiteral }) => {
    const column = own.find((each) => each.name === name) ?? byFoldedName.get(name.toLowerCase());
    const gained = { name: column?.name ?? name, type: gain(column?.type, type, byName, isLiteral) };
    return grownByFields(schema, arrowSchemaOf([gained]).fields, { fixed: [], shape: (field) => field });
  }, description.schema);
  return wanted === description.schema ? undefined : { wanted, columns: wanted.fields.map(sqlFieldOf) };
}

/** `given`, with VOID wherever `own` needs no change. */
function gain(own: SqlType | undefined, given: SqlType, byName: boolean, isLiteral: boolean): SqlType {
  if (own === undefined) return settledType(types.VOID, given, isLiteral);
  if (own.kind === 'array' && given.kind === 'array')
    return types.arrayOf(gain(own.element, given.element, byName, isLiteral));
  if (own.kind === 'map' && given.kind === 'map')
    return types.mapOf(own.key, gain(own.value, given.value, byName, isLiteral));
  if (own.kind === 'struct' && given.kind === 'struct') {
    const members = given.fields.map(({ name, type }, at) => {
      const member = byName ? own.fields.find((each) => sameName(each.name, name)) : own.fields.at(at);
      return { name: member?.name ?? name, type: gain(member?.type, type, byName, isLiteral) };
    });
    return types.structOf(members);
  }
  if (own.kind === 'date') return types.isDatetime(given) ? given : types.VOID;
  if (!types.isNumeric(own) || !types.isNumeric(given)) return types.VOID;
  const wider = widerType(own, given, false);
  if (wider === undefined || types.typeText(wider) === types.typeText(own)) return types.VOID;
  return types.isInteger(own) ? settledType(types.VOID, given, isLiteral) : given;
}

/**
 * The value with each struct in it as the column has it: the same members, in the same order. Those that it lacks are
 * null, or what they are in `old`.
 */
export function withMembersOf(to: SqlType, value: Value, byName: boolean, old?: string, depth = 0): Value {
  const { sql, type } = value;
  if (!types.holds(to, 'struct')) return value;
  const item = `__item_${depth}`;
  if (to.kind === 'array' && type.kind === 'array') {
    const inner = withMembersOf(to.element, { sql: item, type: type.element }, byName, undefined, depth + 1);
    return { sql: `transform(${sql}, ${item} -> ${inner.sql})`, type: types.arrayOf(inner.type) };
  }
  if (to.kind === 'map' && type.kind === 'map') {
    const inner = withMembersOf(to.value, { sql: item, type: type.value }, byName, undefined, depth + 1);
    const mapped = `transform_values(${sql}, (${item}_key, ${item}) -> ${inner.sql})`;
    return { sql: mapped, type: types.mapOf(type.key, inner.type) };
  }
  if (to.kind !== 'struct' || type.kind !== 'struct') return value;
  const sources = to.fields.map(({ name }, at) =>
    byName ? type.fields.find((each) => sameName(each.name, name)) : type.fields.at(at),
  );
  // A member with nowhere to go is for the assignment to refuse.
  if (type.fields.some((member) => !sources.includes(member))) return value;
  const members = to.fields.map(({ name, type: own }, at) => {
    const [source, before] = [sources[at], old && `${old}.${quoteName(name)}`];
    if (source === undefined) return { name, sql: before ?? 'NULL', type: before ? own : types.VOID };
    const given = { sql: `(${sql}).${quoteName(source.name)}`, type: source.type };
    return { name, ...withMembersOf(own, given, byName, before, depth) };
  });
  const list = members.map((member) => `${quoteString(member.name)}, ${member.sql}`).join(', ');
  return {
    sql: `IF((${sql}) IS NULL, NULL, named_struct(${list}))`,
    type: types.structOf(members.map(({ name, type }) => ({ name, type }))),
  };
}
