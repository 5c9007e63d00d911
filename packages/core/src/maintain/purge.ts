import { DataType } from 'apache-arrow';
import { withoutUnusedEntries } from '../arrow/unused-entries.js';
import { countLiveRows, type Fragment, fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { isPennonError, messageOf } from '../errors.js';
import { fieldMessagesOf, flattenFields, isPacked } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import { indicesOf } from '../indices/open-index.js';
import { changeSettings, redoOnConflict } from '../write/redo.js';
import { commitInTurn, versionToChange } from '../write/transact.js';
import { commitBuilds } from './commit-builds.js';
import { openAll, updateJobFor } from './indices.js';
import { commitRewrite, inTurnToCompact } from './optimize.js';
import { holdersAfter, recordsValues } from './purge-holders.js';
import type { PurgeHolder, PurgeOptions, PurgeResult } from './purge-types.js';
import { remapIndices } from './remap-indices.js';
import { rewriteHere } from './rewrite-runs.js';

/** Leaves a newest version that shares no byte with a deleted row or a dropped column. Older versions are a vacuum's to remove. */
export function purge(context: TableContext, options: PurgeOptions): Promise<PurgeResult> {
  return inTurnToCompact(context, async () => {
    const rewritten = await rewriteFragments(context, options);
    const { rebuilt, left } = await rebuildIndices(context, options.signal);
    if (left.length > 0 && rewritten.length > 0) await remapIndices(context, options.signal);
    const purged = await withPlainTransaction(context, options.signal);
    return {
      version: purged.version,
      fragmentsRewritten: rewritten.length,
      rowsRewritten: countLiveRows(rewritten),
      indicesRebuilt: rebuilt,
      stillHeldBy: [...left, ...(await holdersAfter(context, purged, options.signal))],
    };
  });
}

/** Each is rewritten by itself, which keeps it within its shard. */
function rewriteFragments(context: TableContext, options: PurgeOptions): Promise<Fragment[]> {
  return redoOnConflict(context, options.signal, async (read) => {
    const settings = changeSettings(context, read, options, [], 'purge');
    const tainted = taintedFragments(read.snapshot);
    const runs = tainted.map((fragment) => [fragment]);
    const clean = fileVersionOf(read.snapshot) === '0.1' ? undefined : withoutUnusedEntries;
    if (runs.length > 0)
      await commitRewrite(context, { read, runs, settings, signal: options.signal }, (target) =>
        rewriteHere(target, read, runs, options, clean),
      );
    return tainted;
  });
}

function taintedFragments({ schema, fragments }: Snapshot): Fragment[] {
  // A dictionary may have the entries of other fragments' rows, and the manifest does not list a packed struct's members.
  if (flattenFields(schema.fields).some((field) => DataType.isDictionary(field.type) || isPacked(field)))
    return [...fragments];
  const live = new Set(fieldMessagesOf(schema.fields).map(({ id }) => id));
  return fragments.filter(
    ({ files, deletionFile }) =>
      deletionFile !== undefined || files.some(({ fieldIds }) => fieldIds.some((id) => !live.has(id))),
  );
}

/** All of them, from nothing: no index says which rows its keys, words and centroids once came from. */
async function rebuildIndices(
  context: TableContext,
  signal: AbortSignal | undefined,
): Promise<{ rebuilt: string[]; left: PurgeHolder[] }> {
  const [rebuilt, left]: [string[], PurgeHolder[]] = [[], []];
  for (const [{ name }] of indicesOf((await versionToChange(context, signal)).snapshot)) {
    const obstacle = await rebuildIndex(context, name, signal);
    if (obstacle === undefined) rebuilt.push(name);
    else left.push({ kind: 'index', name, remedy: `Drop it, since it cannot be built again: ${obstacle}` });
  }
  return { rebuilt, left };
}

/** Gives the reason, if it cannot be done. */
async function rebuildIndex(
  context: TableContext,
  name: string,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const read = await versionToChange(context, signal);
  const segments = indicesOf(read.snapshot).filter(([first]) => first.name === name);
  try {
    for (const index of await openAll(context.log.files, read.snapshot, segments)) {
      const job = updateJobFor(read.snapshot, index, true);
      if (job === undefined) return index.unusable ?? 'Pennon does not write its kind';
      await commitBuilds(context, read, [job], { signal });
    }
    return undefined;
  } catch (error) {
    // Such as too few rows left to train on.
    if (isPennonError(error, 'InvalidInput', 'Unsupported')) return messageOf(error);
    throw error;
  }
}

/** A delete of whole fragments leaves nothing to rewrite, but its filter is in the newest manifest. */
function withPlainTransaction(context: TableContext, signal: AbortSignal | undefined): Promise<Snapshot> {
  return redoOnConflict(context, signal, async (read) => {
    if (!(await recordsValues(context.log, read.snapshot))) return read.snapshot;
    return commitInTurn(context, { operation: { kind: 'configure', config: new Map() }, read, staged: [], signal });
  });
}
