import type { Table as PennonTable } from '@pennon/core';
import { Field, Float32, type RecordBatch, type Schema, Table } from 'apache-arrow';
import { batchOf, columnOf, columnsOf, converter } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import { wordsOf } from './full-text.js';
import { fusesByRank, isHybrid, type Plan, planOf, type Resolved, resolve } from './plan.js';
import type { Request } from './request.js';
import { RELEVANCE } from './rerankers.js';

const DEFAULT_LIMIT = 10;

export async function collect(table: PennonTable, given: Request, signal?: AbortSignal): Promise<Table> {
  const request = await resolve(table, given);
  if (isHybrid(request) && !fusesByRank(request)) return new Table(await reranked(table, request, signal));
  const { read, arrange } = planOf(table, request, signal);
  const result = await read.toArrow();
  return converter.table(result, arrangedNames(result.schema, arrange));
}

export async function* stream(table: PennonTable, given: Request): AsyncGenerator<RecordBatch, void, unknown> {
  const request = await resolve(table, given);
  if (isHybrid(request) && !fusesByRank(request)) {
    yield await reranked(table, request);
    return;
  }
  const { read, arrange } = planOf(table, request);
  for await (const batch of read) yield converter.batch(batch, arrangedNames(batch.schema, arrange));
}

export async function schemaOfResult(table: PennonTable, given: Request): Promise<Schema> {
  const { read, arrange } = planOf(table, await resolve(table, given));
  const schema = await read.schema();
  return converter.table({ schema, batches: [] }, arrangedNames(schema, arrange)).schema;
}

export async function explain(table: PennonTable, given: Request): Promise<string> {
  const request = await resolve(table, given);
  if (!isHybrid(request) || fusesByRank(request)) return planOf(table, request).read.explain();
  const sides = await Promise.all(sidesOf(request).map((side) => planOf(table, side).read.explain()));
  return [...sides, "Give both to the query's reranker"].join('\n');
}

function arrangedNames({ fields }: { fields: { name: string }[] }, arrange: Plan['arrange']): string[] | undefined {
  return arrange?.(fields.map(({ name }) => name));
}

function sidesOf(request: Resolved): Resolved[] {
  const { limit = DEFAULT_LIMIT, offset = 0 } = request;
  const both = { ...request, withRowId: true, limit: limit + offset, offset: undefined };
  return [
    { ...both, text: undefined },
    { ...both, vectors: undefined },
  ];
}

/** A reranker of the application's own gets both sides whole, with their scores scaled from 0 to 1. */
async function reranked(table: PennonTable, request: Resolved, signal?: AbortSignal): Promise<RecordBatch> {
  const { reranker, text = '', limit = DEFAULT_LIMIT, offset = 0, withRowId } = request;
  const [nearest, matching] = await Promise.all(
    sidesOf(request).map(async (side) => {
      const { read, arrange } = planOf(table, side, signal);
      const found = await read.toArrow();
      return converter.take(converter.table(found, arrangedNames(found.schema, arrange)));
    }),
  );
  const given = await reranker?.rerankHybrid(wordsOf(text), scaled(nearest, '_distance'), scaled(matching, '_score'));
  if (!given?.schema?.fields.some(({ name }) => name === RELEVANCE))
    throw invalid(`rerankHybrid must return a record batch with a column named ${RELEVANCE}`);
  const page = converter.batch(given).slice(offset, offset + limit);
  const shown = columnsOf(page).filter(([{ name }]) => withRowId || name !== '_rowid');
  return batchOf(shown, page.numRows);
}

function scaled(batch: RecordBatch, name: string): RecordBatch {
  const values: Float32Array = batch.getChild(name)?.toArray() ?? new Float32Array();
  const least = values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  const range = values.reduce((a, b) => Math.max(a, b), least) - least;
  const column = columnOf(
    new Field(name, new Float32(), true),
    values.map((value) => (range > 0 ? (value - least) / range : 0)),
  );
  return batchOf(
    columnsOf(batch).map((each) => (each[0].name === name ? column : each)),
    batch.numRows,
  );
}
