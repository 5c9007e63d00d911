import { type Field, Schema } from 'apache-arrow';
import type { Snapshot } from '../commit/snapshot.js';
import { invalidInput } from '../errors.js';
import { type Projection, project } from '../read/columns.js';
import type { QueryOptions } from './types.js';

/** The columns that are asked for, under a schema that ends with the source's `own` fields. */
export function projectBeside(
  { schema }: Snapshot,
  own: readonly Field[] | undefined,
  { columns, blobs }: QueryOptions,
): Projection {
  if (own === undefined) return project(schema, columns, blobs);
  const isOwn = (name: string): boolean => own.some((field) => field.name === name);
  const stored = project(schema, Array.isArray(columns) ? columns.filter((name) => !isOwn(name)) : columns, blobs);
  const { fields, metadata } = stored.schema;
  const twin = fields.find(({ name }) => isOwn(name));
  if (twin !== undefined)
    throw invalidInput(`The table has a column '${twin.name}' of its own. Name the other columns in 'columns'`);
  return { ...stored, schema: new Schema([...fields, ...own], metadata) };
}

export function withNulls({ schema, ...projection }: Projection): Projection {
  const fields = schema.fields.map((field) => field.clone({ nullable: true }));
  return { ...projection, schema: new Schema(fields, schema.metadata) };
}
