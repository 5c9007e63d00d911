import { isPennonError, PennonError, type Table as PennonTable, type WriteInput } from '@pennon/core';
import type { Schema } from 'apache-arrow';
import { type Data, forPennon, type SchemaLike } from '../common/arrow.js';
import { invalid, notOffered, requireOneOf } from '../common/errors.js';
import { newTableOf } from '../data/input.js';
import type { EmbeddingFunctionConfig } from '../embeddings/registry.js';
import { Handle } from '../table/handle.js';
import { Table } from '../table/table.js';
import type { Database, StorageOptions } from './database.js';

/** What `createTable` and `createEmptyTable` take. */
export interface CreateTableOptions {
  /** Whether a table of that name is an error (`create`) or is replaced (`overwrite`). */
  mode: 'create' | 'overwrite';
  /** With `create`, a table of that name and schema is opened as it is. */
  existOk: boolean;
  /** On top of the connection's. */
  storageOptions?: StorageOptions;
  /** `stable`, `legacy`, or a number such as `2.1`. */
  dataStorageVersion?: string;
  /** `false` names its manifests as old releases of Lance do. */
  enableV2ManifestPaths?: boolean;
  /** The table's columns. Default: inferred from the data. */
  schema?: SchemaLike;
  /** Computes a column of vectors from another column. */
  embeddingFunction?: EmbeddingFunctionConfig;
}

/** What `openTable` takes. */
export interface OpenTableOptions {
  /** The branch to open. Default: the main one. */
  branch?: string;
  /** An older version to read. Default: the newest. */
  version?: number;
  /** On top of the connection's. */
  storageOptions?: StorageOptions;
  /** A count of entries, which the SDK has deprecated. Pennon's cache is bounded in bytes, by a `Session`. */
  indexCacheSize?: number;
}

/** What `cloneTable` takes. Only shallow clones can be made. */
export interface CloneTableOptions {
  targetNamespacePath?: string[];
  sourceVersion?: number;
  sourceTag?: string;
  isShallow?: boolean;
}

/** A namespace's path, and last a table's name. */
export function tableId(name: string, namespacePath?: readonly string[] | null): string[] {
  if (typeof name === 'string' && /^[\p{L}\p{N}_.-]+$/u.test(name)) return [...(namespacePath ?? []), name];
  throw invalid(`Invalid table name ("${name}"): it may have only letters, digits, underscores, hyphens and periods`);
}

/** Programs tell these cases apart by the SDK's words. */
export function inSdkWords(id: readonly string[]): (error: unknown) => never {
  return (cause) => {
    if (!isPennonError(cause)) throw cause;
    const messages: Partial<Record<string, string>> = {
      TableNotFound: `Table '${id.at(-1)}' was not found`,
      TableAlreadyExists: `Table '${id.at(-1)}' already exists`,
      NamespaceNotFound: `Namespace not found. ${cause.message}`,
    };
    const message = messages[cause.code];
    throw message === undefined ? cause : new PennonError(cause.code, message, { cause });
  };
}

export async function openTable(database: Database, id: string[], options: OpenTableOptions = {}): Promise<Table> {
  const origin = await database.origin(options.storageOptions);
  origin.catalog.refresh();
  const newest = await origin.catalog.openTable(id, { branch: options.branch ?? undefined }).catch(inSdkWords(id));
  const table = new Table(new Handle(id[id.length - 1], origin, newest));
  if (options.version !== undefined && options.version !== null) await table.checkout(options.version);
  return table;
}

export async function createTable(
  database: Database,
  id: string[],
  data: Data,
  options: Partial<CreateTableOptions> = {},
): Promise<Table> {
  const { storageOptions, dataStorageVersion, enableV2ManifestPaths } = options;
  const mode = requireOneOf<string>('mode', options.mode ?? 'create', ['create', 'overwrite', 'exist_ok']);
  const { hasPlainManifests, ...format } = database.newTableSettings({
    ...storageOptions,
    ...(dataStorageVersion && { new_table_data_storage_version: dataStorageVersion }),
    ...(enableV2ManifestPaths !== undefined && { new_table_enable_v2_manifest_paths: String(enableV2ManifestPaths) }),
  });
  const { schema, write } = await newTableOf(data, options);
  const origin = await database.origin(storageOptions);
  const { catalog } = origin;
  const settings = { ...format, schema: forPennon(schema) };
  const create = async (input: WriteInput): Promise<PennonTable> => {
    const { folder } = database.settings;
    catalog.refresh();
    // The SDK's root tables are folders and nothing else, so no entry is made for them.
    if (folder !== undefined && id.length === 1 && !(await catalog.tableExists(id))) {
      try {
        return await catalog.createPath(`${folder}/${id[0]}.lance`, input, settings);
      } catch (error) {
        if (!isPennonError(error, 'TableAlreadyExists')) throw error;
      }
    }
    return catalog.createTable(id, input, { ...settings, writeMode: mode === 'overwrite' ? mode : undefined });
  };
  try {
    const created = await write(create).catch(inSdkWords(id));
    if (hasPlainManifests && (await created.version()) === 1) await created.renameManifests('plain');
    return new Table(new Handle(id[id.length - 1], origin, created));
  } catch (error) {
    if (!isPennonError(error, 'TableAlreadyExists') || !(mode === 'exist_ok' || options.existOk)) throw error;
    const table = await openTable(database, id, { storageOptions });
    const [given, stored] = [schema, await table.schema()].map(columnsText);
    if (given === stored) return table;
    throw invalid(`Provided schema does not match existing table schema: (${given}) against (${stored})`);
  }
}

function columnsText({ fields }: Schema): string {
  return fields.map(({ name, type }) => `${name}: ${type}`).join(', ');
}

export async function cloneTable(
  database: Database,
  name: string,
  sourceUri: string,
  { targetNamespacePath, sourceVersion, sourceTag, isShallow = true }: CloneTableOptions = {},
): Promise<Table> {
  if (!isShallow) throw notOffered('Deep clones', 'As in the SDK, Deep clone is not yet implemented');
  const id = tableId(name, targetNamespacePath);
  const origin = await database.origin();
  origin.catalog.refresh();
  const source = await origin.catalog.openPath(sourceUri);
  const point = { version: sourceVersion ?? undefined, tag: sourceTag ?? undefined };
  return new Table(new Handle(name, origin, await origin.catalog.cloneTable(source, id, point).catch(inSdkWords(id))));
}
