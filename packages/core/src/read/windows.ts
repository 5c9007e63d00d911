// Cuts a fragment's rows into the parts that a scan reads as one batch each.
import type { Data } from 'apache-arrow';
import { sliceData } from '../arrow/slice.js';
import { allocatorLimit } from '../cache/allocator.js';
import type { Fragment } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { COLUMNS_IN_STEP } from '../file/data-file.js';
import type { Range } from '../store/object-store.js';
import type { Column } from './columns.js';
import { RUN_COST } from './fragment-files.js';
import type { FragmentReader } from './fragment-reader.js';
import { countRuns, liveRowsIn, offsetOfLiveRow, rowCountOf, rowSetOf, rowsIn, sliceRowSet } from './row-set.js';
import type { ScanPart, ScanWorkers } from './workers/scan-workers.js';

/** The only rows of a fragment that can pass a filter. None is deleted. */
export interface Candidates {
  /** Ascending. */
  readonly offsets: Uint32Array;
  /** Whether they all do pass. */
  readonly exact: boolean;
}

/** Some of a fragment's live rows, counted among those. */
export interface Span {
  readonly fragment: Fragment;
  readonly live: Range;
  readonly candidates?: Candidates;
}

/** The part of one fragment that a scan reads as one batch. */
export interface FragmentRows extends ScanPart {
  /** Those of its scan, which may take it. */
  readonly workers?: ScanWorkers;
  /** Columns that the filter has already read. */
  readonly known?: ReadonlyMap<Column, Data>;
  /** Whether an index has shown that they all pass the filter. */
  readonly passes?: boolean;
}

export interface ReadAheadLimits {
  readonly batchRows: number;
  readonly batchBytes: number;
  readonly bytesAhead: number;
  readonly mostAhead: number;
}

const MIB = 1 << 20;
const MOST_ROWS_IN_BATCH = 1 << 17;
const REMOTE: ReadAheadLimits = {
  batchRows: MOST_ROWS_IN_BATCH,
  batchBytes: 24 * MIB,
  bytesAhead: 96 * MIB,
  mostAhead: 48,
};

/** Enough that each worker finds its next part waiting. */
function localLimits(workers: number, shrinkage: number): ReadAheadLimits {
  // A worker that gains 8 MiB of buffers sets off a full collection.
  const batchBytes = 5 * MIB * shrinkage;
  return {
    batchRows: MOST_ROWS_IN_BATCH,
    batchBytes,
    bytesAhead: (2 * workers + 1) * batchBytes,
    mostAhead: Math.max(8, 4 * workers),
  };
}

export function limitsFor({ root, work }: TableFiles, shrinkage = 1): ReadAheadLimits {
  const usual = root.store.remote ? REMOTE : localLimits(work.onWorkers.width, shrinkage);
  const limit = allocatorLimit();
  const batchBytes = Math.min(usual.batchBytes, limit / 4, work.memory.limit / 16);
  // Nothing is read ahead under the process's budget: a batch that held its share while waiting could deadlock it.
  const bytesAhead = limit === Number.POSITIVE_INFINITY ? Math.min(usual.bytesAhead, work.memory.limit / 16) : 0;
  return { ...usual, batchBytes, bytesAhead };
}

export async function* windowsOf(
  spans: AsyncIterable<Span & { reader: FragmentReader }>,
  columns: readonly Column[],
  limits: ReadAheadLimits,
  workers: ScanWorkers,
  isForFilter = false,
): AsyncGenerator<FragmentRows> {
  for await (const { reader, live, candidates } of spans) {
    if (isForFilter && candidates?.exact) {
      // Nothing is read to filter them, and they are cut to size afterwards.
      yield { reader, rows: rowSetOf(candidates.offsets), bytes: 0, workers, passes: true };
      continue;
    }
    const end = offsetOfLiveRow(live.end - 1, reader.deleted) + 1;
    for (let start = offsetOfLiveRow(live.start, reader.deleted); start < end; ) {
      const { count, bytes } = await sizeWindow(reader, columns, { start, end }, limits);
      const window = { start, end: start + count };
      const rows = candidates ? rowsIn(window, candidates.offsets) : liveRowsIn(window, reader.deleted);
      if (rows !== undefined) yield { reader, rows, bytes, workers, passes: candidates?.exact };
      start += count;
    }
  }
}

