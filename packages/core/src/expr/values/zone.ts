import type { DataType } from 'apache-arrow';
import { daysFromCivil } from '../../arrow/temporal.js';
import { unsupported } from '../../errors.js';
import { add, divideDown, type Exact, exact, multiply, subtract } from './exact.js';
import { nanosPerTick, zoneOf } from './types.js';

const SECONDS_PER_DAY = 86_400;
/** Within the range of a `Date`. */
const MAX_SECONDS = 8e12;
const MAX_REMEMBERED_DAYS = 50_000;

/** Converts between instants and the wall clock of a zone, both in one type's unit. */
export interface Clock {
  toWall(instant: Exact): Exact;
  /** A wall time that happens twice means the first; one that is skipped moves forward. */
  toInstant(wall: Exact): Exact;
}

const UTC_CLOCK: Clock = { toWall: (instant) => instant, toInstant: (wall) => wall };

export function isUtc(zone: string | undefined): boolean {
  return zone === undefined || /^(Z|(Etc\/)?UTC|[+-]00(:?00)?)$/i.test(zone);
}

export function clockOf(type: DataType): Clock {
  const zone = zoneOf(type);
  if (zone === undefined || isUtc(zone)) return UTC_CLOCK;
  const offsetAt = offsetLookup(zone);
  const perSecond = exact(1_000_000_000n / nanosPerTick(type));
  const secondsOf = (ticks: Exact): number => Number(divideDown(ticks, perSecond));
  return {
    toWall: (instant) => add(instant, multiply(offsetAt(secondsOf(instant)), perSecond)),
    toInstant(wall) {
      const seconds = secondsOf(wall);
      const before = offsetAt(seconds - SECONDS_PER_DAY);
      const after = offsetAt(seconds + SECONDS_PER_DAY);
      const changed = offsetAt(seconds - before) !== before && offsetAt(seconds - after) === after;
      return subtract(wall, multiply(changed ? after : before, perSecond));
    },
  };
}

/** Seconds east of UTC, by seconds since 1970. */
function offsetLookup(zone: string): (seconds: number) => number {
  const fixed = /^([+-])(\d\d):?(\d\d)?$/.exec(zone);
  if (fixed) {
    const offset = (fixed[1] === '-' ? -60 : 60) * (Number(fixed[2]) * 60 + Number(fixed[3] ?? 0));
    return () => offset;
  }
  const format = wallFormat(zone);
  // Intl takes microseconds a call, so it is asked per row only on the days when the offset changes.
  const atMidnight = new Map<number, number>();
  const offsetOnDay = (day: number): number => {
    if (atMidnight.size > MAX_REMEMBERED_DAYS) atMidnight.clear();
    const offset = atMidnight.get(day) ?? askOffset(format, day * SECONDS_PER_DAY);
    atMidnight.set(day, offset);
    return offset;
  };
  return (seconds) => {
    const day = Math.floor(seconds / SECONDS_PER_DAY);
    const offset = offsetOnDay(day);
    return offset === offsetOnDay(day + 1) ? offset : askOffset(format, seconds);
  };
}

function wallFormat(timeZone: string): Intl.DateTimeFormat {
  const n = 'numeric';
  const fields = { era: 'short', year: n, month: n, day: n, hour: n, minute: n, second: n } as const;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, hourCycle: 'h23', ...fields });
  } catch {
    throw unsupported(`The time zone '${timeZone}' is unknown`);
  }
}

function askOffset(format: Intl.DateTimeFormat, at: number): number {
  const seconds = Math.min(Math.max(at, -MAX_SECONDS), MAX_SECONDS);
  const part = Object.fromEntries(format.formatToParts(seconds * 1000).map(({ type, value }) => [type, value]));
  const year = part.era.startsWith('B') ? 1 - Number(part.year) : Number(part.year);
  const days = daysFromCivil(year, Number(part.month), Number(part.day)) ?? 0;
  return ((days * 24 + Number(part.hour)) * 60 + Number(part.minute)) * 60 + Number(part.second) - seconds;
}
