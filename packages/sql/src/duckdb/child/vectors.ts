// Copies columns into and out of DuckDB's vectors, a whole buffer at a time.
import duckdb, { type LogicalType, type Vector } from '@duckdb/node-bindings';
import { SLACK } from '../../sandbox/frames.js';
import { childTypes, type SqlType } from '../../types/sql-type.js';
import { type WireColumn, widthOf } from '../protocol.js';

/** A string of up to this many bytes lies within its 16-byte header. A longer one has a prefix and a pointer there. */
const MOST_INLINE = 12;
const WORD = 2 ** 32;
const MASKS = [0, 0xff, 0xffff, 0xffffff];

export function logicalTypeOf(type: SqlType): LogicalType {
  const { Type } = duckdb;
  const children = childTypes(type).map(logicalTypeOf);
  if (type.kind === 'decimal') return duckdb.create_decimal_type(type.precision, type.scale);
  if (type.kind === 'struct')
    return duckdb.create_struct_type(
      children,
      children.map((_, at) => `f${at}`),
    );
  if (type.kind === 'array' || type.kind === 'map') return duckdb.create_list_type(children[0]);
  const ids = {
    ...{
      void: Type.BOOLEAN,
      boolean: Type.BOOLEAN,
      string: Type.VARCHAR,
      binary: Type.BLOB,
      float: Type.FLOAT,
      double: Type.DOUBLE,
    },
    ...{ tinyint: Type.TINYINT, smallint: Type.SMALLINT, int: Type.INTEGER, bigint: Type.BIGINT, months: Type.INTEGER },
    ...{ duration: Type.BIGINT, date: Type.DATE, timestamp: Type.TIMESTAMP, timestamp_ntz: Type.TIMESTAMP },
  };
  return duckdb.create_logical_type(ids[type.kind]);
}

export function isSet(bits: Uint8Array | undefined, index: number): boolean {
  return bits === undefined || (bits[index >> 3] & (1 << (index & 7))) !== 0;
}

export function bitsOf(count: number, test: (index: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(count / 8));
  for (let index = 0; index < count; index++) if (test(index)) bits[index >> 3] |= 1 << (index & 7);
  return bits;
}

export function copy(vector: Vector, source: ArrayBufferView, start: number, size: number): void {
  if (size > 0) duckdb.copy_data_to_vector(vector, 0, source.buffer as ArrayBuffer, source.byteOffset + start, size);
}

/** Copies the rows from `start`. DuckDB needs the fields of a null struct to be null too, hence `parent`. */
export function writeVector(
  vector: Vector,
  type: SqlType,
  column: WireColumn,
  start: number,
  count: number,
  parent?: Uint8Array,
): void {
  const { validity: own, values = new Uint8Array(), offsets = new Int32Array(), children } = column;
  const isAligned = parent === undefined && start % 8 === 0;
  const validity = isAligned
    ? own?.subarray(start / 8, Math.ceil((start + count) / 8))
    : (own ?? parent) && bitsOf(count, (row) => isSet(own, start + row) && isSet(parent, row));
  const width = widthOf(type);
  if (count === 0) return;
  if (width !== undefined) copy(vector, values, start * width, count * width);
  else if (type.kind === 'struct') {
    type.fields.forEach((field, at) => {
      writeVector(duckdb.struct_vector_get_child(vector, at), field.type, children[at], start, count, validity);
    });
  } else if (children.length === 0)
    copy(vector, headersOf(vector, values, offsets.subarray(start, start + count + 1)), 0, count * 16);
  else {
    const [first, total] = [offsets[start], offsets[start + count] - offsets[start]];
    const entries = scratchFor(count);
    for (let row = 0; row < count; row++) {
      entries[row * 4] = offsets[start + row] - first;
      entries[row * 4 + 2] = offsets[start + row + 1] - offsets[start + row];
      entries[row * 4 + 1] = entries[row * 4 + 3] = 0;
    }
    copy(vector, entries, 0, count * 16);
    duckdb.list_vector_reserve(vector, total);
    duckdb.list_vector_set_size(vector, total);
    writeVector(duckdb.list_vector_get_child(vector), childTypes(type)[0], children[0], first, total);
  }
  if (validity !== undefined) writeValidity(vector, validity);
}

export function writeValidity(vector: Vector, validity: Uint8Array): void {
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer as ArrayBuffer, validity.byteOffset, validity.length);
}

const SCRATCH = new Int32Array(2048 * 4);

function scratchFor(count: number): Int32Array {
  return count * 4 <= SCRATCH.length ? SCRATCH : new Int32Array(count * 4);
}

/** A call for each string is slow. So all go in as one string, and the headers are then made to point into it. */
export function headersOf(vector: Vector, bytes: Uint8Array, offsets: Int32Array): Int32Array {
  const count = offsets.length - 1;
  const first = offsets[0];
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length + SLACK);
  const headers = scratchFor(count);
  let [low, high] = [-1, 0];
  for (let row = 0, at = 0; row < count; row++, at += 4) {
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    headers[at] = size;
    headers[at + 1] = source.getInt32(start, true) & (size < 4 ? MASKS[size] : -1);
    if (size <= MOST_INLINE) {
      headers[at + 2] = size <= 4 ? 0 : source.getInt32(start + 4, true) & (size < 8 ? MASKS[size - 4] : -1);
      headers[at + 3] = size <= 8 ? 0 : source.getInt32(start + 8, true) & (size < 12 ? MASKS[size - 8] : -1);
      continue;
    }
    if (low < 0) [low, high] = storeInHeap(vector, bytes.subarray(first, offsets[count]));
    const pointer = low + (start - first);
    headers[at + 2] = pointer;
    headers[at + 3] = pointer >= WORD ? high + 1 : high;
  }
  return headers;
}

