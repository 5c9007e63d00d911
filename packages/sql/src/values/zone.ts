// A time zone as Spark spells it, over microseconds.
import { type OffsetLookup, offsetOfWallTime, regionOffsets } from '@pennon/core/internal/primitives';

export interface Zone {
  readonly name: string;
  /** Set where the offset never changes. */
  readonly fixed?: number;
  readonly offsetAt: OffsetLookup;
}

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

const OFFSET = /^(?:Z|UTC|GMT|UT)?(?:([+-])(\d\d?)(?::?(\d\d?)(?::?(\d\d))?)?)?$/;

export const UTC: Zone = { name: 'UTC', fixed: 0, offsetAt: () => 0 };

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
  const offsetAt = regionOffsets(name);
  return offsetAt && { name, offsetAt };
}

function secondsOf([, sign, hours = '0', minutes = '0', seconds = '0']: readonly (string | undefined)[]): number {
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '-' ? 0 - size : size;
}

export function toWallTime(instant: bigint, zone: Zone): bigint {
  return (
    instant + BigInt(zone.fixed ?? zone.offsetAt(Number(floorDivide(instant, MICROS_PER_SECOND)))) * MICROS_PER_SECOND
  );
}

export function toInstant(wallTime: bigint, zone: Zone): bigint {
  const offset = offsetOfWallTime(Number(floorDivide(wallTime, MICROS_PER_SECOND)), zone.offsetAt);
  return wallTime - BigInt(offset) * MICROS_PER_SECOND;
}
