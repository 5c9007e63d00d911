// Works out what one commit did to the rows by comparing its version with the one before, whichever engine wrote them.

import { REWRITE_COLUMNS } from '../../commit/apply-columns.js';
import { rowChangeIn } from '../../commit/commit-properties.js';
import { readDeletions } from '../../commit/deletions.js';
import { decodeVersions } from '../../commit/row-ids.js';
import { type Fragment, hasStableRowIds, sameDeletions, sameFiles } from '../../commit/snapshot.js';
import { runSteps } from '../../exec/steps.js';
import type { ColumnHistory } from './columns.js';
import { rowsThatDiffer } from './compare.js';
import { type DiffCall, liveOffsets, offsetsWhere, pick, without } from './offsets.js';
import { pairByRowId } from './pairing.js';
import type { Step, StepChanges } from './types.js';

/** A compaction is among them: it moves rows, and changes none. */
const CHANGES_NO_ROW: readonly (string | undefined)[] = [
  ...['rewrite', 'reserveFragments', 'createIndex', 'project'],
  ...['updateConfig', 'updateBases', 'updateMemWalState'],
];

export async function changesOf(call: DiffCall, step: Step, history: ColumnHistory): Promise<StepChanges> {
  const { before, after, transaction } = step;
  const kind = transaction?.operation?.$case;
  const changes: StepChanges = {
    delete: new Map(),
    update_preimage: new Map(),
    update_postimage: new Map(),
    insert: new Map(),
  };
  if (CHANGES_NO_ROW.includes(kind)) return changes;
  const successors = successorsIn(step);
  const continued = new Set(successors.values());
  for (const was of before.fragments) {
    const now = successors.get(was);
    if (now === undefined) changes.delete.set(was, undefined);
    else if (!sameFiles(was, now) || !sameDeletions(was, now)) await compare(call, step, [was, now], changes, history);
  }
  for (const now of after.fragments) if (!continued.has(now)) changes.insert.set(now, undefined);
  if (kind === 'overwrite' || changes.delete.size === 0 || changes.insert.size === 0) return changes;
  if (hasStableRowIds(before) && hasStableRowIds(after)) return pairByRowId(call, step, changes);
  // Nothing ties a moved row to its new place, but the writer may have said that all it did was update.
  const counts = transaction && rowChangeIn(transaction.properties);
  if (counts === undefined || counts.inserted + counts.deleted > 0) return changes;
  return { delete: new Map(), update_preimage: changes.delete, update_postimage: changes.insert, insert: new Map() };
}

/** A fragment goes on in the one that has a file of its, whatever its id: compaction gives new ids to some that it keeps. */
function successorsIn({ before, after, transaction }: Step): Map<Fragment, Fragment> {
  const operation = transaction?.operation;
  const byId = new Map(after.fragments.map((fragment) => [fragment.id, fragment]));
  const keepsIds = operation !== undefined && operation.$case !== 'overwrite' && operation.$case !== 'restore';
  const byFile = new Map<string, Fragment>();
  if (!keepsIds) for (const now of after.fragments) for (const { path } of now.files) byFile.set(path, now);
  const successors = new Map<Fragment, Fragment>();
  for (const was of before.fragments) {
    const now = keepsIds ? byId.get(was.id) : was.files.map(({ path }) => byFile.get(path)).find(Boolean);
    if (now?.physicalRows === was.physicalRows) successors.set(was, now);
  }
  return successors;
}

async function compare(
  call: DiffCall,
  step: Step,
  [was, now]: readonly [Fragment, Fragment],
  changes: StepChanges,
  history: ColumnHistory,
): Promise<void> {
  const { before, after, transaction } = step;
  const [deletedBefore, deletedAfter] = await Promise.all([
    readDeletions(call.files, before, was),
    readDeletions(call.files, after, now),
  ]);
  await pick(call, changes.delete, was, without(deletedAfter, deletedBefore));
  await pick(call, changes.insert, now, without(deletedBefore, deletedAfter));
  if (sameFiles(was, now)) return;
  const kept = without(liveOffsets(now, deletedAfter), deletedBefore);
  const { operation } = transaction ?? {};
  const isMarked = hasStableRowIds(after) && operation?.$case === 'update' && operation.value.mode === REWRITE_COLUMNS;
  const versions = isMarked
    ? await runSteps(decodeVersions(now.updatedVersions, now.physicalRows), call.yielder)
    : undefined;
  const marked = versions && offsetsWhere(kept, (offset) => versions[offset] === after.version);
  // Lance marks no row where its caller does not say which it updated.
  const updated = marked?.length ? marked : await rowsThatDiffer(call, step, [was, now], kept, history);
  await pick(call, changes.update_preimage, was, updated);
  await pick(call, changes.update_postimage, now, updated);
}
