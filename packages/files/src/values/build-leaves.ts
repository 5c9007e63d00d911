import {
  allocateBitmap,
  bytesOf,
  fitsPrecision,
  fixedWidthData,
  isText,
  isUuid,
  numberToHalf,
  parseDecimal,
  rescaleDecimal,
  setBit,
  typeName,
  variableData,
  writeDecimal,
} from '@pennon/core/internal/arrow';
import {
  type Data,
  DataType,
  type Date_,
  DateUnit,
  type Decimal,
  type FixedSizeBinary,
  type Float,
  Precision,
  type Timestamp,
} from 'apache-arrow';
import { LosslessNumber } from 'lossless-json';
import { quoted } from '../input-file.js';
import { daysOf, readDate } from './dates.js';
import { jsonText } from './json.js';
import { fitsDouble, isCode, pointOfSimpleNumber, readNonFinite, readNumeral } from './numbers.js';
import type { Shape } from './shape.js';
import { isMissingMarker, readBoolean } from './words.js';

/** Takes cells, which are strings, or JSON values. */
export type Builder = (values: readonly unknown[]) => Data;

/** Stands where a null struct or list leaves a gap in its children, which even a field without nulls accepts. */
export const UNDER_NULL = Symbol('under null');

export class BadValue extends Error {
  constructor(
    readonly index: number,
    problem: string,
    /** The path to the value within its column. */
    readonly within = '',
  ) {
    super(problem);
  }
}

const SECONDS_PER_DAY = 86_400;

export function isNull(value: unknown): boolean {
  return value === null || value === undefined || value === UNDER_NULL;
}

/** In a delimited file, `""` is empty text in such a column, and null in any other. */
export function takesEmptyText(type: DataType): boolean {
  return isText(DataType.isDictionary(type) ? type.dictionary : type);
}

export function misfit(index: number, value: unknown, type: DataType): BadValue {
  const text = textOf(value);
  return new BadValue(index, `${quoted(text)} does not fit the type ${typeName(type)}${hintFor(text, type)}`);
}

function hintFor(text: string, type: DataType): string {
  if (DataType.isDate(type) || DataType.isTimestamp(type)) {
    if (/^\d{5}(?:[.,]\d+)?$/.test(text))
      return ". It looks like a spreadsheet's serial number: format the cells as dates";
    return DataType.isTimestamp(type) && readDate(text) ? ': check its day and month, precision and time zone' : '';
  }
  if (type.children?.length && /[\s,]\.\.\.[\s,]/.test(text))
    return '. NumPy left out its middle when it printed it: write the lists with tolist(), or as Parquet';
  if (DataType.isBinary(type) || DataType.isLargeBinary(type)) return '. Bytes are written in hexadecimal, as 0x00ff';
  const numeric = DataType.isInt(type) || DataType.isFloat(type) || DataType.isDecimal(type);
  return numeric && isCode(text) ? ', which would drop its leading zero or plus. --type COLUMN=TYPE allows that' : '';
}

/** With `declared`, the user has named the type, so `007` is meant as a number. */
export function leafBuilder(type: DataType, shape: Shape, declared: boolean): Builder | undefined {
  const plainOf = (value: unknown): string | undefined => {
    if (typeof value !== 'string')
      return typeof value === 'number' || value instanceof LosslessNumber ? String(value) : undefined;
    const point = pointOfSimpleNumber(value);
    if (point === value.length || (point !== -1 && shape.decimal === '.')) return value;
    return declared || !isCode(value) ? readNumeral(value, shape.decimal)?.plain : undefined;
  };
  if (DataType.isUtf8(type) || DataType.isLargeUtf8(type)) return (values) => buildText(type, values);
  if (DataType.isBinary(type) || DataType.isLargeBinary(type)) return (values) => buildBinary(type, values);
  if (DataType.isFixedSizeBinary(type) && !isUuid(type)) return (values) => buildFixedBytes(type, values);
  if (DataType.isDuration(type)) return (values) => buildIntegers(type, values, plainOf);
  if (DataType.isBool(type)) return (values) => buildBooleans(type, values);
  if (DataType.isInt(type)) return (values) => buildIntegers(type, values, plainOf);
  if (DataType.isFloat(type)) return (values) => buildFloats(type, values, plainOf, declared);
  if (DataType.isDecimal(type)) return (values) => buildDecimals(type, values, plainOf);
  if (DataType.isDate(type)) return (values) => buildDates(type, values, shape);
  return DataType.isTimestamp(type) ? (values) => buildTimestamps(type, values, shape) : undefined;
}