/** How many of the `rest` of a fragment's rows make the next batch. */
async function sizeWindow(
  reader: FragmentReader,
  columns: readonly Column[],
  { start, end }: Range,
  { batchBytes, batchRows }: ReadAheadLimits,
): Promise<{ count: number; bytes: number }> {
  let count = Math.min(batchRows, end - start);
  let bytes = await reader.estimateInSteps(columns, { start, end: start + count });
  while (bytes > batchBytes && count > 1) {
    count = smallerCount(count, batchBytes / bytes);
    bytes = await reader.estimateInSteps(columns, { start, end: start + count });
  }
  if (start + count === end || columns.length > COLUMNS_IN_STEP || reader.table.root.store.remote)
    return { count, bytes };
  // Ending with a page spares a copy, but many small pages are better joined than read one by one.
  const rows = Math.min(end, reader.pageEndAfter(columns, { start, end: start + count }, bytes) ?? start) - start;
  const suits = rows >= count / 4 && rows <= batchRows && (bytes * rows) / count <= batchBytes;
  return suits ? { count: rows, bytes: reader.estimateBytes(columns, { start, end: start + rows }) } : { count, bytes };
}

/** A power of two, so that windows tend to end where the chunks of a page do. */
function smallerCount(count: number, share: number): number {
  return 2 ** Math.floor(Math.log2(Math.max(1, Math.min(count - 1, count * share))));
}

/** Applies offset and limit, and cuts what is left to the size of a batch. */
export async function* cutMatches(
  matches: AsyncIterable<FragmentRows | undefined>,
  plan: { readonly columns: readonly Column[]; readonly offset?: number; readonly limit?: number },
  limits: ReadAheadLimits,
): AsyncGenerator<FragmentRows> {
  let { offset: toSkip = 0, limit: toGive = Number.POSITIVE_INFINITY } = plan;
  if (toGive === 0) return;
  for await (const match of matches) {
    if (match === undefined) continue;
    const count = rowCountOf(match.rows);
    const [start, end] = [Math.min(toSkip, count), Math.min(count, toSkip + toGive)];
    toSkip -= start;
    toGive -= end - start;
    const unread = plan.columns.filter((column) => !match.known?.has(column));
    if (start < end) yield* cutToSize(match, { start, end }, unread, limits);
    if (toGive === 0) return;
  }
}

async function* cutToSize(
  match: FragmentRows,
  { start, end }: Range,
  unread: readonly Column[],
  limits: ReadAheadLimits,
): AsyncGenerator<FragmentRows> {
  const rows = sliceRowSet(match.rows, start, end);
  const spanBytes = await match.reader.estimateInSteps(unread, rows.span);
  const ownBytes = (spanBytes * (end - start)) / (rows.span.end - rows.span.start);
  const runsCost = unread.length === 0 ? 0 : (countRuns(rows) - 1) * RUN_COST * unread.length;
  const bytes = Math.ceil(Math.min(spanBytes, ownBytes + runsCost));
  if ((bytes > limits.batchBytes && end - start > 1) || end - start > limits.batchRows) {
    const middle = (start + end) >>> 1;
    yield* cutToSize(match, { start, end: middle }, unread, limits);
    yield* cutToSize(match, { start: middle, end }, unread, limits);
    return;
  }
  const known = new Map([...(match.known ?? [])].map(([column, data]) => [column, sliceData(data, start, end)]));
  yield { reader: match.reader, rows, bytes, known, workers: match.workers };
}
