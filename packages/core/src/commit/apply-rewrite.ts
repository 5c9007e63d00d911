import type { RewriteGroup as StoredGroup } from '../generated/transaction.js';
import type { StorePath } from '../store/object-store.js';
import { deletionFileName, readDeletions, writeDeletions } from './deletions.js';
import type { Move } from './fragment-reuse.js';
import { indicesAfterRewrite } from './index-coverage.js';
import type { Draft, Rewrite, RewriteGroup } from './operation.js';
import { type Fragment, fragmentsById, maxFragmentIdOf, type Snapshot, sameDeletions } from './snapshot.js';
import { DELETIONS_FOLDER, discard, type TableFiles } from './table-files.js';

const NONE = new Uint32Array(0);

/**
 * Lance orders a table's rows by fragment id, and new fragments need new ids. So to keep the rows in order, every
 * fragment after the first rewritten one gets a new id too, though its data files stay as they are.
 */
export async function applyRewrite(files: TableFiles, { groups }: Rewrite, base: Snapshot): Promise<Draft> {
  const groupOf = new Map(groups.flatMap((group) => group.sources.map(({ id }) => [id, group] as const)));
  const first = base.fragments.findIndex(({ id }) => groupOf.has(id));
  const current = fragmentsById(base);
  const written: StorePath[] = [];
  let nextId = maxFragmentIdOf(base) + 1;
  const place = async (fragment: Fragment, deleted: Uint32Array): Promise<Fragment> => {
    const placed = { ...fragment, id: nextId++, deletionFile: undefined };
    if (deleted.length === 0) return placed;
    // The name of a deletion file holds its fragment's id.
    const marked = await writeDeletions(files, base.version, placed, deleted);
    if (marked.deletionFile) written.push(files.at(DELETIONS_FOLDER, deletionFileName(marked.id, marked.deletionFile)));
    return marked;
  };
  const withDeleted = async (fragment: Fragment): Promise<Move['sources'][number]> => ({
    fragment,
    leftBehind: await readDeletions(files, base, fragment),
  });

  const replaced: StoredGroup[] = [];
  const moves: Move[] = [];
  const done = new Set<RewriteGroup>();
  try {
    for (const fragment of base.fragments.slice(first)) {
      const group = groupOf.get(fragment.id);
      if (group === undefined) {
        const moved = await place(fragment, await readDeletions(files, base, fragment));
        replaced.push({ oldFragments: [fragment], newFragments: [moved] });
        moves.push({ sources: [{ fragment, leftBehind: NONE }], outputs: [moved] });
      } else if (!done.has(group)) {
        done.add(group);
        const deleted = await deletedSinceRead(files, group, base, current);
        const newFragments: Fragment[] = [];
        for (const [index, output] of group.outputs.entries()) {
          if (deleted[index].length < output.physicalRows) newFragments.push(await place(output, deleted[index]));
        }
        replaced.push({ oldFragments: group.sources.flatMap(({ id }) => current.get(id) ?? []), newFragments });
        const isWhole =
          newFragments.length === group.outputs.length && group.sources.every(({ id }) => current.has(id));
        if (isWhole) moves.push({ sources: await Promise.all(group.sources.map(withDeleted)), outputs: newFragments });
      }
    }
    return {
      transaction: { $case: 'rewrite', value: { oldFragments: [], newFragments: [], groups: replaced } },
      fragments: [...base.fragments.slice(0, first), ...replaced.flatMap((group) => group.newFragments)],
      indices: await indicesAfterRewrite(files, base, moves, written),
      written,
    };
  } catch (error) {
    await discard(written);
    throw error;
  }
}

/**
 * For each output, the offsets of the rows that have left their source since it was read. A source that is gone has lost
 * all its rows, and it does not matter whether to a delete, an update or another compaction.
 */
async function deletedSinceRead(
  files: TableFiles,
  { sources, outputs }: RewriteGroup,
  base: Snapshot,
  current: ReadonlyMap<number, Fragment>,
): Promise<Uint32Array[]> {
  const deleted: number[][] = outputs.map(() => []);
  let [output, offset] = [0, 0];
  const advance = (rows: number): void => {
    for (offset += rows; output < outputs.length && offset >= outputs[output].physicalRows; ) {
      offset -= outputs[output++].physicalRows;
    }
  };
  for (const source of sources) {
    const now = current.get(source.id);
    if (now !== undefined && sameDeletions(now, source)) {
      advance(source.physicalRows - (source.deletionFile?.deletedRows ?? 0));
      continue;
    }
    const before = await readDeletions(files, base, source);
    const after = now === undefined ? NONE : await readDeletions(files, base, now);
    for (let row = 0, i = 0, j = 0; row < source.physicalRows; row++) {
      const goneNow = after[j] === row;
      if (goneNow) j++;
      if (before[i] === row) i++;
      else {
        if (goneNow || now === undefined) deleted[output].push(offset);
        advance(1);
      }
    }
  }
  return deleted.map((offsets) => Uint32Array.from(offsets));
}
