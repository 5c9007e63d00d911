import type { WriteInput } from '@pennon/core';
import { invalidInput, messageOf } from '@pennon/core/adapter';
import { readOptions, withGrace } from '@pennon/core/internal';
import { toArrowTable } from '@pennon/core/internal/arrow';
import { type Table as ArrowTable, Field, Int64, Schema, TimestampMillisecond, Utf8 } from 'apache-arrow';
import { type BatchCall, collect, followedBy, isEmptyArray, openRows } from '../batch.js';
import { EmbeddingStage } from '../embed/stage.js';
import { asError } from '../events.js';
import { type RetryPolicy, withRetries } from '../retry.js';
import { SINK_SETTINGS } from '../settings.js';
import { LazyTable, type TableTarget } from '../target.js';
import { type Attempt, type Destination, Sink, type SinkOptions } from './sink.js';

/** What `foreachBatch` takes beside the function. */
export interface ForeachBatchOptions extends SinkOptions {
  /** A table of batch ids, times and statuses. It is created if it is missing. */
  readonly ledger: TableTarget;
}

type BatchFunction = (rows: ArrowTable, batchId: number, call: { readonly signal: AbortSignal }) => unknown;

const LEDGER = new Schema([
  new Field('query_id', new Utf8()),
  new Field('batch_id', new Int64()),
  new Field('time', new TimestampMillisecond('UTC')),
  new Field('status', new Utf8()),
  new Field('rows', new Int64()),
  new Field('error', new Utf8(), true),
]);

/**
 * Calls `fn` for each batch that has rows, in order, and marks the batch in the ledger once it has returned. A crash
 * between the two calls it again with the same id and rows, so `fn` must make its own effect idempotent by that id.
 */
export function foreachBatch(fn: BatchFunction, options: ForeachBatchOptions): Sink {
  if (typeof fn !== 'function') throw invalidInput('foreachBatch needs a function');
  const settings = readOptions(SINK_SETTINGS, options, 'foreachBatch option', ['catalog', 'ledger', 'embedding']);
  const stage = options.embedding && new EmbeddingStage(options.embedding, options.catalog, settings);
  const ledger = new LazyTable(options.catalog, options.ledger);
  return new Sink(new FunctionDestination(fn, ledger, settings, stage), settings);
}

class FunctionDestination implements Destination {
  constructor(
    private readonly fn: BatchFunction,
    readonly table: LazyTable,
    private readonly settings: RetryPolicy & { readonly queryId: string },
    private readonly stage: EmbeddingStage | undefined,
  ) {}

  async inputSchema(): Promise<undefined> {
    return undefined;
  }

  async create(_sample: WriteInput, { signal }: BatchCall): Promise<boolean> {
    await this.table.findOrCreate(LEDGER, { signal });
    return true;
  }

  async commit(input: WriteInput, attempt: Attempt): Promise<number> {
    const { batchId, signal } = attempt;
    const ledger = await this.table.findOrCreate(LEDGER, { signal });
    const rows = await this.gather(input, attempt);
    attempt.rows = rows?.numRows ?? 0;
    await attempt.turn;
    await attempt.requireNext();
    const entry = (status: string, error?: string): object[] => [
      { query_id: this.settings.queryId, batch_id: batchId, time: new Date(), status, rows: attempt.rows, error },
    ];
    return attempt.writing.time(async () => {
      try {
        if (rows) await this.call(rows, attempt);
      } catch (error) {
        // The function's error says more than one of the ledger's would.
        await ledger.append(entry('failed', messageOf(error)), { signal }).catch(() => undefined);
        throw error;
      }
      attempt.onProgress?.({
        rows: attempt.rows,
        bytes: rows?.data.reduce((sum, part) => sum + part.byteLength, 0) ?? 0,
      });
      // The function has had its effect, so an abort no longer keeps it from being marked.
      return (await attempt.advancing(ledger).append(entry('succeeded'))).version;
    });
  }

  private async gather(input: WriteInput, attempt: Attempt): Promise<ArrowTable | undefined> {
    if (isEmptyArray(input)) return undefined;
    const given = await openRows(input, undefined, attempt.signal);
    try {
      if (given.first === undefined) return undefined;
      let rows = followedBy(given, attempt.onTaken);
      if (this.stage)
        rows = this.stage.apply(rows, await this.stage.newVectorField(given.schema, given.first, attempt), attempt);
      return toArrowTable(rows.schema, await collect(rows));
    } finally {
      await given.close();
    }
  }

  private call(rows: ArrowTable, { batchId, signal, emit }: Attempt): Promise<unknown> {
    return withRetries(async () => withGrace(Promise.resolve(this.fn(rows, batchId, { signal })), signal), {
      ...this.settings,
      what: `Batch ${batchId}`,
      signal,
      onRetry: (attempt, error) => emit({ type: 'retry', batchId, attempt, error: asError(error) }),
    });
  }
}
