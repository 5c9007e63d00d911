import type { Schema } from 'apache-arrow';
import { invalidInput, throwIfAborted } from '../errors.js';
import { type LoopShare, yielderFor } from '../exec/yielding.js';
import {
  type AdoptedDictionaries,
  adoptBatch,
  adoptSchema,
  type BatchLike,
  isArrowBatch,
  isArrowSchema,
  isArrowTable,
  type SchemaLike,
  type TableLike,
} from './adopt.js';
import { TypeArrivals } from './arrivals.js';
import { conformBatch } from './cast.js';
import { cloneData } from './clone.js';
import { closingWith } from './closing.js';
import type { ColumnBatch } from './data.js';
import { RowBatcher } from './from-values.js';
import type { Growth } from './growth.js';
import { SchemaInference } from './infer.js';
import { END, InputSource, WAIT } from './input-source.js';
import { conformMarking, sliceLeftOut } from './left-out.js';
import { hasOwnBuffers, leftOutOf } from './own-batches.js';
import { RefusedValue } from './place.js';
import { checkedRow, RowFeed, type ValueResolver } from './row-feed.js';
import { Snapshots } from './snapshot.js';
import { splitBatch } from './split.js';
import { hasUntyped } from './untyped.js';
import { kindOf } from './value-kind.js';

/** A stream's schema comes from this many rows, or from more while a column has held only nulls. */
const SAMPLE_ROWS = 1024;
const MAX_SAMPLE_ROWS = 65_536;
const MAX_SAMPLE_BYTES = 16 * 1024 * 1024;
const NAMES_IN_STEP = 16_384;

/** A row, an array of rows, or an Arrow batch or table. */
type WriteItem = object | readonly object[] | BatchLike | TableLike;

/** Rows or Arrow data from any copy of apache-arrow, whole or as a stream. A bare schema stands for no rows. */
export type WriteInput = Iterable<WriteItem> | AsyncIterable<WriteItem> | BatchLike | TableLike | SchemaLike;

