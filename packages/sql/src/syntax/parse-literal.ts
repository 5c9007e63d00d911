import * as types from '../types/sql-type.js';
import { INTERVAL_UNITS, type IntervalType, type IntervalUnit, type SqlType } from '../types/sql-type.js';
import type { Literal } from './ast.js';
import { type Cursor, notAllowed, notSupported } from './cursor.js';
import { parseIntervalFields } from './parse-type.js';

type Value = Pick<Literal, 'type' | 'value'>;

const SUFFIXES: Readonly<Record<string, SqlType>> = {
  y: types.TINYINT,
  s: types.SMALLINT,
  l: types.BIGINT,
  f: types.FLOAT,
  d: types.DOUBLE,
};
const TYPED: ReadonlyMap<string, SqlType> = new Map([
  ['DATE', types.DATE],
  ['TIMESTAMP', types.TIMESTAMP],
  ['TIMESTAMP_LTZ', types.TIMESTAMP],
  ['TIMESTAMP_NTZ', types.TIMESTAMP_NTZ],
  ['X', types.BINARY],
]);
/** Each unit's field, and its size in months or microseconds. */
const UNITS: ReadonlyMap<string, readonly [IntervalUnit, bigint]> = new Map([
  ['YEAR', ['year', 12n]],
  ['MONTH', ['month', 1n]],
  ['WEEK', ['day', 604_800_000_000n]],
  ['DAY', ['day', 86_400_000_000n]],
  ['HOUR', ['hour', 3_600_000_000n]],
  ['MINUTE', ['minute', 60_000_000n]],
  ['SECOND', ['second', 1_000_000n]],
  ['MILLISECOND', ['second', 1000n]],
  ['MICROSECOND', ['second', 1n]],
]);

/** Undefined if no literal comes next. */
export function parseLiteral(cursor: Cursor): Literal | undefined {
  const { start } = cursor;
  const value = parseValue(cursor);
  return value && { kind: 'literal', type: value.type, value: value.value, start, end: cursor.since(start).end };
}

function parseValue(cursor: Cursor): Value | undefined {
  const [{ type, key, start }, following] = [cursor.peek(), cursor.peek(1)];
  const invalid = (what: string): never => {
    throw cursor.error(
      `${cursor.text.slice(start, cursor.since(start).end).slice(0, 60)} is not a valid ${what}`,
      start,
    );
  };
  if (type === 'string') return { type: types.STRING, value: cursor.string() };
  if (type === 'number' || (key === '-' && following.type === 'number'))
    return numberOf((cursor.take('-') ?? '') + cursor.next().text.toLowerCase()) ?? invalid('number of its type');
  if (cursor.accept('NULL')) return { type: types.VOID, value: null };
  if (cursor.accept('TRUE', 'FALSE')) return { type: types.BOOLEAN, value: key.toLowerCase() };
  if (key === 'INTERVAL' && (seesAmount(cursor, 1) || following.type === 'string')) {
    cursor.next();
    return parseInterval(cursor) ?? invalid('interval');
  }
  if (following.type !== 'string') return undefined;
  if (key === 'TIME') throw notSupported('The type TIME');
  const typed = TYPED.get(key);
  if (typed === undefined) return undefined;
  cursor.next();
  const value = cursor.string();
  if (key !== 'X') return { type: typed, value };
  return /^[\da-f]*$/i.test(value) ? { type: typed, value: value.length % 2 ? `0${value}` : value } : invalid('binary');
}

function numberOf(text: string): Value | undefined {
  const [, value, suffix = ''] = /^(.*?)(bd|[lsyfd])?$/.exec(text) ?? [];
  const isWhole = /^-?\d+$/.test(value);
  const fits = (bits: number): boolean =>
    isWhole && value.length < 40 && BigInt.asIntN(bits, BigInt(value)) === BigInt(value);
  const type: SqlType | undefined =
    SUFFIXES[suffix] ?? (suffix === '' && value.includes('e') ? types.DOUBLE : undefined);
  if (type !== undefined) {
    const magnitude = type.kind === 'float' ? Math.fround(Number(value)) : Number(value);
    const valid = types.isInteger(type) ? fits(types.INTEGER_BITS[type.kind]) : Number.isFinite(magnitude);
    return valid ? { type, value } : undefined;
  }
  if (suffix === '' && fits(64)) return { type: fits(32) ? types.INT : types.BIGINT, value: String(BigInt(value)) };
  const [, sign, whole, fraction = '', exponent = '0'] = /^(-?)(\d*)(?:\.(\d*))?(?:e(.+))?$/.exec(value) ?? [];
  const shift = fraction.length - Number(exponent);
  if (Math.abs(shift) > types.MAX_PRECISION) return undefined;
  const scale = Math.max(0, shift);
  const digits = (whole + fraction + '0'.repeat(scale - shift)).replace(/^0+/, '');
  if (digits.length > types.MAX_PRECISION) return undefined;
  const padded = digits.padStart(scale + 1, '0');
  const plain = scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
  return { type: types.decimal(Math.max(digits.length, scale, 1), scale), value: sign + plain };
}

