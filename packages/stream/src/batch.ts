import type { Progress, WriteInput } from '@pennon/core';
import { type ColumnBatch, openInput, toRecordBatch } from '@pennon/core/internal/arrow';
import type { RecordBatch, Schema } from 'apache-arrow';
import type { Emit } from './events.js';
import type { Stopwatch } from './time.js';

export interface Rows {
  readonly schema: Schema;
  readonly batches: AsyncIterable<ColumnBatch> | Iterable<ColumnBatch>;
}

/** What the steps of one batch share. */
export interface BatchCall {
  readonly batchId: number;
  readonly signal: AbortSignal;
  readonly emit: Emit;
  readonly embedding: Stopwatch;
  /** Whether the rows come from a change feed. */
  readonly areChanges?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

const ROWS_AT_ONCE = 512;
const BYTES_AT_ONCE = 16 << 20;

/** Checks the input against `schema`, if there is one. `first` is there for a look ahead, and stays among the rows. */
export async function openRows(
  input: WriteInput,
  schema: Schema | undefined,
  signal: AbortSignal,
  bringsTypes: Parameters<typeof openInput>[1]['bringsTypes'] = false,
): Promise<Rows & { first: ColumnBatch | undefined; close(): Promise<void> }> {
  const sizes = { batchSize: ROWS_AT_ONCE, maxBatchBytes: BYTES_AT_ONCE };
  const opened = await openInput(input, { schema, ...sizes, bringsTypes, signal });
  const iterator = opened.batches[Symbol.asyncIterator]();
  const first = await iterator.next();
  async function* batches(): AsyncGenerator<ColumnBatch> {
    for (let next = first; !next.done; next = await iterator.next()) yield next.value;
  }
  return { schema: opened.schema, batches: batches(), first: first.value, close: opened.close };
}

/** The one input that has neither rows nor columns. */
export function isEmptyArray(input: WriteInput): boolean {
  return Array.isArray(input) && input.length === 0;
}

export async function collect({ batches }: Rows): Promise<ColumnBatch[]> {
  const all: ColumnBatch[] = [];
  for await (const batch of batches) all.push(batch);
  return all;
}

/** Runs `last` once the rows have all been taken, and ends only when it has. */
export function followedBy({ schema, batches }: Rows, last: () => unknown): Rows {
  async function* all(): AsyncGenerator<ColumnBatch> {
    yield* batches;
    await last();
  }
  return { schema, batches: all() };
}

/** `waiting` counts the time that the consumer spends on waiting for a batch. */
export async function* toRecordBatches({ schema, batches }: Rows, waiting: Stopwatch): AsyncGenerator<RecordBatch> {
  const iterator = (async function* () {
    yield* batches;
  })();
  for (;;) {
    const next = await waiting.time(() => iterator.next());
    if (next.done) return;
    yield toRecordBatch(next.value.schema ?? schema, next.value);
  }
}
