import type { ColumnBatch } from '../../arrow/data.js';
import type { Snapshot } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { type Column, compileFilter } from '../../read/columns.js';
import { type Candidates, scanBatches } from '../../read/scan-batches.js';
import type { Picked } from './types.js';

/** Reads the rows as a scan does those that an index has found, in bounded memory and in the order of `picked`. */
export async function* readPicked(
  files: TableFiles,
  snapshot: Snapshot,
  picked: Picked,
  columns: readonly Column[],
  signal: AbortSignal | undefined,
): AsyncGenerator<ColumnBatch> {
  const plan = { snapshot, fragments: [...picked.keys()], columns, signal };
  if ([...picked.values()].every((offsets) => offsets === undefined)) return yield* scanBatches(files, plan);
  const candidatesOf = (fragment: Snapshot['fragments'][number]): Candidates | undefined => {
    const offsets = picked.get(fragment);
    return offsets && { offsets, exact: true };
  };
  const filter = await compileFilter(files, snapshot.schema, { where: 'true', signal });
  yield* scanBatches(files, { ...plan, filter, narrow: async () => candidatesOf });
}
