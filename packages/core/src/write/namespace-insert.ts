import type { Data, Schema } from 'apache-arrow';
import { concatBatches } from '../arrow/concat.js';
import { batchByteSize, type ColumnBatch } from '../arrow/data.js';
import type { OpenedInput } from '../arrow/input.js';
import { loadIpc } from '../arrow/on-demand.js';
import { sliceBatch } from '../arrow/slice.js';
import { takeBatch } from '../arrow/take.js';
import type { Snapshot } from '../commit/snapshot.js';
import { inContext, PennonError } from '../errors.js';
import type { CallOptions } from '../exec/call.js';
import { settleAll } from '../exec/limiter.js';
import type { TableLocation } from '../handle/environment.js';
import type { WriteSettings } from '../options/write-options.js';
import { pumpBatches } from './buffer.js';
import type { InputCall } from './input.js';
import { batchBytesOf } from './input.js';
import { hashValues } from './row-hash.js';
import { shardingOf } from './sharding.js';

/** Each writer costs its share of every batch, and no server gains from more. */
const MOST_WRITERS = 1024;

interface NamespaceInsert extends CallOptions, InputCall {
  readonly insert: NonNullable<TableLocation['insert']>;
  readonly snapshot: Snapshot;
}

/** Gives the number of rows. Each request commits alone, so an error says how many went in before it. */
export async function insertThroughNamespace(
  request: NamespaceInsert,
  { schema, batches }: OpenedInput,
): Promise<number> {
  const { insert, snapshot, settings, signal, onProgress } = request;
  const { encodeIpc } = await loadIpc();
  const done = { rows: 0, bytes: 0, requests: 0 };
  const send = async (batch: ColumnBatch, columns: Schema): Promise<void> => {
    await insert(encodeIpc(columns, [batch], 'stream'), signal);
    done.rows += batch.length;
    done.bytes += batchByteSize(batch);
    done.requests++;
    onProgress?.({ rows: done.rows, bytes: done.bytes });
  };
  const count = Math.min(Math.max(1, settings.namespaceInsertParallelism), MOST_WRITERS);
  const writers = Array.from(
    { length: count },
    () => new InsertWriter(schema, { ...settings, maxBatchBytes: batchBytesOf(request) }, send),
  );
  const route = routerFor(snapshot, count);
  try {
    await pumpBatches(batches, request, async (batch) => {
      await settleAll(route(batch).map((part, index) => writers[index].add(part, batch.schema ?? schema)));
    });
    await settleAll(writers.map((writer) => writer.finish()));
    return done.rows;
  } catch (error) {
    await Promise.allSettled(writers.map((writer) => writer.underWay));
    const report = `The insert failed with ${done.rows} rows committed, in ${done.requests} requests`;
    const { code, message, retryable } = inContext(report, error, 'InvalidInput');
    throw new PennonError(code, message, { cause: error, retryable: retryable && done.rows === 0 });
  }
}

/** Rows with one value of the sharding column, or in one bucket of it, all go to one writer. */
function routerFor(snapshot: Snapshot, writers: number): (batch: ColumnBatch) => ColumnBatch[] {
  if (writers === 1) return (batch) => [batch];
  return (batch) => {
    const rows = Array.from({ length: writers }, (): number[] => []);
    for (const [row, key] of shardingKeys(snapshot, (at) => batch.columns[at]).entries()) rows[key % writers].push(row);
    return rows.map((own) => takeBatch(batch, Uint32Array.from(own)));
  };
}

/** Each row's bucket, or the hash of its sharding column, or else of its first. */
export function shardingKeys(snapshot: Snapshot, columnAt: (index: number) => Data): Int32Array {
  const { column, buckets = 2 ** 31 } = shardingOf(snapshot) ?? {};
  const index = column === undefined ? 0 : snapshot.schema.fields.findIndex(({ name }) => name === column);
  return hashValues(columnAt(index)).map((hash) => hash % buckets);
}

/** Gathers rows into requests of one batch each, and has one under way at a time. */
class InsertWriter {
  underWay: Promise<void> = Promise.resolve();
  #schema: Schema;
  readonly #settings: WriteSettings;
  readonly #send: (batch: ColumnBatch, schema: Schema) => Promise<void>;
  #parts: ColumnBatch[] = [];
  #rows = 0;
  #bytes = 0;

  constructor(schema: Schema, settings: WriteSettings, send: (batch: ColumnBatch, schema: Schema) => Promise<void>) {
    this.#schema = schema;
    this.#settings = settings;
    this.#send = send;
  }

  async add(batch: ColumnBatch, schema: Schema): Promise<void> {
    if (schema !== this.#schema && this.#rows > 0) await this.#startRequest();
    this.#schema = schema;
    const { batchSize, maxBatchBytes } = this.#settings;
    for (let start = 0; start < batch.length; ) {
      const part = sliceBatch(batch, start, Math.min(batch.length, start + batchSize - this.#rows));
      start += part.length;
      this.#parts.push(part);
      this.#rows += part.length;
      this.#bytes += batchByteSize(part);
      if (this.#rows >= batchSize || this.#bytes >= maxBatchBytes) await this.#startRequest();
    }
  }

  async finish(): Promise<void> {
    if (this.#rows > 0) await this.#startRequest();
    await this.underWay;
  }

  async #startRequest(): Promise<void> {
    await this.underWay;
    this.underWay = this.#send(concatBatches(this.#schema.fields, this.#parts), this.#schema);
    // Its failure is met by the next call.
    this.underWay.catch(() => {});
    [this.#parts, this.#rows, this.#bytes] = [[], 0, 0];
  }
}