/** Gives the halves of the address. */
function storeInHeap(vector: Vector, bytes: Uint8Array): [number, number] {
  // DuckDB leaves the header as it was if it refuses the bytes.
  copy(vector, new Uint8Array(16), 0, 16);
  duckdb.vector_assign_string_element_len(vector, 0, bytes);
  const header = wordsOf(vector, 1);
  if (header[0] !== bytes.length) throw new Error('A string column holds bytes that are not UTF-8');
  return [header[2], header[3]];
}

function wordsOf(vector: Vector, count: number): Uint32Array<ArrayBuffer> {
  const { buffer, byteOffset } = dataOf(vector, count * 16);
  return new Uint32Array(buffer, byteOffset, count * 4);
}

function dataOf(vector: Vector, size: number): Uint8Array<ArrayBuffer> {
  return (size === 0 ? new Uint8Array() : duckdb.vector_get_data(vector, size)) as Uint8Array<ArrayBuffer>;
}

/** Reads `rows` of a vector of `size` values, or all of them. */
export function readVector(vector: Vector, type: SqlType, size: number, rows?: Uint32Array): WireColumn {
  const length = rows?.length ?? size;
  const stored = (size > 0 && duckdb.vector_get_validity(vector, Math.ceil(size / 64) * 8)) || undefined;
  const validity = stored && rows ? bitsOf(length, (row) => isSet(stored, rows[row])) : stored;
  const width = widthOf(type);
  if (type.kind === 'struct') {
    const children = type.fields.map((field, at) =>
      readVector(duckdb.struct_vector_get_child(vector, at), field.type, size, rows),
    );
    return { length, validity, children };
  }
  const all = dataOf(vector, size * (width ?? 16));
  const values = rows ? gather(all, width ?? 16, rows) : all;
  if (width !== undefined) return { length, validity, values, children: [] };
  const words = new Uint32Array(values.buffer, values.byteOffset, length * 4);
  const isList = type.kind === 'array' || type.kind === 'map';
  const offsets = new Int32Array(length + 1);
  for (let row = 0, total = 0; row < length; row++) {
    total += isSet(validity, row) ? words[row * 4 + (isList ? 2 : 0)] : 0;
    if (total >= 2 ** 31) throw new Error('Out of Memory Error: 2,048 values of one column take more than 2 GiB');
    offsets[row + 1] = total;
  }
  if (!isList) return { length, validity, offsets, values: readStrings(words, offsets), children: [] };
  const items = new Uint32Array(offsets[length]);
  let inOrder = true;
  for (let row = 0; row < length; row++) {
    inOrder &&= offsets[row] === offsets[row + 1] || words[row * 4] === offsets[row];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) items[at] = words[row * 4] + at - offsets[row];
  }
  const [child, childType] = [duckdb.list_vector_get_child(vector), childTypes(type)[0]];
  const read = inOrder
    ? readVector(child, childType, items.length)
    : readVector(child, childType, duckdb.list_vector_get_size(vector), items);
  return { length, validity, offsets, children: [read] };
}

function gather(bytes: Uint8Array, width: number, rows: Uint32Array): Uint8Array<ArrayBuffer> {
  const gathered = new Uint8Array(rows.length * width);
  for (let row = 0, at = 0; row < rows.length; row++)
    for (let byte = 0; byte < width; byte++) gathered[at++] = bytes[rows[row] * width + byte];
  return gathered;
}

/** Strings that lie one after another in DuckDB's memory are fetched in one call. */
function readStrings(headers: Uint32Array<ArrayBuffer>, offsets: Int32Array): Uint8Array {
  const count = offsets.length - 1;
  const bytes = new Uint8Array(offsets[count] + SLACK);
  const target = new DataView(bytes.buffer);
  const sizeOf = (row: number): number => offsets[row + 1] - offsets[row];
  const isFollowed = (row: number): boolean =>
    headers[row * 4 + 6] === headers[row * 4 + 2] + sizeOf(row) && headers[row * 4 + 7] === headers[row * 4 + 3];
  for (let row = 0, last = -1; row < count; row++) {
    if (sizeOf(row) <= MOST_INLINE) {
      for (let word = 0; word < 3; word++) target.setUint32(offsets[row] + word * 4, headers[row * 4 + 1 + word], true);
    } else if (last >= 0 && isSameString(headers, last, row))
      bytes.copyWithin(offsets[row], offsets[last], offsets[last + 1]);
    else {
      const first = row;
      while (row + 1 < count && sizeOf(row + 1) > MOST_INLINE && isFollowed(row)) row++;
      bytes.set(
        duckdb.get_data_from_pointer(
          headers.buffer,
          headers.byteOffset + first * 16 + 8,
          offsets[row + 1] - offsets[first],
        ),
        offsets[first],
      );
      last = row;
    }
  }
  return bytes.subarray(0, offsets[count]);
}

function isSameString(headers: Uint32Array, a: number, b: number): boolean {
  return (
    headers[a * 4] === headers[b * 4] &&
    headers[a * 4 + 2] === headers[b * 4 + 2] &&
    headers[a * 4 + 3] === headers[b * 4 + 3]
  );
}
