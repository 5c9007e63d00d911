// A scan for a query engine, which wants as few bytes as will do, and knows the keys that its joins can use.
import { DataType } from 'apache-arrow';
import type { ColumnBatch } from '../../arrow/data.js';
import { fromPlain } from '../../arrow/plain-data.js';
import { countLiveRows } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { selectRows } from '../../expr/schedule.js';
import { COLUMNS_IN_STEP } from '../../file/data-file.js';
import { type TableContext, versionToRead } from '../../handle/context.js';
import type { Column } from '../../read/columns.js';
import type { Filtering } from '../../read/filter-rows.js';
import { type FragmentRows, scanBatches, scanFragmentRows } from '../../read/scan-batches.js';
import { QueryPlan, type RowRequest, type RowSource } from '../plan.js';
import type { QueryOptions } from '../types.js';
import { withIndices } from '../with-indices.js';
import { compactTypeOf } from './compact.js';
import { feedPart, type KeyTest, testKeys } from './feed-part.js';
import { feedTask } from './task.js';

const LEAST_ROWS = 20_000;
/** A part's columns are decoded one at a time, and few of them stay at their plain size. */
const SHRINKAGE = 4;

/**
 * The rows of a scan, less some that fail `tests`, in batches that are not empty. Any column of any batch may come as a
 * dictionary of its values, and a decimal of up to 18 digits as the narrowest integers that hold its unscaled values.
 */
export async function* feedRows(
  context: TableContext,
  options: Pick<QueryOptions, 'version' | 'columns' | 'where' | 'limit' | 'blobs' | 'signal'>,
  tests: readonly KeyTest[],
): AsyncGenerator<ColumnBatch> {
  const source: RowSource = {
    find: (files, request) => ({
      batches: () => (isFused(files, request) ? fusedBatches : plainBatches)(files, request, tests),
      explain: async () => [],
    }),
  };
  yield* (await QueryPlan.of(context.log, await versionToRead(context, options), source, options)).batches();
}

/**
 * One task does all with a part of a large local table. Parts are cut by the size of all their columns, though, so
 * where rows may be large or few are wanted, it is better to filter first.
 */
function isFused({ root }: TableFiles, { snapshot, columns, filter, limit }: RowRequest): boolean {
  const isFlat = (column: Column): boolean =>
    !column.field.type.children?.length &&
    !DataType.isDictionary(column.field.type) &&
    (column.system !== undefined || column.leaf.blob === undefined);
  return (
    !root.store.remote &&
    limit === undefined &&
    !filter?.predicate.isLarge &&
    countLiveRows(snapshot.fragments) >= LEAST_ROWS &&
    columns.length <= COLUMNS_IN_STEP &&
    columns.every(isFlat)
  );
}

async function* plainBatches(
  files: TableFiles,
  request: RowRequest,
  tests: readonly KeyTest[],
): AsyncGenerator<ColumnBatch> {
  const plan = withIndices(files, { ...request, fragments: request.snapshot.fragments });
  for await (const batch of scanBatches(files, plan)) {
    const left = testKeys(batch, tests);
    if (left.length > 0) yield left;
  }
}

async function* fusedBatches(
  files: TableFiles,
  request: RowRequest,
  tests: readonly KeyTest[],
): AsyncGenerator<ColumnBatch> {
  const { snapshot, filter, signal } = request;
  const columns = [...new Set([...request.columns, ...(filter?.columns ?? [])])];
  const plan = {
    snapshot,
    fragments: snapshot.fragments,
    columns,
    hint: filter?.predicate.tree,
    shrinkage: SHRINKAGE,
    signal,
  };
  const read = (part: FragmentRows): Promise<ColumnBatch> => readPart(files, part, request, tests);
  for await (const batch of scanFragmentRows(files, withIndices(files, plan), read)) if (batch.length > 0) yield batch;
}

async function readPart(
  { work }: TableFiles,
  part: FragmentRows,
  { columns, filter: whole, signal }: RowRequest,
  tests: readonly KeyTest[],
): Promise<ColumnBatch> {
  const { reader, workers, rows } = part;
  const filter = part.passes ? undefined : whole;
  const canLeave = columns.every((column) => workers?.reads(column)) && (!filter || workers?.applies(filter));
  if (canLeave && workers?.takes(part)) {
    const output = await workers.run(feedTask, part, columns, { source: filter?.predicate.source, tests });
    const read = output.columns.map((plain, at) => fromPlain(compactTypeOf(columns[at].field.type, plain), plain));
    return { length: output.length, columns: read };
  }
  const here: Filtering = {
    reader,
    read: (some, wanted) => reader.readInSteps(some, wanted),
    select: (predicate, batch, candidates) => selectRows({ work, signal }, predicate, batch, candidates),
  };
  return feedPart(here, rows, filter === undefined ? [] : (filter.steps ?? [filter]), tests, columns);
}
