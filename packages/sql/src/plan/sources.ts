import type { Table, TableDescription } from '@pennon/core';
import { VersionFacts } from '@pennon/core/internal';
import type { Field } from 'apache-arrow';
import { sqlFieldOf } from '../types/arrow.js';
import { BIGINT, INT } from '../types/sql-type.js';
import { blobFactsOf } from './blob-facts.js';
import type { Hold, Input, InputField } from './types.js';

/** Something to select from, before any query has narrowed it. */
export interface Source extends Pick<Input, 'label' | 'source' | 'stamp' | 'fields' | 'rows' | 'bytes'> {
  /** The columns in the types that they are stored in. */
  readonly stored: readonly Field[];
  /** Absent for what is never held, such as an old version. */
  readonly key?: string;
  readonly hold?: Hold;
  /** `false` leaves that work to the engine. */
  readonly pushesFilters?: boolean;
  readonly pushesLimit?: boolean;
}

export interface PinnedTable extends Source {
  readonly table: Table;
  readonly description: TableDescription;
}

export const SIZE_PROPERTY = 'spark.sql.statistics.totalSize';
export const ROWS_PROPERTY = 'spark.sql.statistics.numRows';

const SYSTEM_FIELDS: readonly InputField[] = [
  { name: '_rowaddr', type: BIGINT, hidden: true },
  { name: '_rowid', type: BIGINT, hidden: true },
  { name: '_fragid', type: INT, hidden: true },
  { name: '_row_created_at_version', type: BIGINT, hidden: true },
  { name: '_row_last_updated_at_version', type: BIGINT, hidden: true },
];

export async function pinTable(
  table: Table,
  options: { version?: number; signal?: AbortSignal },
): Promise<PinnedTable> {
  const facts = await VersionFacts.of(table, options);
  const description = facts.describe();
  const { version, schema, rows, properties } = description;
  // Old writers recorded no sizes, and then only ANALYZE TABLE knows.
  const bytes = facts.recordedBytes() ?? Number(properties[SIZE_PROPERTY]);
  const hidden = [...SYSTEM_FIELDS, ...blobFactsOf(schema.fields, description.fileFormatVersion)];
  const system = hidden.filter(({ name }) => !schema.fields.some((field) => field.name.toLowerCase() === name));
  return {
    table,
    description,
    label: table.name,
    source: { kind: 'table', table, version },
    stamp: `${table.location} ${facts.identity()}`,
    fields: [...schema.fields.map(sqlFieldOf), ...system],
    stored: schema.fields,
    rows,
    bytes: Number.isNaN(bytes) ? undefined : bytes,
  };
}
