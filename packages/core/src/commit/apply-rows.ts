import { mapInSteps } from '../exec/map-in-steps.js';
import { Update } from '../generated/transaction.js';
import type { StorePath } from '../store/object-store.js';
import { deletionFileName, readDeletions, unionOf, writeDeletions } from './deletions.js';
import { encodeFragments } from './manifest-file.js';
import { numberFragments } from './numbering.js';
import type { ChangeRows, Draft } from './operation.js';
import type { Fragment, Snapshot } from './snapshot.js';
import { DELETIONS_FOLDER, discard, type TableFiles } from './table-files.js';

const NONE = new Uint32Array(0);
const MOST_AT_ONCE = 64;
const ROWS_AT_ONCE = 1 << 18;

/** Indices need no change: they do not cover the new fragments, and their readers leave out deleted rows. */
export async function applyRowChange(files: TableFiles, change: ChangeRows, base: Snapshot): Promise<Draft> {
  const written: StorePath[] = [];
  const yielder = files.work.yielder();
  const withoutRows = async (fragment: Fragment): Promise<Fragment | undefined> => {
    const offsets = unionOf(await readDeletions(files, base, fragment), change.removed.get(fragment.id) ?? NONE);
    if (offsets.length === fragment.physicalRows) return undefined;
    const updated = await writeDeletions(files, base.version, fragment, offsets);
    if (updated.deletionFile)
      written.push(files.at(DELETIONS_FOLDER, deletionFileName(updated.id, updated.deletionFile)));
    return updated;
  };
  const touched = base.fragments.filter(({ id }) => change.removed.has(id));
  // Fragments that go on together take their steps in the same turn of the event loop.
  const rows = touched.reduce(
    (sum, { id, deletionFile }) => sum + (change.removed.get(id)?.length ?? 0) + (deletionFile?.deletedRows ?? 0),
    1,
  );
  const atOnce = Math.min(MOST_AT_ONCE, Math.ceil((ROWS_AT_ONCE * touched.length) / rows));
  const results = await mapInSteps(touched, yielder, withoutRows, atOnce).catch(async (error) => {
    await discard(written);
    throw error;
  });
  const updated = new Map(touched.map(({ id }, at) => [id, results[at]]));
  const kept = base.fragments
    .map((fragment) => (updated.has(fragment.id) ? updated.get(fragment.id) : fragment))
    .filter((fragment) => fragment !== undefined);
  const { added, nextRowId } = numberFragments(change.fragments, base);
  const removal = {
    updatedFragments: await encodeFragments(
      results.filter((fragment) => fragment !== undefined),
      yielder,
    ),
    removedFragmentIds: touched.filter((_, at) => results[at] === undefined).map(({ id }) => id),
  };
  const transaction: Draft['transaction'] =
    added.length === 0
      ? { $case: 'delete', value: { ...removal, predicate: change.predicate } }
      : {
          $case: 'update',
          value: { ...Update.create(), ...removal, newFragments: await encodeFragments(added, yielder) },
        };
  return { transaction, fragments: kept.concat(added), manifest: { nextRowId }, written };
}
