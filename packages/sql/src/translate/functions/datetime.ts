import { invalidInput } from '@pennon/core/adapter';
import { UNIT_SIZES } from '../../kernels/cast.js';
import { notAllowed } from '../../syntax/cursor.js';
import * as types from '../../types/sql-type.js';
import {
  BIGINT,
  DATE,
  INT,
  isDatetime,
  isInteger,
  isInterval,
  type SqlType,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from '../../types/sql-type.js';
import { cast, instant, timestampLiteral } from '../typed/cast.js';
import { coerce, wrongType } from '../typed/coerce.js';
import type { Translation } from '../typed/translation.js';
import { constant, nullOf, share, type Typed, typed } from '../typed/typed.js';
import {
  constantText,
  type Functions,
  matched,
  named,
  native,
  requireCount,
  type SqlFunction,
  viaKernel,
} from './signature.js';

const DEFAULT_PATTERN = constant('yyyy-MM-dd HH:mm:ss', STRING);
const SECONDS = types.decimal(8, 6);
const ofDate = (build: (x: string) => string): SqlFunction => native('date -> int', build);
const ofTime = (part: string): SqlFunction => native('wall -> int', (x) => `${part}(${x})`);
const formatDate = viaKernel('date_format', 'timestamp, string -> string');

/** Spellings, by DuckDB's name for the unit. */
const DATE_UNITS = { year: 'year yyyy yy', quarter: 'quarter', month: 'month mon mm', week: 'week' };
const TIME_UNITS = {
  ...DATE_UNITS,
  day: 'day dd',
  hour: 'hour',
  minute: 'minute',
  second: 'second',
  millisecond: 'millisecond',
  microsecond: 'microsecond',
};

const PARTS: Functions = {
  year: ofDate((x) => `year(${x})`),
  quarter: ofDate((x) => `quarter(${x})`),
  month: ofDate((x) => `month(${x})`),
  weekofyear: ofDate((x) => `week(${x})`),
  ...named(
    'day dayofmonth',
    ofDate((x) => `day(${x})`),
  ),
  dayofweek: ofDate((x) => `dayofweek(${x}) + 1`),
  weekday: ofDate((x) => `isodow(${x}) - 1`),
  dayofyear: ofDate((x) => `dayofyear(${x})`),
  hour: ofTime('hour'),
  minute: ofTime('minute'),
  second: ofTime('second'),
};

const FIELDS: Functions = {
  ...named('year y years yr yrs', PARTS.year),
  yearofweek: ofDate((x) => `isoyear(${x})`),
  ...named('quarter qtr', PARTS.quarter),
  ...named('month mon mons months', PARTS.month),
  ...named('week w weeks', PARTS.weekofyear),
  ...named('day d days', PARTS.day),
  ...named('dayofweek dow', PARTS.dayofweek),
  ...named(
    'dayofweek_iso dow_iso',
    ofDate((x) => `isodow(${x})`),
  ),
  doy: PARTS.dayofyear,
  ...named('hour h hours hr hrs', PARTS.hour),
  ...named('minute m min mins minutes', PARTS.minute),
  ...named(
    'second s sec seconds secs',
    native('wall -> decimal(8,6)', (x) => `microsecond(${x}) * 0.000001`),
  ),
};

const extract: SqlFunction = (args, translation, name) => {
  requireCount(args, name, 2);
  if (args[0].literal === null) return nullOf(types.DOUBLE);
  const [field, source] = [constantText(args[0], `The field of ${name}`).toLowerCase(), args[1]];
  if (!Object.hasOwn(FIELDS, field)) throw invalidInput(`${name} has no field '${field}'`);
  if (!isInterval(source.type)) return FIELDS[field]([source], translation, name);
  const { from, to } = source.type;
  const unit = types.INTERVAL_UNITS.findIndex((each) => FIELDS[each] === FIELDS[field]);
  if (unit < types.INTERVAL_UNITS.indexOf(from) || unit > types.INTERVAL_UNITS.indexOf(to))
    throw invalidInput(`An ${types.typeText(source.type)} has no field '${field}'`);
  if (unit === 5) return typed(`(${source.sql} % ${UNIT_SIZES[4]}) * 0.000001`, SECONDS);
  return unit === 0 || unit === 2
    ? typed(`${source.sql} // ${UNIT_SIZES[unit]}`, INT)
    : typed(`(${source.sql} % ${UNIT_SIZES[unit - 1]}) // ${UNIT_SIZES[unit]}`, types.TINYINT);
};

/** Null for a unit that is not among `units`. */
function truncated(units: Readonly<Record<string, string>>, unit: Typed, value: Typed): Typed {
  const entries = Object.entries(units).map(([name, spellings]) => [name, spellings.split(' ')] as const);
  const possible = entries.filter(
    ([, spellings]) => unit.literal === undefined || spellings.includes(unit.literal?.toLowerCase() ?? ''),
  );
  if (possible.length === 0) return nullOf(value.type);
  if (unit.literal !== undefined) return typed(`date_trunc('${possible[0][0]}', ${value.sql})`, value.type);
  const arms = (name: string, x: string): string[] =>
    possible.map(
      ([duck, spellings]) => `WHEN lower(${name}) IN ('${spellings.join("', '")}') THEN date_trunc('${duck}', ${x})`,
    );
  return typed(
    share([unit, value], (name, x) => `CASE ${arms(name, x).join(' ')} END`),
    value.type,
  );
}

function toDatetime(type: SqlType, safe = false): SqlFunction {
  return (args, translation, name) => {
    const [value, pattern] = matched('any, string?', args, translation, name);
    if (pattern === undefined || isDatetime(value.type)) return cast(value, type, translation, safe);
    const parsed = translation.kernel(
      'parse_datetime',
      [coerce(value, STRING, name, translation), pattern],
      type.kind === 'date' ? TIMESTAMP : type,
      safe,
    );
    return cast(parsed, type, translation);
  };
}

function now(translation: Translation): Typed {
  return timestampLiteral(translation.now, TIMESTAMP);
}

function current(type: SqlType): SqlFunction {
  return (args, translation, name) => {
    requireCount(args, name, 0);
    return cast(now(translation), type, translation);
  };
}

function floorDivided(x: string, divisor: number): string {
  return `(${x} - ((${x} % ${divisor}) + ${divisor}) % ${divisor}) // ${divisor}`;
}

const unixTimestamp: SqlFunction = (args, translation, name) => {
  requireCount(args, name, Number(name !== 'unix_timestamp'), 2);
  const [value = now(translation), pattern = DEFAULT_PATTERN] = args;
  return typed(`epoch_us(${toDatetime(TIMESTAMP)([value, pattern], translation, name).sql}) // 1000000`, BIGINT);
};

function fromEpoch(micros: number): SqlFunction {
  return (args, translation, name) => {
    const [value] = matched('number', args, translation, name);
    if (isInteger(value.type) || args[0].type.kind === 'void')
      return typed(`make_timestamp(${cast(value, BIGINT, translation).sql} * ${micros})`, TIMESTAMP);
    if (name !== 'timestamp_seconds') throw wrongType(value, 'an integer', name);
    // Unlike a cast, it gives null for these.
    const finite = (x: string): string => `CASE WHEN isfinite(${x}) THEN ${x} END`;
    return cast(
      types.isFloating(value.type) ? typed(share([value], finite), value.type) : value,
      TIMESTAMP,
      translation,
    );
  };
}

function addDays(sign: string): SqlFunction {
  return (args, translation, name) => {
    const days = args[1];
    if (days && types.isNumeric(days.type) && (!isInteger(days.type) || days.type.kind === 'bigint'))
      throw wrongType(days, 'int', name);
    return native('date, int -> date', (x, n) => `${x} ${sign} ${n}`)(args, translation, name);
  };
}

function makeTimestamp(type: SqlType): SqlFunction {
  const [kernel, zone] = type.kind === 'timestamp' ? ['make_timestamp', ', string?'] : ['make_timestamp_ntz', ''];
  return (args, translation, name) => {
    if (args.length > 3) {
      const signature = `int, int, int, int, int, decimal(16,6)${zone} -> ${type.kind}`;
      return viaKernel(kernel, signature, name.startsWith('try_'))(args, translation, name);
    }
    const [date, time] = matched(`date, any?${zone}`, args, translation, name);
    if (time === undefined) return cast(date, type, translation);
    if (time.type.kind !== 'void') throw notAllowed(`${name} takes a date and a TIME, and the type TIME`);
    return nullOf(type);
  };
}

export const DATETIME: Functions = {
  ...PARTS,
  ...named('extract date_part datepart', extract),
  ...named('current_date curdate', current(DATE)),
  ...named('current_timestamp now', current(TIMESTAMP)),
  ...named('date_add dateadd', addDays('+')),
  ...named(
    'datediff date_diff',
    native('date, date -> int', (end, start) => `${end} - ${start}`),
  ),
  ...named('unix_timestamp to_unix_timestamp', unixTimestamp),
  ...named('to_timestamp to_timestamp_ltz', toDatetime(TIMESTAMP)),
  ...named('make_timestamp try_make_timestamp', makeTimestamp(TIMESTAMP)),
  ...named('make_timestamp_ltz try_make_timestamp_ltz', makeTimestamp(TIMESTAMP)),
  ...named('make_timestamp_ntz try_make_timestamp_ntz', makeTimestamp(TIMESTAMP_NTZ)),
  localtimestamp: current(TIMESTAMP_NTZ),
  to_date: toDatetime(DATE),
  to_timestamp_ntz: toDatetime(TIMESTAMP_NTZ),
  try_to_date: toDatetime(DATE, true),
  try_to_timestamp: toDatetime(TIMESTAMP, true),
  date_sub: addDays('-'),
  add_months: native('date, int -> date', (x, n) => `${x} + to_months(${n})`),
  last_day: native('date -> date', (x) => `last_day(${x})`),
  dayname: native('date -> string', (x) => `strftime(${x}, '%a')`),
  monthname: native('date -> string', (x) => `strftime(${x}, '%b')`),
  unix_date: ofDate((x) => `${x} - DATE '1970-01-01'`),
  date_from_unix_date: native('int -> date', (n) => `DATE '1970-01-01' + ${n}`),
  unix_seconds: native('timestamp -> bigint', (x) => floorDivided(`epoch_us(${x})`, 1_000_000)),
  unix_millis: native('timestamp -> bigint', (x) => floorDivided(`epoch_us(${x})`, 1000)),
  unix_micros: native('timestamp -> bigint', (x) => `epoch_us(${x})`),
  timestamp_seconds: fromEpoch(1_000_000),
  timestamp_millis: fromEpoch(1000),
  timestamp_micros: fromEpoch(1),
  from_unixtime(args, translation, name) {
    const [seconds, pattern = DEFAULT_PATTERN] = matched('bigint, string?', args, translation, name);
    return formatDate([fromEpoch(1_000_000)([seconds], translation, name), pattern], translation, name);
  },
  trunc(args, translation, name) {
    const [date, unit] = matched('date, string', args, translation, name);
    return truncated(DATE_UNITS, unit, date);
  },
  date_trunc(args, translation, name) {
    const [unit, time] = matched('string, timestamp', args, translation, name);
    const wall = cast(time, TIMESTAMP_NTZ, translation);
    const cut = truncated(TIME_UNITS, unit, wall);
    // Within an hour that occurs twice, the time stays in its own.
    const keepsOffset = translation.zone.fixed === undefined && /^(hour|minute|.*second)$/i.test(unit.literal ?? '');
    return keepsOffset ? typed(`${time.sql} - (${wall.sql} - ${cut.sql})`, TIMESTAMP) : instant(cut, translation);
  },
  timestampadd(args, translation, name) {
    const values = matched(
      `string, bigint, ${args[2]?.type.kind === 'timestamp_ntz' ? 'timestamp_ntz' : 'timestamp'}`,
      args,
      translation,
      name,
    );
    return translation.kernel('timestamp_add', values, values[2].type);
  },
  convert_timezone: (args, translation, name) =>
    viaKernel('convert_zone', 'string, string, timestamp_ntz -> timestamp_ntz')(
      args.length === 2 ? [constant(translation.zone.name, STRING), ...args] : args,
      translation,
      name,
    ),
  make_dt_interval(args, translation, name) {
    const parts = matched('int?, int?, int?, decimal(18,6)?', args, translation, name).map(
      ({ sql }, at) => `CAST(${sql} AS DECIMAL(38,6)) * ${UNIT_SIZES[at + 2]}`,
    );
    return typed(parts.join(' + ') || '0', types.DURATION);
  },
  make_ym_interval(args, translation, name) {
    const parts = matched('int?, int?', args, translation, name).map(({ sql }, at) => `${sql} * ${UNIT_SIZES[at]}`);
    return typed(parts.join(' + ') || '0', types.MONTHS);
  },
};
