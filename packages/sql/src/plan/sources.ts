import type { Table, TableDescription } from '@pennon/core';
import { booleanType } from '@pennon/core/adapter';
import { type OptionTable, patternType, VersionFacts } from '@pennon/core/internal';
import type { FileOptions, InputFormat } from '@pennon/files';
import { type Field, type RecordBatch, Schema } from 'apache-arrow';
import type { Options } from '../syntax/ast.js';
import { sqlFieldOf } from '../types/arrow.js';
import { BIGINT, INT } from '../types/sql-type.js';
import { blobFactsOf } from './blob-facts.js';
import { readStatementOptions } from './statement-options.js';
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
export const FILE_FORMATS: readonly string[] = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow'];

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

/** Spark's names for the reader's options, in lower case. */
/** Any text, since the reader of files checks these. */
const TEXT = { type: patternType(/^/, 'text') };
const FILE_OPTIONS = {
  header: { type: booleanType },
  inferschema: { type: booleanType },
  sep: TEXT,
  delimiter: TEXT,
  quote: TEXT,
  encoding: TEXT,
  nullvalue: TEXT,
  multiline: { type: booleanType },
} satisfies OptionTable;

export async function openFile(
  format: string,
  path: string,
  given: Options,
  call: Pick<FileOptions, 'signal' | 'onNotice' | 'catalog'>,
): Promise<Source> {
  const options = readStatementOptions(FILE_OPTIONS, given, 'file');
  const { openFiles } = await import('@pennon/files');
  const read: FileOptions = {
    ...call,
    // Spark's json is JSON Lines, and the reader tells the two apart.
    inputFormat: format === 'json' && !options.multiline ? undefined : (format as InputFormat),
    headerLine: options.header === undefined ? undefined : Number(options.header),
    delimiter: options.sep ?? options.delimiter,
    quote: options.quote,
    encoding: options.encoding,
    null: options.nullvalue === undefined ? undefined : [options.nullvalue],
  };
  let rows = await openFiles(path, read);
  if (options.inferschema === false)
    rows = await openFiles(path, {
      ...read,
      type: Object.fromEntries(rows.schema.fields.map(({ name }) => [name, 'string'])),
    });
  const stored = rows.schema.fields.map((field, at) =>
    options.header === false ? field.clone({ name: `_c${at}` }) : field,
  );
  const schema = new Schema(stored);
  async function* renamed(): AsyncGenerator<RecordBatch> {
    for await (const batch of rows) yield Object.assign(batch, { schema });
  }
  return { label: path, source: { kind: 'rows', read: renamed }, stamp: path, fields: stored.map(sqlFieldOf), stored };
}
