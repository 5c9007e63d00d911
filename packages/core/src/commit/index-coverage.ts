import type { IndexMessage } from '../generated/manifest.js';
import type { RewriteGroup } from '../generated/transaction.js';
import { decodeRoaring, encodeRoaring } from './roaring.js';
import { hasStableRowIds, maxFragmentIdOf, type Snapshot } from './snapshot.js';

export const FRAGMENT_REUSE_INDEX = '__lance_frag_reuse';

// Readers scan the fragments that an index does not cover, so covering less is always correct.

/** Drops the indices of columns that are gone, and takes the fragments whose values were replaced out of the others. */
export function indicesAfterColumnChange(
  base: Snapshot,
  liveFieldIds: ReadonlySet<number>,
  replacedFieldIds: ReadonlySet<number>,
  fragmentIds: readonly number[],
): Promise<IndexMessage[]> {
  // With fragment reuse, an index's bitmap names fragments by ids that they had before a compaction.
  const idsAreCurrent = !base.indices.some(({ name }) => name === FRAGMENT_REUSE_INDEX);
  const changed = new Set(fragmentIds);
  const narrow = async (index: IndexMessage): Promise<IndexMessage> => {
    if (!index.fieldIds.some((id) => replacedFieldIds.has(id))) return index;
    const covered = idsAreCurrent && index.fragments.length > 0 ? await coverageOf(base, index) : new Uint32Array(0);
    return { ...index, fragments: await encodeRoaring(covered.filter((id) => !changed.has(id))) };
  };
  return Promise.all(base.indices.filter((index) => index.fieldIds.every((id) => liveFieldIds.has(id))).map(narrow));
}

/**
 * Without stable row ids, an index holds addresses: to it the rewritten rows were deleted and appended, and it needs no
 * change. With them, one that holds row ids goes on covering each group that it covered whole.
 */
export async function indicesAfterRewrite(base: Snapshot, groups: readonly RewriteGroup[]): Promise<IndexMessage[]> {
  if (!hasStableRowIds(base)) return [...base.indices];
  const follow = async (index: IndexMessage): Promise<IndexMessage> => {
    if (index.name === FRAGMENT_REUSE_INDEX || index.fragments.length === 0) return index;
    const covered = new Set(await coverageOf(base, index));
    for (const { oldFragments, newFragments } of groups) {
      const lost = oldFragments.filter(({ id }) => covered.delete(id));
      if (lost.length === oldFragments.length && holdsRowIds(index)) for (const { id } of newFragments) covered.add(id);
    }
    return { ...index, fragments: await encodeRoaring(Uint32Array.from(covered).sort()) };
  };
  return Promise.all(base.indices.map(follow));
}

function holdsRowIds({ details, indexVersion = 0 }: IndexMessage): boolean {
  const type = /(\w+)IndexDetails$/.exec(details?.typeUrl ?? '')?.[1] ?? '';
  if (['BTree', 'Bitmap'].includes(type)) return indexVersion === 0;
  return ['Vector', 'Inverted', 'LabelList', 'NGram'].includes(type);
}

/** The fragment ids in an index's bitmap. */
export function coverageOf(snapshot: Snapshot, index: IndexMessage): Promise<Uint32Array> {
  return decodeRoaring(index.fragments, maxFragmentIdOf(snapshot) + 1);
}
