// From what the SDK's writes take to what Pennon's do.
import type { WriteInput } from '@pennon/core';
import { Schema } from 'apache-arrow';
import { converter, type Data, isArrowTable, type SchemaLike, schemaOf } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import { inSteps } from '../common/steps.js';
import { type EmbeddingFunctionConfig, FUNCTIONS_KEY, getRegistry } from '../embeddings/registry.js';
import { writeLeniently } from './coercion.js';
import { type Rows, withEmbeddings } from './embed.js';
import { type InferenceOptions, noRowsError, SchemaInference } from './inference.js';

export interface NewTableOptions extends InferenceOptions {
  readonly schema?: SchemaLike;
  readonly embeddingFunction?: EmbeddingFunctionConfig;
}

/** A table's columns, and its rows as a function that hands them to a write. */
export interface NewTable {
  readonly schema: Schema;
  write<T>(write: (input: WriteInput) => Promise<T>): Promise<T>;
}

export function rowCountOf(data: Data): number {
  if (Array.isArray(data)) return data.length;
  if (isArrowTable(data)) return data.batches.reduce((rows, batch) => rows + batch.data.length, 0);
  throw invalid('data is required, as an array of objects or an Arrow table');
}

/** Writes to a table that has `schema`, with the vectors of its embedding functions. */
export async function writeInto<T>(schema: Schema, data: Data, write: (input: WriteInput) => Promise<T>): Promise<T> {
  const rows = rowCountOf(data) > 0 && schema.metadata.has(FUNCTIONS_KEY) ? await embedded(data, schema) : data;
  return Array.isArray(rows) ? writeLeniently(rows, schema.fields, write) : write(rows as WriteInput);
}

export async function newTableOf(data: Data, options: NewTableOptions): Promise<NewTable> {
  const { embeddingFunction, schema: given } = options;
  rowCountOf(data);
  const found = given ?? (Array.isArray(data) ? await inferredSchema(data, options) : data.schema);
  const schema = schemaOf(found, embeddingFunction && getRegistry().getTableMetadata([embeddingFunction]));
  // Without a schema, a value that differs from the first of its column is a mistake, and is not converted.
  const writing = (rows: Data, { fields }: Schema): NewTable['write'] => {
    return (write) => (given && Array.isArray(rows) ? writeLeniently(rows, fields, write) : write(rows as WriteInput));
  };
  if (embeddingFunction === undefined) {
    const hasFunctions = given !== undefined && schema.metadata.has(FUNCTIONS_KEY) && rowCountOf(data) > 0;
    return { schema, write: writing(hasFunctions ? await embedded(data, schema) : data, schema) };
  }
  const config = { ...embeddingFunction, vectorColumn: embeddingFunction.vectorColumn ?? 'vector' };
  const { data: rows, fields } = await withEmbeddings(rowsOf(data), [config], schema);
  const whole = new Schema([...new Set([...schema.fields, ...fields])], schema.metadata);
  return { schema: whole, write: writing(rows, whole) };
}

async function embedded(data: Data, schema: Schema): Promise<Rows> {
  const functions = await getRegistry().parseFunctions(schema.metadata);
  return (await withEmbeddings(rowsOf(data), functions.values(), schema)).data;
}

function rowsOf(data: Data): Rows {
  return isArrowTable(data) ? converter.table(data) : (data as Rows);
}

async function inferredSchema(rows: readonly Record<string, unknown>[], options: InferenceOptions): Promise<Schema> {
  if (rows.length === 0) throw noRowsError();
  const inference = new SchemaInference(options);
  await inSteps(rows.length, (row) => inference.add(rows[row], row));
  return inference.schema();
}
