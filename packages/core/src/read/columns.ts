import { Field, Int32, Schema, Uint64 } from 'apache-arrow';
import type { TableFiles } from '../commit/table-files.js';
import { invalidInput } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import { runSteps } from '../exec/steps.js';
import { type Predicate, predicateFrom, sourceOf } from '../expr/compile.js';
import { findField, parsePath, positionOfName } from '../expr/names.js';
import { isPacked, type LanceField, type LanceSchema, withChildren } from '../file/schema.js';
import { blobFactNamed } from './blobs/facts.js';
import { ROW_VERSION_NAMES, type RowVersionName } from './row-versions.js';
import { type BlobForm, userFieldOf } from './user-schema.js';

type SystemName = '_rowid' | '_rowaddr' | '_fragid' | RowVersionName;

/** A column that no file holds. Its `field` is how it reads. */
export interface SystemColumn {
  readonly system: SystemName;
  readonly field: Field;
}

export interface StoredColumn {
  readonly system?: undefined;
  /** How it reads, with blobs as references. */
  readonly field: Field;
  /** The top-level field to read, pruned to what this column needs. */
  readonly root: LanceField;
  /** The child indices that lead from `root` to `leaf`. */
  readonly path: readonly number[];
  readonly leaf: LanceField;
  /** Reads JSON or a blob's descriptor as the files hold it, whatever `field` says. */
  readonly asStored?: boolean;
}

export type Column = SystemColumn | StoredColumn;

export interface Projection {
  readonly columns: readonly Column[];
  readonly blobs: BlobForm;
  readonly schema: Schema;
}

export interface FilterOptions {
  /** A SQL predicate. */
  readonly where?: string;
  /** The values of its `?` marks in order, or of its `:name` marks by name. */
  readonly params?: readonly unknown[] | Readonly<Record<string, unknown>>;
}

export interface Filter extends FilterStep {
  readonly steps?: readonly FilterStep[];
}

export interface FilterStep {
  readonly predicate: Predicate;
  /** The predicate's inputs, in order. */
  readonly columns: readonly Column[];
}

const SYSTEM_COLUMNS: readonly SystemColumn[] = [
  { system: '_rowid', field: new Field('_rowid', new Uint64(), true) },
  { system: '_rowaddr', field: new Field('_rowaddr', new Uint64(), true) },
  { system: '_fragid', field: new Field('_fragid', new Int32(), true) },
  ...ROW_VERSION_NAMES.map((system) => ({ system, field: new Field(system, new Uint64(), true) })),
];

interface SchemaColumns {
  /** The table's columns, then the system columns that they do not hide. */
  readonly columns: readonly Column[];
  readonly fields: readonly Field[];
  readonly whole: Projection;
}

/** Versions share their schema object until it changes, so small reads need not work these out again. */
const columnsBySchema = new WeakMap<LanceSchema, SchemaColumns>();

export function columnsOf(schema: LanceSchema): SchemaColumns {
  let known = columnsBySchema.get(schema);
  if (known === undefined) {
    const stored = schema.fields.map((root) => ({ field: userFieldOf(root, 'lazy'), root, path: [], leaf: root }));
    const columns = [
      ...stored,
      ...SYSTEM_COLUMNS.filter(({ system }) => !schema.fields.some(({ name }) => name === system)),
    ];
    known = { columns, fields: columns.map(({ field }) => field), whole: projectionOf(schema, stored, 'lazy') };
    columnsBySchema.set(schema, known);
  }
  return known;
}

export function project(
  schema: LanceSchema,
  names: readonly string[] | undefined,
  blobs: BlobForm = 'lazy',
): Projection {
  if (blobs !== 'lazy' && blobs !== 'bytes') throw invalidInput(`'blobs' must be 'lazy' or 'bytes', not '${blobs}'`);
  const known = columnsOf(schema);
  if (names === undefined) return blobs === 'lazy' ? known.whole : projectionOf(schema, known.whole.columns, blobs);
  if (!Array.isArray(names)) throw invalidInput("'columns' must be an array of names");
  const columns = names.map((name) => resolveColumn(schema, known, name));
  const seen = new Set<string>();
  for (const { field } of columns) {
    if (seen.has(field.name)) throw invalidInput(`Column '${field.name}' is asked for twice`);
    seen.add(field.name);
  }
  return projectionOf(schema, columns, blobs);
}

export function projectionOf(schema: LanceSchema, columns: readonly Column[], blobs: BlobForm): Projection {
  const fields = columns.map((column) => {
    if (column.system !== undefined || blobs === 'lazy') return column.field;
    return userFieldOf(column.leaf, blobs).clone({ name: column.field.name, nullable: column.field.nullable });
  });
  return { columns, blobs, schema: new Schema(fields, new Map(schema.metadata)) };
}

function resolveColumn(schema: LanceSchema, { columns, fields }: SchemaColumns, name: string): Column {
  const exact = positionOfName(fields, name);
  if (exact >= 0) return columns[exact];
  const [first, ...rest] = parsePath(name);
  const fact = rest.length === 0 && positionOfName(fields, first) < 0 && blobFactNamed(schema.fields, first);
  if (fact) return fact;
  const column = columns[findField(fields, first)];
  if (rest.length === 0) return column;
  if (column.system !== undefined) throw invalidInput(`Column '${first}' has no fields`);
  const { root, path, leaf, names } = descend(column.root, rest);
  return { root, path, leaf, field: userFieldOf(leaf, 'lazy').clone({ name: names.join('.'), nullable: true }) };
}

/** Follows names into structs. */
function descend(field: LanceField, rest: readonly string[]): Omit<StoredColumn, 'field'> & { names: string[] } {
  if (rest.length === 0) return { root: field, path: [], leaf: field, names: [field.name] };
  if (field.logicalType !== 'struct' || field.blob !== undefined) {
    throw invalidInput(`'${field.name}' is not a struct, so it has no field '${rest[0]}'`);
  }
  const index = findField(field.children, rest[0]);
  if (isPacked(field)) {
    // A packed struct is one column, and is read whole.
    const { leaf, names } = descend(field.children[index], rest.slice(1));
    return { root: field, path: pathTo(field, names), leaf, names: [field.name, ...names] };
  }
  const { root, path, leaf, names } = descend(field.children[index], rest.slice(1));
  return { root: withChildren(field, [root]), path: [0, ...path], leaf, names: [field.name, ...names] };
}

function pathTo(field: LanceField, [name, ...rest]: readonly string[]): number[] {
  if (name === undefined) return [];
  const index = findField(field.children, name);
  return [index, ...pathTo(field.children[index], rest)];
}

export async function compileFilter(
  { work }: TableFiles,
  schema: LanceSchema,
  { where, params, signal }: FilterOptions & Abortable,
  refuseQuotedColumns = false,
): Promise<Filter | undefined> {
  if (where === undefined) {
    const isEmpty =
      params === undefined || (typeof params === 'object' && params !== null && Object.keys(params).length === 0);
    if (!isEmpty) throw invalidInput("'params' were given with no 'where'");
    return undefined;
  }
  const predicate = await runSteps(
    predicateFrom(sourceOf(where, { params, refuseQuotedColumns }), columnsOf(schema).fields),
    work.yielder(signal),
  );
  return filterOf(schema, predicate);
}

export function filterOf(schema: LanceSchema, predicate: Predicate): Filter {
  const { columns } = columnsOf(schema);
  const stepOf = (part: Predicate): FilterStep => ({ predicate: part, columns: part.inputs.map((at) => columns[at]) });
  return { ...stepOf(predicate), steps: predicate.steps().map(stepOf) };
}
