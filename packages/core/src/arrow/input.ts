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
import { Snapshots } from './snapshot.js';
import { splitBatch } from './split.js';
import { describeValue, kindOf } from './value-kind.js';

/** A stream's schema comes from this many rows, or from more while a column has held only nulls. */
const SAMPLE_ROWS = 1024;
const MAX_SAMPLE_ROWS = 65_536;
const MAX_SAMPLE_BYTES = 16 * 1024 * 1024;

/** A row, an array of rows, or an Arrow batch or table. */
type WriteItem = object | readonly object[] | BatchLike | TableLike;

/** Rows or Arrow data from any copy of apache-arrow, whole or as a stream. A bare schema stands for no rows. */
export type WriteInput = Iterable<WriteItem> | AsyncIterable<WriteItem> | BatchLike | TableLike | SchemaLike;

export interface ValueResolver {
  /** Exact keys of the row objects. */
  readonly columns: readonly string[];
  /** What to write in place of `value`, or undefined to write it as it is. */
  resolve(value: unknown): Promise<unknown> | undefined;
}

export interface InputOptions {
  /** What the batches conform to. Without it, the schema is adopted or inferred, and passed through `retype`. */
  readonly schema?: Schema;
  readonly retype?: (found: Schema) => Schema;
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
  /** Copies of the rows that a stream's schema was inferred from, last first. */
  private sample: object[] = [];
  private sampledRows = Number.POSITIVE_INFINITY;
  private rowNumber = 0;

  constructor(
    private readonly input: WriteInput,
    private readonly options: InputOptions,
  ) {
    this.source = new InputSource(input, options.signal);
  }

  async findSchema(): Promise<Schema> {
    const { source, options } = this;
    let first = source.next();
    for (; first === WAIT; first = source.next()) await source.wait();
    if (first !== END) source.unread();
    const given = isArrowBatch(first) ? first.schema : source.tableSchema;
    const found =
      given || first === END ? adoptSchema(given ?? (await declaredSchema(this.input))) : await this.infer();
    return options.retype ? options.retype(found) : found;
  }

  async *batches(schema: Schema): AsyncIterable<ColumnBatch> {
    const { source } = this;
    const { batchSize, maxBatchBytes, signal } = this.options;
    const batcher = new RowBatcher(schema.fields);
    for (let item = this.nextItem(); item !== END; item = this.nextItem()) {
      if (item === WAIT) {
        await source.wait();
      } else if (isArrowBatch(item)) {
        if (batcher.length > 0) yield batcher.finish();
        yield* this.conform(item, schema);
      } else {
        const row = checkedRow(item, this.rowNumber);
        const resolving = this.resolveValues(row);
        this.append(batcher, resolving ? await resolving : row);
        if (batcher.length < batchSize && batcher.bytes < maxBatchBytes) continue;
        yield batcher.finish();
        throwIfAborted(signal);
      }
    }
    if (batcher.length > 0) yield batcher.finish();
  }

  private nextItem(): unknown {
    return this.sample.pop() ?? this.source.next();
  }

  private append(batcher: RowBatcher, row: object): void {
    try {
      batcher.append(row, this.rowNumber++);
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
      yield* splitBatch(conformBatch(kept, own.fields, schema.fields, this.rowNumber), maxBatchBytes);
      this.rowNumber += part.length;
    }
    this.source.checkClockSoon();
  }

  /** From all the rows of an array, which is then read again, or from a sample of a stream, which is kept. */
  private async infer(): Promise<Schema> {
    const { isSettled } = this.source;
    const source = isSettled ? new InputSource(this.input, this.options.signal) : this.source;
    const inference = new SchemaInference();
    const snapshots = new Snapshots();
    const sample: object[] = [];
    try {
      for (let count = 0, item = source.next(); item !== END; item = source.next()) {
        if (item === WAIT) {
          await source.wait();
          continue;
        }
        if (isArrowBatch(item)) {
          source.unread();
          break;
        }
        const given = checkedRow(item, count);
        const resolving = this.resolveValues(given);
        const row = resolving ? await resolving : given;
        inference.add(row, count++);
        if (isSettled) continue;
        sample.push(snapshots.copy(row) as object);
        if (this.isEnough(count, snapshots.bytes, inference)) break;
      }
    } finally {
      if (isSettled) await source.close();
    }
    if (!isSettled) [this.sampledRows, this.sample] = [sample.length, sample.reverse()];
    return inference.schema();
  }

  private isEnough(rows: number, bytes: number, inference: SchemaInference): boolean {
    if (rows >= MAX_SAMPLE_ROWS || bytes >= MAX_SAMPLE_BYTES) return true;
    const isUsualSample = rows % SAMPLE_ROWS === 0 || bytes >= this.options.maxBatchBytes;
    return isUsualSample && inference.isComplete();
  }

  /** A copy of the row with its values swapped, or undefined when none needs it. */
  private resolveValues(row: object): Promise<object> | undefined {
    const resolver = this.options.resolveValue;
    if (!resolver) return undefined;
    const swaps: Promise<[string, unknown]>[] = [];
    for (const column of resolver.columns) {
      const resolved = resolver.resolve((row as Record<string, unknown>)[column]);
      if (resolved) swaps.push(resolved.then((value) => [column, value]));
    }
    return swaps.length > 0 ? Promise.all(swaps).then((all) => ({ ...row, ...Object.fromEntries(all) })) : undefined;
  }
}

function checkedRow(item: unknown, rowNumber: number): object {
  if (kindOf(item) === 'object') return item as object;
  throw invalidInput(
    `Row ${rowNumber} is ${describeValue(item)}, but a row must be an object with a key for each column`,
  );
}

/** A scan or an Arrow reader knows its schema even when it has no rows. */
async function declaredSchema(input: WriteInput): Promise<SchemaLike> {
  const { schema } = input as { schema?: unknown };
  const declared: unknown = typeof schema === 'function' ? await schema.call(input) : schema;
  if (isArrowSchema(declared)) return declared;
  throw invalidInput("There are no rows to infer the columns from. Give the option 'schema'");
}
