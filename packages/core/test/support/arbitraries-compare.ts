// An exact comparison of Arrow tables that shares no code with Pennon. Floats are compared by their bits. How rows are
// cut into batches, how a dictionary is numbered, and what lies under a null make no difference.
import { type Data, DataType, type Field, type RecordBatch, type Schema } from 'apache-arrow';
import { byteWidthOf } from './arbitraries-data.js';

export interface Rows {
  readonly schema: Schema;
  readonly batches: readonly RecordBatch[];
}

/**
 * Says where `actual` first differs from `expected`, or gives undefined. With `rows`, `actual` must hold just those rows
 * of `expected`, in that order.
 */
export function firstDifference(actual: Rows, expected: Rows, rows?: readonly number[]): string | undefined {
  const [found, wanted] = [actual, expected].map(({ schema }) => schema.fields.map(describeField).join(', '));
  if (found !== wanted) return `The schema is\n  ${found}\nbut should be\n  ${wanted}`;
  for (const [column, { name }] of expected.schema.fields.entries()) {
    const actualCells = cellsOf(actual, column);
    const allCells = cellsOf(expected, column);
    const expectedCells = rows ? rows.map((row) => allCells[row]) : allCells;
    if (actualCells.length !== expectedCells.length)
      return `There are ${actualCells.length} rows, not ${expectedCells.length}`;
    for (const [row, cell] of actualCells.entries()) {
      const difference = compare(...cell, ...expectedCells[row]);
      if (difference) return `Row ${row}${rows ? ` (${rows[row]} of the table)` : ''}: ${name}${difference}`;
    }
  }
  return undefined;
}

export function describeField({ name, type, nullable, metadata }: Field): string {
  const size = DataType.isFixedSizeList(type) ? `[${type.listSize}]` : DataType.isDecimal(type) ? type.bitWidth : '';
  const text = type.children?.length
    ? `${type[Symbol.toStringTag]}${size}<${type.children.map(describeField).join(', ')}>`
    : `${type}${size}`;
  const notes = [...metadata].sort().map(([key, value]) => ` ${key}=${value}`);
  return `${name}: ${text}${nullable ? '?' : ''}${notes.join('')}`;
}

function cellsOf({ batches }: Rows, column: number): [Data, number][] {
  return batches.flatMap(({ data }) =>
    Array.from({ length: data.length }, (_, row): [Data, number] => [data.children[column], row]),
  );
}

/** Gives the rest of the path, and what differs there. */
function compare(a: Data, i: number, b: Data, j: number): string | undefined {
  const { type } = b;
  const [aIsNull, bIsNull] = [isNull(a, i), isNull(b, j)];
  if (aIsNull || bIsNull) return aIsNull === bIsNull ? undefined : aIsNull ? ' should not be null' : ' should be null';
  if (DataType.isDictionary(type)) return compare(...lookUp(a, i), ...lookUp(b, j));
  if (DataType.isStruct(type)) {
    for (const [k, { name }] of type.children.entries()) {
      const difference = compare(a.children[k], i, b.children[k], j);
      if (difference) return `.${name}${difference}`;
    }
    return undefined;
  }
  if (DataType.isBool(type)) return bitOf(a, i) === bitOf(b, j) ? undefined : ` should be ${bitOf(b, j)}`;

  const [aStart, aEnd] = extentOf(a, i);
  const [bStart, bEnd] = extentOf(b, j);
  if (aEnd - aStart !== bEnd - bStart) return ` has length ${aEnd - aStart}, not ${bEnd - bStart}`;
  if (b.children.length > 0) {
    for (let k = 0; k < bEnd - bStart; k++) {
      const difference = compare(a.children[0], aStart + k, b.children[0], bStart + k);
      if (difference) return `[${k}]${difference}`;
    }
    return undefined;
  }
  const [aBytes, bBytes] = [bytesOf(a), bytesOf(b)];
  for (let k = 0; k < bEnd - bStart; k++) {
    if (aBytes[aStart + k] === bBytes[bStart + k]) continue;
    const hex = (bytes: Buffer, start: number, end: number) =>
      bytes.toString('hex', start + k, Math.min(end, start + k + 16));
    return ` has, from byte ${k}, ${hex(aBytes, aStart, aEnd)}, not ${hex(bBytes, bStart, bEnd)}`;
  }
  return undefined;
}

function isNull(data: Data, row: number): boolean {
  if (DataType.isNull(data.type) || !data.getValid(row)) return true;
  return DataType.isDictionary(data.type) && isNull(...lookUp(data, row));
}

function lookUp(data: Data, row: number): [Data, number] {
  let index = Number(data.values[row]);
  for (const chunk of data.dictionary?.data ?? []) {
    if (index < chunk.length) return [chunk, index];
    index -= chunk.length;
  }
  throw new Error(`The index ${data.values[row]} is outside its dictionary`);
}

function bitOf({ values, offset }: Data, row: number): boolean {
  return ((values[(offset + row) >> 3] >> ((offset + row) & 7)) & 1) === 1;
}

/** In items for lists, else in bytes. */
function extentOf({ type, valueOffsets }: Data, row: number): [number, number] {
  if (valueOffsets) return [Number(valueOffsets[row]), Number(valueOffsets[row + 1])];
  const size = DataType.isFixedSizeList(type) ? type.listSize : byteWidthOf(type);
  return [row * size, (row + 1) * size];
}

const views = new WeakMap<Data, Buffer>();

function bytesOf(data: Data): Buffer {
  const view = views.get(data) ?? Buffer.from(data.values.buffer, data.values.byteOffset, data.values.byteLength);
  views.set(data, view);
  return view;
}
