import {
  type CreateTableOptions,
  isPennonError,
  PennonError,
  type Table,
  type WriteInput,
  type WriteOptions,
} from '@pennon/core';
import { formatId, invalidInput, type Setting, tolerating } from '@pennon/core/adapter';
import { parseWriteOptions, WRITE_SETTINGS } from '@pennon/core/internal';
import { Field, Schema } from 'apache-arrow';
import { commitPropertiesOf } from '../plan/commit-properties.js';
import { findView, requirePaths } from '../plan/state.js';
import { withWriteKeys } from '../plan/statement-options.js';
import type { StatementTables } from '../plan/statement-tables.js';
import type { Query } from '../plan/types.js';
import { noRows } from '../result/result.js';
import { notSupported } from '../syntax/cursor.js';
import type { StatementOf } from '../syntax/statement.js';
import { arrowFieldOf, arrowSchemaOf, sqlTypeOf } from '../types/arrow.js';
import { holds, type SqlField, sameName, typeText } from '../types/sql-type.js';
import { type Context, type Handlers, requireDistinct } from './context.js';
import { INSPECT_PICKS } from './inspect.js';
import { dropView, uncache } from './session-state.js';

type Create = StatementOf<'createTable'>;
type Located = Awaited<ReturnType<StatementTables['locate']>>;

export const TABLES: Handlers<'createTable' | 'dropTable' | 'truncate' | 'renameTable'> = {
  async createTable(statement, context) {
    const { state, abortable } = context;
    const { whenExists, mustExist, location } = statement;
    if (location !== undefined) requirePaths(state, 'LOCATION');
    const located = await context.resolver.tables.locate(statement.table);
    const label = typeof located.id === 'string' ? located.id : formatId(located.id);
    if (typeof located.id === 'string' && location !== undefined)
      throw invalidInput('A table that is named by its path takes no LOCATION');
    const exists = await existsAt(located, abortable);
    if (exists && whenExists === 'skip') return noRows();
    if (exists && whenExists === 'fail') throw new PennonError('TableAlreadyExists', `Table ${label} already exists`);
    if (!exists && mustExist) throw new PennonError('TableNotFound', `Table ${label} does not exist`);
    if (exists && location !== undefined) throw notSupported('Replacing a table with a LOCATION', 'Drop it first');
    try {
      return noRows(await create(statement, located, context));
    } catch (error) {
      if (whenExists === 'skip' && isPennonError(error, 'TableAlreadyExists') && (await existsAt(located, {})))
        return noRows();
      throw error;
    }
  },

  async dropTable({ table, ifExists, purge }, context) {
    const { state, abortable } = context;
    const view = findView(state, table);
    if (view) return dropView(view, context);
    const located = await context.resolver.tables.locate(table);
    const { catalog, id } = located;
    if (typeof id === 'string' && !purge)
      throw invalidInput('A table at a path has no name to remove. To delete its files, add PURGE');
    if (state.cached.size > 0 && (await existsAt(located, abortable))) await uncache(table, context);
    if (typeof id === 'string') await catalog.dropPath(id, { ifExists, ...abortable });
    else await catalog[purge ? 'dropTable' : 'deregisterTable'](id, { ifExists, ...abortable });
    return noRows();
  },

  async truncate({ table }, context) {
    const { version } = await (await context.table(table)).commitFragments([], {
      writeMode: 'overwrite',
      ...context.abortable,
    });
    return noRows({ version });
  },

  async renameTable({ table, to }, { state, resolver, abortable }) {
    if (typeof (await resolver.tables.locate(table)).id === 'string') throw notSupported('Renaming a table at a path');
    const { catalog, catalogName, id } = await state.catalogs.table(table, state.place);
    // A name of one part stays in the table's namespace.
    const target = await state.catalogs.table(to, { catalog: catalogName, namespace: id.slice(0, -1) });
    if (target.catalogName !== catalogName) throw notSupported('Moving a table to another catalog');
    await catalog.renameTable(id, target.id, abortable);
    return noRows();
  },
};

async function existsAt({ catalog, id }: Located, call: { signal?: AbortSignal }): Promise<boolean> {
  if (typeof id !== 'string') return catalog.tableExists(id, call);
  return (await tolerating(['TableNotFound'], catalog.openPath(id, call))) !== undefined;
}

