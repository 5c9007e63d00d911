/** Seconds east of UTC at an instant, given in seconds. */
export interface Zone {
  readonly name: string;
  /** Set where the offset never changes. */
  readonly fixed?: number;
  offsetAt(instant: number): number;
}

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

const OFFSET = /^(?:Z|UTC|GMT|UT)?(?:([+-])(\d\d?)(?::?(\d\d?)(?::?(\d\d))?)?)?$/;
const DAY = 86_400;
/** The range of a `Date`. */
const LAST_SECOND = 8.6e12;
const MOST_CACHED_DAYS = 50_000;

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

/** A region such as `Europe/Oslo`, or an offset such as `+02:00`. Undefined for anything else. */
export function findZone(name: string): Zone | undefined {
  const match = name === '' ? null : OFFSET.exec(name);
  if (match !== null) {
    const fixed = secondsOf(match);
    return Math.abs(fixed) <= 18 * 3600 && Number(match[3] ?? 0) < 60
      ? { name, fixed, offsetAt: () => fixed }
      : undefined;
  }
  try {
    return region(name, new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' }));
  } catch {
    return undefined;
  }
}

function secondsOf([, sign, hours = '0', minutes = '0', seconds = '0']: readonly (string | undefined)[]): number {
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '-' ? 0 - size : size;
}

/** Asking `Intl` is slow, so it is asked once a day, unless the offset changes within that day. */
function region(name: string, format: Intl.DateTimeFormat): Zone {
  const exact = (instant: number): number => {
    const text = format.format(Math.max(-LAST_SECOND, Math.min(LAST_SECOND, instant)) * 1000);
    return secondsOf(OFFSET.exec(text.slice(text.indexOf('GMT')).replace('−', '-')) ?? []);
  };
  const byDay = new Map<number, number>();
  const atMidnight = (day: number): number => {
    if (byDay.size > MOST_CACHED_DAYS) byDay.clear();
    const offset = byDay.get(day) ?? exact(day * DAY);
    byDay.set(day, offset);
    return offset;
  };
  return {
    name,
    offsetAt(instant) {
      const day = Math.floor(instant / DAY);
      return atMidnight(day) === atMidnight(day + 1) ? atMidnight(day) : exact(instant);
    },
  };
}

export function toWallTime(instant: bigint, zone: Zone): bigint {
  return (
    instant + BigInt(zone.fixed ?? zone.offsetAt(Number(floorDivide(instant, MICROS_PER_SECOND)))) * MICROS_PER_SECOND
  );
}

/** As in Java, a time that occurs twice is the earlier one, and a time in a gap moves forward by the gap. */
export function toInstant(wallTime: bigint, zone: Zone): bigint {
  const seconds = Number(floorDivide(wallTime, MICROS_PER_SECOND));
  const [before, after] = [zone.offsetAt(seconds - DAY), zone.offsetAt(seconds + DAY)];
  const isAfter =
    before !== after && zone.offsetAt(seconds - before) !== before && zone.offsetAt(seconds - after) === after;
  return wallTime - BigInt(isAfter ? after : before) * MICROS_PER_SECOND;
}
