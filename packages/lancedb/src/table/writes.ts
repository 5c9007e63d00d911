import { isPennonError, type Progress, type WriteInput } from '@pennon/core';
import { type Data, forPennon } from '../common/arrow.js';
import { invalid, notOffered, requireOneOf } from '../common/errors.js';
import { entriesOf } from '../common/names.js';
import { coerced } from '../data/coercion.js';
import { rowCountOf, writeInto } from '../data/input.js';
import type { Handle } from './handle.js';

/** A value that `update` stores as it is. */
export type IntoSql = string | number | bigint | boolean | null | Date | ArrayBufferLike | Buffer | IntoSql[];

/** How far a write has come. */
export interface WriteProgress {
  /** The number of rows written so far. */
  outputRows: number;
  /** The number of bytes written so far. */
  outputBytes: number;
  /** The number of rows to write, if it is known. */
  totalRows?: number;
  /** The time since the write began. */
  elapsedSeconds: number;
  /** This is 1 until the write is done, and then 0. */
  activeTasks: number;
  /** This is always 1. */
  totalTasks: number;
  /** True in the last report, which follows the commit. */
  done: boolean;
}

/** What `Table.add` takes. */
export interface AddDataOptions {
  /** Whether the rows are added to the table's (`append`) or replace them (`overwrite`). */
  mode: 'append' | 'overwrite';
  /** An error that it throws is logged, and does not end the write. */
  progress: (progress: WriteProgress) => void;
  /** Throws if it is true, since Pennon writes a blob only from its bytes. */
  allowExternalBlobOutsideBases?: boolean;
}

/** Which rows `Table.update` changes. Default: all. */
export interface UpdateOptions {
  /** A SQL filter that chooses the rows. */
  where: string;
}

type Pairs<T> = Map<string, T> | Record<string, T>;

export type Updates =
  | Pairs<string>
  | ({ values: Pairs<IntoSql> } & Partial<UpdateOptions>)
  | ({ valuesSql: Pairs<string> } & Partial<UpdateOptions>);

/** The version that a change committed. */
export interface VersionResult {
  /** The version that the change committed. */
  version: number;
}

/** What `Table.update` gives. */
export interface UpdateResult extends VersionResult {
  /** The number of rows that were changed. */
  rowsUpdated: number;
}

/** What `Table.delete` gives. */
export interface DeleteResult extends VersionResult {
  /** The number of rows that were deleted. */
  numDeletedRows: number;
}

export async function add(handle: Handle, data: Data, options: Partial<AddDataOptions> = {}): Promise<VersionResult> {
  const table = handle.writable;
  const mode = requireOneOf('mode', options.mode ?? 'append', ['append', 'overwrite']);
  if (options.allowExternalBlobOutsideBases) throw notOffered('Writing a blob as a URI', 'Give its bytes');
  const schema = await handle.schema();
  const onProgress = options.progress && reporter(options.progress, rowCountOf(data));
  // Arrow data brings its own columns. Rows, and a table that computes vectors, keep the table's.
  const kept = Array.isArray(data) || schema.metadata.has('embedding_functions') ? forPennon(schema) : undefined;
  const write = (input: WriteInput): Promise<VersionResult & { rows: number }> =>
    mode === 'append' ? table.append(input, { onProgress }) : table.overwrite(input, { onProgress, schema: kept });
  const { version, rows } = await writeInto(schema, data, write);
  onProgress?.({ rows, bytes: 0 }, true);
  return { version };
}

function reporter(report: AddDataOptions['progress'], totalRows: number): (progress: Progress, done?: boolean) => void {
  const start = performance.now();
  let [outputRows, outputBytes] = [0, 0];
  return ({ rows, bytes }, done = false) => {
    [outputRows, outputBytes] = [Math.max(outputRows, rows), Math.max(outputBytes, bytes)];
    const elapsedSeconds = (performance.now() - start) / 1000;
    try {
      report({ outputRows, outputBytes, totalRows, elapsedSeconds, activeTasks: done ? 0 : 1, totalTasks: 1, done });
    } catch (error) {
      console.warn('The progress callback of Table.add failed:', error);
    }
  };
}

export async function update(
  handle: Handle,
  updates: Updates,
  options?: Partial<UpdateOptions>,
): Promise<UpdateResult> {
  const table = handle.writable;
  // A column may be called `values`, and its SQL is then a string. A Map has a method of that name.
  const { values, valuesSql, where } = updates as { values?: unknown; valuesSql?: unknown; where?: string };
  const isWrapped = typeof values === 'object' || typeof valuesSql === 'object';
  const filter = (isWrapped ? (where ?? options?.where) : options?.where) ?? undefined;
  const objectOf = <T>(pairs: unknown): Record<string, T> | undefined =>
    typeof pairs === 'object' ? Object.fromEntries(entriesOf(pairs as Pairs<T>)) : undefined;
  const [set, given] = [objectOf<string>(isWrapped ? valuesSql : updates), objectOf<unknown>(values)];
  const unset = Object.keys(given ?? {}).find((name) => given?.[name] === undefined);
  if (unset !== undefined) throw invalid(`The new value of '${unset}' is undefined. Give null to clear it`);
  const change = await table.update({ where: filter, set, values: given }).catch(async (error: unknown) => {
    if (given === undefined || !isPennonError(error, 'InvalidInput')) throw error;
    for (const field of (await handle.schema()).fields)
      if (Object.hasOwn(given, field.name)) given[field.name] = coerced(given[field.name], field, field.name, 0);
    return table.update({ where: filter, set, values: given });
  });
  return { rowsUpdated: change.updated, version: await handle.versionOf(change) };
}

export async function deleteRows(handle: Handle, predicate: string): Promise<DeleteResult> {
  const table = handle.writable;
  if (typeof predicate !== 'string') throw invalid("delete needs a SQL filter. To delete every row, give 'true'");
  const change = await table.delete({ where: predicate });
  return { numDeletedRows: change.deleted, version: await handle.versionOf(change) };
}
