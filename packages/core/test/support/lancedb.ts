// Real Lance, as the oracle. The JavaScript layer of @lancedb/lancedb is tied to apache-arrow 18 and changes some types
// on the way, so data goes to and from its native layer as Arrow IPC bytes.
import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { connect, type Table as LanceTable } from '@lancedb/lancedb';
import { type RecordBatch, RecordBatchReader, type Schema, Table } from 'apache-arrow';
import { adoptBatch } from '../../src/arrow/adopt.js';
import type { ColumnBatch } from '../../src/arrow/data.js';
import { encodeIpc } from '../../src/arrow/ipc.js';

export interface LanceWriteOptions {
  /** `create` unless given. */
  mode?: 'create' | 'append' | 'overwrite';
  /** The file format of a new table. */
  version?: '0.1' | '2.0' | '2.1' | '2.2';
  stableRowIds?: boolean;
  /** False names the manifests of a new table `1.manifest`, `2.manifest` and so on. */
  v2ManifestPaths?: boolean;
}

export interface LanceReadOptions {
  /** The version of the table. */
  version?: number;
  where?: string;
  columns?: string[];
  withRowId?: boolean;
}

/** A table is found by its folder and name, so `path` must end in `.lance`. */
function nameOf(path: string): string {
  if (!path.endsWith('.lance')) throw new Error(`The oracle needs a path that ends in .lance, not ${path}`);
  return basename(path, '.lance');
}

/** The whole API of @lancedb/lancedb, for deletes, updates, schema changes and the like. */
export async function lanceOpen(path: string, version?: number): Promise<LanceTable> {
  const table = await (await connect(dirname(path))).openTable(nameOf(path));
  if (version !== undefined) await table.checkout(version);
  return table;
}

export async function lanceWrite(
  path: string,
  schema: Schema,
  batches: readonly (RecordBatch | ColumnBatch)[],
  { mode = 'create', version, stableRowIds, v2ManifestPaths }: LanceWriteOptions = {},
): Promise<void> {
  // apache-arrow's own writer fails on a nested Null, and on batches whose dictionaries differ.
  const compact = batches.map((batch) => ('columns' in batch ? batch : adoptBatch(batch)));
  const ipc = Buffer.from(encodeIpc(schema, compact, 'file'));
  if (mode === 'append' || (mode === 'overwrite' && version === undefined && existsSync(path))) {
    await nativeOf(await lanceOpen(path)).add(ipc, mode);
    return;
  }
  const settings = Object.entries({
    new_table_data_storage_version: version,
    new_table_enable_stable_row_ids: stableRowIds,
    new_table_enable_v2_manifest_paths: v2ManifestPaths,
  }).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  const connection = await connect(dirname(path), { storageOptions: Object.fromEntries(settings) });
  await nativeOf(connection).createTable(nameOf(path), ipc, mode, []);
}

export async function lanceRead(path: string, options: LanceReadOptions = {}): Promise<Table> {
  const query = nativeOf(await lanceOpen(path, options.version)).query();
  if (options.where !== undefined) query.onlyIf(options.where);
  return collect(query, options);
}

/** The rows at these positions. */
export async function lanceTake(
  path: string,
  rows: readonly number[],
  options: Omit<LanceReadOptions, 'where'> = {},
): Promise<Table> {
  return collect(nativeOf(await lanceOpen(path, options.version)).takeOffsets(rows), options);
}

function nativeOf(wrapper: object) {
  return Reflect.get(wrapper, 'inner');
}

async function collect(query, { columns, withRowId }: LanceReadOptions): Promise<Table> {
  if (columns) query.selectColumns(columns);
  if (withRowId) query.withRowId();
  const results = await query.execute();
  const batches: RecordBatch[] = [];
  for (let ipc = await results.next(); ipc; ipc = await results.next()) batches.push(...readIpc(ipc));
  return batches.length > 0 ? new Table(batches) : new Table(readIpc(await query.outputSchema()).schema);
}

function readIpc(ipc: Buffer) {
  return RecordBatchReader.from(new Uint8Array(ipc)).open();
}
