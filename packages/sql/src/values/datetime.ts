// A date is days since 1970, and a timestamp is microseconds, both in the proleptic Gregorian calendar.
import { findZone, floorDivide, MICROS_PER_DAY, toInstant, toWallTime, type Zone } from './zone.js';

export interface WallClock {
  readonly days: number;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

const DAY_MS = 86_400_000;
/** The calendar repeats after 400 years, which lets `Date` serve beyond its range. */
const CYCLE_DAYS = 146_097;
const DATE_TEXT = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const TIMESTAMP_TEXT =
  /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*(\D.*)?)?)?)?)?)?$/;

const TIME_TEXT = /^(?:T|(?=\d\d?:))(\d\d?(?::\d\d?(?::\d\d?(?:\.\d*)?)?)?)\s*([^\d\s:.].*)?$/;

/** Undefined for a day that does not exist. */
export function daysOf(year: number, month: number, day: number): number | undefined {
  const cycles = Math.floor(year / 400) - 5;
  const date = new Date(Date.UTC(year - cycles * 400, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / DAY_MS + cycles * CYCLE_DAYS : undefined;
}

export function wallTimeOf(days: number, hour = 0, minute = 0, second = 0, micro = 0): bigint {
  return BigInt(days) * MICROS_PER_DAY + BigInt(((hour * 60 + minute) * 60 + second) * 1e6 + micro);
}

export function clockOf(wallTime: bigint): WallClock {
  const days = Number(floorDivide(wallTime, MICROS_PER_DAY));
  const micros = Number(wallTime - BigInt(days) * MICROS_PER_DAY);
  const cycles = Math.floor(days / CYCLE_DAYS);
  const date = new Date((days - cycles * CYCLE_DAYS) * DAY_MS + Math.floor(micros / 1000));
  return {
    days,
    year: date.getUTCFullYear() + cycles * 400,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    micro: micros % 1e6,
  };
}

/** Spark's casts trim control characters as well as spaces. */
export function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  const isBlank = (at: number): boolean => text[at] <= ' ' || text[at] === '\x7f';
  while (start < end && isBlank(start)) start++;
  while (start < end && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

export function parseDate(text: string): number | undefined {
  const [, year, month = '1', day = '1'] = DATE_TEXT.exec(trimmed(text)) ?? [];
  const days = year === undefined ? undefined : daysOf(Number(year), Number(month), Number(day));
  return days !== undefined && Math.abs(days) < 2 ** 31 - 1 ? days : undefined;
}

/** Without `zone` the result is the wall time as written, whatever zone the text names. */
export function parseTimestamp(text: string, zone: Zone | undefined): bigint | undefined {
  const [, time, timeZoneName] = TIME_TEXT.exec(trimmed(text)) ?? [];
  if (time !== undefined) {
    // A time alone is one of today.
    const there = zone && timeZoneName ? findZone(timeZoneName) : zone;
    const today = there && formatDate(clockOf(toWallTime(BigInt(Date.now()) * 1000n, there)).days);
    return today === undefined ? undefined : parseTimestamp(`${today} ${time}`, there);
  }
  const [, year, month = '1', day = '1', hour = '0', minute = '0', second = '0', fraction = '', zoneName] =
    TIMESTAMP_TEXT.exec(trimmed(text)) ?? [];
  const days = year === undefined ? undefined : daysOf(Number(year), Number(month), Number(day));
  const written = zoneName === undefined ? zone : findZone(zoneName);
  if (days === undefined || Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  if (zoneName !== undefined && written === undefined) return undefined;
  const wallTime = wallTimeOf(
    days,
    Number(hour),
    Number(minute),
    Number(second),
    Number(fraction.padEnd(6, '0').slice(0, 6)),
  );
  if (BigInt.asIntN(64, wallTime) !== wallTime) return undefined;
  return zone && written ? toInstant(wallTime, written) : wallTime;
}

export function pad(value: number | bigint, digits = 2): string {
  return String(value).padStart(digits, '0');
}

export function formatDate(days: number): string {
  const { year, month, day } = clockOf(wallTimeOf(days));
  return `${year < 0 ? '-' : year > 9999 ? '+' : ''}${pad(Math.abs(year), 4)}-${pad(month)}-${pad(day)}`;
}

/** `.5` for half a second, and nothing for none. */
export function formatFraction(micro: number | bigint): string {
  return `.${pad(micro, 6)}`.replace(/\.?0*$/, '');
}

export function formatWallTime(wallTime: bigint): string {
  const { days, hour, minute, second, micro } = clockOf(wallTime);
  return `${formatDate(days)} ${pad(hour)}:${pad(minute)}:${pad(second)}${formatFraction(micro)}`;
}
