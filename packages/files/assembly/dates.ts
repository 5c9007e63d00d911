// Reads the commonest of the spellings that src/values/dates.ts knows: `2024-03-15`, `3/15/2024` and `15.03.2024`, with
// or without a time.
import { digitAt } from './heap';

export const DAY_FIRST = 0, MONTH_FIRST = 1;
export const NO_DAY = i32.MIN_VALUE;
const NANOSECOND_DAYS = 106750;

/** The parts of the date that was read last. It has `NO_DAY` if it is a date only in the other order. */
export let days = 0;
export let seconds = 0;
export let nanos = 0;
export let offsetMinutes = 0;
export let hasClock = false;
export let hasZone = false;
export let isYearLast = false;
/** Two dates that share it tell the same about their column: see src/values/date-profile.ts. */
export let dateSignature: u32 = 0;

let cursor: usize = 0;
let limit: usize = 0;

/** -1 unless there are at least `least` digits. */
@inline
function takeDigits(least: usize, most: usize): i32 {
  const start = cursor, end = min(limit, start + most);
  let at = start;
  let value = 0;
  for (; at < end && digitAt(at) < 10; at++) value = value * 10 + digitAt(at);
  cursor = at;
  return at - start < least ? -1 : value;
}

@inline
function take(byte: u32): bool {
  const comes = cursor < limit && load<u8>(cursor) == byte;
  cursor += u32(comes);
  return comes;
}

function daysFromCivil(year: i32, month: i32, day: i32): i32 {
  if (year < 1 || month < 1 || month > 12 || day < 1) return NO_DAY;
  if (day > 28) {
    const isLeap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    if (day > (month == 2 ? 28 + i32(isLeap) : 30 + ((month + (month >> 3)) & 1))) return NO_DAY;
  }
  const years = <u32>(month <= 2 ? year - 1 : year);
  const months = <u32>(month <= 2 ? month + 9 : month - 3);
  return years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 719469;
}

function readClock(): bool {
  if (!take(0x54) && !take(32)) return false;
  let hour = takeDigits(1, 2);
  const minute = take(0x3a) ? takeDigits(2, 2) : -1;
  let second = 0;
  if (take(0x3a)) {
    second = takeDigits(2, 2);
    if (take(0x2e)) {
      const start = cursor;
      nanos = takeDigits(1, 9);
      if (nanos < 0) return false;
      for (let count = cursor - start; count < 9; count++) nanos *= 10;
    }
  }
  const word = limit - cursor == 3 ? load<u32>(cursor) & 0xffffff : 0;
  if (word == 0x4d4120 || word == 0x4d5020) {
    if (<u32>hour > 12) return false;
    hour = (hour % 12) + (word == 0x4d5020 ? 12 : 0);
    cursor = limit;
  }
  if (<u32>hour > 23 || <u32>minute > 59 || <u32>second > 59) return false;
  hasZone = cursor < limit;
  if (hasZone && !readZone()) return false;
  seconds = (hour * 60 + minute - offsetMinutes) * 60 + second;
  return true;
}

function readZone(): bool {
  take(32);
  if (take(0x5a)) return cursor == limit;
  if (limit - cursor == 3 && (load<u32>(cursor) & 0xffffff) == 0x435455) return true;
  const sign = take(0x2b) ? 1 : take(0x2d) ? -1 : 0;
  const hours = takeDigits(2, 2);
  let minutes = 0;
  if (cursor < limit) {
    take(0x3a);
    minutes = takeDigits(2, 2);
  }
  offsetMinutes = sign * (hours * 60 + minutes);
  return sign != 0 && <u32>hours <= 23 && <u32>minutes <= 59 && cursor == limit;
}

/** `2024-03-15` is most of all dates. */
@inline
function readIsoDay(start: usize): bool {
  const values = i8x16.sub(v128.load(start), i8x16.splat(48));
  const digits = i8x16.bitmask(i8x16.lt_u(values, i8x16.splat(10)));
  if ((digits & 0x3ff) != 0x36f || load<u8>(start, 4) != 0x2d || load<u8>(start, 7) != 0x2d) return false;
  const year = digitAt(start) * 1000 + digitAt(start + 1) * 100 + digitAt(start + 2) * 10 + digitAt(start + 3);
  days = daysFromCivil(year, digitAt(start + 5) * 10 + digitAt(start + 6), digitAt(start + 8) * 10 + digitAt(start + 9));
  seconds = nanos = offsetMinutes = 0;
  hasClock = hasZone = isYearLast = false;
  dateSignature = (1 << 26) | (u32(abs(days) <= NANOSECOND_DAYS) << 6);
  return days != NO_DAY;
}

export function readDate(start: usize, length: usize, order: i32): bool {
  if (length == 10 && readIsoDay(start)) return true;
  cursor = start;
  limit = start + length;
  const first = takeDigits(1, 4);
  const width = cursor - start;
  const separator = <u32>load<u8>(cursor);
  if (first < 0 || width == 3 || separator - 0x2d > 2 || !take(separator)) return false;
  const second = takeDigits(1, 2);
  if (!take(separator)) return false;
  let traits: u32 = 0;
  let fitsNanos = true;
  isYearLast = width <= 2;
  if (isYearLast) {
    const year = takeDigits(4, 4);
    const dayFirst = daysFromCivil(year, second, first), monthFirst = daysFromCivil(year, first, second);
    if (year < 1700 || year > 2200 || (dayFirst == NO_DAY && monthFirst == NO_DAY)) return false;
    days = order == DAY_FIRST ? dayFirst : order == MONTH_FIRST ? monthFirst : NO_DAY;
    const isUnclear = separator != 0x2e && first != second;
    traits = u32(dayFirst != NO_DAY) | (u32(monthFirst != NO_DAY) << 1) | (u32(isUnclear) << 2);
  } else {
    days = daysFromCivil(first, second, takeDigits(1, 2));
    if (days == NO_DAY) return false;
    fitsNanos = abs(days) <= NANOSECOND_DAYS;
  }
  seconds = nanos = offsetMinutes = 0;
  hasZone = false;
  hasClock = cursor < limit;
  if (hasClock && !readClock()) return false;
  traits |= (u32(hasClock) << 3) | (u32(hasZone) << 4) | (u32(nanos % 1000 != 0) << 5) | (u32(fitsNanos) << 6);
  dateSignature = (1 << 26) | traits;
  return true;
}
