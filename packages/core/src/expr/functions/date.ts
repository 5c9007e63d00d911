import { Timestamp, TimeUnit } from 'apache-arrow';
import { civilFromDays, daysFromCivil, daysInMonth, MILLIS_PER_DAY } from '../../arrow/temporal.js';
import { invalidInput } from '../../errors.js';
import { arithmetic } from '../bind/arithmetic.js';
import { cast, readTextAs, requireKind } from '../bind/coerce.js';
import { addMonths } from '../bind/temporal-arithmetic.js';
import { type Bound, call, checkedCall, constant } from '../bound.js';
import { excerpt } from '../syntax/source.js';
import { ticksPerDay } from '../values/convert.js';
import { add, divideDown, type Exact, multiply, subtract } from '../values/exact.js';
import { DATE, FLOAT64, INT32, INT64, isKind, nanosPerTick } from '../values/types.js';
import { Failure } from '../values/value.js';
import { clockOf } from '../values/zone.js';
import { calendar, extracting, truncatingDate, truncatingTime } from '../vectorised/dates.js';
import { chain, running } from '../vectorised/frame.js';
import { withDouble } from '../vectorised/numbers.js';
import { define, type FunctionTable, requireConstantText, type SqlFunction } from './arguments.js';

const MICROSECONDS = new Timestamp(TimeUnit.MICROSECOND);
const SECONDS = new Timestamp(TimeUnit.SECOND);

/** From the days since 1970 and the nanoseconds into that day, both on the wall clock. */
type DatePart = (days: number, nanos: number) => number;

const PARTS = new Map<string, DatePart>([
  ['year', (days) => civilFromDays(days).year],
  ['quarter', (days) => Math.ceil(civilFromDays(days).month / 3)],
  ['month', (days) => civilFromDays(days).month],
  ['week', (days) => Math.ceil(dayOfYear(days - daysSinceMonday(days) + 3) / 7)],
  ['day', (days) => civilFromDays(days).day],
  ['doy', dayOfYear],
  ['dow', (days) => (daysSinceMonday(days) + 1) % 7],
  ['isodow', (days) => daysSinceMonday(days) + 1],
  ['hour', (_, nanos) => Math.floor(nanos / 3600e9)],
  ['minute', (_, nanos) => Math.floor(nanos / 60e9) % 60],
  ['second', (_, nanos) => Math.floor(nanos / 1e9) % 60],
  ['millisecond', (_, nanos) => Math.floor(nanos / 1e6) % 60e3],
  ['microsecond', (_, nanos) => Math.floor(nanos / 1e3) % 60e6],
]);

/** The first day of the period that holds a day. */
const PERIOD_STARTS = new Map<string, (days: number) => number>([
  ['year', (days) => startOfMonths(days, 12)],
  ['quarter', (days) => startOfMonths(days, 3)],
  ['month', (days) => startOfMonths(days, 1)],
  ['week', (days) => days - daysSinceMonday(days)],
  ['day', (days) => days],
]);
const PERIOD_NANOS = new Map([
  ['hour', 3600e9],
  ['minute', 60e9],
  ['second', 1e9],
  ['millisecond', 1e6],
  ['microsecond', 1e3],
]);

export const DATE_FUNCTIONS: FunctionTable = {
  'now current_timestamp': define(0, 0, (_, __, now) =>
    constant(new Timestamp(TimeUnit.MICROSECOND, 'UTC'), now * 1000),
  ),
  'current_date today': define(0, 0, (_, __, now) => constant(DATE, Math.floor(now / MILLIS_PER_DAY))),
  'date_part datepart': define(2, 2, ([part, value]) => {
    const name = unitName(part);
    return name === 'epoch' ? epochOf(instant(value)) : extract(name, name, value);
  }),
  'year quarter month day hour minute second': define(1, 1, ([value], name) => extract(name, name, value)),
  dayofmonth: partFunction('day'),
  dayofyear: partFunction('doy'),
  weekofyear: partFunction('week'),
  dayofweek: partFunction('dayofweek', (days) => ((daysSinceMonday(days) + 1) % 7) + 1),
  weekday: partFunction('weekday', daysSinceMonday),
  'date_trunc datetrunc': define(2, 2, ([unit, value]) => truncate(unitName(unit), instant(value))),
  'to_date date': define(1, 1, ([value]) => cast(value, DATE)),
  'to_timestamp timestamp': define(1, 1, ([value]) => {
    if (isKind(value.type, 'timestamp')) return value;
    return cast(isKind(value.type, 'integer') ? cast(value, SECONDS) : value, MICROSECONDS);
  }),
  'from_unixtime to_timestamp_seconds timestamp_seconds': fromTicks(TimeUnit.SECOND),
  'to_timestamp_millis timestamp_millis': fromTicks(TimeUnit.MILLISECOND),
  'to_timestamp_micros timestamp_micros': fromTicks(TimeUnit.MICROSECOND),
  to_timestamp_nanos: fromTicks(TimeUnit.NANOSECOND),
  'to_unixtime unix_timestamp unix_seconds': define(1, 1, ([value]) => cast(cast(value, SECONDS), INT64)),
  date_add: define(2, 2, ([date, days]) => arithmetic('+', dateOf(date), requireKind(days, 'integer'))),
  date_sub: define(2, 2, ([date, days]) => arithmetic('-', dateOf(date), requireKind(days, 'integer'))),
  'datediff date_diff': define(2, 2, ([end, start]) => arithmetic('-', dateOf(end), dateOf(start))),
  add_months: define(2, 2, ([date, months]) => addMonths(dateOf(date), requireKind(months, 'integer'))),
  last_day: define(1, 1, ([date]) => checkedCall('last_day', DATE, [dateOf(date)], endOfMonth, calendar('monthEnd'))),
  make_date: define(3, 3, (args) => {
    const integers = args.map((arg) => cast(requireKind(arg, 'integer'), INT32));
    return checkedCall('make_date', DATE, integers, makeDate, running('exprMakeDate'));
  }),
};

