import { PennonError, type Row, type WriteInput } from '@pennon/core';
import { invalidInput, messageOf } from '@pennon/core/adapter';
import { withGrace } from '@pennon/core/internal';
import { fromValues, openInput, sliceBatch, toRecordBatch, toRows } from '@pennon/core/internal/arrow';
import { type Field, type RecordBatch, Schema } from 'apache-arrow';
import { isEmptyArray, openRows } from '../batch.js';

/**
 * Gets a batch's rows, some at a time, and gives the rows to write: objects or Arrow data, as many as it likes. A replay
 * calls it again.
 */
export type Transform = (rows: Row[], call: TransformCall) => WriteInput | Promise<WriteInput>;

/** What a transform is given beside the rows. */
export interface TransformCall {
  /** The batch's number. A batch that is replayed has the same one. */
  readonly batchId: number;
  /** The same rows as Arrow data. */
  readonly arrow: RecordBatch;
  /** Is aborted when the stream is stopped. */
  readonly signal: AbortSignal;
}

interface Transforming extends Omit<TransformCall, 'arrow'> {
  /** Whether the sink decides the types of the columns. */
  readonly hasTypes: boolean;
}

const MOST_ROWS_IN_CALL = 1024;
const SIZES = { batchSize: MOST_ROWS_IN_CALL, maxBatchBytes: 16 << 20 };

/** An empty array stands for no rows at all. */
export async function transformed(input: WriteInput, transform: Transform, call: Transforming): Promise<WriteInput> {
  if (isEmptyArray(input)) return input;
  const parts = partsOf(input, transform, call);
  const first = await parts.next();
  if (first.done) return [];
  async function* items(): AsyncGenerator<object> {
    try {
      for (let next = first; !next.done; next = await parts.next()) yield next.value.item;
    } finally {
      await parts.return(undefined);
    }
  }
  const { item, source } = first.value;
  return call.hasTypes || !Array.isArray(item) ? items() : withSourceTypes(items(), item, source, call.signal);
}

/** What the function gives, in pieces that are not empty, each with the columns that it was given. */
async function* partsOf(
  input: WriteInput,
  transform: Transform,
  { batchId, signal }: Transforming,
): AsyncGenerator<{ item: object; source: Schema }> {
  const opened = await openRows(input, undefined, signal);
  try {
    for await (const whole of opened.batches) {
      const source = whole.schema ?? opened.schema;
      for (let start = 0; start < whole.length; start += MOST_ROWS_IN_CALL) {
        const batch = sliceBatch(whole, start, Math.min(whole.length, start + MOST_ROWS_IN_CALL));
        const rows = toRows(source.fields, batch, { lossless: true });
        const call = { batchId, signal, arrow: toRecordBatch(source, batch) };
        for await (const item of itemsOf(await called(transform, rows, call))) yield { item, source };
      }
    }
  } finally {
    await opened.close();
  }
}

async function called(transform: Transform, rows: Row[], call: TransformCall): Promise<WriteInput> {
  let given: WriteInput;
  try {
    given = await withGrace(Promise.resolve(transform(rows, call)), call.signal);
  } catch (cause) {
    if (call.signal.aborted) throw cause;
    throw new PennonError('InvalidInput', `The transform failed in batch ${call.batchId}: ${messageOf(cause)}`, {
      cause,
    });
  }
  if (typeof given === 'object' && given !== null) return given;
  throw invalidInput(`A transform must return rows or Arrow data, not ${given}. An empty array drops the rows`);
}

async function* itemsOf(given: WriteInput): AsyncGenerator<object> {
  const size = Array.isArray(given) ? given.length : (given as { numRows?: number }).numRows;
  if (size === undefined && (Symbol.asyncIterator in given || Symbol.iterator in given))
    yield* given as AsyncIterable<object>;
  else if (size !== 0) yield given;
}

/** Objects have no types, so a column keeps the one that it came with, provided that its first values still fit that. */
async function* withSourceTypes(
  items: AsyncIterable<object>,
  sample: readonly Row[],
  source: Schema,
  signal: AbortSignal,
): AsyncGenerator<RecordBatch> {
  const kept = ({ name }: Field): Field | undefined => {
    const field = source.fields.find((each) => each.name === name)?.clone({ nullable: true });
    try {
      return (
        field &&
        fromValues(
          sample.map((row) => row[name]),
          field,
          0,
        ) &&
        field
      );
    } catch {
      return undefined;
    }
  };
  const retype = ({ fields }: Schema): Schema => new Schema(fields.map((field) => kept(field) ?? field));
  const { schema, batches } = await openInput(items, { ...SIZES, retype, signal });
  for await (const batch of batches) yield toRecordBatch(schema, batch);
}
