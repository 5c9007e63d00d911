import { invalidInput, unsupported } from '@pennon/core/adapter';
import {
  allocateBitmap,
  bytesOf,
  checkUtf8,
  fixedWidthData,
  NANOS_PER_UNIT,
  nullData,
  setBit,
  variableData,
  writeDecimal,
} from '@pennon/core/internal/arrow';
import * as arrow from 'apache-arrow';
import { type Data, DataType } from 'apache-arrow';
import type { SchemaElement } from 'hyparquet';
import { bufferOf } from '../source.js';
import { INT96_MISFIT } from './int96.js';

const UNITS = {
  MILLIS: arrow.TimeUnit.MILLISECOND,
  MICROS: arrow.TimeUnit.MICROSECOND,
  NANOS: arrow.TimeUnit.NANOSECOND,
};
const TEXT_ANNOTATIONS: readonly (string | undefined)[] = ['STRING', 'UTF8', 'ENUM', 'JSON'];

/** The Arrow type of a Parquet leaf. `hint` is what an Arrow writer recorded, with what Parquet cannot say. */
export function leafType(element: SchemaElement, hint: DataType | undefined): DataType {
  const type = annotatedType(element) ?? physicalType(element);
  const wanted = hint && DataType.isDictionary(hint) ? hint.dictionary : hint;
  if (DataType.isTimestamp(type) && DataType.isTimestamp(wanted)) {
    return new arrow.Timestamp(element.type === 'INT96' ? wanted.unit : type.unit, wanted.timezone);
  }
  const refines =
    (DataType.isUtf8(type) && DataType.isLargeUtf8(wanted)) ||
    (DataType.isBinary(type) && DataType.isLargeBinary(wanted)) ||
    (DataType.isDecimal(type) && DataType.isDecimal(wanted) && wanted.bitWidth >= 128 && wanted.scale === type.scale) ||
    (element.type === 'INT64' && DataType.isInt(type) && DataType.isDuration(wanted));
  return refines && wanted ? wanted : type;
}

