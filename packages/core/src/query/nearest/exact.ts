import { byteSizeOf } from '../../arrow/data.js';
import { release } from '../../arrow/release.js';
import type { Fragment } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { Nearest } from '../../indices/vector/nearest.js';
import { isList, valuesOf, vectorTypeOf } from '../../indices/vector/vectors.js';
import { positionOf } from '../../read/positions.js';
import { readFragmentRows, scanFragmentRows } from '../../read/scan-batches.js';
import { takePositions } from '../../read/take.js';
import { withIndices } from '../with-indices.js';
import { vectorsOfLists } from './lists.js';
import { offerRows, type Target } from './offer.js';
import type { NearestQuery } from './query.js';

const ROWS_AT_ONCE = 2048;
const LISTS_AT_ONCE = 128;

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
  const columns = [column];
  const indexById = new Map(snapshot.fragments.map(({ id }, index) => [id, index]));
  const yielder = files.work.yielder(signal);
  const plan = withIndices(files, { snapshot, fragments, columns, filter, useIndex, signal });
  const parts = scanFragmentRows(files, plan, async (part) => ({ part, batch: await readFragmentRows(part, columns) }));
  for await (const { part, batch } of parts) {
    const { span, offsets } = part.rows;
    const first = positionOf(indexById.get(part.reader.fragment.id) ?? 0, 0);
    const [stored] = batch.columns;
    const vectors = vectorTypeOf(stored.type) ? stored : vectorsOfLists(query, part, stored);
    await offerRows(target, vectors, nearest, (row) => first + (offsets?.[row] ?? span.start + row), yielder);
    report(batch.length, byteSizeOf(stored));
    if (vectors === stored) release(valuesOf(isList(stored.type) ? stored.children[0] : stored));
    await yielder.step();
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
