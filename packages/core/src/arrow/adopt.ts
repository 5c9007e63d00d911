// Arrow data from outside: any copy or version of apache-arrow, recognised by shape. What comes out is compact and valid.
import {
  type Data,
  type DataType,
  type Decimal,
  type Dictionary,
  type Schema,
  type Timestamp,
  Type,
} from 'apache-arrow';
import { corrupt, inContext } from '../errors.js';
import { adoptSchema, type FieldLike, type SchemaLike } from './adopt-schema.js';
import { allocateBitmap, bitmapBytes, copyBits, countSetBits, getBit, sliceBits } from './bitmap.js';
import { concatData } from './concat.js';
import {
  alignedBytes,
  bitWidthOf,
  bytesOf,
  byteWidthOf,
  type ColumnBatch,
  dictionaryData,
  fixedSizeListData,
  fixedWidthData,
  layoutOf,
  listData,
  nullData,
  structData,
  variableData,
} from './data.js';
import { allocateOffsets, hasLargeOffsets, numericOffsets, type Offsets } from './offsets.js';
import { withEmptyNulls } from './take.js';
import { sameType } from './type-name.js';
import { checkDictionaryIndices, checkOffsets, checkUtf8 } from './validate.js';

export { adoptSchema, type SchemaLike };

const VIEW_BYTES = 16;
const MAX_INLINE_VIEW = 12;

/** apache-arrow's `Data`. Its `offset` applies only to bitmaps: slicing has already moved the other buffers. */
export interface DataLike {
  readonly type: { readonly typeId: number };
  readonly length: number;
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly valueOffsets?: ArrayBufferView;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly children: readonly DataLike[];
  readonly dictionary?: { readonly data: readonly DataLike[] };
}

export interface BatchLike {
  readonly schema: SchemaLike;
  readonly data: DataLike;
}

export interface TableLike {
  readonly schema: SchemaLike;
  readonly batches: readonly BatchLike[];
}

/** Dictionaries already adopted, so that the batches that shared one still do. */
export type AdoptedDictionaries = WeakMap<object, Data>;

export function isArrowSchema(value: unknown): value is SchemaLike {
  const { fields, metadata } = (value ?? {}) as Partial<SchemaLike>;
  if (!Array.isArray(fields) || (fields.length === 0 && typeof metadata?.get !== 'function')) return false;
  return fields.every((field?: Partial<FieldLike>) => typeof field?.type?.typeId === 'number');
}

export function isArrowBatch(value: unknown): value is BatchLike {
  const batch = value as Partial<BatchLike> | undefined;
  return batch?.data?.type?.typeId === Type.Struct && Array.isArray(batch.data.children) && isArrowSchema(batch.schema);
}

export function isArrowTable(value: unknown): value is TableLike {
  const table = value as Partial<TableLike> | undefined;
  return Array.isArray(table?.batches) && isArrowSchema(table.schema) && table.batches.every(isArrowBatch);
}

/** Copies only what is not compact. `schema` is the batch's own, adopted. */
export function adoptBatch(
  batch: BatchLike,
  schema: Schema = adoptSchema(batch.schema),
  dictionaries: AdoptedDictionaries = new WeakMap(),
): ColumnBatch {
  const { length, children } = batch.data;
  const columns = schema.fields.map((field, index) => {
    try {
      return adoptRows(children[index], field.type, 0, length, dictionaries);
    } catch (error) {
      throw inContext(`Column '${field.name}'`, error, 'CorruptData');
    }
  });
  return { length, columns };
}

