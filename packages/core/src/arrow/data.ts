// Columns inside core are compact: `offset` is 0, offsets start at 0, buffers and children are exactly as long as
// needed, validity is absent when nothing is null, and a dictionary is one chunk. These constructors keep that true.
import {
  Data,
  type DataType,
  type Date_,
  DateUnit,
  type Decimal,
  type Dictionary,
  type FixedSizeBinary,
  type FixedSizeList,
  type Float,
  type Int,
  type Interval,
  IntervalUnit,
  type Schema,
  type Time,
  Type,
  Vector,
} from 'apache-arrow';
import { corrupt, PennonError, unsupported } from '../errors.js';
import { allocateBitmap, bitmapBytes, countSetBits } from './bitmap.js';
import { hasLargeOffsets, type Offsets, offsetOverflow, offsetsOf, storedOffsets } from './offsets.js';
import { typeName } from './type-name.js';

export interface ColumnBatch {
  length: number;
  columns: Data[];
  /** Only where a source is asked for it. Slices and other kernels do not carry it. */
  leftOut?: LeftOut;
  /** Only where a source may bring types, and has: the columns as they are from this batch on. Kernels do not carry it. */
  schema?: Schema;
}

/** For each column, 1 in each row that gave no value, not even null. Such a cell holds null. Undefined if all did. */
export type LeftOut = readonly (Uint8Array | undefined)[];

/** How a type lies in memory. Types with one layout share their kernels. */
type Layout = 'null' | 'bits' | 'fixed' | 'variable' | 'list' | 'fixedSizeList' | 'struct' | 'dictionary';

interface TypedArrayConstructor {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): ArrayBufferView;
  readonly BYTES_PER_ELEMENT: number;
}

// apache-arrow spells "no validity" as an empty array.
const NO_VALIDITY = new Uint8Array(0);

export function layoutOf(type: DataType): Layout {
  switch (type.typeId) {
    case Type.Null:
      return 'null';
    case Type.Bool:
      return 'bits';
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
      return 'variable';
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return 'list';
    case Type.FixedSizeList:
      return 'fixedSizeList';
    case Type.Struct:
      return 'struct';
    case Type.Dictionary:
      return 'dictionary';
    default:
      if (bitWidthOf(type) === undefined) throw unsupported(`The Arrow type ${typeName(type)} is not supported`);
      return 'fixed';
  }
}

/** The width of a fixed-width leaf. */
export function bitWidthOf(type: DataType): number | undefined {
  switch (type.typeId) {
    case Type.Bool:
      return 1;
    case Type.Int:
    case Type.Time:
    case Type.Decimal:
      return (type as Int | Time | Decimal).bitWidth;
    case Type.Float:
      return 16 << (type as Float).precision;
    case Type.Date:
      return (type as Date_).unit === DateUnit.DAY ? 32 : 64;
    case Type.Timestamp:
    case Type.Duration:
      return 64;
    // No table has one, but a result of SQL can.
    case Type.Interval:
      return (type as Interval).unit === IntervalUnit.YEAR_MONTH ? 32 : undefined;
    case Type.FixedSizeBinary:
      return (type as FixedSizeBinary).byteWidth * 8;
    default:
      return undefined;
  }
}

/** The bytes of one value of a type with the `fixed` layout. */
export function byteWidthOf(type: DataType): number {
  const bits = bitWidthOf(type);
  if (bits === undefined || bits === 1) throw new PennonError('Internal', `${typeName(type)} has no byte width`);
  return bits / 8;
}

/** Absent when nothing is null, and for the Null type, which has no buffers. */
export function validityOf(data: Data): Uint8Array | undefined {
  return data.nullCount > 0 && data.typeId !== Type.Null ? data.nullBitmap : undefined;
}

