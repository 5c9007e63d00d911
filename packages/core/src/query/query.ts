import type { Table as ArrowTable, RecordBatch, Schema } from 'apache-arrow';
import { loadRecordBatches } from '../arrow/on-demand.js';
import type { Row } from '../arrow/to-rows.js';
import { tracedItems } from '../exec/tracing.js';
import { observed } from '../handle/calls.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { QueryPlan, type RowSource } from './plan.js';
import type { Collector } from './results.js';
import { collectArrow, collectRows, streamRows } from './results.js';
import type { QueryOptions } from './types.js';

/** A read that has not run yet. It fixes its version on first use, so reading it again gives the same rows. */
export class Query<R = Row> implements AsyncIterable<RecordBatch> {
  readonly #context: TableContext;
  readonly #operation: string;
  readonly #options: QueryOptions;
  readonly #openSource: () => RowSource | Promise<RowSource>;
  #plan: QueryPlan | undefined;

  /** @internal */
  constructor(
    context: TableContext,
    operation: string,
    options: QueryOptions,
    openSource: () => RowSource | Promise<RowSource>,
  ) {
    this.#context = context;
    this.#operation = operation;
    this.#options = options;
    this.#openSource = openSource;
  }

  async schema(): Promise<Schema> {
    return (await this.#prepare()).projection.schema;
  }

  [Symbol.asyncIterator](): AsyncGenerator<RecordBatch> {
    return this.#streamed(this.#recordBatches());
  }

  toArrow(): Promise<ArrowTable> {
    return this.#collected(collectArrow);
  }

  toArray(): Promise<R[]> {
    return this.#collected(collectRows) as Promise<R[]>;
  }

  rows(): AsyncGenerator<R> {
    return this.#streamed(
      streamRows(this.#context.log.files, () => this.#prepare(), this.#options),
    ) as AsyncGenerator<R>;
  }

  /** Says, for people, which indices it uses and what it reads in full. */
  async explain(): Promise<string> {
    return (await (await this.#prepare()).found.explain()).join('\n');
  }

  /** @internal The same rows with the bytes of their blobs, as a write needs them. */
  withBlobBytes(): Query<R> {
    const { version } = this.#plan?.version.snapshot ?? this.#options;
    return new Query(this.#context, this.#operation, { ...this.#options, version, blobs: 'bytes' }, this.#openSource);
  }

  #collected<T>(collect: Collector<T>): Promise<T> {
    const { environment, log } = this.#context;
    return observed(environment, this.#operation, log.name, async () =>
      collect(log.files, await this.#prepare(), this.#options),
    );
  }

  #streamed<T>(items: AsyncGenerator<T>): AsyncGenerator<T> {
    return tracedItems(
      this.#operation,
      { catalog: this.#context.environment.name, table: this.#context.log.name },
      items,
    );
  }

  async *#recordBatches(): AsyncGenerator<RecordBatch> {
    const plan = await this.#prepare();
    const { toRecordBatch } = await loadRecordBatches();
    for await (const batch of plan.batches()) {
      const converted = toRecordBatch(plan.projection.schema, batch);
      this.#context.environment.work.usage.leaveThread();
      yield converted;
    }
  }

  async #prepare(): Promise<QueryPlan> {
    if (this.#plan !== undefined) return this.#plan;
    const source = await this.#openSource();
    const { version = source.version, signal } = this.#options;
    const read = await versionToRead(this.#context, { version, signal });
    const plan = await QueryPlan.of(this.#context.log, read, source, this.#options);
    this.#plan ??= plan;
    return this.#plan;
  }
}

/** Rows in the table's order, or in that of `rowNumbers`. */
export type Scan<R = Row> = Query<R>;

/** Its rows come nearest first, and their last column is `_distance`. */
export type Search<R = Row> = Query<R>;
