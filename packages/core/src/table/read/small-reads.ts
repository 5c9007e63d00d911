import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { countLiveRows, type Fragment, liveRowsOf } from '../../commit/snapshot.js';
import { invalidInput, throwIfAborted } from '../../errors.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { explainMissingFile, type TableContext, versionToRead } from '../context.js';
import { untilAborted } from '../pacing.js';
import { READ_OPTION_NAMES, Scan } from '../scan.js';
import type { CountOptions, ReadOptions, ScanSplit, SplitOptions } from '../types.js';
import { type Projection, project } from './columns.js';
import { wantsBlobBytes, withBlobBytes } from './output.js';
import { type RowNumbers, takeRows } from './take.js';

export async function take(
  context: TableContext,
  rowNumbers: RowNumbers,
  options: ReadOptions,
): Promise<{ projection: Projection; batch: ColumnBatch }> {
  refuseUnknownKeys(options, READ_OPTION_NAMES, 'take option');
  const { log, pinned } = context;
  const { signal, onProgress } = options;
  throwIfAborted(signal);
  // Asking whether a pinned version is still there would double the requests of a take. Its rows are right regardless.
  const trusted = pinned !== undefined && options.version === undefined && log.files.root.store.remote;
  const version = trusted ? pinned : await versionToRead(context, options);
  const projection = project(version.snapshot.schema, options.columns, options.blobs);
  try {
    let batch = await untilAborted(takeRows(log.files, version.snapshot, projection.columns, rowNumbers), signal);
    if (wantsBlobBytes(projection)) batch = await untilAborted(withBlobBytes(log.files, projection, batch), signal);
    onProgress?.({ rows: batch.length, bytes: batchByteSize(batch), totalRows: batch.length });
    return { projection, batch };
  } catch (error) {
    throw await explainMissingFile(log, version, error);
  }
}

export async function countRows(context: TableContext, options: CountOptions): Promise<number> {
  refuseUnknownKeys(options, ['where', 'params', 'version', 'signal', 'onProgress'], 'countRows option');
  if (options.where === undefined && options.params === undefined) {
    const rows = countLiveRows((await versionToRead(context, options)).snapshot.fragments);
    options.onProgress?.({ rows, bytes: 0, totalRows: rows });
    return rows;
  }
  let rows = 0;
  for await (const batch of new Scan(context, { ...options, columns: [] })) rows += batch.numRows;
  return rows;
}

export async function splitsOf(context: TableContext, options: SplitOptions): Promise<ScanSplit[]> {
  refuseUnknownKeys(options, ['count', 'version', 'signal'], 'splits option');
  const { count } = options;
  if (count !== undefined && !(Number.isInteger(count) && count >= 1))
    throw invalidInput(`'count' must be 1 or more, not ${count}`);
  const { version, fragments } = (await versionToRead(context, options)).snapshot;
  return groupFragments(fragments, count).map((fragmentIds) => ({ version, fragmentIds }));
}

/** Their ids, each by itself or in at most `count` groups of about equal rows. */
export function groupFragments(fragments: readonly Fragment[], count: number | undefined): number[][] {
  if (count === undefined) return fragments.map(({ id }) => [id]);
  // Neighbours stay together, so that reading the splits in order gives the table's order.
  const share = Math.max(1, countLiveRows(fragments)) / count;
  const groups = new Map<number, number[]>();
  let before = 0;
  for (const fragment of fragments) {
    const group = Math.min(count - 1, Math.floor((before + liveRowsOf(fragment) / 2) / share));
    if (!groups.has(group)) groups.set(group, []);
    groups.get(group)?.push(fragment.id);
    before += liveRowsOf(fragment);
  }
  return [...groups.values()];
}
