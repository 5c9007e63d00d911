import type { Progress } from '@pennon/core';
import { Schema } from 'apache-arrow';
import type { Engine, EngineCall, Input, Query } from '../plan/types.js';
import { rowsResult, SqlResult } from '../result/result.js';
import { inZone } from '../result/zoned-result.js';
import { notSupported } from '../syntax/cursor.js';
import { arrowFieldOf } from '../types/arrow.js';
import { STRING } from '../types/sql-type.js';
import type { Context, Handlers } from './context.js';
import { DESCRIPTION, describedColumns } from './describe.js';

export async function queryResult(sql: string, context: Context): Promise<SqlResult> {
  const { state, resolver, call } = context;
  const [engine, query] = await Promise.all([state.engine(), resolver.prepare(sql)]);
  const fields = await engine.describe(query, call);
  const schema = new Schema(fields.map(({ name, type }) => arrowFieldOf({ name, type })));
  const result = inZone(new SqlResult(schema, () => engine.run(query, call)), call.settings.values.timeZone);
  return result.chargedTo(state.catalogs.work, call.signal);
}

export const QUERIES: Handlers<'query' | 'explain' | 'describeQuery'> = {
  query: ({ query }, context) => queryResult(context.textOf(query), context),

  async explain({ statement, extended, analyze }, context) {
    if (analyze && statement.kind !== 'query') throw notSupported('EXPLAIN ANALYZE of anything but a query');
    const inner = 'query' in statement ? statement.query : undefined;
    if (inner === undefined) throw notSupported('EXPLAIN of a statement that has no query');
    const query = await context.resolver.prepare(context.textOf(inner));
    const engine = await context.state.engine();
    const plan = await (analyze
      ? analyzed(engine, query, extended, context.call)
      : engine.explain(query, extended, context.call));
    const tables = query.inputs.length === 0 ? [] : ['== Tables =='];
    for (const input of query.inputs) tables.push(...(await explainInput(input, context.call.signal)));
    if (tables.length > 0) tables.push('');
    return rowsResult({ plan: STRING }, [[[...tables, plan].join('\n')]]);
  },

  describeQuery: async ({ query }, context) =>
    rowsResult(DESCRIPTION, describedColumns(await context.describe(context.textOf(query)))),
};

/** Runs the query and throws its rows away. */
async function analyzed(engine: Engine, query: Query, extended: boolean, given: EngineCall): Promise<string> {
  const started = performance.now();
  let read: Progress | undefined;
  const onProgress = (progress: Progress): void => {
    read = progress;
    given.onProgress?.(progress);
  };
  const call = { ...given, onProgress };
  let rows = 0;
  const profile = await engine.analyze?.(query, extended, call);
  if (profile === undefined) for await (const { numRows } of engine.run(query, call)) rows += numRows;
  const facts = [
    `time: ${((performance.now() - started) / 1000).toFixed(3)} s`,
    ...(read ? [`rows read: ${read.rows}`, `bytes read: ${read.bytes}`] : []),
    ...(profile === undefined ? [`rows given: ${rows}`] : []),
  ];
  return [(profile ?? (await engine.explain(query, extended, given))).trimEnd(), '', '== Run ==', ...facts].join('\n');
}

async function explainInput(input: Input, signal: AbortSignal | undefined): Promise<string[]> {
  const { name, label, source, hold, columns, where, limit } = input;
  const version = source.kind === 'table' ? `, version ${source.version}` : '';
  const how = hold === undefined ? 'streamed' : `held in memory (${hold.reason})`;
  const details = { columns: columns.join(', ') || 'none', filter: where, limit };
  const lines = Object.entries(details).flatMap(([key, value]) => (value === undefined ? [] : [`${key}: ${value}`]));
  const steps = (await explainSource(input, signal))?.split('\n') ?? [];
  return [`${name}: ${label}${version}, ${how}`, ...[...lines, ...steps].map((line) => `  ${line}`)];
}

/** Which indices it uses, and what it reads in full. */
function explainSource({ source, where }: Input, signal: AbortSignal | undefined): Promise<string> | undefined {
  if (source.kind === 'rows') return source.explain?.(signal);
  if (source.kind === 'query' || where === undefined) return undefined;
  return source.table.scan({ version: source.version, columns: [], where, signal, ...source.reading }).explain();
}
