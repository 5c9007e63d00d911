// The SDK takes some values that Pennon refuses, such as milliseconds for any timestamp. Those that lose nothing are converted.
import { isPennonError } from '@pennon/core';
import { type Decimal, type Field, type Int, type Timestamp, TimeUnit, Type } from 'apache-arrow';
import { invalid, notOffered } from '../common/errors.js';
import { isBlobField } from './fields.js';
import { tagOf } from './inference.js';

type Row = Record<string, unknown>;

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Most rows need no converting, so they are first written as they are. A write that is refused commits nothing. */
export async function writeLeniently<T>(
  rows: readonly Row[],
  fields: readonly Field[],
  write: (rows: Iterable<Row>) => Promise<T>,
): Promise<T> {
  try {
    return await write(rows);
  } catch (error) {
    if (!isPennonError(error, 'InvalidInput')) throw error;
    return write({ [Symbol.iterator]: () => coercedRows(rows, fields) });
  }
}

export function* coercedRows(rows: readonly Row[], fields: readonly Field[]): Generator<Row> {
  for (const [at, row] of rows.entries()) yield coercedMembers(row, fields, '', at);
}

function coercedMembers(object: Row, fields: readonly Field[], prefix: string, row: number): Row {
  if (typeof object !== 'object' || object === null) return object;
  const given = new Set(Object.keys(object));
  const members: [string, unknown][] = [];
  for (const field of fields) {
    const { name, nullable } = field;
    const value = given.delete(name) ? object[name] : undefined;
    if (value === undefined && !nullable)
      throw invalid(`Append with different schema: row ${row} lacks '${prefix}${name}', which is not nullable`);
    if (value !== undefined) members.push([name, coerced(value, field, prefix + name, row)]);
  }
  const unknown = [...given].find((name) => object[name] !== undefined);
  if (unknown !== undefined) throw invalid(`Found field not in schema: ${prefix}${unknown} at row ${row}`);
  return Object.fromEntries(members);
}

/** A value that still does not fit is left for the write to refuse. */
export function coerced(value: unknown, field: Field, path: string, row: number): unknown {
  if (value === null || value === undefined) {
    if (field.nullable) return null;
    throw invalid(`Column '${path}' is declared as non-nullable but contains null values, first in row ${row}`);
  }
  if (isBlobField(field)) return blobBytes(value);
  const { type } = field;
  const isList = type.children?.length === 1 && type.typeId !== Type.Struct && type.typeId !== Type.Map;
  if (isList && typeof value === 'object' && Symbol.iterator in value && !ArrayBuffer.isView(value))
    return Array.from(value as Iterable<unknown>, (item) => coerced(item, type.children[0], `${path}[]`, row));
  switch (type.typeId) {
    case Type.Struct:
      return coercedMembers(value as Row, type.children, `${path}.`, row);
    case Type.Dictionary:
      return coerced(value, field.clone({ type: type.dictionary }), path, row);
    case Type.Utf8:
    case Type.LargeUtf8:
      return ['number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : value;
    case Type.Int:
    case Type.Float:
      if (tagOf(value) === 'Date' && !Number.isNaN(Number(value))) return Number(value);
      if (typeof value !== 'string' || !NUMBER.test(value)) return value;
      return (type as Int).bitWidth === 64 && /^-?\d+$/.test(value) ? BigInt(value) : Number(value);
    case Type.Bool:
      return value === 0 || value === 1 ? value === 1 : value;
    case Type.Date:
      return Number.isInteger(value) ? new Date(value as number) : value;
    case Type.Timestamp:
      return Number.isFinite(value) ? instantOf(value as number, type) : value;
    case Type.Decimal:
      return tagOf(value) === 'Uint32Array' ? decimalText(value as Uint32Array, type) : value;
    default:
      return value;
  }
}

function instantOf(milliseconds: number, { unit }: Timestamp): unknown {
  if (unit < TimeUnit.MICROSECOND) return Number.isInteger(milliseconds) ? new Date(milliseconds) : milliseconds;
  const perMillisecond = unit === TimeUnit.MICROSECOND ? 1e3 : 1e6;
  const whole = Math.floor(milliseconds);
  return BigInt(whole) * BigInt(perMillisecond) + BigInt(Math.round((milliseconds - whole) * perMillisecond));
}

/** Arrow gives a decimal as the words of its unscaled value, lowest first. */
function decimalText(words: Uint32Array, { scale }: Decimal): string {
  const bits = words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
  return `${BigInt.asIntN(words.length * 32, bits)}e${-scale}`;
}

function blobBytes(value: unknown): unknown {
  const { data, uri } = typeof value === 'string' ? { data: undefined, uri: value } : (value as Row);
  if (uri !== undefined && uri !== null) throw notOffered('Writing a blob as a URI', 'Give its bytes');
  return data ?? value;
}
