// Spark's casts, with ANSI mode on.
import {
  childTypes,
  INTERVAL_UNITS,
  type IntervalType,
  isDatetime,
  isFloating,
  isInteger,
  isInterval,
  type SqlType,
  STRING,
  sameShape,
  typeText,
} from '../types/sql-type.js';
import {
  clockOf,
  formatDate,
  formatFraction,
  formatWallTime,
  pad,
  parseDate,
  parseTimestamp,
  trimmed,
  wallTimeOf,
} from '../values/datetime.js';
import { toInstant, toWallTime, type Zone } from '../values/zone.js';
import { refuse, type Value } from './kernel.js';
import { type Exact, exactOf, exactText, fitted, floatText, magnitude, parseExact, rescale } from './numbers.js';

type Convert = (value: Value) => Value;

/** In months or in microseconds, by `INTERVAL_UNITS`. */
export const UNIT_SIZES = [12n, 1n, 86_400_000_000n, 3_600_000_000n, 60_000_000n, 1_000_000n];
const FLOAT_TEXT = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?=[df]?$)/i;

export function castValue(from: SqlType, to: SqlType, zone: Zone): Convert {
  const convert = sameShape(from, to) ? (value: Value): Value => value : (converter(from, to, zone) as Convert);
  return (value) => (value === null ? null : convert(value));
}

function converter(from: SqlType, to: SqlType, zone: Zone): (value: never) => Value {
  if (from.kind === 'void') return () => null;
  if (to.kind === 'string') return textWriter(from, zone);
  const members = childTypes(from).map((child, at) => castValue(child, childTypes(to)[at], zone));
  if (members.length > 0)
    return (items: Value[]) => items.map((item, at) => members[from.kind === 'struct' ? at : 0](item));
  if (from.kind === 'string') {
    return (text: string) =>
      fromText(text, to, zone) ??
      refuse(`'${text.slice(0, 100)}' cannot be cast to ${typeText(to)}. try_cast gives null instead`);
  }
  if (isDatetime(from) && isDatetime(to)) {
    return (value: number | bigint) => {
      const wall =
        typeof value === 'number' ? wallTimeOf(value) : from.kind === 'timestamp' ? toWallTime(value, zone) : value;
      return to.kind === 'date' ? clockOf(wall).days : to.kind === 'timestamp' ? toInstant(wall, zone) : wall;
    };
  }
  if (isInterval(from) && isInterval(to))
    return (value: number | bigint) =>
      to.to === 'second' ? value : intervalOf(BigInt(value) - (BigInt(value) % sizeOf(to)), to);
  return (value: number | bigint | boolean) => numberAs(typeof value === 'boolean' ? Number(value) : value, from, to);
}

function sizeOf({ to }: IntervalType): bigint {
  return UNIT_SIZES[INTERVAL_UNITS.indexOf(to)];
}

function intervalOf(count: bigint, { kind }: IntervalType): number | bigint {
  return fitted({ digits: count, scale: 0 }, { kind: kind === 'months' ? 'int' : 'bigint' });
}

/** A timestamp counts seconds, and an interval its last unit. */
function numberAs(value: number | bigint, from: SqlType, to: SqlType): Value {
  if (to.kind === 'boolean') return Number(value) !== 0;
  if (isFloating(from) && isFloating(to)) return value;
  const inSeconds = from.kind === 'timestamp' || (isInterval(from) && from.to === 'second');
  const exact: Exact | undefined = inSeconds
    ? { digits: BigInt(value), scale: 6 }
    : exactOf(isInterval(from) ? BigInt(value) / sizeOf(from) : value, from);
  if (exact === undefined) return to.kind === 'decimal' ? null : refuse(`${value} cannot be cast to ${typeText(to)}`);
  if (isFloating(to)) return Number(`${exact.digits}e${-exact.scale}`);
  if (to.kind === 'timestamp') return fitted({ ...exact, scale: exact.scale - 6 }, { kind: 'bigint' }, 'down');
  if (isInterval(to)) return intervalOf(to.to === 'second' ? rescale(exact, 6) : rescale(exact, 0) * sizeOf(to), to);
  return fitted(exact, to, to.kind === 'decimal' ? 'halfUp' : from.kind === 'timestamp' ? 'floor' : 'down');
}

/** Java's form, as in `0x1.8p1`, in lower case. */
function fromHexFloat(text: string): number | undefined {
  const [, sign, whole, fraction = '', power] =
    /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/.exec(text) ?? [];
  if (power === undefined) return undefined;
  const digits = (whole + fraction).replace(/^0+/, '');
  // Digits past those that a double holds matter only for breaking a tie.
  const kept = digits.slice(0, 16) + (/[^0]/.test(digits.slice(16)) ? '1' : '0');
  const exponent = Number(power) + 4 * (digits.length - kept.length - fraction.length);
  // In two steps, since the whole power of two may be out of range where the number is not.
  const half = Math.max(-1000, Math.min(1000, Math.trunc(exponent / 2)));
  const size = digits === '' ? 0 : Number(BigInt(`0x${kept}`)) * 2 ** half * 2 ** (exponent - half);
  return sign === '-' ? -size : size;
}