/** A view of the values buffer: bits for Bool, the contents for strings and binaries, the indices for a dictionary. */
export function valueBytes(data: Data): Uint8Array {
  const values: ArrayBufferView | undefined = data.values;
  return values ? bytesOf(values) : new Uint8Array(0);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The bytes in a column's buffers, with its children and its dictionary. */
export function byteSizeOf(data: Data): number {
  return data.dictionary ? data.byteLength + byteSizeOf(dictionaryValuesOf(data)) : ownAndChildBytes(data);
}

function ownAndChildBytes(data: Data): number {
  let size = (data.values?.byteLength ?? 0) + (data.valueOffsets?.byteLength ?? 0) + (data.nullBitmap?.byteLength ?? 0);
  for (const child of data.children) size += byteSizeOf(child);
  return size;
}

export function batchByteSize(batch: ColumnBatch): number {
  return batch.columns.reduce((size, column) => size + byteSizeOf(column), 0);
}

/** Copies only if `bytes` does not start at a multiple of `alignment`. */
export function alignedBytes(bytes: Uint8Array, alignment: number): Uint8Array {
  return bytes.byteOffset % alignment === 0 ? bytes : new Uint8Array(bytes);
}

export function narrowOffsetsOf(data: Data): Int32Array {
  const offsets = offsetsOf(data);
  if (offsets instanceof Int32Array) return offsets;
  throw offsetOverflow(data.type, offsets[data.length]);
}

export function dictionaryValuesOf(data: Data): Data {
  const values = data.dictionary?.data[0];
  return values ?? nullData((data.type as Dictionary).dictionary, 0);
}

export function dictionaryIndicesOf(data: Data): Data {
  const { indices } = data.type as Dictionary;
  return new Data(indices, 0, data.length, data.nullCount, [undefined, data.values, data.nullBitmap]);
}

export function fixedWidthData(type: DataType, length: number, bytes: Uint8Array, validity?: Uint8Array): Data {
  const size = type.typeId === Type.Bool ? bitmapBytes(length) : length * byteWidthOf(type);
  requireSize(type, 'bytes of values', bytes.length, size);
  const Values: TypedArrayConstructor = type.ArrayType;
  const aligned = alignedBytes(bytes, Values.BYTES_PER_ELEMENT);
  const values = new Values(aligned.buffer, aligned.byteOffset, size / Values.BYTES_PER_ELEMENT);
  return assemble(type, length, validity, undefined, values, []);
}

/** `offsets` index into `bytes`, and need not start at 0. */
export function variableData(
  type: DataType,
  length: number,
  offsets: Offsets | BigInt64Array,
  bytes: Uint8Array,
  validity?: Uint8Array,
): Data {
  const exact = exactOffsets(type, length, offsets);
  const start = Number(exact[0]);
  const end = Number(exact[length]);
  if (start < 0 || end < start) throw corrupt(`A ${typeName(type)} column has offsets from ${start} to ${end}`);
  requireSize(type, 'bytes of values', bytes.length, end);
  const values = new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
  return assemble(type, length, validity, storedOffsets(type, exact), values, []);
}

/** For List, LargeList and Map. `child` holds exactly the items from the first offset to the last. */
export function listData(
  type: DataType,
  length: number,
  offsets: Offsets | BigInt64Array,
  child: Data,
  validity?: Uint8Array,
): Data {
  const stored = storedOffsets(type, exactOffsets(type, length, offsets));
  requireChildLength(type, child, Number(stored[length]));
  return assemble(type, length, validity, stored, undefined, [child]);
}

export function fixedSizeListData(type: DataType, length: number, child: Data, validity?: Uint8Array): Data {
  requireChildLength(type, child, length * (type as FixedSizeList).listSize);
  return assemble(type, length, validity, undefined, undefined, [child]);
}

export function structData(type: DataType, length: number, children: Data[], validity?: Uint8Array): Data {
  for (const child of children) requireChildLength(type, child, length);
  return assemble(type, length, validity, undefined, undefined, children);
}

/** `indices` has the dictionary type's index type, and carries the nulls. */
export function dictionaryData(type: DataType, indices: Data, values: Data): Data {
  const buffers = [undefined, indices.values, validityOf(indices) ?? NO_VALIDITY] as const;
  return new Data(type, 0, indices.length, indices.nullCount, buffers, [], new Vector([values]));
}

/** The same values under another validity. */
export function withValidity(data: Data, validity: Uint8Array | undefined): Data {
  if (data.typeId === Type.Null) return data;
  const result = assemble(data.type, data.length, validity, data.valueOffsets, data.values, data.children);
  result.dictionary = data.dictionary;
  return result;
}

/** The offsets and validity of a list or struct, over other children. */
export function withChildData(data: Data, type: DataType, children: Data[]): Data {
  return new Data(type, 0, data.length, data.nullCount, [data.valueOffsets, undefined, data.nullBitmap], children);
}

/** `length` nulls of any type. */
export function nullData(type: DataType, length: number): Data {
  return blankData(type, length, allocateBitmap(length));
}

/** Zeros and empty values. Children that may not be null get these too, under a null parent. */
export function blankData(type: DataType, length: number, validity?: Uint8Array): Data {
  const noOffsets = (): Int32Array | BigInt64Array =>
    hasLargeOffsets(type) ? new BigInt64Array(length + 1) : new Int32Array(length + 1);
  switch (layoutOf(type)) {
    case 'null':
      return new Data(type, 0, length, length);
    case 'bits':
      return fixedWidthData(type, length, allocateBitmap(length), validity);
    case 'fixed':
      return fixedWidthData(type, length, new Uint8Array(length * byteWidthOf(type)), validity);
    case 'variable':
      return variableData(type, length, noOffsets(), new Uint8Array(0), validity);
    case 'list':
      return listData(type, length, noOffsets(), blankData(type.children[0].type, 0), validity);
    case 'fixedSizeList': {
      const items = blankData(type.children[0].type, length * (type as FixedSizeList).listSize);
      return fixedSizeListData(type, length, items, validity);
    }
    case 'struct': {
      const children = type.children.map((child) => (child.nullable ? nullData : blankData)(child.type, length));
      return structData(type, length, children, validity);
    }
    case 'dictionary': {
      const { indices, dictionary } = type as Dictionary;
      const values = blankData(dictionary, validity || length === 0 ? 0 : 1);
      return dictionaryData(type, blankData(indices, length, validity), values);
    }
  }
}

function assemble(
  type: DataType,
  length: number,
  validity: Uint8Array | undefined,
  offsets: Int32Array | BigInt64Array | undefined,
  values: ArrayBufferView | undefined,
  children: Data[],
): Data {
  if (validity) requireSize(type, 'bytes of validity', validity.length, bitmapBytes(length));
  const nullCount = validity ? length - countSetBits(validity, 0, length) : 0;
  const bitmap = validity && nullCount > 0 ? validity.subarray(0, bitmapBytes(length)) : NO_VALIDITY;
  return new Data(type, 0, length, nullCount, [offsets, values, bitmap], children);
}

function exactOffsets(type: DataType, length: number, offsets: Offsets | BigInt64Array): Offsets | BigInt64Array {
  if (offsets.length === length + 1) return offsets;
  if (length === 0) return new Int32Array(1);
  requireSize(type, 'offsets', offsets.length, length + 1);
  return offsets.subarray(0, length + 1);
}

function requireSize(type: DataType, what: string, found: number, needed: number): void {
  if (found < needed) throw corrupt(`A ${typeName(type)} column needs ${needed} ${what}, but has ${found}`);
}

function requireChildLength(type: DataType, child: Data, needed: number): void {
  if (child.length === needed) return;
  throw corrupt(`A ${typeName(type)} column needs ${needed} child values, but has ${child.length}`);
}
