// Turns batches into row objects a little at a time, however wide the rows and however large one value is.
import { PennonError, type Row } from '@pennon/core';
import type { Yielder } from '@pennon/core/internal';
import { batchByteSize, type ColumnBatch, sliceBatch, toRows, toValues } from '@pennon/core/internal/arrow';
import { type Data, DataType } from 'apache-arrow';

/** About as many values as take a few milliseconds to make. */
const STEP_VALUES = 16_384;
/** Each column of a piece costs as much as many values do. */
const MOST_COLUMNS_IN_STEP = 256;
const BYTES_PER_VALUE = 128;

type Named = { readonly name: string };

/** About what a value takes as a property of an object, beyond its own bytes. */
const OBJECT_BYTES = 24;

export function bytesAsRows(batch: ColumnBatch): number {
  const countOf = ({ length, children }: Data): number => children.reduce((sum, child) => sum + countOf(child), length);
  return batchByteSize(batch) + OBJECT_BYTES * batch.columns.reduce((sum, data) => sum + countOf(data), batch.length);
}

export function tooLargeForRows(problem: string): PennonError {
  return new PennonError('ResourceExhausted', `${problem}. Read the result in batches, or ask for less`);
}

/** Adds the batch's rows to `rows`. */
export async function appendRows(
  rows: unknown[],
  fields: readonly Named[],
  batch: ColumnBatch,
  yielder: Yielder,
): Promise<void> {
  if (fields.length > MOST_COLUMNS_IN_STEP) return appendWideRows(rows, fields, batch, yielder);
  for (const { piece, isHuge } of piecesOf(batch)) {
    if (isHuge) rows.push(await hugeRow(fields, piece.columns, yielder).catch(explainRange));
    else for (const row of toRows(fields, piece)) rows.push(row);
    await yielder.step();
  }
}

async function appendWideRows(
  rows: unknown[],
  fields: readonly Named[],
  batch: ColumnBatch,
  yielder: Yielder,
): Promise<void> {
  const columns: unknown[][] = [];
  for (const data of batch.columns) columns.push(await valuesInSteps(data, yielder).catch(explainRange));
  for (let row = 0; row < batch.length; row++) {
    rows.push(Object.fromEntries(fields.map(({ name }, at) => [name, columns[at][row]])));
    await yielder.step();
  }
}

async function valuesInSteps(data: Data, yielder: Yielder): Promise<unknown[]> {
  const values: unknown[] = [];
  for (const { piece, isHuge } of piecesOf({ length: data.length, columns: [data] })) {
    if (isHuge) values.push(await hugeValue(piece.columns[0], yielder));
    else for (const value of toValues(piece.columns[0])) values.push(value);
    await yielder.step();
  }
  return values;
}

/** Runs of rows that take one step each. A huge piece is one row that takes more. */
function* piecesOf(batch: ColumnBatch): Generator<{ piece: ColumnBatch; isHuge: boolean }> {
  const weigh = (start: number, end: number): number =>
    batch.columns.reduce((sum, data) => sum + weightOf(data, start, end), 0);
  for (let start = 0, count = STEP_VALUES; start < batch.length; start += count, count *= 2) {
    count = Math.min(count, batch.length - start);
    while (count > 1 && weigh(start, start + count) > STEP_VALUES) count >>= 1;
    const isHuge = count === 1 && weigh(start, start + 1) > STEP_VALUES;
    yield { piece: count === batch.length ? batch : sliceBatch(batch, start, start + count), isHuge };
  }
}

function weightOf(data: Data, start: number, end: number): number {
  const { valueOffsets: offsets, children } = data;
  const [from, to] = offsets ? [Number(offsets[start]), Number(offsets[end])] : [start, end];
  const contents = offsets && children.length === 0 ? (to - from) / BYTES_PER_VALUE : 0;
  return children.reduce((sum, child) => sum + weightOf(child, from, to), end - start + contents);
}

function explainRange(error: unknown): never {
  throw error instanceof RangeError ? tooLargeForRows(`A value is too large for JavaScript (${error.message})`) : error;
}

async function hugeRow(fields: readonly Named[], columns: readonly Data[], yielder: Yielder): Promise<Row> {
  const entries: [string, unknown][] = [];
  for (const [at, { name }] of fields.entries()) entries.push([name, await hugeValue(columns[at], yielder)]);
  return Object.fromEntries(entries);
}

/** `data` has one row. */
async function hugeValue(data: Data, yielder: Yielder): Promise<unknown> {
  const { type, children, valueOffsets: offsets } = data;
  await yielder.step();
  if (weightOf(data, 0, 1) <= STEP_VALUES) return toValues(data)[0];
  if (data.nullCount > 0) return null;
  if (DataType.isStruct(type)) return hugeRow(type.children, children, yielder);
  const [from, to] = [Number(offsets[0]), Number(offsets[1])];
  // Each reading of a result makes new batches, so a value may keep their memory.
  if (children.length === 0)
    return DataType.isUtf8(type) ? hugeText(data.values.subarray(from, to), yielder) : data.values.subarray(from, to);
  const items: unknown[] = [];
  const entries = new Map<unknown, unknown>();
  for (const { piece, isHuge } of piecesOf(sliceBatch({ length: children[0].length, columns: children }, from, to))) {
    for (const item of isHuge ? [await hugeValue(piece.columns[0], yielder)] : toValues(piece.columns[0])) {
      if (DataType.isMap(type)) entries.set(...(Object.values(item as Row) as [unknown, unknown]));
      else items.push(item);
    }
    await yielder.step();
  }
  return DataType.isMap(type) ? entries : items;
}

async function hugeText(bytes: Uint8Array, yielder: Yielder): Promise<string> {
  const [decoder, step] = [new TextDecoder('utf-8', { ignoreBOM: true }), 1 << 20];
  let text = '';
  for (let at = 0; at < bytes.length; at += step) {
    text += decoder.decode(bytes.subarray(at, at + step), { stream: at + step < bytes.length });
    await yielder.step();
  }
  return text;
}
