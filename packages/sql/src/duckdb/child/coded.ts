// Looks up a column's codes a chunk at a time, so that the values are made only in the processor's cache.
import type { Vector } from '@duckdb/node-bindings';
import type { SqlType } from '../../types/sql-type.js';
import { codeWidthOf, type WireColumn, widthOf } from '../protocol.js';
import { copy, headersOf, writeValidity } from './vectors.js';

const CHUNK_ROWS = 2048;
const CODES = new Uint16Array(CHUNK_ROWS);
const BYTES = new Uint8Array(CHUNK_ROWS * 16);
const [WORDS, LONGS] = [new Int32Array(BYTES.buffer), new BigInt64Array(BYTES.buffer)];
const VALIDITY = new Uint8Array(CHUNK_ROWS / 8);

export function writeCoded(vector: Vector, type: SqlType, column: WireColumn, start: number, count: number): void {
  const { length, validity, values = new Uint8Array(), offsets } = column.entries as WireColumn;
  const { buffer, byteOffset } = column.values as Uint8Array;
  const Codes = codeWidthOf(length) === 1 ? Uint8Array : Uint16Array;
  CODES.set(new Codes(buffer as ArrayBuffer, byteOffset + start * Codes.BYTES_PER_ELEMENT, count));
  const width = widthOf(type) ?? 16;
  const table = offsets === undefined ? values : headersOf(vector, values, offsets.subarray(0, length + 1));
  if (width === 16) lookUpPairs(new BigInt64Array(table.buffer, table.byteOffset, length * 2), count);
  else if (width === 8) lookUpLongs(new BigInt64Array(table.buffer, table.byteOffset, length), count);
  else if (width === 4) lookUpWords(new Int32Array(table.buffer, table.byteOffset, length), count);
  else lookUpBytes(values, width, count);
  copy(vector, BYTES, 0, count * width);
  if (validity !== undefined) writeValidity(vector, lookUpBits(validity, count));
}

function lookUpPairs(table: BigInt64Array, count: number): void {
  for (let row = 0; row < count; row++) {
    const at = CODES[row] * 2;
    LONGS[row * 2] = table[at];
    LONGS[row * 2 + 1] = table[at + 1];
  }
}

function lookUpLongs(table: BigInt64Array, count: number): void {
  for (let row = 0; row < count; row++) LONGS[row] = table[CODES[row]];
}

function lookUpWords(table: Int32Array, count: number): void {
  for (let row = 0; row < count; row++) WORDS[row] = table[CODES[row]];
}

function lookUpBytes(table: Uint8Array, width: number, count: number): void {
  for (let row = 0, at = 0; row < count; row++)
    for (let byte = 0; byte < width; byte++) BYTES[at++] = table[CODES[row] * width + byte];
}

function lookUpBits(bits: Uint8Array, count: number): Uint8Array {
  VALIDITY.fill(0);
  for (let row = 0; row < count; row++)
    VALIDITY[row >> 3] |= ((bits[CODES[row] >> 3] >> (CODES[row] & 7)) & 1) << (row & 7);
  return VALIDITY.subarray(0, Math.ceil(count / 8));
}
