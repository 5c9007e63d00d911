import type { ValueType } from './value-types.js';

const DAY = 86_400_000;
/** The units of Rust's humantime, in which Lance reads the same table properties. Case matters: `M` is a month. */
const UNITS: readonly (readonly [spellings: string, ms: number])[] = [
  ['ns nsec nanos', 1e-6],
  ['us usec', 1e-3],
  ['ms msec millis', 1],
  ['s sec secs second seconds', 1000],
  ['m min mins minute minutes', 60_000],
  ['h hr hrs hour hours', 3_600_000],
  ['d day days', DAY],
  ['w week weeks', 7 * DAY],
  ['M month months', 30.44 * DAY],
  ['y year years', 365.25 * DAY],
];

/** In milliseconds. A unit is required, since a wrong guess at one would delete history. */
export const ageType: ValueType<number> = {
  name: 'age',
  expected: 'an age with its unit, as in 0s, 12h, 7d or 1h 30m',
  quotable: true,
  parse(value) {
    if (typeof value !== 'string' || !/^(\d+ ?[a-zA-Z]+ ?)+$/.test(value)) return undefined;
    let ms = 0;
    for (const [, count, unit] of value.matchAll(/(\d+) ?([a-zA-Z]+)/g)) {
      const known = UNITS.find(([spellings]) => spellings.split(' ').includes(unit));
      if (known === undefined) return undefined;
      ms += Number(count) * known[1];
    }
    return ms;
  },
};

/** In milliseconds. A bare number is of seconds, as in LanceDB. */
export const intervalType: ValueType<number> = {
  name: 'interval',
  expected: "a time, as in 500ms or 2m, a number of seconds, or 'never'",
  quotable: true,
  parse(value) {
    if (value === 'never') return Number.POSITIVE_INFINITY;
    const seconds = typeof value === 'string' && /^\d+(\.\d+)?$/.test(value) ? Number(value) : value;
    if (typeof seconds === 'number') return seconds >= 0 ? seconds * 1000 : undefined;
    return ageType.parse(value);
  },
};
