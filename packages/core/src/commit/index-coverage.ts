import type { Compaction } from '../generated/indices.js';
import type { IndexMessage } from '../generated/manifest.js';
import type { StorePath } from '../store/object-store.js';
import {
  FRAGMENT_REUSE_INDEX,
  hasTaggedReuse,
  type Move,
  readCompactions,
  recordCompaction,
  reuseIndexOf,
} from './fragment-reuse.js';
import { holdsRowIds } from './index-types.js';
import { decodeRoaring, encodeRoaring } from './roaring.js';
import { hasStableRowIds, maxFragmentIdOf, type Snapshot } from './snapshot.js';
import type { TableFiles } from './table-files.js';

// Readers scan the fragments that an index does not cover, so covering less is always correct.

/** Lance keeps records of its own among the indices. They have no column. */
export function isUserIndex({ fieldIds }: IndexMessage): boolean {
  return fieldIds.length > 0;
}

/** The ids of the fragments that an index covers, after any compactions. Some of them may be gone. */
export async function coverageOf(files: TableFiles, snapshot: Snapshot, index: IndexMessage): Promise<Set<number>> {
  if (index.fragments.length === 0 || hasTaggedReuse(snapshot)) return new Set();
  const covered = new Set(await decodeRoaring(index.fragments, maxFragmentIdOf(snapshot) + 1));
  for (const { groups } of await readCompactions(files, snapshot)) {
    for (const { oldFragments, newFragments } of groups) follow(covered, oldFragments, newFragments);
  }
  return covered;
}

function follow(covered: Set<number>, old: readonly { id: number }[], made: readonly { id: number }[]): void {
  const lost = old.filter(({ id }) => covered.delete(id));
  if (lost.length > 0 && lost.length === old.length) for (const { id } of made) covered.add(id);
}

async function covering(index: IndexMessage, covered: ReadonlySet<number>): Promise<IndexMessage> {
  return { ...index, fragments: await encodeRoaring(Uint32Array.from(covered)) };
}

/** Drops the indices of columns that are gone, and takes the fragments whose values were replaced out of the others. */
export function indicesAfterColumnChange(
  files: TableFiles,
  base: Snapshot,
  liveFieldIds: ReadonlySet<number>,
  replacedFieldIds: ReadonlySet<number>,
  fragmentIds: readonly number[],
): Promise<IndexMessage[]> {
  const narrow = async (index: IndexMessage): Promise<IndexMessage> => {
    if (!index.fieldIds.some((id) => replacedFieldIds.has(id))) return index;
    const covered = await coverageOf(files, base, index);
    for (const id of fragmentIds) covered.delete(id);
    return covering(index, covered);
  };
  return Promise.all(base.indices.filter((index) => index.fieldIds.every((id) => liveFieldIds.has(id))).map(narrow));
}

/**
 * An index goes on covering each group that it covered whole: by its row ids if those are stable, and otherwise through
 * the fragment reuse index. To an index, the rows of a group that is not among `moves` were deleted and appended.
 */
export async function indicesAfterRewrite(
  files: TableFiles,
  base: Snapshot,
  moves: readonly Move[],
  written: StorePath[],
): Promise<IndexMessage[]> {
  const indices = base.indices.filter((index) => isUserIndex(index) && index.fragments.length > 0);
  const coverages = await Promise.all(indices.map((index) => coverageOf(files, base, index)));
  if (hasStableRowIds(base)) {
    const followed = base.indices.map((index) => {
      const covered = coverages[indices.indexOf(index)];
      if (covered === undefined) return index;
      for (const { sources, outputs } of moves) {
        const old = sources.map(({ fragment }) => fragment);
        follow(covered, old, holdsRowIds(index) ? outputs : []);
      }
      return covering(index, covered);
    });
    return Promise.all(followed);
  }
  const recorded = moves.filter(({ sources }) => {
    const counts = coverages.map((covered) => sources.filter(({ fragment }) => covered.has(fragment.id)).length);
    return counts.includes(sources.length) && counts.every((count) => count === 0 || count === sources.length);
  });
  if (recorded.length === 0) return [...base.indices];
  const others = base.indices.filter(({ name }) => name !== FRAGMENT_REUSE_INDEX);
  const history = await compactionsNeededBy(files, base, base.indices);
  return [...others, await recordCompaction(files, base, history, recorded, written)];
}

/** Whether it may hold addresses from before a compaction. */
export async function predatesCompaction(files: TableFiles, snapshot: Snapshot, index: IndexMessage): Promise<boolean> {
  return (await compactionsNeededBy(files, snapshot, [index])).length > 0;
}

/** The recorded compactions, from the first that may have moved a row since one of these indices took its address. */
async function compactionsNeededBy(
  files: TableFiles,
  snapshot: Snapshot,
  indices: readonly IndexMessage[],
): Promise<readonly Compaction[]> {
  const history = await readCompactions(files, snapshot);
  if (history.length === 0) return history;
  let first = history.length;
  for (const { fragments, tableVersion } of indices.filter(isUserIndex)) {
    const named = fragments.length > 0 && new Set(await decodeRoaring(fragments, maxFragmentIdOf(snapshot) + 1));
    const namesAny = (side: readonly { id: number }[]): boolean =>
      named !== false && side.some(({ id }) => named.has(id));
    // Lance's commits rename an index's fragments and leave its addresses, so then only its age tells.
    const isMoved =
      named === false || history.some(({ groups }) => groups.some((group) => namesAny(group.newFragments)));
    const needed = history.findIndex(
      (compaction) =>
        (isMoved && tableVersion <= compaction.tableVersion) ||
        compaction.groups.some((group) => namesAny(group.oldFragments)),
    );
    if (needed !== -1) first = Math.min(first, needed);
  }
  return history.slice(first);
}

/** Whether the table has a fragment reuse index that none of these indices needs. */
export async function hasIdleReuse(
  files: TableFiles,
  snapshot: Snapshot,
  indices: readonly IndexMessage[] = snapshot.indices,
): Promise<boolean> {
  if (reuseIndexOf(snapshot) === undefined || hasTaggedReuse(snapshot)) return false;
  return (await compactionsNeededBy(files, snapshot, indices)).length === 0;
}
