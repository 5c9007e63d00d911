import { clockOf, daysOf, wallTimeOf } from '../values/datetime.js';
import { findZone, floorDivide, MICROS_PER_DAY, toInstant, toWallTime, UTC, type Zone } from '../values/zone.js';
import { formatterOf, parserOf } from './date-pattern.js';
import { checkedLength, type Kernel, type Kernels, kernel, memoized, refuse } from './kernel.js';

const WEEKDAYS = 'thursday friday saturday sunday monday tuesday wednesday'.split(' ');
/** In months, days and microseconds. */
const UNITS: Readonly<Record<string, readonly [bigint, bigint, bigint]>> = {
  YEAR: [12n, 0n, 0n],
  QUARTER: [3n, 0n, 0n],
  MONTH: [1n, 0n, 0n],
  WEEK: [0n, 7n, 0n],
  DAY: [0n, 1n, 0n],
  DAYOFYEAR: [0n, 1n, 0n],
  HOUR: [0n, 0n, 3_600_000_000n],
  MINUTE: [0n, 0n, 60_000_000n],
  SECOND: [0n, 0n, 1_000_000n],
  MILLISECOND: [0n, 0n, 1000n],
  MICROSECOND: [0n, 0n, 1n],
};

function unitOf(name: string): readonly [bigint, bigint, bigint] {
  return UNITS[name.toUpperCase()] ?? refuse(`'${name}' is not a unit of time`);
}

function addMonths(wall: bigint, months: number): bigint {
  const { year, month, day, days } = clockOf(wall);
  const total = year * 12 + month - 1 + months;
  const [toYear, toMonth] = [Math.floor(total / 12), (((total % 12) + 12) % 12) + 1];
  const target = [day, 30, 29, 28]
    .map((each) => daysOf(toYear, toMonth, Math.min(day, each)))
    .find((each) => each !== undefined);
  return wall + BigInt((target ?? refuse('Overflow in a date')) - days) * MICROS_PER_DAY;
}

/** Months and days move the clock on the wall, and the rest is elapsed time. */
function add(instant: bigint, months: bigint, days: bigint, micros: bigint, zone: Zone): bigint {
  const moved =
    months === 0n && days === 0n
      ? instant
      : toInstant(addMonths(toWallTime(instant, zone), Number(months)) + days * MICROS_PER_DAY, zone);
  return BigInt.asIntN(64, moved + micros) === moved + micros ? moved + micros : refuse('Overflow in a timestamp');
}

function difference(unit: string, from: bigint, to: bigint): bigint {
  const [months, days, micros] = unitOf(unit);
  if (months === 0n) return (to - from) / (days * MICROS_PER_DAY + micros);
  const [a, b] = [clockOf(from), clockOf(to)];
  const withinMonth = to - wallTimeOf(b.days - b.day) - (from - wallTimeOf(a.days - a.day));
  const whole = (b.year - a.year) * 12 + b.month - a.month;
  return BigInt(whole > 0 && withinMonth < 0n ? whole - 1 : whole < 0 && withinMonth > 0n ? whole + 1 : whole) / months;
}

function monthsBetween(end: bigint, start: bigint, rounds = true): number {
  const [a, b] = [clockOf(end), clockOf(start)];
  const months = (a.year - b.year) * 12 + a.month - b.month;
  if (a.day === b.day || [a, b].every(({ days }) => clockOf(wallTimeOf(days + 1)).day === 1)) return months;
  const [x, y] = [a, b].map(({ day, hour, minute, second }) => ((day * 24 + hour) * 60 + minute) * 60 + second);
  const exact = months + (x - y) / (31 * 86_400);
  return rounds ? Math.round(exact * 1e8) / 1e8 : exact;
}

function dayOf(year: number, month: number, day: number): number {
  return daysOf(year, month, day) ?? refuse(`There is no day ${year}-${month}-${day}`);
}

function wallTimeFrom(year: number, month: number, day: number, hour: number, minute: number, micros: bigint): bigint {
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || micros < 0n || micros > 60_000_000n)
    refuse('The time of day is out of range');
  return wallTimeOf(dayOf(year, month, day), hour, minute) + micros;
}

function zoneReader(): (name: string) => Zone {
  return memoized((name) => findZone(name) ?? refuse(`'${name.slice(0, 100)}' is not a time zone`));
}

