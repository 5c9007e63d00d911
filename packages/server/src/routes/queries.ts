import type { Metric, Scan, Search, Table } from '@pennon/core';
import { invalidInput, unsupported } from '@pennon/core/adapter';
import { VersionFacts } from '@pennon/core/internal';
import { batchByteSize, type ColumnBatch, encodeIpc, streamIpcFile } from '@pennon/core/internal/arrow';
import type { ResponseOf } from '@pennon/namespace-rest';
import { type RecordBatch, Schema } from 'apache-arrow';
import { z } from 'zod';
import { tooLarge } from '../failures.js';
import { branch, count, flag, positive, text, textMap } from './fields.js';
import { type Call, type Fields, type Handlers, handler, object, tableForOneCall, tableOf } from './handler.js';

/** A search holds its candidates in memory. */
const MOST_CANDIDATES = 1_000_000;
/** Where LanceDB draws the line. */
const SMALL_FRAGMENT_ROWS = 100_000;

const QUERY = {
  branch,
  version: count.optional(),
  k: count.optional(),
  offset: count.optional(),
  filter: z.string().optional(),
  columns: object({ column_names: z.array(text).optional(), column_aliases: textMap.optional() }).optional(),
  with_row_id: flag.optional(),
  vector: object({ single_vector: z.array(z.number()).optional() }).optional(),
  vector_column: text.optional(),
  prefilter: flag.optional(),
  distance_type: text.optional(),
  nprobes: positive.optional(),
  minimum_nprobes: positive.optional(),
  maximum_nprobes: count.optional(),
  refine_factor: positive.optional(),
  bypass_vector_index: flag.optional(),
};

type Query = Fields<typeof QUERY>;

export const QUERY_HANDLERS = {
  queryTable: handler(QUERY, async (call, query) => {
    const source = await plan(call, query);
    const aliases = Object.keys(query.columns?.column_aliases ?? {});
    const { fields, metadata } = await source.schema();
    const named = fields.map((field, index) => field.clone({ name: aliases[index] ?? field.name }));
    return arrowFile(call, new Schema(named, metadata), source);
  }),

  explainTableQueryPlan: handler(
    // There is one level of detail, whatever `verbose` says.
    { branch, query: object({ ...QUERY, id: z.unknown().optional() }), verbose: flag.optional() },
    async (call, { branch, query }) => (await plan(call, { branch, ...query })).explain(),
  ),

  countTableRows: handler(
    { branch, version: count.optional(), predicate: z.string().optional() },
    async (call, { predicate, ...at }) =>
      (await tableForOneCall(call, at)).countRows({ where: predicate || undefined, signal: call.signal }),
  ),

  getTableStats: handler({ branch }, async (call, at) => statsOf(await tableOf(call, at), call.signal)),
} satisfies Partial<Handlers>;

export function metricOf(name: string | undefined): Metric | undefined {
  return name?.toLowerCase().replace('euclidean', 'l2') as Metric | undefined;
}

async function plan(call: Call, query: Query): Promise<Scan | Search> {
  const { version, branch, k, offset = 0, refine_factor: refineFactor } = query;
  const table = await tableForOneCall(call, { version, branch });
  const columns = await columnsOf(table, query);
  const read = { columns, where: query.filter || undefined, offset, blobs: 'bytes', signal: call.signal } as const;
  const vector = query.vector?.single_vector ?? [];
  if (vector.length === 0) return table.scan({ ...read, limit: k || undefined });
  if (read.where !== undefined && query.prefilter === false) {
    throw unsupported("The server applies a filter before the search. Set 'prefilter' to true");
  }
  if (((k ?? 0) + offset) * (refineFactor ?? 1) > MOST_CANDIDATES) {
    throw invalidInput(`A search can rank at most ${MOST_CANDIDATES} rows: 'k' plus 'offset', times 'refine_factor'`);
  }
  return table.search({
    ...read,
    vector,
    k,
    refineFactor,
    column: query.vector_column,
    metric: metricOf(query.distance_type),
    nprobes: query.minimum_nprobes ?? query.nprobes ?? (query.maximum_nprobes || undefined),
    useIndex: !query.bypass_vector_index,
  });
}

async function columnsOf(table: Table, { columns = {}, with_row_id }: Query): Promise<string[] | undefined> {
  const { column_names: names, column_aliases: aliases } = columns;
  if (names && aliases) throw invalidInput("Give 'column_names' or 'column_aliases', not both");
  const chosen = names ?? (aliases && Object.values(aliases));
  if (!with_row_id || chosen?.includes('_rowid')) return chosen;
  const quoted = ({ name }: { name: string }): string => `\`${name.replaceAll('`', '``')}\``;
  return [...(chosen ?? (await table.schema()).fields.map(quoted)), '_rowid'];
}

/** The spec answers with an Arrow file. That has one dictionary for a whole column, so such rows cannot stream. */
async function* arrowFile(call: Call, schema: Schema, source: AsyncIterable<RecordBatch>): AsyncGenerator<Uint8Array> {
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
