import type { Data } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { sliceData } from '../arrow/slice.js';
import { allocatorLimit, reserveMemory } from '../cache/allocator.js';
import { type Fragment, liveRowsOf, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { runAhead } from '../exec/run-ahead.js';
import type { Bound } from '../expr/bound.js';
import type { ExpressionCall } from '../expr/schedule.js';
import { selectRows } from '../expr/schedule.js';
import type { Range } from '../store/object-store.js';
import type { Column, Filter } from './columns.js';
import { type Filtering, filterRows } from './filter-rows.js';
import { RUN_COST } from './fragment-files.js';
import { FragmentReader } from './fragment-reader.js';
import { countRuns, liveRowsIn, offsetOfLiveRow, rowCountOf, rowsIn, sliceRowSet } from './row-set.js';
import { type ScanPart, ScanWorkers } from './workers/scan-workers.js';

// A scan is a pipeline whose stages each run a little ahead: open fragments, cut them into windows, filter those,
// apply offset and limit, and only then read the other columns, for the rows that are left.

export interface ScanPlan {
  readonly snapshot: Snapshot;
  readonly fragments: readonly Fragment[];
  readonly columns: readonly Column[];
  readonly filter?: Filter;
  /** With no filter and no limit: rows that an index shows to fail this may be left out. */
  readonly hint?: Bound;
  readonly useIndex?: boolean;
  /** What indices know of each fragment's rows, if anything. */
  readonly narrow?: () => Promise<(fragment: Fragment) => Candidates | undefined>;
  readonly offset?: number;
  readonly limit?: number;
  readonly signal?: AbortSignal;
}

/** The only rows of a fragment that can pass a filter. None is deleted. */
export interface Candidates {
  /** Ascending. */
  readonly offsets: Uint32Array;
  /** Whether they all do pass. */
  readonly exact: boolean;
}

/** Some of a fragment's live rows, counted among those. */
interface Span {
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

interface ReadAheadLimits {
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

export function scanBatches(files: TableFiles, plan: ScanPlan): AsyncGenerator<ColumnBatch> {
  return scanFragmentRows(files, plan, (part) => readFragmentRows(part, plan.columns));
}

/** `read` may read any of the plan's columns. Its results come in the table's order. */
export function scanFragmentRows<T>(
  files: TableFiles,
  plan: ScanPlan,
  read: (part: FragmentRows) => Promise<T>,
): AsyncGenerator<T> {
  const limits = limitsFor(files);
  const { filter, columns, limit, signal } = plan;
  // With a limit, the first part may well be enough, so a filter starts slowly.
  const mostAhead = (delivered: number): number =>
    filter !== undefined && limit !== undefined ? Math.min(limits.mostAhead, delivered + 1) : limits.mostAhead;
  const stage = <R>(
    parts: AsyncIterable<FragmentRows>,
    work: (part: FragmentRows) => Promise<R>,
  ): AsyncGenerator<R> => {
    const hold = files.work.memory.hold('Reading ahead');
    const hasRoom = (ahead: readonly FragmentRows[], delivered: number): boolean => {
      const bytes = bytesOf(ahead);
      hold.release();
      return hold.tryGrow(bytes) && ahead.length < mostAhead(delivered) && bytes < limits.bytesAhead;
    };
    const start = (part: FragmentRows): Promise<R> => withinBudget(files, part, work, signal);
    return hold.releasedWith(runAhead(parts, start, hasRoom, () => hold.end()));
  };

  const wanted = [...(filter?.columns ?? []), ...columns];
  const spans = runAhead(
    (filter ?? plan.hint) === undefined ? liveSpans(plan) : narrowedSpans(plan),
    async (span) => ({ ...span, reader: await FragmentReader.open(files, plan.snapshot, span.fragment, wanted) }),
    (ahead, delivered) => ahead.length < mostAhead(delivered),
  );
  const workers = new ScanWorkers(files, plan.snapshot, signal);
  if (filter === undefined) return stage(windowsOf(spans, columns, limits, workers), read);
  // A filter on a narrow column is so quick that each window should repay its hop, unless the first may be enough.
  const batchRows = limit === undefined ? 2 * MOST_ROWS_IN_BATCH : MOST_ROWS_IN_BATCH;
  const matches = stage(windowsOf(spans, filter.columns, { ...limits, batchRows }, workers), (part) =>
    applyFilter({ work: files.work, signal }, part, filter, columns),
  );
  return stage(cutMatches(matches, plan, limits), read);
}

export async function readFragmentRows(part: FragmentRows, columns: readonly Column[]): Promise<ColumnBatch> {
  const { reader, rows, known, workers } = part;
  const length = rowCountOf(rows);
  const unread = known === undefined ? columns : columns.filter((column) => !known.has(column));
  const away = workers && unread.some(({ system }) => system === undefined) ? awayFrom(workers, part, unread) : [];
  if (known === undefined && away.length === 0) return { length, columns: await reader.readInSteps(columns, rows) };
  const read = new Map(known);
  const keep = (some: readonly Column[], data: readonly Data[] = []): void => {
    for (const [at, each] of data.entries()) read.set(some[at], each);
  };
  const here = away.length === 0 ? unread : unread.filter((column) => !workers?.reads(column));
  const [fromWorker, fromHere] = await Promise.all([
    away.length > 0 ? workers?.read(part, away) : [],
    reader.readInSteps(here, rows),
  ]);
  keep(away, fromWorker);
  keep(here, fromHere);
  return { length, columns: columns.map((column) => read.get(column) as Data) };
}

function awayFrom(workers: ScanWorkers, part: FragmentRows, columns: readonly Column[]): Column[] {
  return workers.takes(part) ? columns.filter((column) => workers.reads(column)) : [];
}

/** Enough that each worker finds its next part waiting. */
function localLimits(workers: number): ReadAheadLimits {
  // A worker that gains 8 MiB of buffers sets off a full collection.
  const batchBytes = 5 * MIB;
  return {
    batchRows: MOST_ROWS_IN_BATCH,
    batchBytes,
    bytesAhead: (2 * workers + 1) * batchBytes,
    mostAhead: Math.max(8, 4 * workers),
  };
}

function limitsFor({ root, work }: TableFiles): ReadAheadLimits {
  const usual = root.store.remote ? REMOTE : localLimits(work.onWorkers.width);
  const limit = allocatorLimit();
  const batchBytes = Math.min(usual.batchBytes, limit / 4, work.memory.limit / 16);
  // Nothing is read ahead under the process's budget: a batch that held its share while waiting could deadlock it.
  const bytesAhead = limit === Number.POSITIVE_INFINITY ? Math.min(usual.bytesAhead, work.memory.limit / 16) : 0;
  return { ...usual, batchBytes, bytesAhead };
}

function bytesOf(parts: readonly FragmentRows[]): number {
  return parts.reduce((sum, part) => sum + part.bytes, 0);
}

function withinBudget<R>(
  { work: share }: TableFiles,
  part: FragmentRows,
  work: (part: FragmentRows) => Promise<R>,
  signal: AbortSignal | undefined,
): Promise<R> {
  return share.reads.run(async () => {
    const release = await reserveMemory(part.bytes, signal);
    try {
      await share.yielder(signal).step();
      return await share.memory.during('Reading a batch', part.bytes, () => work(part));
    } finally {
      release();
    }
  });
}

/** Which of each fragment's live rows fall within offset and limit. */
function* liveSpans(plan: ScanPlan): Generator<Span> {
  const { offset = 0, limit = Number.POSITIVE_INFINITY } = plan;
  let before = 0;
  for (const fragment of plan.fragments) {
    if (before >= offset + limit) return;
    const live = { start: Math.max(0, offset - before), end: Math.min(liveRowsOf(fragment), offset + limit - before) };
    if (live.start < live.end) yield { fragment, live };
    before += liveRowsOf(fragment);
  }
}

/** The plan's fragments whole, but for those in which the indices leave no candidate. */
async function* narrowedSpans({ fragments, narrow }: ScanPlan): AsyncGenerator<Span> {
  const candidatesOf = await narrow?.();
  for (const fragment of fragments) {
    const [live, candidates] = [{ start: 0, end: liveRowsOf(fragment) }, candidatesOf?.(fragment)];
    if (live.end > 0 && candidates?.offsets.length !== 0) yield { fragment, live, candidates };
  }
}

async function* windowsOf(
  spans: AsyncIterable<Span & { reader: FragmentReader }>,
  columns: readonly Column[],
  { batchBytes, batchRows }: ReadAheadLimits,
  workers: ScanWorkers,
): AsyncGenerator<FragmentRows> {
  for await (const { reader, live, candidates } of spans) {
    const end = offsetOfLiveRow(live.end - 1, reader.deleted) + 1;
    for (let start = offsetOfLiveRow(live.start, reader.deleted); start < end; ) {
      let count = Math.min(batchRows, end - start);
      let bytes = await reader.estimateInSteps(columns, { start, end: start + count });
      while (bytes > batchBytes && count > 1) {
        count = smallerCount(count, batchBytes / bytes);
        bytes = await reader.estimateInSteps(columns, { start, end: start + count });
      }
      const window = { start, end: start + count };
      const rows = candidates ? rowsIn(window, candidates.offsets) : liveRowsIn(window, reader.deleted);
      if (rows !== undefined) yield { reader, rows, bytes, workers, passes: candidates?.exact };
      start += count;
    }
  }
}

/** A power of two, so that windows tend to end where the chunks of a page do. */
function smallerCount(count: number, share: number): number {
  return 2 ** Math.floor(Math.log2(Math.max(1, Math.min(count - 1, count * share))));
}

async function applyFilter(
  call: ExpressionCall,
  part: FragmentRows,
  filter: Filter,
  wanted: readonly Column[],
): Promise<FragmentRows | undefined> {
  if (part.passes) return part;
  const { reader, workers } = part;
  // Each step waits for its reads, which only a local disk answers fast enough.
  const steps = (reader.table.root.store.remote ? undefined : filter.steps) ?? [filter];
  const here: Filtering = {
    reader,
    read: (columns, rows) => reader.readInSteps(columns, rows),
    select: (predicate, batch, candidates) => selectRows(call, predicate, batch, candidates),
  };
  const isForWorker = workers?.applies(filter) && workers.takes(part);
  const matches = await (isForWorker
    ? workers?.filter(part, filter, wanted)
    : filterRows(here, part.rows, steps, wanted));
  return matches && { ...matches, reader, workers, bytes: 0 };
}

/** Applies offset and limit, and cuts what is left to the size of a batch. */
async function* cutMatches(
  matches: AsyncIterable<FragmentRows | undefined>,
  plan: ScanPlan,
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
