import type { IndexMessage } from '../generated/manifest.js';
import { reuseIndexOf, uuidOf } from './fragment-reuse.js';
import { hasIdleReuse } from './index-coverage.js';
import type { ChangeIndices, Draft } from './operation.js';
import type { Snapshot } from './snapshot.js';
import type { TableFiles } from './table-files.js';

/** The fragment reuse index goes too, once no index is left that needs it. */
export async function applyIndexChange(
  files: TableFiles,
  { names, added }: ChangeIndices,
  base: Snapshot,
): Promise<Draft> {
  const removed = base.indices.filter(({ name }) => names.includes(name));
  const kept = base.indices.filter(({ name }) => !names.includes(name));
  const reuse = reuseIndexOf(base);
  if (reuse !== undefined && (await hasIdleReuse(files, base, [...kept, ...added]))) removed.push(reuse);
  const changes = (indices: readonly IndexMessage[], others: readonly IndexMessage[]): IndexMessage[] =>
    indices.filter((index) => !others.some((other) => uuidOf(other) === uuidOf(index)));
  return {
    transaction: { $case: 'createIndex', value: { added: changes(added, removed), removed: changes(removed, added) } },
    indices: [...kept.filter((index) => !removed.includes(index)), ...added],
  };
}
