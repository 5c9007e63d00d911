import type { Row } from '@pennon/core';
import { type WorkShare, wouldOverflowHeap, yielderFor } from '@pennon/core/internal';
import { batchByteSize, type ColumnBatch, fromValues, toArrowTable, toRecordBatch } from '@pennon/core/internal/arrow';
import { type Table as ArrowTable, type RecordBatch, Schema } from 'apache-arrow';
import { arrowSchemaOf } from '../types/arrow.js';
import type { SqlType } from '../types/sql-type.js';
import { appendRows, bytesAsRows, tooLargeForRows } from './to-rows.js';

/** What a statement committed. A count is absent where the statement has no such rows. */
export interface SqlChange {
  /** The version that the statement committed. */
  readonly version: number;
  /** The number of rows that were added. */
  readonly inserted?: number;
  /** The number of rows that were changed. */
  readonly updated?: number;
  /** The number of rows that were deleted. */
  readonly deleted?: number;
}

/**
 * A statement's rows. A query has been checked and its tables pinned, and it runs each time its rows are read.
 * Any other statement has already run. One that gives no rows has a schema without fields.
 */
export class SqlResult implements AsyncIterable<RecordBatch> {
  /** The result's columns, as an Arrow schema. */
  readonly schema: Schema;
  /** What the statement changed in a table, if it is one that writes. */
  readonly change: SqlChange | undefined;
  readonly #read: () => AsyncIterable<RecordBatch> | Iterable<RecordBatch>;
  #reword: ((error: unknown) => unknown) | undefined;
  #account: { readonly work: WorkShare; readonly signal?: AbortSignal } | undefined;

  /** @internal */
  constructor(schema: Schema, read: () => AsyncIterable<RecordBatch> | Iterable<RecordBatch>, change?: SqlChange) {
    this.schema = schema;
    this.change = change;
    this.#read = read;
  }

  /** @internal Gathering the rows then counts against a catalog's time and memory, and can be cancelled. */
  chargedTo(work: WorkShare, signal: AbortSignal | undefined): this {
    this.#account = { work, signal };
    return this;
  }

  /** @internal Errors that come while the rows are read pass through `reword`. */
  failingWith(reword: (error: unknown) => unknown): this {
    this.#reword = reword;
    return this;
  }

  /** Gives the rows as Arrow batches, for `for await`. */
  async *[Symbol.asyncIterator](): AsyncGenerator<RecordBatch> {
    try {
      yield* this.#read();
    } catch (error) {
      throw this.#reword ? this.#reword(error) : error;
    }
  }

  /** Reads the whole result into one Arrow table. */
  async toArrow(): Promise<ArrowTable> {
    const batches: ColumnBatch[] = [];
    await this.#gather((batch, count) => {
      count(batchByteSize(batch));
      batches.push(batch);
    });
    return toArrowTable(this.schema, batches);
  }

  /** A second column that is called `id` becomes `id_2`. */
  async toArray(): Promise<Row[]> {
    const [taken, counts] = [new Set<string>(), new Map<string, number>()];
    const fields = this.schema.fields.map(({ name }) => {
      let [unique, count] = [name, counts.get(name) ?? 2];
      while (taken.has(unique)) unique = `${name}_${count++}`;
      taken.add(unique);
      counts.set(name, count);
      return { name: unique };
    });
    const rows: Row[] = [];
    const yielder = this.#account?.work.yielder(this.#account.signal) ?? yielderFor();
    let held = 0;
    await this.#gather((batch, count) => {
      const bytes = bytesAsRows(batch);
      count(bytes);
      held += bytes;
      if (wouldOverflowHeap(held, bytes))
        throw tooLargeForRows(`The result fills the JavaScript heap after ${rows.length} rows`);
      return appendRows(rows, fields, batch, yielder);
    });
    return rows;
  }

  /** A line of SQL can give rows without end, so they count until they are the caller's. */
  async #gather(take: (batch: ColumnBatch, count: (bytes: number) => void) => unknown): Promise<void> {
    const hold = this.#account?.work.memory.hold('Gathering the whole result');
    try {
      for await (const { data } of this)
        await take({ length: data.length, columns: data.children }, (bytes) => hold?.grow(bytes));
    } finally {
      hold?.release();
    }
  }
}

export function noRows(change?: SqlChange): SqlResult {
  return new SqlResult(new Schema([]), () => [], change);
}

export function rowsResult(
  types: Readonly<Record<string, SqlType>>,
  rows: readonly (readonly unknown[])[],
  change?: SqlChange,
): SqlResult {
  const schema = arrowSchemaOf(Object.entries(types).map(([name, type]) => ({ name, type })));
  const columns = schema.fields.map((field, at) =>
    fromValues(
      rows.map((row) => row[at]),
      field,
      0,
    ),
  );
  return new SqlResult(schema, () => [toRecordBatch(schema, { length: rows.length, columns })], change);
}
