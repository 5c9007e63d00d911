import {
  bytesOf,
  fixedWidthData,
  listData,
  offsetsOf,
  structData,
  toRecordBatch,
  validityOf,
  withChildFields,
  withFieldType,
} from '@pennon/core/internal/arrow';
import { type Data, DataType, type Field, Int32, type RecordBatch, Schema, Timestamp } from 'apache-arrow';
import { pad } from '../values/datetime.js';
import { findZone, toWallTime, type Zone } from '../values/zone.js';
import { SqlResult } from './result.js';

/** The same instants, with `zone` in their Arrow type. */
export function inZone(result: SqlResult, { name, fixed }: Zone): SqlResult {
  if (fixed === 0) return result;
  const minutes = Math.floor(Math.abs(fixed ?? 0) / 60);
  return withZone(
    result,
    fixed === undefined ? name : `${fixed < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`,
  );
}

/**
 * For printing: timestamps of a zone other than UTC become what its clocks show, as Spark prints them, and a year-month
 * interval becomes its number of months.
 */
export function asWallTimes(result: SqlResult): SqlResult {
  return withZone(result, undefined);
}

function withZone(result: SqlResult, timezone: string | undefined): SqlResult {
  const changes = (type: DataType): type is Timestamp =>
    DataType.isTimestamp(type) && !!type.timezone && (timezone !== undefined || type.timezone !== 'UTC');
  const retyped = (field: Field): Field => {
    const { type } = field;
    if (timezone === undefined && DataType.isInterval(type)) return withFieldType(field, new Int32());
    if (changes(type)) return withFieldType(field, new Timestamp(type.unit, timezone));
    return type.children?.length ? withFieldType(field, withChildFields(type, type.children.map(retyped))) : field;
  };
  let zone: Zone | undefined;
  const convert = (data: Data, { type }: Field): Data => {
    const children = data.children.map((child, at) => convert(child, type.children[at]));
    if (DataType.isStruct(type)) return structData(type, data.length, children, validityOf(data));
    if (children.length > 0) return listData(type, data.length, offsetsOf(data), children[0], validityOf(data));
    if (DataType.isInterval(data.type))
      return fixedWidthData(type, data.length, bytesOf(data.values), validityOf(data));
    if (!changes(data.type)) return data;
    zone ??= findZone(data.type.timezone ?? '');
    const instants: BigInt64Array = data.values;
    const values = timezone === undefined ? instants.map((instant) => toWallTime(instant, zone as Zone)) : instants;
    return fixedWidthData(type, data.length, bytesOf(values), validityOf(data));
  };
  const schema = new Schema(result.schema.fields.map(retyped));
  async function* batches(): AsyncGenerator<RecordBatch> {
    for await (const { data } of result)
      yield toRecordBatch(schema, {
        length: data.length,
        columns: data.children.map((column, at) => convert(column, schema.fields[at])),
      });
  }
  return new SqlResult(schema, batches, result.change);
}
