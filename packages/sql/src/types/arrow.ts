import {
  bytesOf,
  castData,
  decodeDictionary,
  fixedWidthData,
  fromValues,
  isUuid,
  listData,
  NANOS_PER_UNIT,
  offsetsOf,
  structData,
  toValues,
  validityOf,
  valueBytes,
} from '@pennon/core/internal/arrow';
import * as arrow from 'apache-arrow';
import { type Data, DataType, Field, Schema, TimeUnit } from 'apache-arrow';
import { floorDivide } from '../values/zone.js';
import type { SqlField, SqlType } from './sql-type.js';
import * as types from './sql-type.js';

const INTEGERS: Readonly<Record<number, SqlType>> = {
  8: types.TINYINT,
  16: types.SMALLINT,
  32: types.INT,
  64: types.BIGINT,
  128: types.decimal(20, 0),
};
const COMMENT_KEY = 'comment';
export const DECLARED_KEY = 'pennon.sql.declared_type';

/** The type that SQL sees. It holds every value, except that time has no finer unit than the microsecond. */
export function sqlTypeOf(type: DataType): SqlType {
  if (DataType.isDictionary(type)) return sqlTypeOf(type.dictionary);
  if (DataType.isNull(type)) return types.VOID;
  if (DataType.isBool(type)) return types.BOOLEAN;
  if (DataType.isInt(type)) return INTEGERS[type.isSigned ? type.bitWidth : type.bitWidth * 2];
  if (DataType.isFloat(type)) return type.precision === arrow.Precision.DOUBLE ? types.DOUBLE : types.FLOAT;
  if (DataType.isDecimal(type)) {
    const [precision, scale] = [type.precision - Math.min(0, type.scale), Math.max(0, type.scale)];
    return Math.max(precision, scale) <= types.MAX_PRECISION
      ? types.decimal(Math.max(precision, scale), scale)
      : types.STRING;
  }
  if (DataType.isDate(type)) return types.DATE;
  if (DataType.isTimestamp(type)) return type.timezone ? types.TIMESTAMP : types.TIMESTAMP_NTZ;
  if (DataType.isDuration(type)) return types.DURATION;
  if (DataType.isInterval(type)) return types.MONTHS;
  if (isUuid(type)) return types.STRING;
  if (DataType.isBinary(type) || DataType.isLargeBinary(type) || DataType.isFixedSizeBinary(type)) return types.BINARY;
  if (DataType.isStruct(type)) return types.structOf(type.children.map(sqlFieldOf));
  if (DataType.isMap(type)) {
    const [key, value] = type.children[0].type.children;
    return types.mapOf(sqlTypeOf(key.type), sqlTypeOf(value.type));
  }
  return type.children?.length === 1 ? types.arrayOf(sqlTypeOf(type.children[0].type)) : types.STRING;
}

export function sqlFieldOf({ name, type, nullable, metadata }: Field): SqlField {
  const sqlType = sqlTypeOf(type);
  // Any writer may have changed the type or the metadata since, and SHOW CREATE TABLE puts this into SQL.
  const declared =
    sqlType.kind === 'string' ? /^(?:var)?char\(\d+\)$/.exec(metadata.get(DECLARED_KEY) ?? '')?.[0] : undefined;
  return { name, type: sqlType, notNull: !nullable, comment: metadata.get(COMMENT_KEY), declared };
}

export function arrowTypeOf(type: SqlType): DataType {
  switch (type.kind) {
    case 'void':
      return new arrow.Null();
    case 'boolean':
      return new arrow.Bool();
    case 'tinyint':
      return new arrow.Int8();
    case 'smallint':
      return new arrow.Int16();
    case 'int':
      return new arrow.Int32();
    case 'bigint':
      return new arrow.Int64();
    case 'float':
      return new arrow.Float32();
    case 'double':
      return new arrow.Float64();
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, 128);
    case 'string':
      return new arrow.Utf8();
    case 'binary':
      return new arrow.Binary();
    case 'date':
      return new arrow.DateDay();
    case 'timestamp':
      return new arrow.Timestamp(TimeUnit.MICROSECOND, 'UTC');
    case 'timestamp_ntz':
      return new arrow.Timestamp(TimeUnit.MICROSECOND);
    case 'duration':
      return new arrow.Duration(TimeUnit.MICROSECOND);
    case 'months':
      return new arrow.Interval(arrow.IntervalUnit.YEAR_MONTH);
    case 'array':
      return new arrow.List(new Field('item', arrowTypeOf(type.element), true));
    case 'map': {
      const entry = new arrow.Struct([
        new Field('key', arrowTypeOf(type.key), false),
        new Field('value', arrowTypeOf(type.value), true),
      ]);
      return new arrow.Map_(new Field('entries', entry, false));
    }
    case 'struct':
      return new arrow.Struct(type.fields.map(arrowFieldOf));
  }
}

export function arrowFieldOf({ name, type, notNull, comment, declared }: SqlField): Field {
  const metadata = new Map<string, string>();
  if (comment !== undefined) metadata.set(COMMENT_KEY, comment);
  if (declared !== undefined) metadata.set(DECLARED_KEY, declared);
  return new Field(name, arrowTypeOf(type), !notNull, metadata);
}

export function arrowSchemaOf(fields: readonly SqlField[]): Schema {
  return new Schema(fields.map(arrowFieldOf));
}

/** A stored column as `wanted`, which is `arrowTypeOf` its SQL type. */
export function toSqlData(data: Data, wanted: DataType, column: string): Data {
  const { type, length } = data;
  const validity = validityOf(data);
  const convert = (child: Data, index: number): Data => toSqlData(child, wanted.children[index].type, column);
  if (DataType.isDictionary(type)) return toSqlData(decodeDictionary(data), wanted, column);
  if (DataType.isStruct(type)) return structData(wanted, length, data.children.map(convert), validity);
  if (data.children.length === 1) {
    const size = DataType.isFixedSizeList(type) ? type.listSize : undefined;
    const offsets = size === undefined ? offsetsOf(data) : new Int32Array(length + 1).map((_, row) => row * size);
    return listData(wanted, length, offsets, convert(data.children[0], 0), validity);
  }
  if (DataType.isTimestamp(type) || DataType.isDuration(type)) {
    const nanos = NANOS_PER_UNIT[type.unit];
    const bytes =
      type.unit === TimeUnit.MICROSECOND
        ? valueBytes(data)
        : bytesOf((data.values as BigInt64Array).map((value) => floorDivide(value * nanos, 1000n)));
    return fixedWidthData(wanted, length, bytes, validity);
  }
  // Addresses and ids are unsigned in Lance and signed in Spark.
  if (DataType.isInt(type) && DataType.isInt(wanted) && type.bitWidth === wanted.bitWidth)
    return fixedWidthData(wanted, length, valueBytes(data), validity);
  if (DataType.isUtf8(wanted) && (DataType.isTime(type) || DataType.isDecimal(type)))
    return fromValues(toValues(data), new Field(column, wanted, true), 0);
  if (DataType.isFixedSizeBinary(type)) return fromValues(toValues(data), new Field(column, wanted, true), 0);
  return castData(data, wanted, { column, firstRow: 0 });
}