function adoptRows(data: DataLike, type: DataType, start: number, end: number, known: AdoptedDictionaries): Data {
  const length = end - start;
  if (type.typeId === Type.Null || (length === 0 && !data?.dictionary)) return nullData(type, length);
  if (!data || !holdsType(data, type)) throw corrupt('The data does not have the type of its field');
  if (end > data.length) throw corrupt(`${end} values are needed, but there are ${data.length}`);
  const validity = adoptValidity(data, start, end);

  // apache-arrow's builders, and its padding of short columns, store nothing for the nulls at the end.
  const stored = Math.max(storedRows(data, type), start);
  if (stored < end) {
    if (!validity || countSetBits(validity, stored - start, length) > 0) throw corrupt('A buffer is too short');
    return concatData(type, [adoptRows(data, type, start, stored, known), nullData(type, end - stored)]);
  }

  switch (layoutOf(type)) {
    case 'bits':
      return fixedWidthData(type, length, sliceBits(bytesIn(data), data.offset + start, data.offset + end), validity);
    case 'variable':
      return checkUtf8((isView(data) ? adoptViews : adoptVariable)(data, type, start, end, validity));
    case 'list': {
      const offsets = adoptOffsets(data, start, end);
      const items = adoptRows(data.children[0], type.children[0].type, offsets[0], offsets[length], known);
      return withEmptyNulls(listData(type, length, offsets, items, validity));
    }
    case 'fixedSizeList': {
      const size = listSizeOf(type);
      const items = adoptRows(data.children[0], type.children[0].type, start * size, end * size, known);
      return fixedSizeListData(type, length, items, validity);
    }
    case 'struct': {
      const members = type.children.map((child, i) => adoptRows(data.children[i], child.type, start, end, known));
      return structData(type, length, members, validity);
    }
    case 'dictionary': {
      const indices = adoptFixed(data, (type as Dictionary).indices, start, end, validity);
      return checkDictionaryIndices(dictionaryData(type, indices, adoptDictionary(data, type as Dictionary, known)));
    }
    default:
      return adoptFixed(data, type, start, end, validity);
  }
}

/** apache-arrow lets a batch pair any schema with any data. Children are checked when their turn comes. */
function holdsType(data: DataLike, type: DataType): boolean {
  const own = data.type as DataType;
  if (own.typeId !== type.typeId) return isView(data) && layoutOf(type) === 'variable';
  switch (type.typeId) {
    case Type.Decimal:
      return (
        (own as Decimal).scale === (type as Decimal).scale && Math.max(storedWidth(data), 16) === byteWidthOf(type)
      );
    case Type.Timestamp:
      return (own as Timestamp).unit === (type as Timestamp).unit;
    case Type.Dictionary:
      return sameType((own as Dictionary).indices, (type as Dictionary).indices);
    case Type.FixedSizeList:
      return listSizeOf(own) === listSizeOf(type);
    default:
      return layoutOf(type) !== 'fixed' || sameType(own, type);
  }
}

function isView(data: DataLike): boolean {
  return data.type.typeId === Type.Utf8View || data.type.typeId === Type.BinaryView;
}

function bytesIn(data: DataLike): Uint8Array {
  return data.values ? bytesOf(data.values) : new Uint8Array(0);
}

function listSizeOf(type: DataType): number {
  return (type as DataType & { listSize: number }).listSize;
}

function storedWidth(data: DataLike): number {
  const type = data.type as DataType;
  if (isView(data)) return VIEW_BYTES;
  return (bitWidthOf(type.typeId === Type.Dictionary ? (type as Dictionary).indices : type) ?? 128) / 8;
}

function storedRows(data: DataLike, type: DataType): number {
  const layout = isView(data) ? 'fixed' : layoutOf(type);
  const fitting = (size: number, each: number): number => (each === 0 ? data.length : Math.floor(size / each));
  switch (layout) {
    case 'bits':
      return bytesIn(data).length * 8 - data.offset;
    case 'variable':
    case 'list':
      return fitting(data.valueOffsets?.byteLength ?? 0, hasLargeOffsets(type) ? 8 : 4) - 1;
    case 'fixedSizeList':
      return fitting(data.children[0].length, listSizeOf(type));
    case 'struct':
      return data.children.reduce((rows, child) => Math.min(rows, child.length), data.length);
    default:
      return fitting(bytesIn(data).length, storedWidth(data));
  }
}

