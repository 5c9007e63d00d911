// Days since 1970 on the proleptic Gregorian calendar. Years are counted from March, so that a leap day comes last, and
// from long before any day that is not deferred, so that no number is negative.
import { defer } from './slots';

/** As in src/expr/vectorised/dates.ts. */
const enum Part { Year, Quarter, Month, Week, Day, DayOfYear, SinceMonday, YearStart, QuarterStart, MonthStart, MonthEnd }

const MOST_DAYS: i64 = 100_000_000;
const MOST_YEARS: i64 = 270_000;
const DAYS_PER_ERA: u32 = 146_097;
const ERAS_BEFORE: u32 = 1000;
const YEARS_BEFORE: i32 = 400 * ERAS_BEFORE;
/** 1970-01-01 is day 719,468 after 0000-03-01. */
const DAYS_BEFORE: i32 = 719_468 + DAYS_PER_ERA * ERAS_BEFORE;

/** The months since the start of year 0, times 32, plus the day of the month. */
@inline
export function civilOf(days: i32): i32 {
  const quarterDays = 4 * <u32>(days + DAYS_BEFORE) + 3;
  const century = quarterDays / DAYS_PER_ERA;
  const inCentury = (quarterDays - century * DAYS_PER_ERA) | 3;
  const year = inCentury / 1461;
  const dayOfYear = (inCentury - year * 1461) >> 2;
  const sinceMarch = (5 * dayOfYear + 2) / 153;
  const months = (<i32>(100 * century + year) - YEARS_BEFORE) * 12 + <i32>sinceMarch + 2;
  return (months << 5) | <i32>(dayOfYear - (153 * sinceMarch + 2) / 5 + 1);
}

/** From 0 to 11. */
@inline
export function monthOf(months: i32): i32 {
  return <i32>(<u32>(months + 12 * YEARS_BEFORE) % 12);
}

@inline
export function yearOf(months: i32): i32 {
  return <i32>(<u32>(months + 12 * YEARS_BEFORE) / 12) - YEARS_BEFORE;
}

@inline
export function firstDayOf(months: i32): i32 {
  const sinceMarch = <u32>(months - 2 + 12 * YEARS_BEFORE);
  const year = sinceMarch / 12;
  const leapDays = (year >> 2) - year / 100 + year / 400;
  return <i32>(year * 365 + leapDays + (153 * (sinceMarch - year * 12) + 2) / 5) - DAYS_BEFORE;
}

@inline
function sinceMonday(days: i32): i32 {
  return <i32>(<u32>(days + 3 + 7 * <i32>MOST_DAYS) % 7);
}

@inline
function partOf(part: Part, given: i32): i32 {
  if (part == Part.SinceMonday) return sinceMonday(given);
  // A week belongs to the year of its Thursday.
  const days = part == Part.Week ? given - sinceMonday(given) + 3 : given;
  const civil = civilOf(days);
  const months = civil >> 5;
  if (part == Part.Year) return yearOf(months);
  if (part == Part.Day) return civil & 31;
  if (part == Part.MonthStart) return days - (civil & 31) + 1;
  if (part == Part.MonthEnd) return firstDayOf(months + 1) - 1;
  const month = monthOf(months);
  if (part == Part.Month) return month + 1;
  if (part == Part.Quarter) return month / 3 + 1;
  if (part == Part.QuarterStart) return firstDayOf(months - (month % 3));
  const yearStart = firstDayOf(months - month);
  if (part == Part.YearStart) return yearStart;
  return part == Part.DayOfYear ? days - yearStart + 1 : (days - yearStart) / 7 + 1;
}

@inline
function within(slot: usize, value: i64, most: i64): i32 {
  if (<u64>(value + most) <= <u64>(2 * most)) return <i32>value;
  defer(slot);
  return 0;
}

export function exprCalendar(out: usize, size: usize, days: usize, part: i32): void {
  for (let at: usize = 0; at < size; at += 8) {
    store<i64>(out + at, partOf(part, within(out + at, load<i64>(days + at), MOST_DAYS)));
  }
}

/** A day that the month lacks becomes its last. */
export function exprAddMonths(out: usize, size: usize, days: usize, counts: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    const civil = civilOf(within(out + at, load<i64>(days + at), MOST_DAYS));
    const months = (civil >> 5) + within(out + at, load<i64>(counts + at), MOST_YEARS);
    store<i64>(out + at, min(firstDayOf(months) + (civil & 31), firstDayOf(months + 1)) - 1);
  }
}

/** Defers `slot` if there is no such date. */
@inline
export function dayOfDate(slot: usize, year: i64, month: i64, day: i64): i64 {
  const months = within(slot, year, MOST_YEARS) * 12 + within(slot, month, 12) - 1;
  const first = firstDayOf(months);
  if (month < 1 || day < 1 || day > firstDayOf(months + 1) - first) defer(slot);
  return first + day - 1;
}

export function exprMakeDate(out: usize, size: usize, years: usize, months: usize, days: usize): void {
  for (let at: usize = 0; at < size; at += 8) {
    store<i64>(out + at, dayOfDate(out + at, load<i64>(years + at), load<i64>(months + at), load<i64>(days + at)));
  }
}
