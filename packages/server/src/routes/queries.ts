import type { Table } from '@pennon/core';
import { VersionFacts } from '@pennon/core/internal';
import { batchByteSize, type ColumnBatch, encodeIpc, streamIpcFile } from '@pennon/core/internal/arrow';
import type { ResponseOf } from '@pennon/namespace-rest';
import { type RecordBatch, Schema } from 'apache-arrow';
import { z } from 'zod';
import { tooLarge } from '../failures.js';
import { branch, count, flag } from './fields.js';
import { type Call, type Handlers, handler, object, tableForOneCall, tableOf } from './handler.js';
import { planQuery, QUERY } from './query-plan.js';

/** Where LanceDB draws the line. */
const SMALL_FRAGMENT_ROWS = 100_000;

export const QUERY_HANDLERS = {
  queryTable: handler(QUERY, async (call, query) => {
    const { source, namesOf } = await planQuery(call, query);
    const { fields, metadata } = await source.schema();
    const names = namesOf(fields.map(({ name }) => name));
    const named = fields.map((field, at) => (names[at] === field.name ? field : field.clone({ name: names[at] })));
    return arrowFile(call, new Schema(named, metadata), source);
  }),

  explainTableQueryPlan: handler(
    // There is one level of detail, whatever `verbose` says.
    { branch, query: object({ ...QUERY, id: z.unknown().optional() }), verbose: flag.optional() },
    async (call, { branch, query }) => (await planQuery(call, { branch, ...query })).source.explain(),
  ),

  analyzeTableQueryPlan: handler(QUERY, async (call, query) => {
    const { source } = await planQuery(call, query);
    const plan = await source.explain();
    const startedAt = performance.now();
    let [rows, batches, bytes] = [0, 0, 0];
    for await (const { numRows, data } of source) {
      [rows, batches] = [rows + numRows, batches + 1];
      bytes += batchByteSize({ length: numRows, columns: data.children });
    }
    const elapsed = (performance.now() - startedAt).toFixed(1);
    return `${plan}\nelapsed=${elapsed}ms, output_rows=${rows}, output_batches=${batches}, output_bytes=${bytes}`;
  }),

  countTableRows: handler(
    { branch, version: count.optional(), predicate: z.string().optional() },
    async (call, { predicate, ...at }) =>
      (await tableForOneCall(call, at)).countRows({ where: predicate || undefined, signal: call.signal }),
  ),

  getTableStats: handler({ branch }, async (call, at) => statsOf(await tableOf(call, at), call.signal)),
} satisfies Partial<Handlers>;

/** The spec answers with an Arrow file. That has one dictionary for a whole column, so such rows cannot stream. */
export async function* arrowFile(
  call: Call,
  schema: Schema,
  source: AsyncIterable<RecordBatch>,
): AsyncGenerator<Uint8Array> {
  async function* batches(): AsyncGenerator<ColumnBatch> {
    for await (const { numRows, data } of source) {
      // A query hands the thread to its caller with each batch, but encoding it is the tenant's work too.
      call.backend.environment.work.usage.takeThread();
      yield { length: numRows, columns: data.children };
    }
  }
  if (schema.dictionaries.size === 0) return yield* streamIpcFile(schema, batches());
  const { maxBatchSize } = call.settings;
  const all: ColumnBatch[] = [];
  let bytes = 0;
  for await (const batch of batches()) {
    bytes += batchByteSize(batch);
    if (bytes > maxBatchSize) throw tooLarge('An answer with dictionary columns', maxBatchSize, 'max_batch_size');
    all.push(batch);
  }
  yield encodeIpc(schema, all, 'file');
}

async function statsOf(table: Table, signal: AbortSignal): Promise<ResponseOf<'getTableStats'>> {
  const facts = await VersionFacts.of(table, { signal });
  const lengths = facts
    .fragments()
    .map(({ rows }) => rows)
    .sort((a, b) => a - b);
  const rows = lengths.reduce((sum, length) => sum + length, 0);
  const at = (share: number): number => lengths[Math.min(lengths.length - 1, Math.floor(lengths.length * share))] ?? 0;
  const mean = Math.floor(rows / Math.max(1, lengths.length));
  return {
    total_bytes: await facts.storedBytes({ signal }),
    num_rows: rows,
    num_indices: (await table.listIndices({ version: facts.version, signal })).length,
    fragment_stats: {
      num_fragments: lengths.length,
      num_small_fragments: lengths.filter((length) => length < SMALL_FRAGMENT_ROWS).length,
      lengths: { min: at(0), max: at(1), mean, p25: at(0.25), p50: at(0.5), p75: at(0.75), p99: at(0.99) },
    },
  };
}
