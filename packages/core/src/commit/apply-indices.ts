import { hasTaggedReuse, reuseIndexOf } from './fragment-reuse.js';
import { isUserIndex, predatesCompaction } from './index-coverage.js';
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
  if (reuse !== undefined && !hasTaggedReuse(base)) {
    const needs = [...kept, ...added].filter(isUserIndex).map((index) => predatesCompaction(files, base, index));
    if (!(await Promise.all(needs)).includes(true)) removed.push(reuse);
  }
  return {
    transaction: { $case: 'createIndex', value: { added: [...added], removed } },
    indices: [...kept.filter((index) => !removed.includes(index)), ...added],
  };
}