function adoptValidity(data: DataLike, start: number, end: number): Uint8Array | undefined {
  if (data.nullCount === 0 || !data.nullBitmap?.length) return undefined;
  const bitmap = bytesOf(data.nullBitmap);
  const [from, to] = [data.offset + start, data.offset + end];
  if (bitmap.length >= bitmapBytes(to)) return sliceBits(bitmap, from, to);
  const padded = allocateBitmap(end - start);
  copyBits(bitmap, from, padded, 0, Math.max(bitmap.length * 8 - from, 0));
  return padded;
}

function adoptFixed(data: DataLike, type: DataType, start: number, end: number, validity?: Uint8Array): Data {
  const width = storedWidth(data);
  const bytes = bytesIn(data).subarray(start * width, end * width);
  const isNarrowDecimal = type.typeId === Type.Decimal && (data.type as Decimal).bitWidth < 128;
  return fixedWidthData(type, end - start, isNarrowDecimal ? signExtended(bytes, width) : bytes, validity);
}

function signExtended(bytes: Uint8Array, width: number): Uint8Array {
  const wide = new Uint8Array((bytes.length / width) * 16);
  for (let from = 0, to = 0; from < bytes.length; from += width) {
    const sign = bytes[from + width - 1] >= 0x80 ? 0xff : 0;
    for (let i = 0; i < 16; i++) wide[to++] = i < width ? bytes[from + i] : sign;
  }
  return wide;
}

function adoptOffsets(data: DataLike, start: number, end: number): Offsets {
  const Stored = hasLargeOffsets(data.type as DataType) ? BigInt64Array : Int32Array;
  const width = Stored.BYTES_PER_ELEMENT;
  const all = data.valueOffsets ? bytesOf(data.valueOffsets) : new Uint8Array(0);
  const bytes = alignedBytes(all.subarray(start * width, (end + 1) * width), width);
  return checkOffsets(numericOffsets(new Stored(bytes.buffer as ArrayBuffer, bytes.byteOffset, end - start + 1)));
}

function adoptVariable(data: DataLike, type: DataType, start: number, end: number, validity?: Uint8Array): Data {
  return withEmptyNulls(variableData(type, end - start, adoptOffsets(data, start, end), bytesIn(data), validity));
}

function adoptViews(data: DataLike, type: DataType, start: number, end: number, validity?: Uint8Array): Data {
  const length = end - start;
  const views = bytesIn(data).subarray(start * VIEW_BYTES, end * VIEW_BYTES);
  const words = new DataView(views.buffer, views.byteOffset, views.length);
  const contents = Array.from({ length }, (_, row) => {
    const at = row * VIEW_BYTES;
    const size = validity && !getBit(validity, row) ? 0 : words.getUint32(at, true);
    if (size <= MAX_INLINE_VIEW) return views.subarray(at + 4, at + 4 + size);
    const from = words.getUint32(at + 12, true);
    const content = data.variadicBuffers?.[words.getUint32(at + 8, true)]?.subarray(from, from + size);
    if (content?.length !== size) throw corrupt('A view points outside its buffer');
    return content;
  });
  const total = contents.reduce((size, content) => size + content.length, 0);
  const offsets = allocateOffsets(type, length, total);
  const bytes = new Uint8Array(total);
  for (let row = 0; row < length; row++) {
    bytes.set(contents[row], offsets[row]);
    offsets[row + 1] = offsets[row] + contents[row].length;
  }
  return variableData(type, length, offsets, bytes, validity);
}

function adoptDictionary(data: DataLike, type: Dictionary, known: AdoptedDictionaries): Data {
  if (!data.dictionary) return nullData(type.dictionary, 0);
  const chunks = data.dictionary.data;
  // Slices and batches may wrap one chunk in a new vector each.
  const key = chunks.length === 1 ? chunks[0] : data.dictionary;
  const values =
    known.get(key) ??
    concatData(
      type.dictionary,
      chunks.map((chunk) => adoptRows(chunk, type.dictionary, 0, chunk.length, known)),
    );
  known.set(key, values);
  return values;
}
