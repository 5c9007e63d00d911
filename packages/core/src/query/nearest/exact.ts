import type { Data } from 'apache-arrow';
import { byteSizeOf } from '../../arrow/data.js';
import { release } from '../../arrow/release.js';
import type { Fragment } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Nearest, Neighbours } from '../../indices/vector/nearest.js';
import { isList, valuesOf, vectorTypeOf } from '../../indices/vector/vectors.js';
import { positionOf } from '../../read/positions.js';
import { rowCountOf } from '../../read/row-set.js';
import { type FragmentRows, readFragmentRows, scanFragmentRows } from '../../read/scan-batches.js';
import { takePositions } from '../../read/take.js';
import { withIndices } from '../with-indices.js';
import { vectorsOfLists } from './lists.js';
import { offerRows, type Target } from './offer.js';
import type { NearestQuery } from './query.js';
import { nearestTask } from './task.js';

const ROWS_AT_ONCE = 2048;
const LISTS_AT_ONCE = 128;
/** Past this, a part's nearest rows would outweigh the part. */
const MOST_FOUND_IN_PART = 1 << 17;

export type Report = (rows: number, bytes: number) => void;

/** Offers every row of `fragments` that passes the filter, under its position. */
export async function searchFragments(
  files: TableFiles,
  query: NearestQuery,
  target: Target,
  fragments: readonly Fragment[],
  nearest: readonly Nearest[],
  report: Report,
): Promise<void> {
  if (fragments.length === 0) return;
  const { snapshot, column, filter, useIndex, signal } = query;
  const indexById = new Map(snapshot.fragments.map(({ id }, index) => [id, index]));
  const yielder = files.work.yielder(signal);
  const plan = withIndices(files, { snapshot, fragments, columns: [column], filter, useIndex, signal });
  const parts = scanFragmentRows(files, plan, async (part) => ({
    part,
    read: await readPart(query, target, part, nearest),
  }));
  for await (const { part, read } of parts) {
    const { span, offsets } = part.rows;
    const first = positionOf(indexById.get(part.reader.fragment.id) ?? 0, 0);
    if (Array.isArray(read)) {
      for (const [at, found] of read.entries()) await offerFound(found, first, nearest[at], yielder);
    } else {
      const vectors = vectorTypeOf(read.type) ? read : vectorsOfLists(query, part, read);
      await offerRows(target, vectors, nearest, (row) => first + (offsets?.[row] ?? span.start + row), yielder);
    }
    report(rowCountOf(part.rows), Array.isArray(read) ? part.bytes : byteSizeOf(read));
    if (!Array.isArray(read) && vectorTypeOf(read.type)) release(valuesOf(isList(read.type) ? read.children[0] : read));
    await yielder.step();
  }
}

/** The part's vectors, or the nearest of them if it is worth a worker's while. */
async function readPart(
  { column, count, range }: NearestQuery,
  target: Target,
  part: FragmentRows,
  nearest: readonly Nearest[],
): Promise<Data | Neighbours[]> {
  const { workers, known, rows, bytes } = part;
  const suits =
    vectorTypeOf(column.field.type) &&
    !known?.has(column) &&
    nearest.length * Math.min(count, rowCountOf(rows)) <= MOST_FOUND_IN_PART;
  // Every query vector goes through the same bytes.
  if (suits && workers?.reads(column) && workers.takes({ ...part, bytes: bytes * target.vectors.length })) {
    const bounds = nearest.map(({ bound }) => bound);
    return (await workers.run(nearestTask, part, [column], { target, count, range, bounds })).found;
  }
  return (await readFragmentRows(part, [column])).columns[0];
}

async function offerFound(
  { keys, distances }: Neighbours,
  first: number,
  nearest: Nearest,
  yielder: Yielder,
): Promise<void> {
  for (let at = 0; at < keys.length && distances[at] <= nearest.bound; at++) {
    if (at % ROWS_AT_ONCE === 0) await yielder.step();
    nearest.offer(distances[at], first + keys[at]);
  }
}

export async function searchPositions(
  files: TableFiles,
  { snapshot, column, isMultivector, signal }: NearestQuery,
  target: Target,
  positions: Float64Array,
  nearest: readonly Nearest[],
): Promise<void> {
  const [ascending, yielder] = [positions.toSorted(), files.work.yielder(signal)];
  const step = isMultivector ? LISTS_AT_ONCE : ROWS_AT_ONCE;
  for (let start = 0; start < ascending.length; start += step) {
    const some = ascending.subarray(start, start + step);
    const { columns } = await takePositions(files, snapshot, [column], some);
    await offerRows(target, columns[0], nearest, (row) => some[row], yielder);
  }
}