async function create(
  statement: Create,
  { catalog, id }: Located,
  context: Context,
): Promise<{ version: number; inserted?: number }> {
  const { abortable, resolver, call, state } = context;
  const { columns, location, sharding, primaryKey, whenExists } = statement;
  const query = statement.query && (await resolver.prepare(context.textOf(statement.query)));
  const fields = query ? await (await state.engine()).describe(query, call) : columns;
  if (fields === undefined) {
    if (location === undefined || typeof id === 'string')
      throw invalidInput('CREATE TABLE needs columns, AS SELECT, or the LOCATION of a Lance table');
    if (sharding || statement.properties.size + statement.options.size > 0)
      throw invalidInput('A table that is only registered keeps its own properties and sharding');
    const version = await (await catalog.openPath(location, abortable)).version(abortable);
    await catalog.registerTable(id, location, abortable);
    return { version };
  }
  requireStorable(fields);
  const schema = query ? await schemaOfQuery(query, fields, context) : arrowSchemaOf(fields);
  const { options, properties } = settingsOf(statement);
  if (options.writeMode !== undefined)
    call.onNotice?.('write_mode does nothing in the OPTIONS of CREATE TABLE. Give it to INSERT, or use OR REPLACE');
  const all: CreateTableOptions = {
    ...options,
    ...abortable,
    schema,
    sharding,
    primaryKey,
    properties,
    commitProperties: commitPropertiesOf(call.settings.values),
    // The rows come in SQL's types, which are no reason to widen the ones that are kept.
    mergeSchema: false,
    writeMode: whenExists === 'replace' ? 'overwrite' : undefined,
  };
  const make = async (rows: WriteInput): Promise<Table> => {
    if (typeof id === 'string') return catalog.createPath(id, rows, all);
    if (location === undefined) return catalog.createTable(id, rows, all);
    await catalog.describeNamespace(id.slice(0, -1), abortable);
    const table = await catalog.createPath(location, rows, { ...all, writeMode: undefined });
    await catalog.registerTable(id, location, abortable);
    return table;
  };
  if (query === undefined) return { version: await (await make([])).version() };
  const { version, rows } = await context.write(query, { kind: 'create', schema, options, create: make });
  return { version, inserted: rows };
}

/**
 * OPTIONS act on this write and, as properties, on later ones, unless TBLPROPERTIES sets the same. `write_mode` is not
 * kept, since a table that replaced its rows on each write would surprise whoever did not create it.
 */
function settingsOf(statement: Create): { options: WriteOptions; properties: Record<string, string> } {
  const isProperty = (key: string): boolean => /(?:^|\.)(?:lance|arrow|pennon)\./.test(key);
  const given = withWriteKeys(statement.options);
  const options = parseWriteOptions(Object.fromEntries(given.filter(([key]) => !isProperty(key))));
  const kept = given.filter(([key]) => isProperty(key));
  for (const [name, setting] of Object.entries<Setting>(WRITE_SETTINGS)) {
    const spellings = [setting.key, ...(setting.aliases ?? [])];
    if (name === 'writeMode' || spellings.some((key) => statement.properties.has(key))) continue;
    const entry = given.find(([key]) => key === name || spellings.includes(key));
    if (entry !== undefined) kept.push([entry[0] === name ? setting.key : entry[0], entry[1]]);
  }
  return { options, properties: Object.fromEntries([...kept, ...statement.properties]) };
}

export function requireStorable(fields: readonly SqlField[]): void {
  requireDistinct(
    fields.map(({ name }) => name),
    '. Give it another name with AS',
  );
  const untyped = fields.find(({ type }) => holds(type, 'void'));
  if (untyped)
    throw invalidInput(
      `The column '${untyped.name}' has the type ${typeText(untyped.type)}. Use CAST to give its nulls a type`,
    );
}

/** A column that is selected as it stands keeps its stored type, so a copy has the same vectors, blobs and large strings. */
async function schemaOfQuery({ sql, inputs }: Query, fields: readonly SqlField[], context: Context): Promise<Schema> {
  const { from, aliased } = await context.inspect(INSPECT_PICKS, sql, {});
  const source = inputs.find(({ name }) => name === from)?.source;
  const stored: Field[] =
    source?.kind === 'table'
      ? (await source.table.scan({ version: source.version, blobs: 'bytes' }).schema()).fields
      : [];
  return new Schema(
    fields.map(({ name, type }) => {
      const origin = aliased.has(name) ? aliased.get(name) : name;
      const kept = stored.find(
        (field) => sameName(field.name, origin ?? '') && typeText(sqlTypeOf(field.type)) === typeText(type),
      );
      // The copy takes nulls, which Lance does not let a key do.
      const metadata = new Map([...(kept?.metadata ?? [])].filter(([key]) => !key.includes('unenforced-primary-key')));
      return kept ? new Field(name, kept.type, true, metadata) : arrowFieldOf({ name, type });
    }),
  );
}
