import { type Data, DataType, Field, type Schema } from 'apache-arrow';
import { expect } from 'vitest';
import { adoptBatch } from '../../src/arrow/adopt.js';
import type { ColumnBatch } from '../../src/arrow/data.js';
import { fromValues } from '../../src/arrow/from-values.js';
import { type InputOptions, openInput, type WriteInput } from '../../src/arrow/input.js';
import { toRecordBatch } from '../../src/arrow/record-batch.js';
import { toRows, toValues } from '../../src/arrow/to-rows.js';
import { firstDifference, type RandomTable } from '../support/arbitraries.js';
import { byteWidthOf } from '../support/arbitraries-data.js';

export const field = (name: string, type: DataType, nullable = true) => new Field(name, type, nullable);
export const item = (type: DataType, nullable = true) => field('item', type, nullable);
export const column = (type: DataType, values: unknown[]) => fromValues(values, field('x', type), 0);
export const roundTrip = (type: DataType, values: unknown[]) => toValues(column(type, values), { lossless: true });
export const adopted = (table: RandomTable) => table.batches.map((batch) => adoptBatch(batch, table.schema));

export async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const each of items) all.push(each);
  return all;
}

export async function* streamOf<T>(items: Iterable<T>) {
  yield* items;
}

export const open = (input: WriteInput, options: Partial<InputOptions> = {}) =>
  openInput(input, { batchSize: 512, maxBatchBytes: 2 ** 28, ...options });

export async function read(input: WriteInput, options: Partial<InputOptions> = {}) {
  const { schema, batches: stream } = await open(input, options);
  const batches = await collect(stream);
  return { schema, batches, rows: batches.flatMap((batch) => toRows(schema.fields, batch, { lossless: true })) };
}

/** With `rows`, the batches must hold just those rows of the table. */
export function expectRows(schema: Schema, batches: ColumnBatch[], expected: RandomTable, rows?: number[]) {
  for (const batch of batches) batch.columns.forEach(expectCompact);
  const actual = { schema, batches: batches.map((batch) => toRecordBatch(schema, batch)) };
  expect(firstDifference(actual, expected, rows)).toBeUndefined();
}

export function expectCompact(data: Data) {
  const { type, length, valueOffsets, children } = data;
  expect(data.offset).toBe(0);
  if (DataType.isNull(type)) return;
  expect(data.nullBitmap.length).toBe(data.nullCount > 0 ? Math.ceil(length / 8) : 0);
  if (valueOffsets) {
    const content = children[0] ?? data.values;
    const ends = [valueOffsets.length, Number(valueOffsets[0]), Number(valueOffsets[length])];
    expect(ends).toEqual([length + 1, 0, content.length]);
  } else if (data.values) {
    const width = byteWidthOf(DataType.isDictionary(type) ? type.indices : type);
    expect(data.values.byteLength).toBe(DataType.isBool(type) ? Math.ceil(length / 8) : length * width);
  } else {
    for (const child of children) expect(child.length).toBe(length * data.stride);
  }
  if (data.dictionary) expect(data.dictionary.data).toHaveLength(1);
  [...children, ...(data.dictionary?.data ?? [])].forEach(expectCompact);
}
