import type { DataType } from 'apache-arrow';
import { unsupported } from '../../errors.js';
import { type OffsetLookup, offsetOfWallTime, regionOffsets } from '../../primitives/time-zone.js';
import { add, divideDown, type Exact, exact, multiply, subtract } from './exact.js';
import { lastResult } from './last-result.js';
import { nanosPerTick, zoneOf } from './types.js';

/** Converts between instants and the wall clock of a zone, both in one type's unit. */
interface Clock {
  toWall(instant: Exact): Exact;
  /** A wall time that happens twice means the first; one that is skipped moves forward. */
  toInstant(wall: Exact): Exact;
}

const UTC_CLOCK: Clock = { toWall: (instant) => instant, toInstant: (wall) => wall };

/** A region learns its offsets day by day, which is too slow to do again for each filter. */
const offsetsOfRegion = lastResult(regionOffsets);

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
    toInstant: (wall) => subtract(wall, multiply(offsetOfWallTime(secondsOf(wall), offsetAt), perSecond)),
  };
}

export function offsetLookup(zone: string): OffsetLookup {
  const fixed = /^([+-])(\d\d):?(\d\d)?$/.exec(zone);
  if (fixed) {
    const offset = (fixed[1] === '-' ? -60 : 60) * (Number(fixed[2]) * 60 + Number(fixed[3] ?? 0));
    return () => offset;
  }
  const region = offsetsOfRegion(zone);
  if (region === undefined) throw unsupported(`The time zone '${zone}' is unknown`);
  return region;
}
