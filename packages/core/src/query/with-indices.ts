import { isUserIndex } from '../commit/index-coverage.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { onFirstUse } from '../exec/on-first-use.js';
import { type Bound, columnsOf } from '../expr/bound.js';
import { flattenFields } from '../file/schema.js';
import type { ScanPlan } from '../read/scan-batches.js';

const loadNarrow = onFirstUse(() => import('./narrow.js'));

/** The same scan, which reads only the rows that the table's indices leave possible. */
export function withIndices(files: TableFiles, plan: ScanPlan): ScanPlan {
  const tree = plan.filter?.predicate.tree ?? plan.hint;
  if (tree === undefined || plan.filter?.predicate.isLarge || plan.useIndex === false) return plan;
  if (!readsIndexedColumn(tree, plan.snapshot)) return plan;
  return { ...plan, narrow: async () => (await loadNarrow()).narrow(files, plan, tree) };
}

/** If not, the code of the indices need not even be loaded. */
function readsIndexedColumn(tree: Bound, { indices, schema }: Snapshot): boolean {
  const indexed = indices.filter(isUserIndex).map(({ fieldIds }) => fieldIds[0]);
  if (indexed.length === 0) return false;
  const read = columnsOf(tree).flatMap(({ field }) => schema.fields[field] ?? []);
  return flattenFields(read).some(({ id }) => indexed.includes(id));
}
