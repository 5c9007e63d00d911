import type { Data } from 'apache-arrow';
import { valueBytes } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import type { IndexFile } from '../segment/segment-files.js';

export function readAll(file: IndexFile, column: string): Promise<Data> {
  return file.read(column, [{ start: 0, end: file.rowCount }]);
}

export function readRow(file: IndexFile, column: string, row: number): Promise<Data> {
  return file.read(column, [{ start: row, end: row + 1 }]);
}

/** A view of a column of 32-bit integers. */
export function numbersOf(column: Data): Uint32Array {
  const { buffer, byteOffset, byteLength } = valueBytes(column);
  if (byteLength !== 4 * column.length) throw corrupt('A column of it is not of 32 bits');
  return new Uint32Array(buffer, byteOffset, column.length);
}