function instant(node: Bound): Bound {
  if (isKind(node.type, 'text', 'null'))
    return node.kind === 'constant' && node.value ? readTextAs(node, DATE) : cast(node, MICROSECONDS);
  return requireKind(node, 'date', 'timestamp');
}

function dateOf(node: Bound): Bound {
  return cast(instant(node), DATE);
}

function fromTicks(unit: TimeUnit): SqlFunction {
  return define(1, 1, ([value]) => cast(value, new Timestamp(unit)));
}

function unitName(node: Bound): string {
  return requireConstantText(node, 'The unit').toLowerCase().replace(/s$/, '');
}

function lookUp<T>(table: ReadonlyMap<string, T>, unit: string): T {
  const found = table.get(unit);
  if (found !== undefined) return found;
  throw invalidInput(`'${excerpt(unit)}' is not one of the units ${[...table.keys()].join(', ')}`);
}

function partFunction(unit: string, part?: DatePart): SqlFunction {
  return define(1, 1, ([value], name) => extract(name, unit, value, part));
}

function extract(name: string, unit: string, value: Bound, part = lookUp(PARTS, unit)): Bound {
  const ofTime = isKind(value.type, 'time') && PERIOD_NANOS.has(name);
  const operand = ofTime ? value : instant(value);
  const { toWall } = clockOf(operand.type);
  const [perDay, tickNanos] = [ticksPerDay(operand.type), Number(nanosPerTick(operand.type))];
  const compute = (ticks: Exact): number => {
    const wall = toWall(ticks);
    const days = divideDown(wall, perDay);
    return part(Number(days), Number(subtract(wall, multiply(days, perDay))) * tickNanos);
  };
  return checkedCall(name, INT32, [operand], compute, extracting(unit, operand.type));
}

function epochOf(value: Bound): Bound {
  const nanos = Number(nanosPerTick(value.type));
  const toSeconds = (ticks: Exact): number =>
    nanos > 1e9 ? Number(ticks) * (nanos / 1e9) : Number(ticks) / (1e9 / nanos);
  const scaling = nanos > 1e9 ? withDouble('*', nanos / 1e9) : withDouble('/', 1e9 / nanos);
  return call('epoch', FLOAT64, [value], toSeconds, chain(running('exprToDouble'), scaling));
}

function truncate(unit: string, value: Bound): Bound {
  const operand = isKind(value.type, 'date') ? cast(value, MICROSECONDS) : value;
  const { type } = operand;
  const clock = clockOf(type);
  const nanos = PERIOD_NANOS.get(unit);
  if (nanos !== undefined) {
    const step = Math.max(nanos / Number(nanosPerTick(type)), 1);
    const toStep = (ticks: Exact): Exact => {
      const wall = clock.toWall(ticks);
      return subtract(ticks, subtract(wall, multiply(divideDown(wall, step), step)));
    };
    return checkedCall('date_trunc', type, [operand], toStep, truncatingTime(type, step));
  }
  const [startOf, perDay] = [lookUp(PERIOD_STARTS, unit), ticksPerDay(type)];
  const toStart = (ticks: Exact): Exact =>
    clock.toInstant(multiply(startOf(Number(divideDown(clock.toWall(ticks), perDay))), perDay));
  return checkedCall('date_trunc', type, [operand], toStart, truncatingDate(unit, type));
}

function makeDate(year: Exact, month: Exact, day: Exact): Exact | Failure {
  const days = daysFromCivil(Number(year), Number(month), Number(day));
  return days ?? new Failure(`There is no date ${year}-${month}-${day}`);
}

function endOfMonth(days: Exact): Exact {
  const { year, month, day } = civilFromDays(Number(days));
  return add(days, daysInMonth(year, month) - day);
}

function daysSinceMonday(days: number): number {
  return (((days + 3) % 7) + 7) % 7;
}

function dayOfYear(days: number): number {
  return days - startOfMonths(days, 12) + 1;
}

function startOfMonths(days: number, span: number): number {
  const { year, month } = civilFromDays(days);
  return daysFromCivil(year, month - ((month - 1) % span), 1) ?? days;
}
