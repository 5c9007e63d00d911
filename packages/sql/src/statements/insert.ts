import type { WriteOptions } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { parseWriteOptions } from '@pennon/core/internal';
import type { Data } from 'apache-arrow';
import { withWriteKeys } from '../plan/statement-options.js';
import type { WriteTarget } from '../plan/types.js';
import { noRows, type SqlResult } from '../result/result.js';
import { quoteName, renderName, renderType } from '../syntax/render.js';
import type { StatementOf } from '../syntax/statement.js';
import { type SqlField, sameName } from '../types/sql-type.js';
import { assigned, fromNumbered } from './assign.js';
import { type Context, fieldNamed, type Handlers, requireDistinct } from './context.js';
import { evolvesBySetting, growthFor, type Offer, withMembersOf } from './evolve.js';
import { INSPECT_INSERT } from './inspect.js';

type Insert = StatementOf<'insert'>;

export const INSERT: Handlers<'insert'> = { insert };

async function insert(statement: Insert, context: Context): Promise<SqlResult> {
  const pinned = await context.pin(statement.table);
  const { table } = pinned;
  const options = optionsOf(statement);
  const evolves = evolvesBySetting(pinned, options);
  let columns: readonly SqlField[] = pinned.fields.filter(({ hidden }) => !hidden);
  const [prefix, text] = [context.textOf(statement.prefix), context.textOf(statement.query)];
  const inspect = (columnCount: number): Promise<{ sql: string; isLiteral: readonly boolean[] }> =>
    context.inspect(INSPECT_INSERT, text, { columnCount });
  const { sql, isLiteral: ofColumns } = await inspect(columns.length);
  const given = await context.describe(prefix ? `${prefix} (${sql})` : sql);
  const isLiteral = evolves && given.length > columns.length ? (await inspect(given.length)).isLiteral : ofColumns;
  const constants = constantsOf(statement, columns, table.name, context);
  const byName = statement.columns !== undefined;
  const names = namesOf(
    statement,
    columns.filter(({ name }) => !constants.has(name)),
    given,
    evolves,
  );
  requireDistinct([...constants.keys(), ...names]);
  const offers = given.map(({ type }, at): Offer => ({ name: names[at], type, isLiteral: isLiteral[at] ?? false }));
  const itemsFor = (all: readonly SqlField[]): string[] => {
    const places = new Map(names.map((name, at) => [fieldNamed(all, name, table.name), at]));
    return all.map((column) => {
      const at = places.get(column);
      if (at === undefined) return constants.get(column.name) ?? `CAST(NULL AS ${renderType(column.type)})`;
      const plain = { sql: `c${at}`, type: given[at].type };
      const value = evolves ? withMembersOf(column.type, plain, byName) : plain;
      return assigned(value.sql, value.type, column, byName, isLiteral[at]);
    });
  };
  const growth = evolves ? growthFor(pinned, offers, byName) : undefined;
  if (growth) {
    // A statement that cannot run should leave the columns alone.
    itemsFor(growth.columns);
    const filter = filterOf(statement, constants, context);
    if (filter !== undefined) await context.describe(addressQuery(statement, filter, context));
    await table.mergeSchema(growth.wanted, context.abortable);
    columns = (await context.afresh().pin(statement.table)).fields.filter(({ hidden }) => !hidden);
  }
  const items = itemsFor(columns).map((item, at) => `${item} AS ${quoteName(columns[at].name)}`);
  const query = await context.resolver.prepare(`${prefix} SELECT ${items.join(', ')} ${fromNumbered(sql, given)}`);
  const target = await targetOf(statement, constants, { ...options, mergeSchema: false }, context);
  const { version, rows, deleted } = await context.write(query, target);
  return noRows({ version, inserted: rows, ...(deleted !== undefined && { deleted }) });
}

function optionsOf({ options: given, overwrite, evolves }: Insert): WriteOptions {
  const options = parseWriteOptions(Object.fromEntries(withWriteKeys(given)));
  if (overwrite && options.writeMode === 'append')
    throw invalidInput("INSERT OVERWRITE replaces the rows, but its write_mode says 'append'. Use INSERT INTO");
  if (evolves && options.mergeSchema === false)
    throw invalidInput('The statement says WITH SCHEMA EVOLUTION, but its merge_schema says false');
  return evolves ? { ...options, mergeSchema: true } : options;
}

/** The column for each of the query's. Where the table may grow, those past its last keep their own names. */
function namesOf(
  { columns: listed }: Insert,
  columns: readonly SqlField[],
  given: readonly SqlField[],
  evolves: boolean,
): readonly string[] {
  const inOrder = evolves ? [...columns, ...given.slice(columns.length)] : columns;
  const names = typeof listed === 'object' ? listed : (listed ? given : inOrder).map(({ name }) => name);
  if (names.length === given.length) return names;
  throw invalidInput(`INSERT gives ${given.length} values for the ${names.length} columns ${names.join(', ')}`);
}

/** The values that PARTITION gives, as SQL, by column. */
function constantsOf(
  { partition }: Insert,
  columns: readonly SqlField[],
  table: string,
  context: Context,
): Map<string, string> {
  requireDistinct(partition.map(({ column }) => column));
  return new Map(
    partition.flatMap(({ column, value }) => {
      const { name, type } = fieldNamed(columns, column, table);
      return value ? [[name, `CAST(${context.textOf(value)} AS ${renderType(type)})`] as const] : [];
    }),
  );
}

/** The rows that the statement replaces, unless those are all or none. */
function filterOf(statement: Insert, constants: ReadonlyMap<string, string>, context: Context): string | undefined {
  if (statement.replaceWhere) return context.textOf(statement.replaceWhere);
  const tests = [...constants].map(([name, value]) => `${quoteName(name)} <=> ${value}`);
  return statement.overwrite && tests.length > 0 ? tests.join(' AND ') : undefined;
}

function addressQuery({ table, prefix }: Insert, filter: string, context: Context): string {
  if (table.length === 1 && prefix?.names.some((name) => sameName(name, table[0])))
    throw invalidInput(`'${table[0]}' is defined by WITH, and this statement needs a table`);
  return `${context.textOf(prefix)} SELECT _rowaddr FROM ${renderName(table)} WHERE ${filter}`;
}

async function targetOf(
  statement: Insert,
  constants: ReadonlyMap<string, string>,
  options: WriteOptions,
  context: Context,
): Promise<WriteTarget> {
  const table = await context.table(statement.table);
  const filter = filterOf(statement, constants, context);
  if (filter === undefined) {
    if (constants.size > 0 && options.writeMode === 'overwrite')
      throw invalidInput("To replace a partition, use INSERT OVERWRITE in place of write_mode 'overwrite'");
    return { kind: statement.overwrite || options.writeMode === 'overwrite' ? 'overwrite' : 'append', table, options };
  }
  const sql = addressQuery(statement, filter, context);
  await context.describe(sql);
  async function* addressesAt(version: number): AsyncGenerator<Data> {
    const { resolver, state, call } = context.afresh();
    await resolver.tables.pin(statement.table, version);
    for await (const { data } of (await state.engine()).run(await resolver.prepare(sql), call)) yield data.children[0];
  }
  return { kind: 'replace', table, options, addressesAt };
}