type PlainOf = (value: unknown) => string | undefined;

/** `store` keeps one value in `output`, or declines it. A declined value is null if it marks a missing one. */
function fill(
  type: DataType,
  values: readonly unknown[],
  output: ArrayBufferView,
  store: (value: unknown, row: number) => boolean,
): Data {
  const validity = allocateBitmap(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (isNull(value)) continue;
    if (store(value, row)) setBit(validity, row);
    else if (typeof value !== 'string' || !(isMissingMarker(value) || Number.isNaN(readNonFinite(value)))) {
      throw misfit(row, value, type);
    }
  }
  return fixedWidthData(type, values.length, bytesOf(output), validity);
}

function buildBooleans(type: DataType, values: readonly unknown[]): Data {
  const bits = allocateBitmap(values.length);
  return fill(type, values, bits, (value, row) => {
    const text = textOf(value);
    const flag = text === '1' || text === '0' ? text === '1' : readBoolean(text);
    if (flag) setBit(bits, row);
    return flag !== undefined;
  });
}

function buildIntegers(type: DataType, values: readonly unknown[], plainOf: PlainOf): Data {
  const { bitWidth, isSigned } = DataType.isInt(type) ? type : { bitWidth: 64, isSigned: true };
  const bytes = new DataView(new ArrayBuffer((values.length * bitWidth) / 8));
  const [least, limit] = isSigned ? [-(2 ** (bitWidth - 1)), 2 ** (bitWidth - 1)] : [0, 2 ** bitWidth];
  return fill(type, values, bytes, (value, row) => {
    const plain = plainOf(value);
    if (plain === undefined) return false;
    const integer = plain.length <= 15 && !/e/i.test(plain) ? Number(plain) : unscaledOf(plain, 0);
    if (integer === undefined || integer < least || integer >= limit) return false;
    if (typeof integer === 'number' && !Number.isInteger(integer)) return false;
    storeInteger(bytes, row, bitWidth, integer);
    return true;
  });
}

function storeInteger(bytes: DataView, row: number, bitWidth: number, integer: number | bigint): void {
  if (bitWidth === 8) bytes.setInt8(row, Number(integer));
  else if (bitWidth === 16) bytes.setInt16(row * 2, Number(integer), true);
  else if (bitWidth === 32) bytes.setInt32(row * 4, Number(integer), true);
  else bytes.setBigInt64(row * 8, BigInt(integer), true);
}

function buildFloats(type: Float, values: readonly unknown[], plainOf: PlainOf, declared: boolean): Data {
  const half = type.precision === Precision.HALF;
  const floats = new (half ? Uint16Array : type.precision === Precision.SINGLE ? Float32Array : Float64Array)(
    values.length,
  );
  const overflow = [65_520, 3.4028235677973366e38, Number.POSITIVE_INFINITY][type.precision];
  const numberOf = (value: unknown): number | undefined => {
    if (typeof value === 'number') return value;
    const plain = plainOf(value);
    if (plain === undefined) return typeof value === 'string' ? readNonFinite(value) : undefined;
    const number = Number(plain);
    // Rounding a fraction is what a float column is for. Rounding an id is not.
    const lost =
      !Number.isFinite(number) || (!declared && Math.abs(number) > Number.MAX_SAFE_INTEGER && !fitsDouble(plain));
    return lost ? undefined : number;
  };
  return fill(type, values, floats, (value, row) => {
    const number = numberOf(value);
    if (number === undefined || (Number.isFinite(number) && Math.abs(number) >= overflow)) return false;
    floats[row] = half ? numberToHalf(number) : number;
    return true;
  });
}

function buildDecimals(type: Decimal, values: readonly unknown[], plainOf: PlainOf): Data {
  const words = new BigInt64Array((values.length * type.bitWidth) / 64);
  return fill(type, values, words, (value, row) => {
    const unscaled = unscaledOf(plainOf(value) ?? '', type.scale);
    if (unscaled === undefined || !fitsPrecision(unscaled, type.precision)) return false;
    writeDecimal(words, row, type.bitWidth, unscaled);
    return true;
  });
}

