import { batchByteSize } from '../arrow/data.js';
import { selectRows } from '../expr/schedule.js';
import { type TableContext, type VersionRequest, versionToRead } from '../handle/context.js';
import type { FilterOptions } from '../read/columns.js';
import { compileFilter } from '../read/columns.js';
import { positionOf } from '../read/positions.js';
import { takePositions } from '../read/take.js';

const SAMPLED_RUNS = 48;
const RUN_ROWS = 16;

interface FilterEstimate {
  /** Of the rows that pass. Deleted rows count too. */
  readonly share: number;
  /** Of the columns that it reads. */
  readonly bytesPerRow: number;
}

/** From short runs of rows, spread evenly over the table. */
export async function estimateFilter(
  context: TableContext,
  options: FilterOptions & VersionRequest,
): Promise<FilterEstimate> {
  const { snapshot } = await versionToRead(context, options);
  const filter = await compileFilter(context.log.files, snapshot.schema, options);
  const step = Math.max(
    RUN_ROWS,
    Math.ceil(snapshot.fragments.reduce((sum, { physicalRows }) => sum + physicalRows, 0) / SAMPLED_RUNS),
  );
  const positions: number[] = [];
  let start = 0;
  snapshot.fragments.forEach(({ physicalRows }, index) => {
    for (; start < physicalRows; start += step)
      for (let row = start; row < Math.min(physicalRows, start + RUN_ROWS); row++)
        positions.push(positionOf(index, row));
    start -= physicalRows;
  });
  if (filter === undefined || positions.length === 0) return { share: 1, bytesPerRow: 0 };
  const sample = await takePositions(context.log.files, snapshot, filter.columns, Float64Array.from(positions));
  const passed = await selectRows({ work: context.environment.work, signal: options.signal }, filter.predicate, sample);
  return { share: passed.length / sample.length, bytesPerRow: batchByteSize(sample) / sample.length };
}
