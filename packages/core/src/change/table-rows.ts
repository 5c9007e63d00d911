import type { ColumnBatch } from '../arrow/data.js';
import { fromPlain } from '../arrow/plain-data.js';
import type { TableFiles } from '../commit/table-files.js';
import { withIndices } from '../query/with-indices.js';
import { positionOf } from '../read/positions.js';
import { readFragmentRows, type ScanPlan, scanFragmentRows } from '../read/scan-batches.js';
import type { KeyFilter } from './key-filter.js';
import { siftTask } from './sift-task.js';

/** Some columns of some of a table's rows. Their positions count the fragments that were scanned. */
export interface TableRows {
  readonly batch: ColumnBatch;
  positionOf(row: number): number;
}

/** With `filter`, the columns are a key. A worker that reads them then leaves out the rows that do not pass. */
export function readTableRows(files: TableFiles, plan: ScanPlan, filter?: KeyFilter): AsyncGenerator<TableRows> {
  const { columns } = plan;
  const indexById = new Map(plan.fragments.map(({ id }, index) => [id, index]));
  return scanFragmentRows(files, withIndices(files, plan), async (part): Promise<TableRows> => {
    const { reader, rows, workers } = part;
    const first = positionOf(indexById.get(reader.fragment.id) ?? 0, 0);
    const placeOf = (row: number): number => first + (rows.offsets?.[row] ?? rows.span.start + row);
    // A filter goes along with each part, which a large one is not worth.
    const sifts = filter !== undefined && filter.bits.length <= part.bytes;
    if (!sifts || !columns.every((column) => workers?.reads(column)) || !workers?.takes(part))
      return { batch: await readFragmentRows(part, columns), positionOf: placeOf };
    const sifted = await workers.run(siftTask, part, columns, { filter });
    return {
      batch: {
        length: sifted.rows.length,
        columns: sifted.columns.map((plain, at) => fromPlain(columns[at].field.type, plain)),
      },
      positionOf: (row) => placeOf(sifted.rows[row]),
    };
  });
}