function annotatedType(element: SchemaElement): DataType | undefined {
  const { logical_type: logical, converted_type: converted } = element;
  if (TEXT_ANNOTATIONS.includes(logical?.type ?? converted)) return new arrow.Utf8();
  if (logical?.type === 'DECIMAL' || converted === 'DECIMAL') {
    const { precision = 38, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    return new arrow.Decimal(scale, precision, precision > 38 ? 256 : 128);
  }
  if (logical?.type === 'TIMESTAMP')
    return new arrow.Timestamp(UNITS[logical.unit], logical.isAdjustedToUTC ? 'UTC' : undefined);
  if (logical?.type === 'TIME') return new arrow.Time(UNITS[logical.unit], logical.unit === 'MILLIS' ? 32 : 64);
  if (logical?.type === 'INTEGER') return new arrow.Int(logical.isSigned, logical.bitWidth as 8 | 16 | 32 | 64);
  if (logical?.type === 'FLOAT16') return new arrow.Float16();
  if (logical?.type === 'NULL') return new arrow.Null();
  if ((logical?.type ?? converted) === 'DATE') return new arrow.DateDay();
  return converted && convertedType(converted);
}

/** The annotations of writers that predate logical types. */
function convertedType(converted: string): DataType | undefined {
  const [, kind, detail] = /^(U?INT|TIME|TIMESTAMP)_(\w+)$/.exec(converted) ?? [];
  if (kind === undefined) return undefined;
  if (kind.endsWith('INT')) return new arrow.Int(kind === 'INT', Number(detail) as 8 | 16 | 32 | 64);
  const unit = UNITS[detail as keyof typeof UNITS];
  return kind === 'TIME' ? new arrow.Time(unit, detail === 'MILLIS' ? 32 : 64) : new arrow.Timestamp(unit, 'UTC');
}

function physicalType({ type, type_length: width = 0, name }: SchemaElement): DataType {
  switch (type) {
    case 'BOOLEAN':
      return new arrow.Bool();
    case 'INT32':
      return new arrow.Int32();
    case 'INT64':
      return new arrow.Int64();
    // Spark, its main writer, keeps microseconds, and nanoseconds would not reach its 9999-12-31.
    case 'INT96':
      return new arrow.TimestampMicrosecond();
    case 'FLOAT':
      return new arrow.Float32();
    case 'DOUBLE':
      return new arrow.Float64();
    case 'BYTE_ARRAY':
      return new arrow.Binary();
    case 'FIXED_LEN_BYTE_ARRAY':
      return new arrow.FixedSizeBinary(width);
    default:
      throw unsupported(`The column '${name}' has no Parquet type`);
  }
}

/** `values` are physical: numbers, bigints, booleans or bytes. Those that are not `valid` are null. */
export function leafData(
  element: SchemaElement,
  type: DataType,
  values: ArrayLike<unknown>,
  validity?: Uint8Array,
): Data {
  const { length } = values;
  if (DataType.isNull(type)) return nullData(type, length);
  if (DataType.isBool(type)) return fixedWidthData(type, length, packBits(values), validity);
  if (DataType.isDecimal(type)) return fixedWidthData(type, length, packDecimals(type, values), validity);
  if (element.type === 'BYTE_ARRAY') {
    const offsets = offsetsFor(values as ArrayLike<Uint8Array | null>);
    const bytes = packBytes(values as ArrayLike<Uint8Array | null>, offsets[length], (row) => offsets[row]);
    return checkUtf8(variableData(type, length, offsets, bytes, validity));
  }
  if (element.type === 'FIXED_LEN_BYTE_ARRAY') {
    const width = element.type_length ?? 0;
    const bytes = packBytes(values as ArrayLike<Uint8Array | null>, length * width, (row) => row * width);
    return fixedWidthData(type, length, bytes, validity);
  }
  const counts =
    element.type === 'INT96' && DataType.isTimestamp(type) ? fromNanos(element, type.unit, values) : values;
  return fixedWidthData(type, length, packNumbers(type, counts), validity);
}

function packNumbers(type: DataType, values: ArrayLike<unknown>): Uint8Array {
  const output = new type.ArrayType(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== null && value !== undefined) output[row] = value;
  }
  return bytesOf(output);
}

function packBits(values: ArrayLike<unknown>): Uint8Array {
  const bits = allocateBitmap(values.length);
  for (let row = 0; row < values.length; row++) if (values[row]) setBit(bits, row);
  return bits;
}

function packDecimals({ bitWidth }: arrow.Decimal, values: ArrayLike<unknown>): Uint8Array {
  const words = new BigInt64Array((values.length * bitWidth) / 64);
  for (let row = 0; row < values.length; row++) {
    const value = (values[row] ?? 0) as Uint8Array | number | bigint;
    const unscaled =
      typeof value === 'object'
        ? BigInt.asIntN(value.length * 8, BigInt(`0x0${bufferOf(value).toString('hex')}`))
        : BigInt(value);
    writeDecimal(words, row, bitWidth, unscaled);
  }
  return bytesOf(words);
}

export function offsetsFor(values: ArrayLike<{ readonly length: number } | null | undefined>): Float64Array {
  const offsets = new Float64Array(values.length + 1);
  for (let row = 0; row < values.length; row++) offsets[row + 1] = offsets[row] + (values[row]?.length ?? 0);
  return offsets;
}

function packBytes(values: ArrayLike<Uint8Array | null>, size: number, startOf: (row: number) => number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value) bytes.set(value, startOf(row));
  }
  return bytes;
}

function fromNanos({ name }: SchemaElement, unit: arrow.TimeUnit, values: ArrayLike<unknown>): bigint[] {
  return Array.from(values, (value) => {
    const nanos = (value ?? 0n) as bigint;
    const count = BigInt.asIntN(64, nanos / NANOS_PER_UNIT[unit]);
    if (count * NANOS_PER_UNIT[unit] === nanos) return count;
    throw invalidInput(
      `The INT96 column '${name}' ${INT96_MISFIT}, as it has both nanoseconds and years outside 1677 to 2262`,
    );
  });
}
