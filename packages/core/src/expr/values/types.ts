import {
  Bool,
  type DataType,
  type Date_,
  DateDay,
  DateUnit,
  Decimal,
  type Dictionary,
  Field,
  type Float,
  Float32,
  Float64,
  type Int,
  Int32,
  Int64,
  LargeBinary,
  List,
  Null,
  Precision,
  type Timestamp,
  TimeUnit,
  Type,
  Utf8,
} from 'apache-arrow';
import { bitWidthOf } from '../../arrow/data.js';
import { powerOfTen } from '../../arrow/decimal.js';
import { halfToNumber, numberToHalf } from '../../arrow/half-float.js';
import { NANOS_PER_DAY, NANOS_PER_UNIT } from '../../arrow/temporal.js';
import { typeName } from '../../arrow/type-name.js';
import { metadataFor } from '../../arrow/uuid.js';
import { unsupported } from '../../errors.js';
import { type Exact, exact } from './exact.js';

export const NULL: DataType = new Null();
export const BOOLEAN: DataType = new Bool();
export const INT32: DataType = new Int32();
export const INT64: DataType = new Int64();
export const FLOAT32: DataType = new Float32();
export const FLOAT64: DataType = new Float64();
export const TEXT: DataType = new Utf8();
/** Stands for the text of a JSON column, which has one spelling for each value. */
export const JSON_TEXT: DataType = new Utf8();
/** A JSON value as it is stored. Only the JSON functions take one. */
export const JSONB: DataType = new LargeBinary();
export const DATE: DataType = new DateDay();
export const MAX_PRECISION = 76;

const KINDS = [
  ['null', Type.Null],
  ['boolean', Type.Bool],
  ['integer', Type.Int],
  ['decimal', Type.Decimal],
  ['float', Type.Float],
  ['text', Type.Utf8, Type.LargeUtf8],
  ['binary', Type.Binary, Type.LargeBinary, Type.FixedSizeBinary],
  ['date', Type.Date],
  ['timestamp', Type.Timestamp],
  ['time', Type.Time],
  ['duration', Type.Duration],
  ['months', Type.Interval],
  ['list', Type.List, Type.LargeList, Type.FixedSizeList],
  ['struct', Type.Struct],
  ['map', Type.Map],
] as const;

/** What a type means to SQL, whatever its width and layout. */
export type Kind = (typeof KINDS)[number][0];

const KIND_BY_ID = new Map<Type, Kind>(KINDS.flatMap(([kind, ...ids]) => ids.map((id) => [id, kind] as const)));

export function kindOf(type: DataType): Kind {
  const kind = KIND_BY_ID.get(type.typeId);
  if (kind === undefined) throw unsupported(`Expressions cannot use the type ${typeName(type)}`);
  return kind;
}

export function isKind(type: DataType, ...kinds: Kind[]): boolean {
  return kinds.includes(kindOf(type));
}

export function isNumeric(type: DataType): boolean {
  return isKind(type, 'integer', 'decimal', 'float');
}

/** Exact types of one family differ only in their unit, so they compare and convert by scaling. */
export function familyOf(type: DataType): 'number' | 'instant' | 'time' | 'duration' | undefined {
  const kind = kindOf(type);
  if (kind === 'integer' || kind === 'decimal') return 'number';
  if (kind === 'date' || kind === 'timestamp') return 'instant';
  return kind === 'time' || kind === 'duration' ? kind : undefined;
}

/** Expressions see through a dictionary to its values. */
export function valueTypeOf(type: DataType): DataType {
  return type.typeId === Type.Dictionary ? (type as Dictionary).dictionary : type;
}

export function typeOfField({ type, metadata }: Field): DataType {
  return type.typeId === Type.Utf8 && metadata.get('ARROW:extension:name') === 'arrow.json'
    ? JSON_TEXT
    : valueTypeOf(type);
}

export function childTypeOf(type: DataType, index = 0): DataType {
  return typeOfField(type.children[index]);
}

export function listOf(item: DataType): DataType {
  return new List(new Field('item', item, true, metadataFor(item)));
}

export function decimalOf(precision: number, scale: number): DataType {
  const digits = Math.min(Math.max(precision, scale, 1), MAX_PRECISION);
  if (scale > digits) throw unsupported(`The result would have more than ${digits} decimals; CAST a part to DOUBLE`);
  return new Decimal(scale, digits, digits > 38 ? 256 : 128);
}

export function scaleOf(type: DataType): number {
  return type.typeId === Type.Decimal ? (type as Decimal).scale : 0;
}

/** The most digits before the decimal point of an integer or decimal type. */
export function wholeDigitsOf(type: DataType): number {
  if (type.typeId === Type.Decimal) return (type as Decimal).precision - scaleOf(type);
  return String(rangeOf(type)[1]).length;
}

export function zoneOf(type: DataType): string | undefined {
  return (type.typeId === Type.Timestamp && (type as Timestamp).timezone) || undefined;
}

export function nanosPerTick(type: DataType): bigint {
  if (type.typeId !== Type.Date) return NANOS_PER_UNIT[(type as Timestamp).unit];
  return (type as Date_).unit === DateUnit.DAY ? NANOS_PER_DAY : NANOS_PER_UNIT[TimeUnit.MILLISECOND];
}

/** A value of `from` times `up`, over `down`, is in the unit of `to`. One of the two is 1. */
export function ratioOf(from: DataType, to: DataType): { up: Exact; down: Exact } {
  if (familyOf(from) === 'number') return ratioOfScales(scaleOf(from), scaleOf(to));
  const [a, b] = [nanosPerTick(from), nanosPerTick(to)];
  return a >= b ? { up: exact(a / b), down: 1 } : { up: 1, down: exact(b / a) };
}

export function ratioOfScales(from: number, to: number): { up: Exact; down: Exact } {
  const factor = exact(powerOfTen(Math.abs(to - from)));
  return to >= from ? { up: factor, down: 1 } : { up: 1, down: factor };
}

/** The least and greatest integer that the bits of an exact type can hold. */
export function storedRangeOf(type: DataType): [Exact, Exact] {
  const bits = BigInt(bitWidthOf(type) ?? 32);
  if (type.typeId === Type.Int && !(type as Int).isSigned) return [0, exact((1n << bits) - 1n)];
  return [exact(-(1n << (bits - 1n))), exact((1n << (bits - 1n)) - 1n)];
}

/** The least and greatest valid value of an exact type. */
export function rangeOf(type: DataType): [Exact, Exact] {
  if (type.typeId !== Type.Decimal) return storedRangeOf(type);
  const greatest = powerOfTen((type as Decimal).precision) - 1n;
  return [exact(-greatest), exact(greatest)];
}

/** Rounds a double to the nearest value of a float type. */
export function rounderOf(type: DataType): (value: number) => number {
  const { precision } = type as Float;
  if (precision === Precision.HALF) return (value) => halfToNumber(numberToHalf(value));
  return precision === Precision.SINGLE ? Math.fround : (value) => value;
}
