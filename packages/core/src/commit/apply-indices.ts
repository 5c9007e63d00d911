import type { IndexMessage } from '../generated/manifest.js';
import { hasTaggedReuse, reuseIndexOf } from './fragment-reuse.js';
import { isUserIndex, predatesCompaction } from './index-coverage.js';
import type { ChangeIndices, Draft } from './operation.js';
import { decodeRoaring } from './roaring.js';
import { maxFragmentIdOf, type Snapshot } from './snapshot.js';
import type { TableFiles } from './table-files.js';

/** The fragment reuse index goes too, once no index is left that needs it. */
export async function applyIndexChange(
  files: TableFiles,
  { names, added, endsReuse }: ChangeIndices,
  base: Snapshot,
): Promise<Draft> {
  const removed = base.indices.filter(({ name }) => names.includes(name));
  const kept = base.indices.filter(({ name }) => !names.includes(name));
  const reuse = reuseIndexOf(base);
  if (reuse !== undefined && !hasTaggedReuse(base)) {
    const idsIn = ({ fragments }: IndexMessage): Promise<Uint32Array> =>
      decodeRoaring(fragments, maxFragmentIdOf(base) + 1);
    const made = new Set(endsReuse ? await idsIn(reuse) : []);
    // An index that still names only the old fragments is right without it: to that one, their rows were deleted.
    const needsReuse = async (index: IndexMessage): Promise<boolean> =>
      (await predatesCompaction(files, base, index)) &&
      (!endsReuse || (index.fragments.length > 0 && (await idsIn(index)).some((id) => made.has(id))));
    if (!(await Promise.all([...kept, ...added].filter(isUserIndex).map(needsReuse))).includes(true))
      removed.push(reuse);
  }
  return {
    transaction: { $case: 'createIndex', value: { added: [...added], removed } },
    indices: [...kept.filter((index) => !removed.includes(index)), ...added],
  };
}
