// `apache-arrow` is the application's copy here, in any version from 15 on. Pennon has its own, and takes data by its shape.
import { type ArrowConverter, arrowConverter, type CreateTableOptions } from '@pennon/core';
import * as arrow from 'apache-arrow';
import { invalid } from './errors.js';

/** What the SDK's declarations leave untyped, such as the rows of a result. Programs that compile against them rely on it. */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type Untyped = any;

/** A field of any copy of apache-arrow, or one whose type is a name such as `int64`. */
export type FieldLike =
  arrow.Field | { type: string | { typeId: number }; name: string; nullable?: boolean; metadata?: Map<string, string> };

/** A schema of any copy of apache-arrow. */
export type SchemaLike = arrow.Schema | { fields: FieldLike[]; metadata?: Map<string, string>; names?: unknown[] };

/** One column's buffers, of any copy of apache-arrow. */
export type DataLike = arrow.Data | { type: { typeId: number }; length: number; children: unknown[] };

/** A record batch of any copy of apache-arrow. */
export type RecordBatchLike = arrow.RecordBatch | { schema: SchemaLike; data: DataLike };

/** A table of any copy of apache-arrow. */
export type TableLike = arrow.Table | { schema: SchemaLike; batches: RecordBatchLike[] };

/** What a write takes. */
export type Data = Record<string, unknown>[] | TableLike;

type Numbers = Float32Array | Float64Array | Uint8Array | number[];

/** A vector to search for. */
export type IntoVector = Numbers | Promise<Numbers>;

/** Several vectors to search for. */
export type MultiVector = IntoVector[];

export const converter: ArrowConverter<typeof arrow> = arrowConverter(arrow);

const TYPES_BY_NAME: Readonly<Record<string, new () => arrow.DataType>> = {
  null: arrow.Null,
  bool: arrow.Bool,
  boolean: arrow.Bool,
  int8: arrow.Int8,
  int16: arrow.Int16,
  int32: arrow.Int32,
  int64: arrow.Int64,
  uint8: arrow.Uint8,
  uint16: arrow.Uint16,
  uint32: arrow.Uint32,
  uint64: arrow.Uint64,
  float16: arrow.Float16,
  halffloat: arrow.Float16,
  float32: arrow.Float32,
  float: arrow.Float32,
  float64: arrow.Float64,
  double: arrow.Float64,
  utf8: arrow.Utf8,
  string: arrow.Utf8,
  large_string: arrow.LargeUtf8,
  binary: arrow.Binary,
  large_binary: arrow.LargeBinary,
  datemillisecond: arrow.DateMillisecond,
  'date64:ms': arrow.DateMillisecond,
  dateday: arrow.DateDay,
  'date32:day': arrow.DateDay,
  timenanosecond: arrow.TimeNanosecond,
  timemicrosecond: arrow.TimeMicrosecond,
  timemillisecond: arrow.TimeMillisecond,
  timesecond: arrow.TimeSecond,
  durationnanosecond: arrow.DurationNanosecond,
  durationmicrosecond: arrow.DurationMicrosecond,
  durationmillisecond: arrow.DurationMillisecond,
  durationsecond: arrow.DurationSecond,
};

function typeNamed(name: string): arrow.DataType {
  const key = name.toLowerCase();
  if (Object.hasOwn(TYPES_BY_NAME, key)) return new TYPES_BY_NAME[key]();
  throw invalid(
    `There is no type named '${name}'. Give an Arrow type, or one of ${Object.keys(TYPES_BY_NAME).join(', ')}`,
  );
}

export function schemaOf(given: SchemaLike, moreMetadata: Iterable<[string, string]> = []): arrow.Schema {
  if (!Array.isArray(given?.fields)) throw invalid("A schema must have a list of 'fields'");
  const fields = (given.fields as FieldLike[]).map(({ name, type, nullable = false, metadata }) => {
    if (type === undefined || type === null) throw invalid(`The field '${name}' has no type`);
    return { name, type: typeof type === 'string' ? typeNamed(type) : type, nullable, metadata };
  });
  return converter.schema({ fields, metadata: new Map([...(given.metadata ?? []), ...moreMetadata]) });
}

export function typeOf(type: string | object): arrow.DataType {
  return schemaOf({ fields: [{ name: 'value', type: type as arrow.DataType }] }).fields[0].type;
}

export function vectorType(length: number, item: string | object): arrow.FixedSizeList {
  return new arrow.FixedSizeList(length, new arrow.Field('item', typeOf(item), true));
}

export function isArrowTable(data: unknown): data is arrow.Table {
  return typeof data === 'object' && data !== null && 'schema' in data && 'batches' in data;
}

/** For the type checker alone, which knows two versions of the class. */
export function forPennon(schema: arrow.Schema): CreateTableOptions['schema'] {
  return schema as unknown as CreateTableOptions['schema'];
}

/** One batch of columns that have the same length. */
export function batchOf(columns: readonly (readonly [arrow.Field, arrow.Data])[], length: number): arrow.RecordBatch {
  const fields = columns.map(([field]) => field);
  const children = columns.map(([, data]) => data);
  return new arrow.RecordBatch(
    new arrow.Schema(fields),
    arrow.makeData({ type: new arrow.Struct(fields), length, nullCount: 0, children }),
  );
}

export function columnsOf({ schema, data }: arrow.RecordBatch): [arrow.Field, arrow.Data][] {
  return schema.fields.map((field, at) => [field, data.children[at]]);
}

export function columnOf(field: arrow.Field, values: ArrayLike<unknown>): [arrow.Field, arrow.Data] {
  const rows = Array.from(values, (value) => ({ [field.name]: value }));
  return columnsOf(converter.fromRows(rows, { fields: [field] }).batches[0])[0];
}