function unitOf(word: string): readonly [IntervalUnit, bigint] | undefined {
  return UNITS.get(word.toUpperCase().replace(/S$/, ''));
}

/** Whether a signed number or string, and then a unit, come `ahead`. */
function seesAmount(cursor: Cursor, ahead: number): boolean {
  const at = ahead + Number(['+', '-'].includes(cursor.peek(ahead).key));
  return ['number', 'string'].includes(cursor.peek(at).type) && unitOf(cursor.peek(at + 1).key) !== undefined;
}

/** Reads `1 day 2 hours`. */
export function intervalOfText(text: string): Value | undefined {
  const words = text
    .trim()
    .replace(/^interval\s+/i, '')
    .replace(/([+-])\s+/g, '$1');
  return sumOfUnits(words.split(/\s+/));
}

function parseInterval(cursor: Cursor): Value | undefined {
  if (!seesAmount(cursor, 0)) return intervalOfText(cursor.string());
  const words: string[] = [];
  while (seesAmount(cursor, 0)) {
    const amount = (cursor.take('-', '+') === '-' ? '-' : '') + cursor.next().text.trim();
    const signed = amount
      .replace(/^--/, '')
      .replace(/^-\+/, '-')
      .replace(/^([+-]?)\s+/, '$1');
    if (words.length === 0 && cursor.peek(1).key === 'TO') {
      const type = parseIntervalFields(cursor);
      return type && fromFields(signed, type);
    }
    words.push(signed, cursor.next().text);
  }
  return sumOfUnits(words);
}

/** Reads `1 02:03` as `1 day 02 hour 03 minute`. */
function fromFields(text: string, { from, to }: IntervalType): Value | undefined {
  const units = INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(from), INTERVAL_UNITS.indexOf(to) + 1);
  const amounts = text.replace(/^[+-]/, '').split(/[- :]/);
  const limits: Partial<Record<IntervalUnit, number>> = { month: 12, hour: 24, minute: 60, second: 60 };
  if (amounts.length !== units.length || units.some((unit, at) => at > 0 && Number(amounts[at]) >= (limits[unit] ?? 0)))
    return undefined;
  return sumOfUnits(units.flatMap((unit, at) => [(text.startsWith('-') ? '-' : '') + amounts[at], unit]));
}

/** `words` are amounts and units in turn. Months and days do not mix. */
function sumOfUnits(words: readonly string[]): Value | undefined {
  let [total, first, last] = [0n, 5, 0];
  for (let at = 0; at < words.length; at += 2) {
    const [, sign, whole, fraction] = /^([+-]?)(?=\.?\d)(\d{0,19})(?:\.(\d{0,9}))?$/.exec(words[at]) ?? [];
    const [field, size] = unitOf(words[at + 1] ?? '') ?? [];
    if (whole === undefined || !field || !size || (fraction && size !== 1_000_000n)) return undefined;
    total += (sign === '-' ? -1n : 1n) * (BigInt(whole) * size + BigInt((fraction ?? '').padEnd(6, '0').slice(0, 6)));
    [first, last] = [Math.min(first, INTERVAL_UNITS.indexOf(field)), Math.max(last, INTERVAL_UNITS.indexOf(field))];
  }
  if (first < 2 !== last < 2) throw notAllowed('An interval that mixes years or months with days or less');
  if (BigInt.asIntN(first < 2 ? 32 : 64, total) !== total) return undefined;
  return {
    type: { kind: first < 2 ? 'months' : 'duration', from: INTERVAL_UNITS[first], to: INTERVAL_UNITS[last] },
    value: String(total),
  };
}
