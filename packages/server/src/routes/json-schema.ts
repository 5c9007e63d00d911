// The spec's JSON form of Arrow types. As in Lance's server, timestamps and durations have the names of Lance's manifests,
// such as `timestamp:us:UTC`, and a decimal's `length` is 1,000 times its precision plus its scale.
import { unsupported } from '@pennon/core/adapter';
import { logicalTypeOf, parseLeafType } from '@pennon/core/internal';
import type { ResponseOf } from '@pennon/namespace-rest';
import type { JsonArrowField, JsonArrowType } from '@pennon/namespace-rest/internal';
import * as arrow from 'apache-arrow';
import { z } from 'zod';
import { count, text } from './fields.js';
import { object } from './handler.js';

const PLAIN_TYPES = new Map<string, arrow.DataType>([
  ['null', new arrow.Null()],
  ['bool', new arrow.Bool()],
  ...([8, 16, 32, 64] as const).flatMap((bits): [string, arrow.DataType][] => [
    [`int${bits}`, new arrow.Int(true, bits)],
    [`uint${bits}`, new arrow.Int(false, bits)],
  ]),
  ['float16', new arrow.Float16()],
  ['float32', new arrow.Float32()],
  ['float64', new arrow.Float64()],
  ['utf8', new arrow.Utf8()],
  ['large_utf8', new arrow.LargeUtf8()],
  ['binary', new arrow.Binary()],
  ['large_binary', new arrow.LargeBinary()],
  ['date32', new arrow.DateDay()],
  ['date64', new arrow.DateMillisecond()],
  ['timestamp', new arrow.TimestampMicrosecond()],
  ['duration', new arrow.DurationMicrosecond()],
]);

const leafType = { type: text, length: count.optional() };
const item = object({ name: text, nullable: z.boolean(), type: object(leafType) });

/** A type that a column can be changed to: by name, or as a list of such. */
export const jsonType = z.preprocess(
  (value) => (typeof value === 'string' ? { type: value } : value),
  object({ ...leafType, fields: z.array(item).max(1).optional() }),
);

export function typeFromJson({ type, length = 0, fields = [] }: JsonArrowType): arrow.DataType {
  const name = type.toLowerCase().replace('boolean', 'bool');
  const [child] = fields.map((field) => new arrow.Field(field.name, typeFromJson(field.type), field.nullable));
  const bits = /^decimal(128|256)$/.exec(name)?.[1];
  const precision = Math.round(length / 1000);
  if (bits !== undefined && precision > 0) return new arrow.Decimal(length - precision * 1000, precision, Number(bits));
  if (child !== undefined && name === 'list') return new arrow.List(child);
  if (child !== undefined && name === 'large_list') return new arrow.LargeList(child);
  if (child !== undefined && name === 'fixed_size_list' && length > 0) return new arrow.FixedSizeList(length, child);
  if (name === 'fixed_size_binary' && length > 0) return new arrow.FixedSizeBinary(length);
  // Lance's own names are taken too, but for two that would lose their meaning here.
  if (name !== 'blob' && name !== 'json') return PLAIN_TYPES.get(name) ?? parseLeafType(type);
  throw unsupported(`A column cannot be changed to the type '${type}'`);
}

/** Gives the name of a type that has another than the spec's. */
type Naming = (type: arrow.DataType) => string | undefined;

export function schemaToJson(
  { fields, metadata }: arrow.Schema,
  naming?: Naming,
): ResponseOf<'describeTable'>['schema'] {
  return { fields: fields.map((field) => fieldToJson(field, naming)), ...metadataToJson(metadata) };
}

function fieldToJson({ name, nullable, type, metadata }: arrow.Field, naming: Naming | undefined): JsonArrowField {
  return { name, nullable, type: typeToJson(type, naming), ...metadataToJson(metadata) };
}

function metadataToJson(metadata: ReadonlyMap<string, string>): Pick<JsonArrowField, 'metadata'> {
  return metadata.size > 0 ? { metadata: Object.fromEntries(metadata) } : {};
}

function typeToJson(type: arrow.DataType, naming: Naming | undefined): JsonArrowType {
  const { DataType } = arrow;
  const own = naming?.(type);
  if (own !== undefined) return { type: own };
  const fields = type.children?.map((field) => fieldToJson(field, naming));
  if (DataType.isDictionary(type)) return typeToJson(type.dictionary, naming);
  if (DataType.isTimestamp(type) || DataType.isDuration(type)) return { type: logicalTypeOf(type) };
  if (DataType.isInt(type)) return { type: `${type.isSigned ? 'int' : 'uint'}${type.bitWidth}` };
  if (DataType.isFloat(type)) return { type: `float${16 << type.precision}` };
  if (DataType.isDecimal(type)) return { type: `decimal${type.bitWidth}`, length: type.precision * 1000 + type.scale };
  if (DataType.isDate(type)) return { type: type.unit === arrow.DateUnit.DAY ? 'date32' : 'date64' };
  if (DataType.isTime(type)) return { type: `time${type.bitWidth}` };
  if (DataType.isFixedSizeBinary(type)) return { type: 'fixed_size_binary', length: type.byteWidth };
  if (DataType.isFixedSizeList(type)) return { type: 'fixed_size_list', length: type.listSize, fields };
  const name = arrow.Type[(type as arrow.DataType).typeId].replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();
  return { type: name, ...(fields && { fields }) };
}
