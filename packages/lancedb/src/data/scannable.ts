import type { RecordBatch, RecordBatchReader, Schema, Table } from 'apache-arrow';
import { invalid, requireCount } from '../common/errors.js';

type Batches = AsyncIterable<RecordBatch> | Iterable<RecordBatch>;
type Source = Batches | AsyncIterator<RecordBatch> | Iterator<RecordBatch>;

/** What is known of a source beforehand. */
export interface ScannableOptions {
  /** The number of rows, if it is known before they are read. */
  numRows?: number;
  /** Whether it can be read more than once. */
  rescannable?: boolean;
}

/** A source of record batches. The SDK's own calls take none yet. Here it is an async iterable, which Pennon's writes take. */
export class Scannable implements AsyncIterable<RecordBatch> {
  readonly #open: () => Source;

  private constructor(
    /** The columns that every batch has. */
    readonly schema: Schema,
    /** The number of rows, if it is known before they are read. */
    readonly numRows: number | null,
    /** Whether the rows can be read more than once. */
    readonly rescannable: boolean,
    open: () => Source,
  ) {
    this.#open = open;
  }

  /** `factory` is called for each reading. */
  static async fromFactory(schema: Schema, factory: () => Source, opts: ScannableOptions = {}): Promise<Scannable> {
    const numRows = opts.numRows ?? null;
    if (numRows !== null) requireCount('numRows', numRows);
    return new Scannable(schema, numRows, opts.rescannable ?? true, factory);
  }

  /** Wraps an Arrow table. */
  static async fromTable(table: Table, opts: ScannableOptions = {}): Promise<Scannable> {
    const { numRows, schema, batches } = table;
    if ((opts.numRows ?? numRows) !== numRows)
      throw invalid(`numRows is ${opts.numRows}, which does not match table.numRows, ${numRows}`);
    if (opts.rescannable === false) throw invalid('A table in memory is always rescannable');
    return Scannable.fromFactory(schema, () => batches, { numRows });
  }

  /** Wraps batches that all have this schema. */
  static async fromIterable(schema: Schema, iter: Batches, opts: ScannableOptions = {}): Promise<Scannable> {
    const { numRows, rescannable = false } = opts;
    if (rescannable && iter && iteratorOf(iter) === (iter as Source))
      throw invalid('A one-shot iterator is not rescannable. Use fromFactory');
    return Scannable.fromFactory(schema, () => iter, { numRows, rescannable });
  }

  /** Wraps an Arrow reader, which can be read only once. */
  static async fromRecordBatchReader(reader: RecordBatchReader, opts: ScannableOptions = {}): Promise<Scannable> {
    if (opts.rescannable) throw invalid('fromRecordBatchReader does not accept rescannable: true. Use fromFactory');
    return Scannable.fromFactory(reader.schema, () => reader, { ...opts, rescannable: false });
  }

  /** Gives the rows as Arrow batches, for `for await`. */
  async *[Symbol.asyncIterator](): AsyncGenerator<RecordBatch> {
    const batches = iteratorOf(this.#open());
    try {
      for (let next = await batches.next(); !next.done; next = await batches.next()) yield next.value;
    } finally {
      await batches.return?.();
    }
  }
}

function iteratorOf(source: Source): AsyncIterator<RecordBatch> | Iterator<RecordBatch> {
  if (Symbol.asyncIterator in source) return source[Symbol.asyncIterator]();
  return Symbol.iterator in source ? source[Symbol.iterator]() : source;
}
