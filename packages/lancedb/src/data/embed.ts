// Fills in the vectors that rows lack. Those that they bring are kept, and a row without a source gets none.
import { Field, type Schema, Table } from 'apache-arrow';
import { batchOf, columnOf, columnsOf, converter, isArrowTable, vectorType } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import { inSteps } from '../common/steps.js';
import type { ResolvedEmbeddingFunctionConfig as Config } from '../embeddings/registry.js';

export type Rows = Record<string, unknown>[] | Table;

/** Gives the data with its vectors, and each function's field: that of `schema`, or else one that fits the vectors. */
export async function withEmbeddings(
  given: Rows,
  configs: Iterable<Config>,
  schema: Schema,
): Promise<{ data: Rows; fields: Field[] }> {
  let data = given;
  const fields: Field[] = [];
  for (const config of configs) {
    const { sourceColumn, vectorColumn } = config;
    const [sources, vectors] = [await valuesOf(data, sourceColumn), await valuesOf(data, vectorColumn)];
    const isComputed = await fillVectors(config, sources, vectors);
    const field = schema.fields.find(({ name }) => name === vectorColumn) ?? fieldFor(config, vectors);
    if (isComputed) data = await withColumn(data, field, vectors);
    fields.push(field);
  }
  return { data, fields };
}

async function valuesOf(data: Rows, name: string): Promise<unknown[]> {
  const values: unknown[] = [];
  if (isArrowTable(data)) {
    const column = data.getChild(name);
    await inSteps(data.numRows, (row) => values.push(column?.get(row)));
  } else await inSteps(data.length, (row) => values.push(data[row][name]));
  return values;
}

async function fillVectors(config: Config, sources: readonly unknown[], vectors: unknown[]): Promise<boolean> {
  const lacking = [...vectors.keys()].filter((row) => vectors[row] === undefined || vectors[row] === null);
  if (lacking.length > 0 && sources.every((source) => source === undefined)) {
    if (lacking.length < vectors.length) return false;
    throw invalid(`No vectors can be computed: the source column '${config.sourceColumn}' was not present in the data`);
  }
  const rows = lacking.filter((row) => sources[row] !== undefined && sources[row] !== null);
  if (rows.length === 0) return false;
  const computed = await config.function.computeSourceEmbeddings(rows.map((row) => sources[row]));
  if (computed?.length !== rows.length)
    throw invalid(`The embedding function gave ${computed?.length} vectors for ${rows.length} values`);
  for (const [at, row] of rows.entries()) vectors[row] = computed[at];
  return true;
}

function fieldFor({ function: embedder, vectorColumn }: Config, vectors: readonly unknown[]): Field {
  const length = (vectors.find(Boolean) as ArrayLike<number> | undefined)?.length ?? embedder.ndims();
  if (length === undefined) throw invalid(`The length of '${vectorColumn}' is unknown. Give the function an ndims()`);
  return new Field(vectorColumn, vectorType(length, embedder.embeddingDataType()), true);
}

async function withColumn(data: Rows, field: Field, values: readonly unknown[]): Promise<Rows> {
  if (isArrowTable(data)) {
    const others = columnsOf(converter.take(data)).filter(([{ name }]) => name !== field.name);
    return new Table(batchOf([...others, columnOf(field, values)], values.length));
  }
  const rows: Record<string, unknown>[] = [];
  await inSteps(data.length, (row) => rows.push({ ...data[row], [field.name]: values[row] }));
  return rows;
}
