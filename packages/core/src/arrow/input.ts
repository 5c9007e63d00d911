import type { Schema } from 'apache-arrow';
import { invalidInput, throwIfAborted } from '../errors.js';
import {
  type AdoptedDictionaries,
  adoptBatch,
  adoptSchema,
  type BatchLike,
  isArrowBatch,
  isArrowSchema,
  type SchemaLike,
  type TableLike,
} from './adopt.js';
import { conformBatch } from './cast.js';
import { cloneData } from './clone.js';
import { closingWith } from './closing.js';
import type { ColumnBatch } from './data.js';
import { RowBatcher } from './from-values.js';
import { SchemaInference } from './infer.js';
import { END, InputSource, WAIT } from './input-source.js';
import { RefusedValue } from './place.js';
import { hasOwnBuffers } from './record-batch.js';
import { checkedRow, RowFeed, type ValueResolver } from './row-feed.js';
import { Snapshots } from './snapshot.js';
import { splitBatch } from './split.js';
import { kindOf } from './value-kind.js';

/** A stream's schema comes from this many rows, or from more while a column has held only nulls. */
const SAMPLE_ROWS = 1024;
const MAX_SAMPLE_ROWS = 65_536;
const MAX_SAMPLE_BYTES = 16 * 1024 * 1024;

/** A row, an array of rows, or an Arrow batch or table. */
type WriteItem = object | readonly object[] | BatchLike | TableLike;

/** Rows or Arrow data from any copy of apache-arrow, whole or as a stream. A bare schema stands for no rows. */
export type WriteInput = Iterable<WriteItem> | AsyncIterable<WriteItem> | BatchLike | TableLike | SchemaLike;

export interface InputOptions {
  /** What the batches conform to. Without it, the schema is adopted or inferred, and passed through `retype`. */
  readonly schema?: Schema;
  readonly retype?: (found: Schema) => Schema;
  /**
   * Chooses the schema from the input's column names alone, in place of adoption or inference. The names of rows are
   * the keys of all of an array, or of a stream's first.
   */
  readonly schemaByNames?: (names: string[], from: 'arrow' | 'rows') => Schema | undefined;
  /** The most rows that are gathered into one batch. Arrow batches keep their length. */
  readonly batchSize: number;
  /** Rows are gathered until they reach this size. Arrow batches are split to stay within it. */
  readonly maxBatchBytes: number;
  readonly signal?: AbortSignal;
  readonly resolveValue?: ValueResolver;
}

export interface OpenedInput {
  readonly schema: Schema;
  /** Can be read once, and has no empty batch. The source is closed when it ends, fails or is left early. */
  readonly batches: AsyncIterable<ColumnBatch>;
  /** For a caller that fails before it reads `batches`. Safe to repeat. */
  close(): Promise<void>;
}

export async function openInput(input: WriteInput, options: InputOptions): Promise<OpenedInput> {
  const reader = new InputReader(input, options);
  try {
    throwIfAborted(options.signal);
    const schema = options.schema ?? (await reader.findSchema());
    const close = (): Promise<void> => reader.source.close();
    return { schema, batches: closingWith(reader.batches(schema), close), close };
  } catch (error) {
    await reader.source.close().catch(() => undefined);
    throw error;
  }
}

class InputReader {
  readonly source: InputSource;
  private readonly dictionaries: AdoptedDictionaries = new WeakMap();
  private readonly rows: RowFeed;
  private sampledRows = Number.POSITIVE_INFINITY;

  constructor(
    private readonly input: WriteInput,
    private readonly options: InputOptions,
  ) {
    this.source = new InputSource(input, options.signal);
    this.rows = new RowFeed(this.source, options.resolveValue);
  }

  async findSchema(): Promise<Schema> {
    const { source, options } = this;
    let first = source.next();
    for (; first === WAIT; first = source.next()) await source.wait();
    if (first !== END) source.unread();
    const given = isArrowBatch(first) ? first.schema : source.tableSchema;
    const declared = given ?? (first === END ? await declaredSchema(this.input) : undefined);
    const adopted = declared && adoptSchema(declared);
    const names = (): string[] => adopted?.fields.map(({ name }) => name) ?? this.keysOf(first);
    const found =
      options.schemaByNames?.(names(), adopted ? 'arrow' : 'rows') ?? adopted ?? (await this.inferFrom(first));
    return options.retype ? options.retype(found) : found;
  }

