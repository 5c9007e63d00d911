import type { Data } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import { ownArraysOf } from '../arrow/plain-data.js';
import { releaseAllBut } from '../arrow/release.js';
import { reserveMemory } from '../cache/allocator.js';
import { type Fragment, liveRowsOf, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { runAhead } from '../exec/run-ahead.js';
import type { Bound } from '../expr/bound.js';
import type { ExpressionCall } from '../expr/schedule.js';
import { selectRows } from '../expr/schedule.js';
import type { Column, Filter } from './columns.js';
import { type Filtering, filterRows } from './filter-rows.js';
import { FragmentReader } from './fragment-reader.js';
import { rowCountOf } from './row-set.js';
import { type Candidates, cutMatches, type FragmentRows, limitsFor, type Span, windowsOf } from './windows.js';
import { canLend, ScanWorkers } from './workers/scan-workers.js';

// A scan is a pipeline whose stages each run a little ahead: open fragments, cut them into windows, filter those,
// apply offset and limit, and only then read the other columns, for the rows that are left.

export interface ScanPlan {
  readonly snapshot: Snapshot;
  readonly fragments: readonly Fragment[];
  readonly columns: readonly Column[];
  readonly filter?: Filter;
  /** With no filter and no limit: rows that an index shows to fail this may be left out. */
  readonly hint?: Bound;
  /** How many times smaller than their columns the caller's batches are. Local parts are that much larger. */
  readonly shrinkage?: number;
  /** The most rows of one part. */
  readonly batchRows?: number;
  readonly useIndex?: boolean;
  /** What indices know of each fragment's rows, if anything. */
  readonly narrow?: () => Promise<(fragment: Fragment) => Candidates | undefined>;
  readonly offset?: number;
  readonly limit?: number;
  readonly signal?: AbortSignal;
}

export type { Candidates, FragmentRows };

export function scanBatches(files: TableFiles, plan: ScanPlan): AsyncGenerator<ColumnBatch> {
  return scanFragmentRows(files, plan, (part) => readFragmentRows(part, plan.columns), plan.columns.length === 0);
}

/** `read` may read any of the plan's columns. Its results come in the table's order. With `isCount`, it only counts the rows. */
export function scanFragmentRows<T>(
  files: TableFiles,
  plan: ScanPlan,
  read: (part: FragmentRows) => Promise<T>,
  isCount = false,
): AsyncGenerator<T> {
  const usual = limitsFor(files, plan.shrinkage);
  const limits = { ...usual, batchRows: Math.min(usual.batchRows, plan.batchRows ?? usual.batchRows) };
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
    async (span) => {
      const needed = span.candidates?.exact ? columns : wanted;
      return { ...span, reader: await FragmentReader.open(files, plan.snapshot, span.fragment, needed) };
    },
    (ahead, delivered) => ahead.length < mostAhead(delivered),
  );
  const workers = new ScanWorkers(files, plan.snapshot, signal);
  if (filter === undefined) return stage(windowsOf(spans, columns, limits, workers), read);
  // A filter on a narrow column is so quick that each window should repay its hop, unless the first may be enough.
  const batchRows = limits.batchRows * (limit === undefined && plan.batchRows === undefined ? 2 : 1);
  const matches = stage(windowsOf(spans, filter.columns, { ...limits, batchRows }, workers, true), (part) =>
    applyFilter({ work: files.work, signal }, part, filter, columns, isCount),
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

async function applyFilter(
  call: ExpressionCall,
  part: FragmentRows,
  filter: Filter,
  wanted: readonly Column[],
  isCount: boolean,
): Promise<FragmentRows | undefined> {
  if (part.passes) return part;
  const { reader, workers } = part;
  // Each step waits for its reads, which only a local disk answers fast enough.
  const steps = (reader.table.root.store.remote ? undefined : filter.steps) ?? [filter];
  const spent: ArrayBufferView[] = [];
  const here: Filtering = {
    reader,
    read: (columns, rows) => reader.readInSteps(columns, rows),
    spend: (arrays) => spent.push(...arrays),
    select: (predicate, batch, candidates) => selectRows(call, predicate, batch, candidates),
  };
  const isPlain = workers?.applies(filter);
  const matches = await (isPlain && workers?.takesFilter(part, filter)
    ? workers.filter(part, filter, wanted, isCount)
    : filterRows(here, part.rows, steps, wanted, isCount));
  if (isPlain && canLend(reader)) releaseAllBut(spent, ownArraysOf([...(matches?.known.values() ?? [])]));
  return matches && { ...matches, reader, workers, bytes: 0 };
}
