import { type DataType, type Date_, DateUnit, type Timestamp, Type } from 'apache-arrow';
import { NANOS_PER_DAY, NANOS_PER_UNIT } from './temporal.js';

export const NANOS_PER_MILLI = 1_000_000n;

export function isInstant(type: DataType): boolean {
  return type.typeId === Type.Date || type.typeId === Type.Timestamp;
}

/** The length of one step of a date, time, timestamp or duration type. */
export function nanosPerStepOf(type: DataType): bigint {
  if (type.typeId !== Type.Date) return NANOS_PER_UNIT[(type as Timestamp).unit];
  return (type as Date_).unit === DateUnit.DAY ? NANOS_PER_DAY : NANOS_PER_MILLI;
}

/** Why a value that is not a whole number of steps is refused. */
export function whyTooFine(type: DataType): string {
  return type.typeId === Type.Date ? 'it is not at midnight UTC' : 'it is finer than that unit';
}