function fromText(text: string, to: SqlType, zone: Zone): Value | undefined {
  if (to.kind === 'binary') return Buffer.from(text);
  if (to.kind === 'date') return parseDate(text);
  if (isDatetime(to)) return parseTimestamp(text, to.kind === 'timestamp' ? zone : undefined);
  const bare = trimmed(text).toLowerCase();
  if (isInterval(to)) return intervalFromText(bare, to);
  if (to.kind === 'boolean')
    return /^(t|true|y|yes|1)$/.test(bare) || (/^(f|false|n|no|0)$/.test(bare) ? false : undefined);
  if (isFloating(to)) {
    const special = /^[+-]?inf(inity)?$/.test(bare)
      ? bare.replace(/inf.*/, 'Infinity')
      : bare === 'nan'
        ? bare
        : undefined;
    const number = special ?? FLOAT_TEXT.exec(bare)?.[0];
    return number === undefined ? fromHexFloat(bare) : Number(number);
  }
  const exact = !isInteger(to) || /^[+-]?\d+$/.test(bare) ? parseExact(bare) : undefined;
  return exact && fitted(exact, to);
}

const INTERVAL_TEXT = /^interval\s+([+-]?)'([^']*)'\s+([a-z]+)(?:\s+to\s+([a-z]+))?$/;
/** What comes before each of `INTERVAL_UNITS`, where it is not the first. */
const UNIT_SEPARATORS = ' -  ::';

/** `1 02:03`, with the fields of the type, or the same within a literal. */
function intervalFromText(text: string, type: IntervalType): Value | undefined {
  const [, outerSign, fields = text, from = type.from, to = text.startsWith('interval') ? from : type.to] =
    INTERVAL_TEXT.exec(text) ?? [];
  if (from !== type.from || to !== type.to) return undefined;
  const units = INTERVAL_UNITS.flatMap((_, at) =>
    at >= INTERVAL_UNITS.indexOf(from) && at <= INTERVAL_UNITS.indexOf(to) ? at : [],
  );
  const shape = units.map((unit, at) => (at === 0 ? '(\\d{1,19})' : `${UNIT_SEPARATORS[unit]}(\\d{1,2})`)).join('');
  const [, sign, ...amounts] =
    new RegExp(`^([+-]?)${shape}${to === 'second' ? '(?:\\.(\\d{1,9}))?' : ''}$`).exec(fields) ?? [];
  if (sign === undefined) return undefined;
  const sizes = units.map((unit, at) => BigInt(amounts[at]) * UNIT_SIZES[unit]);
  if (units.some((unit, at) => at > 0 && sizes[at] >= UNIT_SIZES[unit - 1])) return undefined;
  const size = sizes.reduce(
    (sum, each) => sum + each,
    BigInt((amounts[units.length] ?? '').padEnd(6, '0').slice(0, 6)),
  );
  return intervalOf((sign === '-') === (outerSign === '-') ? size : -size, type);
}

function textWriter(type: SqlType, zone: Zone): (value: never) => string {
  const members = (type.kind === 'map' ? [type.key, type.value] : childTypes(type)).map((child) =>
    castValue(child, STRING, zone),
  );
  const member = (value: Value, at: number): string => (members[at](value) as string | null) ?? 'null';
  switch (type.kind) {
    case 'array':
      return (items: Value[]) => `[${items.map((item) => member(item, 0)).join(', ')}]`;
    case 'map':
      return (entries: Value[][]) => `{${entries.map((entry) => entry.map(member).join(' -> ')).join(', ')}}`;
    case 'struct':
      return (fields: Value[]) => `{${fields.map(member).join(', ')}}`;
    case 'float':
    case 'double':
      return (value: number) => floatText(value, type);
    case 'decimal':
      return (digits: bigint) => exactText({ digits, scale: type.scale });
    case 'binary':
      return (bytes: Uint8Array) => Buffer.from(bytes).toString();
    case 'date':
      return formatDate;
    case 'timestamp':
      return (micros: bigint) => formatWallTime(toWallTime(micros, zone));
    case 'timestamp_ntz':
      return formatWallTime;
    case 'months':
    case 'duration':
      return (value: number | bigint) => intervalText(BigInt(value), type);
    default:
      return String;
  }
}

function intervalText(value: bigint, type: IntervalType): string {
  const [first, last] = [INTERVAL_UNITS.indexOf(type.from), INTERVAL_UNITS.indexOf(type.to)];
  let [text, rest] = [value < 0n ? '-' : '', magnitude(value)];
  for (let unit = first; unit <= last; unit++) {
    text += (unit === first ? '' : UNIT_SEPARATORS[unit]) + pad(rest / UNIT_SIZES[unit], unit > 2 ? 2 : 1);
    rest %= UNIT_SIZES[unit];
  }
  return `INTERVAL '${text}${type.to === 'second' ? formatFraction(rest) : ''}' ${typeText(type).slice('interval '.length).toUpperCase()}`;
}