export interface InputOptions {
  /** What the batches conform to. Without it, the schema is adopted or inferred, and passed through `retype`. */
  readonly schema?: Schema;
  readonly retype?: (found: Schema) => Schema;
  /**
   * Chooses the schema from the input's column names alone, in place of adoption or inference. The names are those of
   * all of an array, or of a stream's first item. `mayGrow` says that it is a stream of rows, whose keys may vary.
   */
  readonly schemaByNames?: (names: string[], from: 'arrow' | 'rows', mayGrow: boolean) => Schema | undefined;
  /** Batches say in `leftOut` where rows gave no value. A column that is not nullable may then be left out too. */
  readonly marksLeftOut?: boolean;
  /** Untyped places of the schema take the types that arrive, and batches say so in their `schema`. A `Growth` lets it grow too. */
  readonly bringsTypes?: boolean | Growth;
  /** The most rows that are gathered into one batch. Arrow batches keep their length. */
  readonly batchSize: number;
  /** Rows are gathered until they reach this size. Arrow batches are split to stay within it. */
  readonly maxBatchBytes: number;
  readonly signal?: AbortSignal;
  readonly resolveValue?: ValueResolver;
  readonly loop?: LoopShare;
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
    this.source = new InputSource(input, options.signal, options.loop);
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
    const names = (): Promise<string[]> =>
      this.namesOf(adopted ? adopted.fields.map(({ name }) => name) : keysOf(first));
    const mayGrow = !adopted && !source.isSettled;
    const found =
      options.schemaByNames?.(await names(), adopted ? 'arrow' : 'rows', mayGrow) ??
      adopted ??
      (await this.inferFrom(first));
    return options.retype ? options.retype(found) : found;
  }

  /** The first item's names, and those that only later items of an array have. */
  private async namesOf(first: string[]): Promise<string[]> {
    const later = new Set<string>();
    const yielder = yielderFor(this.options.signal, this.options.loop);
    let sinceStep = 0;
    const visit = (item: unknown): void => {
      if (isArrowBatch(item) || isArrowTable(item)) for (const { name } of item.schema.fields) later.add(name);
      else if (kindOf(item) === 'object') for (const key in item as object) later.add(key);
    };
    for (const item of Array.isArray(this.input) ? this.input : []) {
      const parts = Array.isArray(item) ? item : [item];
      for (let at = 0; at < parts.length; at++) {
        visit(parts[at]);
        sinceStep += later.size + 1;
        if (sinceStep < NAMES_IN_STEP) continue;
        sinceStep = 0;
        await yielder.step();
      }
    }
    for (const name of first) later.delete(name);
    return [...first, ...later];
  }

  private inferFrom(first: unknown): Promise<Schema> {
    if (first === END) throw invalidInput("There are no rows to infer the columns from. Give the option 'schema'");
    return this.source.isSettled ? this.inferFromAll() : this.inferFromSample();
  }

  async *batches(opened: Schema): AsyncIterable<ColumnBatch> {
    const { batchSize, maxBatchBytes, marksLeftOut, signal } = this.options;
    const arrivals = await this.watchForTypes(opened);
    const ready: ColumnBatch[] = [];
    let schema = opened;
    let batcher = new RowBatcher(schema.fields, marksLeftOut);
    const labelled = (batch: ColumnBatch): ColumnBatch => (schema === opened ? batch : { ...batch, schema });
    const closeBatch = (): void => {
      if (batcher.length > 0) ready.push(labelled(batcher.finish()));
    };
    const followTypes = (): void => {
      if (arrivals === undefined || arrivals.schema === schema) return;
      closeBatch();
      schema = arrivals.schema;
      batcher = new RowBatcher(schema.fields, marksLeftOut);
    };
    const gather = (row: object): boolean => {
      arrivals?.noteRow(row, this.rows.rowNumber);
      followTypes();
      this.append(batcher, row);
      return ready.length === 0 && batcher.length < batchSize && batcher.bytes < maxBatchBytes;
    };
    for (;;) {
      const stop = await this.rows.feed(gather);
      closeBatch();
      yield* ready.splice(0);
      if (stop === 'end') return;
      throwIfAborted(signal);
      if (stop === 'enough') continue;
      const own = adoptSchema(stop.schema);
      arrivals?.noteFields(own.fields);
      followTypes();
      for (const batch of this.conform(stop, own, schema)) yield labelled(batch);
    }
  }

  private async watchForTypes(schema: Schema): Promise<TypeArrivals | undefined> {
    const { bringsTypes } = this.options;
    const growth = typeof bringsTypes === 'object' ? bringsTypes : undefined;
    if (!growth && (!bringsTypes || !schema.fields.some(hasUntyped))) return undefined;
    const arrivals = new TypeArrivals(schema, SAMPLE_ROWS, growth);
    if (this.source.isSettled) await this.preview((row, rowNumber) => arrivals.preview(row, rowNumber));
    arrivals.endPreview();
    return arrivals;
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

  private *conform(given: BatchLike, own: Schema, schema: Schema): Iterable<ColumnBatch> {
    const { maxBatchBytes, marksLeftOut, signal } = this.options;
    const firstRow = this.rows.rowNumber;
    // The writer holds on to batches, while a producer may fill the same buffers again for its next one.
    const mayBeReused = !this.source.isSettled && !hasOwnBuffers(given);
    for (const part of splitBatch(adoptBatch(given, own, this.dictionaries), maxBatchBytes)) {
      throwIfAborted(signal);
      const kept = mayBeReused ? { length: part.length, columns: part.columns.map(cloneData) } : part;
      const { rowNumber } = this.rows;
      const leftOut = sliceLeftOut(leftOutOf(given), rowNumber - firstRow, part.length);
      const whole = (marksLeftOut ? conformMarking : conformBatch)(
        { ...kept, leftOut },
        own.fields,
        schema.fields,
        rowNumber,
      );
      let start = 0;
      // A cast may have made it larger.
      for (const piece of splitBatch(whole, maxBatchBytes)) {
        yield whole.leftOut ? { ...piece, leftOut: sliceLeftOut(whole.leftOut, start, piece.length) } : piece;
        start += piece.length;
      }
      this.rows.rowNumber += part.length;
    }
    this.source.checkClockSoon();
  }

  private async inferFromAll(): Promise<Schema> {
    const inference = new SchemaInference();
    await this.preview((row, rowNumber) => inference.add(row, rowNumber), this.options.resolveValue);
    return inference.schema();
  }

  /** An array can be read twice, so all its rows can be seen before the first is written. */
  private async preview(see: (row: object, rowNumber: number) => unknown, resolver?: ValueResolver): Promise<void> {
    const source = new InputSource(this.input, this.options.signal, this.options.loop);
    const rows = new RowFeed(source, resolver);
    const observe = (row: object): boolean => {
      see(row, rows.rowNumber);
      return true;
    };
    await rows.feed(observe).finally(() => source.close());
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

function keysOf(row: unknown): string[] {
  return row === END ? [] : Object.keys(checkedRow(row, 0));
}

/** A scan or an Arrow reader knows its schema even when it has no rows. */
async function declaredSchema(input: WriteInput): Promise<SchemaLike | undefined> {
  const { schema } = input as { schema?: unknown };
  const declared: unknown = typeof schema === 'function' ? await schema.call(input) : schema;
  return isArrowSchema(declared) ? declared : undefined;
}