function zoned(signature: string, run: (time: bigint, zone: Zone) => bigint): Kernel {
  return {
    signature,
    create() {
      const zoneOf = zoneReader();
      return (time: bigint, name: string) => run(time, zoneOf(name));
    },
  };
}

function sequence(start: bigint, stop: bigint, sign: bigint, itemAt: (index: bigint) => bigint): bigint[] {
  if (start !== stop && (sign === 0n || start < stop !== sign > 0n))
    refuse('The step of sequence must lead from its start to its stop');
  const items = [start];
  for (
    let next = itemAt(1n);
    start !== stop && (sign > 0n ? next <= stop : next >= stop);
    next = itemAt(BigInt(items.length))
  )
    checkedLength(items.push(next) * 32);
  return items;
}

export const DATETIME_KERNELS: Kernels = {
  date_format: {
    signature: 'timestamp, string -> string',
    create({ zone }) {
      const formatter = memoized((pattern) => formatterOf(pattern, zone));
      return (instant: bigint, pattern: string) => formatter(pattern)(instant);
    },
  },
  parse_datetime: {
    create({ zone, result }) {
      const parser = memoized((pattern) => parserOf(pattern, result.kind === 'timestamp' ? zone : undefined));
      return (text: string, pattern: string) =>
        parser(pattern)(text) ?? refuse(`'${text.slice(0, 100)}' does not fit the pattern '${pattern}'`);
    },
  },
  add_interval: {
    create:
      ({ types, zone }) =>
      (instant: bigint, amount: number | bigint) =>
        types[1].kind === 'months'
          ? add(instant, BigInt(amount), 0n, 0n, zone)
          : add(instant, 0n, BigInt(amount) / MICROS_PER_DAY, BigInt(amount) % MICROS_PER_DAY, zone),
  },
  timestamp_add: {
    create:
      ({ zone, result }) =>
      (unit: string, count: bigint, time: bigint) => {
        const [months, days, micros] = unitOf(unit).map((size) => size * count);
        return add(time, months, days, micros, result.kind === 'timestamp' ? zone : UTC);
      },
  },
  timestampdiff: kernel('string, wall, wall -> bigint', difference),
  months_between: kernel('wall, wall, boolean? -> double', monthsBetween),
  next_day: kernel('date, string -> date', (days: number, name: string) => {
    const weekday = WEEKDAYS.findIndex((full) =>
      [full, full.slice(0, 2), full.slice(0, 3)].includes(name.toLowerCase()),
    );
    return weekday < 0
      ? refuse(`'${name}' is not a day of the week`)
      : days + 1 + ((((weekday - 1 - days) % 7) + 7) % 7);
  }),
  make_date: kernel('int, int, int -> date', dayOf),
  make_timestamp_ntz: kernel(undefined, wallTimeFrom),
  make_timestamp: {
    create({ zone }) {
      const zoneOf = zoneReader();
      return (year: number, month: number, day: number, hour: number, minute: number, micros: bigint, name?: string) =>
        toInstant(wallTimeFrom(year, month, day, hour, minute, micros), name === undefined ? zone : zoneOf(name));
    },
  },
  from_utc_timestamp: zoned('timestamp, string -> timestamp', toWallTime),
  to_utc_timestamp: zoned('timestamp, string -> timestamp', toInstant),
  convert_zone: {
    create() {
      const [sourceOf, targetOf] = [zoneReader(), zoneReader()];
      return (source: string, target: string, wall: bigint) =>
        toWallTime(toInstant(wall, sourceOf(source)), targetOf(target));
    },
  },
  sequence: {
    create:
      ({ types: [type, , stepType], zone }) =>
      (from: number | bigint, to: number | bigint, given: number | bigint) => {
        const scale = type.kind === 'date' ? MICROS_PER_DAY : 1n;
        const [start, stop, step] = [BigInt(from) * scale, BigInt(to) * scale, BigInt(given)];
        const clock = type.kind === 'timestamp' ? zone : UTC;
        if (type.kind === 'date' && stepType.kind === 'duration' && step / scale === 0n)
          refuse('A sequence of dates needs a step of at least a day');
        const items = sequence(start, stop, step, (index) => {
          if (stepType.kind === 'months') return add(start, step * index, 0n, 0n, clock);
          return stepType.kind === 'duration'
            ? add(start, 0n, (step / MICROS_PER_DAY) * index, (step % MICROS_PER_DAY) * index, clock)
            : start + step * index;
        });
        return scale === 1n ? items : items.map((item) => floorDivide(item, scale));
      },
  },
};
