import { type DataType, Timestamp } from 'apache-arrow';
import { type OffsetLookup, offsetOfWallTime } from '../../primitives/time-zone.js';
import { ticksPerDay } from '../values/convert.js';
import { exact } from '../values/exact.js';
import { isKind, nanosPerTick, zoneOf } from '../values/types.js';
import { isUtc, offsetLookup } from '../values/zone.js';
import { type ColumnKernel, chain, running, UNCHANGED } from './frame.js';
import { eachDouble, modulo, onExact, withExact } from './numbers.js';

// In the order of assembly/expr/calendar.ts.
const CALENDAR = 'year quarter month week day doy weekday yearStart quarterStart monthStart monthEnd'.split(' ');

/** The nanoseconds of each part of a time, and how many make up the part that it is counted within. */
const CLOCK: Readonly<Record<string, readonly [number, number]>> = {
  hour: [3600e9, 24],
  minute: [60e9, 60],
  second: [1e9, 60],
  millisecond: [1e6, 60e3],
  microsecond: [1e3, 60e6],
};

export function calendar(part: string): ColumnKernel {
  return running('exprCalendar', CALENDAR.indexOf(part));
}

/** Combines each value with what `amount` makes of it. */
function moving(operation: '+' | '-', amount: ColumnKernel): ColumnKernel {
  const combine = onExact(operation);
  return (frame, slots) => combine(frame, slots, amount(frame, slots));
}

/** The column forms of `Clock`. */
export function toWall(type: DataType): ColumnKernel {
  return byZone(type, '+', (seconds, offsetAt) => offsetAt(seconds));
}

export function toInstant(type: DataType): ColumnKernel {
  return byZone(type, '-', offsetOfWallTime);
}

function byZone(
  type: DataType,
  operation: '+' | '-',
  offsetOf: (seconds: number, offsetAt: OffsetLookup) => number,
): ColumnKernel {
  const zone = zoneOf(type);
  if (zone === undefined || isUtc(zone)) return UNCHANGED;
  const perSecond = exact(1_000_000_000n / nanosPerTick(type));
  let offsetAt: OffsetLookup | undefined;
  const offsets = eachDouble((seconds) => {
    offsetAt ??= offsetLookup(zone);
    return offsetOf(seconds, offsetAt);
  });
  const seconds = chain(withExact('down', perSecond), running('exprToDouble'));
  return moving(operation, chain(seconds, offsets, running('exprToExact'), withExact('*', perSecond)));
}

/** The column form of `asInstant`. */
export function asInstants(type: DataType, other: DataType): ColumnKernel {
  const timezone = zoneOf(other);
  if (!isKind(type, 'timestamp') || zoneOf(type) || !timezone) return UNCHANGED;
  return toInstant(new Timestamp((type as Timestamp).unit, timezone));
}

export function wallDays(type: DataType): ColumnKernel {
  return chain(toWall(type), withExact('down', ticksPerDay(type)));
}

export function wallTicksOfDay(type: DataType): ColumnKernel {
  return chain(toWall(type), modulo(ticksPerDay(type)));
}

/** `unit` is one of `date_part`'s, `weekday` or `dayofweek`. */
export function extracting(unit: string, type: DataType): ColumnKernel {
  if (Object.hasOwn(CLOCK, unit)) {
    const [nanos, count] = CLOCK[unit];
    const tick = Number(nanosPerTick(type));
    const inUnit = tick > nanos ? withExact('*', tick / nanos) : withExact('down', nanos / tick);
    return chain(toWall(type), inUnit, modulo(count));
  }
  const fromOne = chain(wallDays(type), calendar('weekday'), withExact('+', 1));
  if (unit === 'isodow') return fromOne;
  if (unit === 'dow') return chain(fromOne, withExact('%', 7));
  if (unit === 'dayofweek') return chain(fromOne, withExact('%', 7), withExact('+', 1));
  return chain(wallDays(type), calendar(unit));
}

/** To a multiple of `step` ticks on the wall clock. */
export function truncatingTime(type: DataType, step: number): ColumnKernel {
  return moving('-', chain(toWall(type), modulo(step)));
}

export function truncatingDate(unit: string, type: DataType): ColumnKernel {
  const start =
    unit === 'day' ? UNCHANGED : unit === 'week' ? moving('-', calendar('weekday')) : calendar(`${unit}Start`);
  return chain(wallDays(type), start, withExact('*', ticksPerDay(type)), toInstant(type));
}

export function addingMonths(type: DataType, sign: number): ColumnKernel {
  const perDay = ticksPerDay(type);
  const [onWall, back, signed] = [toWall(type), toInstant(type), withExact('*', sign)];
  const [toDays, toTicks] = [withExact('down', perDay), chain(onExact('-'), withExact('*', perDay))];
  return (frame, instants, months) => {
    const wall = onWall(frame, instants);
    const days = toDays(frame, wall);
    const later = frame.run('exprAddMonths', [days, signed(frame, months)]);
    return back(frame, onExact('+')(frame, wall, toTicks(frame, later, days)));
  };
}
