// The filter of a search, before it or after it.
import type { TableFiles } from '../commit/table-files.js';
import { selectRows } from '../expr/schedule.js';
import type { Neighbours } from '../indices/vector/nearest.js';
import type { Filter } from '../read/columns.js';
import { Positions } from '../read/positions.js';
import { type ScanPlan, scanFragmentRows } from '../read/scan-batches.js';
import { takePositions } from '../read/take.js';
import { RowMask } from './row-mask.js';
import { withIndices } from './with-indices.js';

const ROWS_AT_ONCE = 2048;

interface Passing {
  readonly mask: RowMask;
  readonly count: number;
  /** The positions of the first of them. */
  readonly few: readonly number[];
}

export async function findPassing(files: TableFiles, plan: Omit<ScanPlan, 'columns'>, fewRows = 0): Promise<Passing> {
  const { snapshot, signal } = plan;
  const [mask, positions, yielder] = [
    new RowMask(snapshot.fragments),
    new Positions(snapshot),
    files.work.yielder(signal),
  ];
  const few: number[] = [];
  let count = 0;
  for await (const { reader, rows } of scanFragmentRows(
    files,
    withIndices(files, { ...plan, columns: [] }),
    async (part) => part,
  )) {
    const passing = positions.ofRows(reader.fragment, rows);
    for (let at = 0; at < passing.length; at++) mask.add(passing[at]);
    few.push(...passing.subarray(0, fewRows - few.length));
    count += passing.length;
    await yielder.step();
  }
  return { mask, count, few };
}

/** It uses up the rows that it is given. */
export async function thoseThatPass(
  files: TableFiles,
  { snapshot, signal }: Pick<ScanPlan, 'snapshot' | 'signal'>,
  { predicate, columns }: Filter,
  { keys, distances }: Neighbours,
): Promise<Neighbours> {
  let kept = 0;
  for (let start = 0; start < keys.length; start += ROWS_AT_ONCE) {
    const batch = await takePositions(files, snapshot, columns, keys.subarray(start, start + ROWS_AT_ONCE));
    for (const row of await selectRows({ work: files.work, signal }, predicate, batch)) {
      keys[kept] = keys[start + row];
      distances[kept++] = distances[start + row];
    }
  }
  return { keys: keys.subarray(0, kept), distances: distances.subarray(0, kept) };
}