function unscaledOf(plain: string, scale: number): bigint | undefined {
  const decimal = parseDecimal(plain);
  return decimal && rescaleDecimal(decimal.unscaled, decimal.scale, scale);
}

function buildDates(type: Date_, values: readonly unknown[], shape: Shape): Data {
  const output = type.unit === DateUnit.DAY ? new Int32Array(values.length) : new BigInt64Array(values.length);
  return fill(type, values, output, (value, row) => {
    const date = typeof value === 'string' ? readDate(value) : undefined;
    const days = date && daysOf(date, shape.dateOrder);
    if (days === undefined || date?.clock?.seconds || date?.clock?.nanos) return false;
    if (output instanceof Int32Array) output[row] = days;
    else output[row] = BigInt(days * SECONDS_PER_DAY * 1000);
    return true;
  });
}

export function isUtcZone(zone: string): boolean {
  return /^(?:(?:etc\/)?utc|z|[+-]00:?00)$/i.test(zone);
}

function buildTimestamps(type: Timestamp, values: readonly unknown[], shape: Shape): Data {
  const output = new BigInt64Array(values.length);
  const perSecond = 1000n ** BigInt(type.unit);
  const nanosPerUnit = 1000 ** (3 - type.unit);
  const isUtc = isUtcZone(type.timezone ?? '');
  return fill(type, values, output, (value, row) => {
    const date = typeof value === 'string' ? readDate(value) : undefined;
    const days = date && daysOf(date, shape.dateOrder);
    const { seconds = 0, nanos = 0, offsetMinutes } = date?.clock ?? {};
    // A local time and an instant only convert where both are in UTC.
    const zoneAgrees = type.timezone ? isUtc || offsetMinutes !== undefined : !offsetMinutes;
    if (days === undefined || !zoneAgrees || nanos % nanosPerUnit !== 0) return false;
    const count = BigInt(days * SECONDS_PER_DAY + seconds) * perSecond + BigInt(nanos / nanosPerUnit);
    output[row] = count;
    return output[row] === count;
  });
}

function buildText(type: DataType, values: readonly unknown[]): Data {
  const validity = allocateBitmap(values.length);
  const offsets = new Int32Array(values.length + 1);
  const texts = values.map((value, row) => {
    const text = isNull(value) ? '' : textOf(value);
    if (!isNull(value)) setBit(validity, row);
    offsets[row + 1] = offsets[row] + text.length;
    return text;
  });
  const joined = texts.join('');
  const bytes = Buffer.from(joined);
  // Lengths in characters are lengths in bytes only for ASCII.
  if (bytes.length !== joined.length) {
    for (let row = 0; row < texts.length; row++) offsets[row + 1] = offsets[row] + utf8Length(texts[row], row);
  }
  return variableData(type, values.length, offsets, bytes, validity);
}

function utf8Length(text: string, row: number): number {
  let length = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x80) continue;
    length += code < 0x800 ? 1 : 2;
    if (code < 0xd800 || code > 0xdfff) continue;
    if ((text.codePointAt(i++) ?? 0) <= 0xffff) throw new BadValue(row, 'the text holds half of a surrogate pair');
  }
  return length;
}

function buildBinary(type: DataType, values: readonly unknown[]): Data {
  const validity = allocateBitmap(values.length);
  const offsets = new Int32Array(values.length + 1);
  const digits = values.map((value, row) => {
    const text = isNull(value) ? '0x' : textOf(value);
    if (!/^0x[\da-f]*$/i.test(text) || text.length % 2 === 1) throw misfit(row, value, type);
    if (!isNull(value)) setBit(validity, row);
    offsets[row + 1] = offsets[row] + text.length / 2 - 1;
    return text.slice(2);
  });
  return variableData(type, values.length, offsets, Buffer.from(digits.join(''), 'hex'), validity);
}

function buildFixedBytes(type: FixedSizeBinary, values: readonly unknown[]): Data {
  const bytes = Buffer.alloc(values.length * type.byteWidth);
  return fill(type, values, bytes, (value, row) => {
    const digits = /^0x([\da-f]*)$/i.exec(textOf(value))?.[1];
    return digits?.length === 2 * type.byteWidth && bytes.write(digits, row * type.byteWidth, 'hex') >= 0;
  });
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : jsonText(value);
}