  private keysOf(first: unknown): string[] {
    if (first === END) return [];
    const keys = new Set(Object.keys(checkedRow(first, 0)));
    const all = Array.isArray(this.input) && this.input[0] === first ? this.input : [];
    for (const row of all) {
      if (kindOf(row) === 'object') for (const key in row) keys.add(key);
    }
    return [...keys];
  }

  private inferFrom(first: unknown): Promise<Schema> {
    if (first === END) throw invalidInput("There are no rows to infer the columns from. Give the option 'schema'");
    return this.source.isSettled ? this.inferFromAll() : this.inferFromSample();
  }

  async *batches(schema: Schema): AsyncIterable<ColumnBatch> {
    const { batchSize, maxBatchBytes, signal } = this.options;
    const batcher = new RowBatcher(schema.fields);
    const gather = (row: object): boolean => {
      this.append(batcher, row);
      return batcher.length < batchSize && batcher.bytes < maxBatchBytes;
    };
    for (;;) {
      const stop = await this.rows.feed(gather);
      if (batcher.length > 0) yield batcher.finish();
      if (stop === 'end') return;
      throwIfAborted(signal);
      if (stop !== 'enough') yield* this.conform(stop, schema);
    }
  }

  private append(batcher: RowBatcher, row: object): void {
    try {
      batcher.append(row, this.rows.rowNumber);
    } catch (error) {
      if (!(error instanceof RefusedValue) || error.row < this.sampledRows) throw error;
      const remedy = `The schema was inferred from the first ${this.sampledRows} rows; to choose it, give the option 'schema'`;
      throw new RefusedValue(
        error.column,
        error.row,
        `${error.reason}${error.reason.endsWith('?') ? '' : '.'} ${remedy}`,
      );
    }
  }

  private *conform(given: BatchLike, schema: Schema): Iterable<ColumnBatch> {
    const { maxBatchBytes, signal } = this.options;
    const own = adoptSchema(given.schema);
    // The writer holds on to batches, while a producer may fill the same buffers again for its next one.
    const mayBeReused = !this.source.isSettled && !hasOwnBuffers(given);
    for (const part of splitBatch(adoptBatch(given, own, this.dictionaries), maxBatchBytes)) {
      throwIfAborted(signal);
      const kept = mayBeReused ? { length: part.length, columns: part.columns.map(cloneData) } : part;
      // A cast may have made it larger.
      yield* splitBatch(conformBatch(kept, own.fields, schema.fields, this.rows.rowNumber), maxBatchBytes);
      this.rows.rowNumber += part.length;
    }
    this.source.checkClockSoon();
  }

  /** An array can be read twice, so all its rows count. */
  private async inferFromAll(): Promise<Schema> {
    const inference = new SchemaInference();
    const source = new InputSource(this.input, this.options.signal);
    const rows = new RowFeed(source, this.options.resolveValue);
    const observe = (row: object): boolean => {
      inference.add(row, rows.rowNumber);
      return true;
    };
    await rows.feed(observe).finally(() => source.close());
    return inference.schema();
  }

  private async inferFromSample(): Promise<Schema> {
    const inference = new SchemaInference();
    const snapshots = new Snapshots();
    const sample: object[] = [];
    const stop = await this.rows.feed((row) => {
      inference.add(row, sample.length);
      sample.push(snapshots.copy(row) as object);
      return !this.isEnough(sample.length, snapshots.bytes, inference);
    });
    if (typeof stop === 'object') this.source.unread();
    this.sampledRows = sample.length;
    this.rows.replay(sample);
    return inference.schema();
  }

  private isEnough(rows: number, bytes: number, inference: SchemaInference): boolean {
    if (rows >= MAX_SAMPLE_ROWS || bytes >= MAX_SAMPLE_BYTES) return true;
    const isUsualSample = rows % SAMPLE_ROWS === 0 || bytes >= this.options.maxBatchBytes;
    return isUsualSample && inference.isComplete();
  }
}

/** A scan or an Arrow reader knows its schema even when it has no rows. */
async function declaredSchema(input: WriteInput): Promise<SchemaLike | undefined> {
  const { schema } = input as { schema?: unknown };
  const declared: unknown = typeof schema === 'function' ? await schema.call(input) : schema;
  return isArrowSchema(declared) ? declared : undefined;
}
