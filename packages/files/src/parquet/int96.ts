import { isPennonError } from '@pennon/core';
import { withChildFields, withFieldType } from '@pennon/core/internal/arrow';
import { DataType, type Field, Timestamp, TimeUnit } from 'apache-arrow';
import type { SchemaTree } from 'hyparquet';

/** Thrown for an INT96 value that its column's unit cannot hold. */
export const INT96_MISFIT = 'has a timestamp that would lose digits';

export function hasInt96({ element, children }: SchemaTree): boolean {
  return element.type === 'INT96' || children.some(hasInt96);
}

/** As a hint at how to read a column. */
export function inNanos(field: Field): Field {
  const { type } = field;
  if (DataType.isTimestamp(type)) return withFieldType(field, new Timestamp(TimeUnit.NANOSECOND, type.timezone));
  return type.children?.length ? withFieldType(field, withChildFields(type, type.children.map(inNanos))) : field;
}

/**
 * INT96 has nanoseconds and any year, and no timestamp of Arrow has both. Spark fills it with microseconds and dates up
 * to 9999, Impala and Hive with nanoseconds. So only the whole column tells: `batches` reads it as microseconds.
 */
export async function needsNanos(batches: AsyncIterable<unknown>): Promise<boolean> {
  try {
    for await (const _ of batches);
    return false;
  } catch (error) {
    if (isPennonError(error, 'InvalidInput') && error.message.includes(INT96_MISFIT)) return true;
    throw error;
  }
}
