import { type Data, type Decimal, type Time, type Timestamp, TimeUnit, Type } from 'apache-arrow';
import { isAscii, textBytesOf } from '../platform/bytes.js';
import { countSetBits, getBit } from './bitmap.js';
import { byteWidthOf, type ColumnBatch, dictionaryValuesOf, validityOf } from './data.js';
import { decimalReader, formatDecimal } from './decimal.js';
import { decodeDictionary, dictionaryCodesOf } from './dictionary.js';
import { int64sToNumbers, isNumeric, type NumericArray, numericValuesOf } from './numbers.js';
import { offsetsOf } from './offsets.js';
import { floorDivide, formatDate, formatTime, formatTimestamp, MILLIS_PER_DAY } from './temporal.js';
import { NANOS_PER_MILLI, nanosPerStepOf } from './temporal-types.js';
import { isText } from './types.js';
import { formatUuid, isUuid } from './uuid.js';

/** A row as a plain object, with a key for each column. */
export type Row = Record<string, unknown>;

interface ValueOptions {
  /** Timestamps that are finer than a `Date` come as exact ISO text. */
  readonly lossless?: boolean;
}

/** Neighbouring values are cut from one copy of this size, which is all that a value that is kept can hold on to. */
const BLOCK_BYTES = 32 * 1024;
/** The range of a `Date`. */
const MAX_DATE_MILLIS = 8.64e15;

/** No value shares memory with `batch`, which may be cached. */
export function toRows(fields: readonly { name: string }[], batch: ColumnBatch, options: ValueOptions = {}): Row[] {
  // Copies of one object all have its shape, and `__proto__` in it is an ordinary key.
  const template: Row = Object.fromEntries(fields.map(({ name }) => [name, null]));
  const rows = tabulate(batch.length, () => ({ ...template }));
  fields.forEach(({ name }, index) => {
    const values = toValues(batch.columns[index], options);
    for (let row = 0; row < rows.length; row++) rows[row][name] = values[row];
  });
  return rows;
}

export function toValues(data: Data, options: ValueOptions = {}): unknown[] {
  const values = storedValues(data, options);
  const validity = validityOf(data);
  if (validity) for (let row = 0; row < values.length; row++) if (!getBit(validity, row)) values[row] = null;
  return values;
}

/** What lies in each row, null or not. */
function storedValues(data: Data, options: ValueOptions): unknown[] {
  const { length, type } = data;
  switch (type.typeId) {
    case Type.Null:
      return new Array(length).fill(null);
    case Type.Bool:
      return tabulate(length, (row) => getBit(data.values, row));
    case Type.Decimal: {
      const unscaledAt = decimalReader(data);
      return tabulate(length, (row) => formatDecimal(unscaledAt(row), (type as Decimal).scale));
    }
    case Type.Date:
    case Type.Timestamp:
      return instantValues(data, options);
    case Type.Time:
      return tabulate(length, (row) => formatTime(data.values[row], (type as Time).unit));
    case Type.Utf8:
    case Type.LargeUtf8:
      return textValues(data);
    case Type.Binary:
    case Type.LargeBinary: {
      const offsets = offsetsOf(data);
      return cutCopies(data.values, length, (row) => offsets[row]);
    }
    case Type.FixedSizeBinary: {
      if (isUuid(type)) return tabulate(length, (row) => formatUuid(data.values, row));
      const width = byteWidthOf(type);
      return cutCopies(data.values, length, (row) => row * width);
    }
    case Type.List:
    case Type.LargeList: {
      const [offsets, items] = [offsetsOf(data), toValues(data.children[0], options)];
      return tabulate(length, (row) => items.slice(offsets[row], offsets[row + 1]));
    }
    case Type.FixedSizeList:
      return fixedSizeListValues(data, options);
    case Type.Map:
      return mapValues(data, options);
    case Type.Struct:
      return toRows(type.children, { length, columns: data.children }, options);
    case Type.Dictionary:
      return dictionaryValues(data, options);
    default:
      return copyToArray(numericValuesOf(data));
  }
}

function tabulate<T>(length: number, valueAt: (row: number) => T): T[] {
  const values = new Array<T>(length);
  for (let row = 0; row < length; row++) values[row] = valueAt(row);
  return values;
}

function copyToArray(source: NumericArray): unknown[] {
  const values = new Array<unknown>(source.length);
  for (let row = 0; row < source.length; row++) values[row] = source[row];
  return values;
}

/** Calls `visit` for runs of rows that span at most `blockSize`, or for one larger row. */
function forEachBlock(
  length: number,
  startOf: (row: number) => number,
  blockSize: number,
  visit: (first: number, end: number) => void,
): void {
  for (let first = 0, end = 1; first < length; first = end++) {
    const limit = startOf(first) + blockSize;
    while (end < length && startOf(end + 1) <= limit) end++;
    visit(first, end);
  }
}

