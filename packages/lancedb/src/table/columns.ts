import type { ColumnChange } from '@pennon/core';
import type { DataType, Field, Schema } from 'apache-arrow';
import { forPennon, schemaOf, typeOf } from '../common/arrow.js';
import { invalid, notOffered } from '../common/errors.js';
import { withoutUndefined } from '../common/names.js';
import type { Handle } from './handle.js';
import type { VersionResult } from './writes.js';

/** A new column, and the SQL that gives its value for each row. */
export interface AddColumnsSql {
  /** The new column's name. */
  name: string;
  /** A SQL expression that gives its value in each row. */
  valueSql: string;
}

/** A change to one column, or to a struct's field by its dotted path. */
export interface ColumnAlteration {
  /** The column to change. A dotted path names a field of a struct. */
  path: string;
  /** A new name for the column. */
  rename?: string;
  /** An Arrow type, or a name such as `int32`. */
  dataType?: string | DataType;
  /** Whether the column may hold nulls. */
  nullable?: boolean;
}

/** `null` removes a key. With `replace`, so are all that are not given. */
export interface FieldMetadataUpdate {
  /** The column to change. A dotted path names a field of a struct. */
  path: string;
  /** The keys to set. A null removes its key. */
  metadata: Record<string, string | null>;
  /** Drops the keys that are not given. Default: false. */
  replace?: boolean;
}

export type NewColumns = AddColumnsSql[] | Field | Field[] | Schema | { computed: AddColumnsSql[] };

const LITERAL = String.raw`(?:[-+]?[\d.]+(?:e[-+]?\d+)?|'(?:[^']|'')*'|true|false)`;
const CONSTANT = new RegExp(String.raw`^\s*(?:${LITERAL}|cast\s*\(\s*${LITERAL}\s+as\s[\w\s(),]+\))\s*$`, 'i');

export async function addColumns(handle: Handle, columns: NewColumns): Promise<VersionResult> {
  const table = handle.writable;
  if ('computed' in columns) throw notOffered('Computed columns', 'Give addColumns the list of { name, valueSql }');
  const list = 'fields' in columns ? columns.fields : [columns].flat();
  if (list.length === 0) throw invalid('addColumns needs at least one column');
  if (!list.every((column) => 'valueSql' in column))
    return table.addColumns({ schema: forPennon(schemaOf({ fields: list as Field[] })) });

  const set = Object.fromEntries(list.map(({ name, valueSql }) => [name, valueSql]));
  if (Object.keys(set).length < list.length) throw invalid('addColumns was given one name twice');
  if (!list.some(({ valueSql }) => CONSTANT.test(valueSql))) return table.addColumns({ set });
  // The SDK declares a constant's column as not nullable.
  const { fields } = await table.scan({ columns: list.map(({ name }) => name), computed: set }).schema();
  const typed = fields.map(({ name, type, metadata }) => ({
    name,
    type,
    metadata,
    nullable: !CONSTANT.test(set[name]),
  }));
  return table.addColumns({ set, schema: forPennon(schemaOf({ fields: typed })) });
}

export async function alterColumns(handle: Handle, alterations: ColumnAlteration[]): Promise<VersionResult> {
  const changes = alterations.map(({ path, rename, dataType, nullable }) => {
    const type = (dataType && typeOf(dataType)) as ColumnChange['type'];
    return withoutUndefined({ column: path, name: rename, type, nullable }) as ColumnChange;
  });
  return handle.writable.alterColumns(changes);
}

export async function updateFieldMetadata(handle: Handle, updates: FieldMetadataUpdate[]): Promise<VersionResult> {
  return handle.writable.updateMetadata({ columns: updates });
}
