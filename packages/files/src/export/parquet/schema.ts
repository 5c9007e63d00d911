import { unsupported } from '@pennon/core/adapter';
import { isText, typeName } from '@pennon/core/internal/arrow';
import { DataType, DateDay, Float32, Precision, TimeMillisecond, Timestamp, TimeUnit } from 'apache-arrow';
import type { SchemaElement } from 'hyparquet';

/** A column of values, as a row group has a chunk for each. */
export interface LeafColumn {
  readonly element: SchemaElement;
  readonly path: readonly string[];
  readonly mostDefined: number;
  readonly mostRepeated: number;
}

export interface ParquetSchema {
  readonly elements: SchemaElement[];
  readonly leaves: LeafColumn[];
}

type Annotated = Omit<SchemaElement, 'name'>;

const UNITS = ['MILLIS', 'MILLIS', 'MICROS', 'NANOS'] as const;

/** The nearest that Parquet has, and its readers take. */
export function storedLeaf(type: DataType): DataType {
  if (DataType.isFloat(type) && type.precision === Precision.HALF) return new Float32();
  if (DataType.isDate(type)) return new DateDay();
  if (DataType.isTime(type) && type.unit === TimeUnit.SECOND) return new TimeMillisecond();
  const inSeconds = DataType.isTimestamp(type) && type.unit === TimeUnit.SECOND;
  return inSeconds ? new Timestamp(TimeUnit.MILLISECOND, type.timezone) : type;
}

/** Why Spark would refuse the file, if it would. */
export function troubleForSpark({ logical_type: logical }: SchemaElement): string | undefined {
  if (logical?.type === 'TIME') return 'times of day';
  if (logical?.type === 'TIMESTAMP' && logical.unit === 'NANOS') return 'nanoseconds';
  return logical?.type === 'DECIMAL' && logical.precision > 38 ? 'decimals of over 38 digits' : undefined;
}

/** All but a map's key is optional: levels that never change take no room. */
export function addColumn(
  schema: ParquetSchema,
  type: DataType,
  path: readonly string[],
  above = { defined: 0, repeated: 0 },
  isKey = false,
): void {
  const [defined, { repeated }] = [above.defined + Number(!isKey), above];
  const node = { name: path[path.length - 1], repetition_type: isKey ? 'REQUIRED' : 'OPTIONAL' } as const;
  const { elements } = schema;
  if (DataType.isStruct(type) && type.children.length > 0) {
    elements.push({ ...node, num_children: type.children.length });
    for (const child of type.children) addColumn(schema, child.type, [...path, child.name], { defined, repeated });
  } else if (type.children?.length) {
    const isMap = DataType.isMap(type);
    const [annotation, group] = isMap ? (['MAP', 'key_value'] as const) : (['LIST', 'list'] as const);
    const members = isMap ? type.children[0].type.children : type.children;
    elements.push({ ...node, num_children: 1, converted_type: annotation, logical_type: { type: annotation } });
    elements.push({ name: group, repetition_type: 'REPEATED', num_children: members.length });
    for (const [at, member] of members.entries()) {
      const within = [...path, group, isMap ? ['key', 'value'][at] : 'element'];
      addColumn(schema, member.type, within, { defined: defined + 1, repeated: repeated + 1 }, isMap && at === 0);
    }
  } else {
    const element = { ...node, ...annotated(type, path) };
    elements.push(element);
    schema.leaves.push({ element, path, mostDefined: defined, mostRepeated: repeated });
  }
}

function annotated(type: DataType, path: readonly string[]): Annotated {
  if (isText(type)) return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
  if (DataType.isBinary(type) || DataType.isLargeBinary(type)) return { type: 'BYTE_ARRAY' };
  if (DataType.isBool(type)) return { type: 'BOOLEAN' };
  if (DataType.isNull(type)) return { type: 'INT32', logical_type: { type: 'NULL' } };
  if (DataType.isFloat(type)) return { type: type.precision === Precision.DOUBLE ? 'DOUBLE' : 'FLOAT' };
  if (DataType.isDuration(type)) return { type: 'INT64' };
  if (DataType.isDate(type)) return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
  // Spark refuses a file with the annotation UUID. The Arrow schema in the footer still says so.
  if (DataType.isFixedSizeBinary(type)) return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: type.byteWidth };
  if (DataType.isInt(type)) {
    const { bitWidth, isSigned } = type;
    const physical = bitWidth === 64 ? 'INT64' : 'INT32';
    if (isSigned && bitWidth >= 32) return { type: physical };
    const converted_type = `${isSigned ? '' : 'U'}INT_${bitWidth}` as const;
    // hyparquet-writer gives the logical type's width the wrong Thrift type. Every reader knows the older annotation.
    return { type: physical, converted_type };
  }
  if (DataType.isTimestamp(type)) {
    const [unit, isAdjustedToUTC] = [UNITS[type.unit], Boolean(type.timezone)];
    const converted_type = isAdjustedToUTC && unit !== 'NANOS' ? (`TIMESTAMP_${unit}` as const) : undefined;
    return { type: 'INT64', converted_type, logical_type: { type: 'TIMESTAMP', unit, isAdjustedToUTC } };
  }
  if (DataType.isTime(type)) {
    const logical_type = { type: 'TIME', unit: UNITS[type.unit], isAdjustedToUTC: false } as const;
    return { type: type.bitWidth === 64 ? 'INT64' : 'INT32', logical_type };
  }
  if (DataType.isDecimal(type) && type.scale >= 0 && type.scale <= type.precision) {
    const { precision, scale } = type;
    const type_length = Math.ceil((precision * Math.log2(10) + 1) / 8);
    const logical_type = { type: 'DECIMAL', precision, scale } as const;
    return { type: 'FIXED_LEN_BYTE_ARRAY', type_length, precision, scale, converted_type: 'DECIMAL', logical_type };
  }
  throw unsupported(`Parquet has no type for '${path.join('.')}', a ${typeName(type)}. Export it as Arrow`);
}
