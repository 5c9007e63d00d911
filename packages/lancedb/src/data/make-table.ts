import { isPennonError } from '@pennon/core';
import { Field, type Float, Float32, Schema, Struct, type Table, Type } from 'apache-arrow';
import { converter, type SchemaLike, schemaOf } from '../common/arrow.js';
import type { EmbeddingFunction } from '../embeddings/function.js';
import type { EmbeddingFunctionConfig } from '../embeddings/registry.js';
import { coercedRows } from './coercion.js';
import { noRowsError, SchemaInference } from './inference.js';

type Row = Record<string, unknown>;

/** How the arrays of one column become vectors. */
export class VectorColumnOptions {
  /** That of each item. */
  type: Float = new Float32();

  constructor(values?: Partial<VectorColumnOptions>) {
    Object.assign(this, values);
  }
}

/** What `makeArrowTable` takes. */
export class MakeArrowTableOptions {
  /** Gives the types and their order. Columns that no row has are left out. */
  schema?: SchemaLike;
  /** Besides these, arrays of numbers are vectors where their name has `vector` or `embedding` in it. */
  vectorColumns: Record<string, VectorColumnOptions> = { vector: new VectorColumnOptions() };
  /** As in the SDK, these two compute nothing here: vectors are filled in when the table is written. */
  embeddings?: EmbeddingFunction<unknown>;
  /** Computes a column of vectors from another column. */
  embeddingFunction?: EmbeddingFunctionConfig;
  /** Makes dictionary columns of the text columns whose type is inferred. Default: false. */
  dictionaryEncodeStrings = false;

  constructor(values?: Partial<MakeArrowTableOptions>) {
    Object.assign(this, values);
  }
}

/** Turns row objects into a table of the application's apache-arrow, with the types that `createTable` would give them. */
export function makeArrowTable(
  data: Row[],
  options: Partial<MakeArrowTableOptions> = {},
  metadata?: Map<string, string>,
): Table {
  const whole = schemaOf(options.schema ?? inferredSchema(data, options), metadata);
  const schema = options.schema && data.length > 0 ? new Schema(fieldsIn(data, whole.fields), whole.metadata) : whole;
  try {
    return converter.fromRows(data, schema);
  } catch (error) {
    if (!options.schema || !isPennonError(error, 'InvalidInput')) throw error;
    return converter.fromRows([...coercedRows(data, schema.fields)], schema);
  }
}

function inferredSchema(rows: readonly Row[], options: Partial<MakeArrowTableOptions>): Schema {
  if (rows.length === 0) throw noRowsError();
  const inference = new SchemaInference(options);
  for (const [at, row] of rows.entries()) inference.add(row, at);
  return inference.schema();
}

/** The fields that some row has, at every depth of structs. */
function fieldsIn(rows: readonly Row[], fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => {
    const { name, type, nullable, metadata } = field;
    if (!rows.some((row) => row[name] !== undefined)) return [];
    if (type.typeId !== Type.Struct) return [field];
    const objects = rows.map((row) => row[name] as Row).filter((value) => value !== null && value !== undefined);
    const members = fieldsIn(objects, type.children);
    return [members.length === 0 ? field : new Field(name, new Struct(members), nullable, metadata)];
  });
}

/** Packs zeros and ones into bytes, lowest bit first, for a column that is searched by Hamming distance. */
export function packBits(data: number[]): number[] {
  return Array.from({ length: Math.ceil(data.length / 8) }, (_, byte) =>
    data.slice(byte * 8, byte * 8 + 8).reduce((bits, bit, at) => bits | (bit << at), 0),
  );
}