function textValues(data: Data): string[] {
  const offsets = offsetsOf(data);
  const bytes = textBytesOf(data.values);
  const values = new Array<string>(data.length);
  const decodeBlock = (first: number, end: number): void => {
    const base = offsets[first];
    if (isAscii(bytes.subarray(base, offsets[end]))) {
      const text = bytes.toString('latin1', base, offsets[end]);
      for (let row = first; row < end; row++)
        values[row] = text.substring(offsets[row] - base, offsets[row + 1] - base);
    } else {
      for (let row = first; row < end; row++) values[row] = bytes.toString('utf8', offsets[row], offsets[row + 1]);
    }
  };
  forEachBlock(data.length, (row) => offsets[row], BLOCK_BYTES, decodeBlock);
  return values;
}

/** One typed array for each row, of the items from `startOf(row)` to `startOf(row + 1)`. */
function cutCopies(source: NumericArray, length: number, startOf: (row: number) => number): NumericArray[] {
  const values = new Array<NumericArray>(length);
  const View = source.constructor as new (buffer: ArrayBufferLike, byteOffset: number, length: number) => NumericArray;
  const width = source.BYTES_PER_ELEMENT;
  forEachBlock(length, startOf, BLOCK_BYTES / width, (first, end) => {
    const base = startOf(first);
    const { buffer } = source.slice(base, startOf(end));
    for (let row = first; row < end; row++) {
      values[row] = new View(buffer, (startOf(row) - base) * width, startOf(row + 1) - startOf(row));
    }
  });
  return values;
}

function fixedSizeListValues(data: Data, options: ValueOptions): unknown[] {
  const { length, stride: size } = data;
  const [child] = data.children;
  if (!isNumeric(child.type)) {
    const items = toValues(child, options);
    return tabulate(length, (row) => items.slice(row * size, (row + 1) * size));
  }
  const vectors = cutCopies(numericValuesOf(child), length, (row) => row * size);
  const itemValidity = validityOf(child);
  if (!itemValidity) return vectors;
  // A typed array cannot hold a null.
  return vectors.map((vector, row) => {
    if (countSetBits(itemValidity, row * size, (row + 1) * size) === size) return vector;
    return tabulate(size, (i) => (getBit(itemValidity, row * size + i) ? vector[i] : null));
  });
}

function mapValues(data: Data, options: ValueOptions): Map<unknown, unknown>[] {
  const offsets = offsetsOf(data);
  const [keys, values] = data.children[0].children.map((child) => toValues(child, options));
  return tabulate(data.length, (row) => {
    const map = new Map<unknown, unknown>();
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) map.set(keys[entry], values[entry]);
    return map;
  });
}

function dictionaryValues(data: Data, options: ValueOptions): unknown[] {
  const dictionary = dictionaryValuesOf(data);
  // Rows can share a string, but each needs its own Date or array.
  if (!isText(dictionary.type) || dictionary.length > data.length) return toValues(decodeDictionary(data), options);
  const [entries, codes] = [toValues(dictionary, options), dictionaryCodesOf(data)];
  return tabulate(data.length, (row) => entries[codes[row]]);
}

/** An instant beyond the range of a `Date` comes as text too. */
function instantValues(data: Data, { lossless }: ValueOptions): unknown[] {
  const { length, values, type } = data;
  const nanosPerStep = nanosPerStepOf(type);
  if (values instanceof Int32Array) {
    return tabulate(length, (row) => dateAt(values[row] * MILLIS_PER_DAY) ?? formatDate(values[row]));
  }
  const unit = type.typeId === Type.Date ? TimeUnit.MILLISECOND : (type as Timestamp).unit;
  const textAt = (row: number): string => `${formatTimestamp(values[row], unit)}Z`;
  if (nanosPerStep >= NANOS_PER_MILLI) {
    const [steps, millisPerStep] = [int64sToNumbers(values), Number(nanosPerStep / NANOS_PER_MILLI)];
    return tabulate(length, (row) => dateAt(steps[row] * millisPerStep) ?? textAt(row));
  }
  if (lossless) return tabulate(length, textAt);
  const stepsPerMilli = NANOS_PER_MILLI / nanosPerStep;
  return tabulate(length, (row) => dateAt(Number(floorDivide(values[row], stepsPerMilli))) ?? textAt(row));
}

function dateAt(millis: number): Date | undefined {
  return Math.abs(millis) <= MAX_DATE_MILLIS ? new Date(millis) : undefined;
}
