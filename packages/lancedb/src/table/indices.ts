import { setTimeout } from 'node:timers/promises';
import { type IndexDescription, isPennonError, PennonError, tokenize } from '@pennon/core';
import { type Field, Type } from 'apache-arrow';
import type { Untyped } from '../common/arrow.js';
import { invalid } from '../common/errors.js';
import { pathText, snakeCase } from '../common/names.js';
import type { Handle } from './handle.js';
import { type FtsToken, Index } from './index-config.js';

/** What `Table.createIndex` takes. */
export interface IndexOptions {
  /** Default: `Index.ivfPq()` for vectors, and `Index.btree()` for other columns. */
  config?: Index;
  /** Whether it may take the place of an index of its name. Default: true. */
  replace?: boolean;
  /** The index is always ready when the call returns. */
  waitTimeoutSeconds?: number;
  /** Default: the column's name and `_idx`. */
  name?: string;
  /** With `false`, an index that is not of vectors stays empty until `optimize`. */
  train?: boolean;
}

/** One index of a table. */
export interface IndexConfig {
  /** The index's name, which is unique in its table. */
  name: string;
  /** The kind of index, as the SDK spells it. */
  indexType: string;
  /** The columns that are indexed. */
  columns: string[];
  /** The id of its first segment. */
  indexUuid?: string;
  /** The name of the message in which Lance stores the index's details. */
  typeUrl?: string;
  /** When it was built. */
  createdAt?: Date;
  /** The number of rows that the index covers. */
  numIndexedRows?: number;
  /** The number of rows that it does not cover yet, which queries scan instead. */
  numUnindexedRows?: number;
  /** The size of its files, in bytes. */
  sizeBytes?: number;
  /** The number of segments that it is stored in. */
  numSegments?: number;
  /** The version of the index's own format. */
  indexVersion?: number;
  /** Settings that depend on the kind of index. */
  indexDetails?: Untyped;
}

/** How much of a table one index covers. */
export interface IndexStatistics {
  /** The number of rows that the index covers. */
  numIndexedRows: number;
  /** The number of rows that it does not cover yet, which queries scan instead. */
  numUnindexedRows: number;
  /** The kind of index, as the SDK spells it. */
  indexType: string;
  /** For a vector index, how it measures distance. */
  distanceType?: string;
  /** The number of segments that it is stored in. */
  numIndices?: number;
}

/** Names a full-text index, by its column or by its own name. */
export type TokenizeTableOptions = { column: string; indexName?: never } | { indexName: string; column?: never };

const POLL_MS = 200;
const IRREGULAR_NAMES: Readonly<Record<string, string>> = { inverted: 'FTS', btree: 'BTree' };

export async function createIndex(
  handle: Handle,
  column: string,
  { config, name, replace = true, train }: IndexOptions = {},
  signal?: AbortSignal,
): Promise<void> {
  const table = handle.writable;
  const usual = async (): Promise<Index> => {
    const [field] = (await table.scan({ columns: [column] }).schema()).fields;
    return holdsVectors(field as unknown as Field) ? Index.ivfPq() : Index.btree();
  };
  const { settings } = config ?? (await usual());
  const filling = settings.type.startsWith('ivf') ? {} : { train };
  await table.createIndex({ ...settings, ...filling, column, name, replace, signal }).catch((cause: unknown) => {
    if (!isPennonError(cause, 'TableIndexAlreadyExists')) throw cause;
    throw new PennonError(cause.code, `The index already exists. ${cause.message}`, { cause });
  });
}

function holdsVectors({ type }: Field): boolean {
  return type.typeId === Type.FixedSizeList || (type.typeId === Type.List && holdsVectors(type.children[0]));
}

export async function listIndices(handle: Handle): Promise<IndexConfig[]> {
  const table = handle.readable;
  const { version, indices: stored } = await table.statistics();
  const indices = await table.listIndices({ version });
  const listed = indices.map((index): IndexConfig => {
    const { name, type, uuids } = index;
    const facts = stored.find((each) => each.name === name);
    return {
      name,
      indexType: IRREGULAR_NAMES[type] ?? type.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase()),
      columns: facts ? [pathText(facts.path)] : [...index.columns],
      indexUuid: uuids[0],
      typeUrl: facts?.typeUrl,
      createdAt: facts?.createdAt,
      numIndexedRows: index.indexedRows,
      numUnindexedRows: index.unindexedRows,
      sizeBytes: facts?.bytes,
      numSegments: uuids.length,
      indexVersion: facts?.formatVersion,
      indexDetails: detailsOf(index),
    };
  });
  return listed.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function distanceTypeOf({ metric, isBinary }: IndexDescription): string | undefined {
  return isBinary ? 'hamming' : metric;
}

function detailsOf(index: IndexDescription): object {
  const metric = distanceTypeOf(index);
  if (metric !== undefined) return { metric_type: metric.toUpperCase() };
  return Object.fromEntries(Object.entries(index.textOptions ?? {}).map(([key, value]) => [snakeCase(key), value]));
}

export async function indexStats(handle: Handle, name: string): Promise<IndexStatistics | undefined> {
  const index = (await handle.readable.listIndices()).find((each) => each.name === name);
  if (index === undefined) return undefined;
  const distanceType = distanceTypeOf(index);
  return {
    numIndexedRows: index.indexedRows,
    numUnindexedRows: index.unindexedRows,
    indexType: index.type === 'inverted' ? 'FTS' : index.type.toUpperCase(),
    ...(distanceType && { distanceType }),
    numIndices: index.uuids.length,
  };
}

export async function openIndex(handle: Handle, name: string): Promise<void> {
  if ((await indexStats(handle, name)) === undefined)
    throw new PennonError('TableIndexNotFound', `Index '${name}' was not found in table '${handle.name}'`);
}

/** Another process may be the one that builds or updates them. */
export async function waitForIndex(handle: Handle, names: readonly string[], timeoutSeconds: number): Promise<void> {
  const deadline = performance.now() + timeoutSeconds * 1000;
  for (;;) {
    const ready = (await handle.readable.listIndices()).filter(({ unindexedRows }) => unindexedRows === 0);
    const waiting = names.filter((name) => !ready.some((index) => index.name === name));
    if (waiting.length === 0) return;
    if (!(performance.now() < deadline))
      throw new PennonError(
        'Aborted',
        `Timed out after ${timeoutSeconds} s, waiting for the index ${waiting.join(', ')}`,
      );
    await setTimeout(POLL_MS);
    handle.origin.catalog.refresh();
  }
}

export async function tokenizeLike(handle: Handle, text: string, options: TokenizeTableOptions): Promise<FtsToken[]> {
  const { column, indexName } = options ?? {};
  if ((column === undefined) === (indexName === undefined))
    throw invalid("Specify exactly one of 'column' and 'indexName'");
  const index = (await handle.readable.listIndices()).find(
    ({ name, type, columns }) => type === 'inverted' && (name === indexName || columns[0] === column),
  );
  if (index === undefined) throw invalid(`There is no full-text index for '${column ?? indexName}'`);
  if (index.textOptions === undefined) throw new PennonError('Unsupported', `Index '${index.name}': ${index.unusable}`);
  const { withPosition: _position, blockSize: _size, ...tokenizer } = index.textOptions;
  return tokenize(text, tokenizer);
}
