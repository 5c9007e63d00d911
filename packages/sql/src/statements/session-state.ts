// Temporary views, caches and settings: the statements that change the session, and no table.
import { isPennonError, PennonError } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { FILE_FORMATS } from '../plan/file-source.js';
import { Resolver } from '../plan/resolver.js';
import { SPARK_ONLY_KEYS, settingOf } from '../plan/settings.js';
import { findView, type View, viewKey } from '../plan/state.js';
import { noRows, rowsResult, type SqlResult } from '../result/result.js';
import type { Name } from '../syntax/ast.js';
import { notSupported } from '../syntax/cursor.js';
import { quoteName, quoteString, renderName } from '../syntax/render.js';
import { BOOLEAN, STRING } from '../types/sql-type.js';
import { type Context, type Handlers, matching, requireDistinct } from './context.js';

type Kind =
  | 'createView'
  | 'createFileView'
  | 'dropView'
  | 'showViews'
  | 'cache'
  | 'uncache'
  | 'clearCache'
  | 'refresh'
  | 'set'
  | 'reset';

export const SESSION_STATE: Handlers<Kind> = {
  createView({ name, replace, columns, query }, context) {
    const sql = context.textOf(query);
    return createView(
      name,
      columns.length === 0 ? sql : `SELECT * FROM (${sql}) AS ${quoteName(name)}(${columns.map(quoteName).join(', ')})`,
      replace,
      context,
    );
  },

  createFileView({ name, replace, format, options }, context) {
    if (![...FILE_FORMATS, 'lance'].includes(format.toLowerCase())) throw notSupported(`USING ${format}`);
    const { path, ...rest } = Object.fromEntries([...options].map(([key, value]) => [key.toLowerCase(), value]));
    if (path === undefined) throw invalidInput("The view needs the option 'path'");
    const pairs = Object.entries(rest).map((pair) => pair.map(quoteString).join(' = '));
    const file = renderName([format, /[/\\]/.test(path) ? path : `./${path}`]);
    return createView(name, `SELECT * FROM ${file} WITH (${pairs.join(', ')})`, replace, context);
  },

  async dropView({ table, ifExists }, context) {
    const view = findView(context.state, table);
    if (view === undefined && !ifExists)
      throw new PennonError('TableNotFound', `There is no temporary view ${table.join('.')}`);
    return view === undefined ? noRows() : dropView(view, context);
  },

  async showViews({ pattern }, { state }) {
    const names = matching(
      [...state.views.values()].map(({ name }) => name),
      pattern,
    ).sort();
    return rowsResult(
      { namespace: STRING, viewName: STRING, isTemporary: BOOLEAN },
      names.map((name) => ['', name, true]),
    );
  },

  async cache({ table, lazy, query }, context) {
    const { state, call } = context;
    if (query && table.length > 1)
      throw invalidInput('CACHE TABLE ... AS makes a temporary view, whose name has one part');
    if (query) await createView(table[0], context.textOf(query), false, context);
    state.cached.add(await keyOf(table, context));
    if (lazy) return noRows();
    try {
      await new Resolver(state, call).evaluate([`(SELECT count(*) FROM ${renderName(table)})`]);
    } catch (error) {
      await uncache(table, context);
      if (query) state.views.delete(table[0].toLowerCase());
      throw error;
    }
    return noRows();
  },

  async uncache({ table, ifExists }, context) {
    await uncache(table, context).catch((error: unknown) => {
      if (!ifExists || !isPennonError(error, 'TableNotFound', 'NamespaceNotFound')) throw error;
    });
    return noRows();
  },

  async clearCache(_, { state }) {
    const keys = [...state.cached];
    state.cached.clear();
    for (const key of keys) await state.release(key);
    return noRows();
  },

  async refresh({ table }, context) {
    await context.state.release(await keyOf(table, context));
    return noRows();
  },

  async set({ key, value }, { state, call }) {
    const pairs = { key: STRING, value: STRING };
    if (key === undefined) return rowsResult(pairs, Object.entries(state.settings.text).sort());
    if (value !== undefined) {
      state.settings = state.settings.with(key, value);
      if (state.isEmbedded && SPARK_ONLY_KEYS.includes(settingOf(key).key))
        call.onNotice?.(`${key} is kept, but acts only on Spark`);
    }
    return rowsResult(pairs, [[key, state.settings.get(key)]]);
  },

  async reset({ key }, { state }) {
    state.settings =
      key === undefined ? state.initialSettings : state.settings.with(key, state.initialSettings.get(key));
    return noRows();
  },
};

async function createView(name: string, sql: string, replace: boolean, context: Context): Promise<SqlResult> {
  const { state, call } = context;
  const earlier = findView(state, [name]);
  if (earlier && !replace) throw new PennonError('TableAlreadyExists', `The temporary view ${name} already exists`);
  const view = { name, sql, place: state.place };
  // Checked as it will be used, so that a view which would refer to itself never replaces a sound one.
  const trial = { ...state, views: new Map(state.views).set(name.toLowerCase(), view), cached: new Set<string>() };
  const fields = await context.with(new Resolver(trial, call)).describe(`TABLE ${quoteName(name)}`);
  requireDistinct(
    fields.map((field) => field.name),
    '. Give it another name with AS',
  );
  if (earlier) await dropView(earlier, context);
  state.views.set(name.toLowerCase(), view);
  return noRows();
}

export async function dropView({ name }: View, context: Context): Promise<SqlResult> {
  await uncache([name], context);
  context.state.views.delete(name.toLowerCase());
  return noRows();
}

export async function uncache(name: Name, context: Context): Promise<void> {
  const key = await keyOf(name, context);
  context.state.cached.delete(key);
  await context.state.release(key);
}

async function keyOf(name: Name, context: Context): Promise<string> {
  const view = findView(context.state, name);
  return view ? viewKey(view) : ((await context.pin(name)).key as string);
}
