import { FLAG } from '../commit/feature-flags.js';
import { isUserIndex } from '../commit/index-coverage.js';
import type { RewriteGroup } from '../commit/operation.js';
import { countLiveRows, type Fragment, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import { discard, uriOf } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { corrupt, unsupported } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import type { TableContext } from '../handle/context.js';
import type { OptionTable } from '../options/setting.js';
import { resolveSettings } from '../options/setting.js';
import { booleanType, integerType, shareType } from '../options/value-types.js';
import type { WriteSettings } from '../options/write-options.js';
import type { FileTarget } from '../write/data-file-builder.js';
import type { Staged } from '../write/fragment-writer.js';
import { changeSettings, redoOnConflict } from '../write/redo.js';
import { commitOrDiscard, targetFor } from '../write/transact.js';
import { withLineage } from './lineage.js';
import { planOptimize } from './plan-optimize.js';
import type { RewriteElsewhere } from './rewrite-runs.js';
import type { OptimizeOptions, OptimizeResult } from './types.js';

const OPTIONS = {
  deletedShare: { type: shareType, default: '0.1' },
  maxFragments: { type: integerType(1) },
  deferIndexRemap: { type: booleanType, default: 'false' },
  concurrency: { type: integerType(1) },
  batchSize: { type: integerType(1) },
} satisfies OptionTable;
const OPTION_NAMES = [
  'maxRowsPerFile',
  'maxBytesPerFile',
  'maxRowsPerGroup',
  'blobPackFileSizeThreshold',
  ...Object.keys(OPTIONS),
];

/** One catalog's compactions of a table take turns, since all but the first would be wasted. */
export function inTurnToCompact<T>(context: TableContext, work: () => Promise<T>): Promise<T> {
  return context.environment.writers.run(`${uriOf(context.log.files.root)}#optimize`, work);
}

export function optimize(
  context: TableContext,
  options: OptimizeOptions,
  tiered = false,
  elsewhere?: RewriteElsewhere,
): Promise<OptimizeResult> {
  return inTurnToCompact(context, async () => {
    const { snapshot, result } = await redoOnConflict(context, options.signal, async (read) => ({
      snapshot: read.snapshot,
      result: await optimizeVersion(context, read, options, tiered, elsewhere),
    }));
    const { deferIndexRemap } = resolveSettings(OPTIONS, { ...options });
    if (result.fragmentsRemoved === 0 || deferIndexRemap || !snapshot.indices.some(isUserIndex)) return result;
    const { remapIndices } = await import('./remap-indices.js');
    return { ...result, version: (await remapIndices(context, options.signal)) ?? result.version };
  });
}

async function optimizeVersion(
  context: TableContext,
  read: Version,
  options: OptimizeOptions,
  tiered: boolean,
  elsewhere: RewriteElsewhere | undefined,
): Promise<OptimizeResult> {
  const { snapshot } = read;
  const { signal } = options;
  const settings = changeSettings(context, read, options, OPTION_NAMES, 'optimize');
  const { deletedShare, maxFragments = Number.MAX_SAFE_INTEGER, ...pace } = resolveSettings(OPTIONS, { ...options });
  requireRewritable(snapshot);
  const runs = await planOptimize(context.log.files, snapshot, {
    ...settings,
    deletedShare,
    maxFragments,
    tiered,
  });
  const all = runs.flat();
  const counts = {
    fragmentsRemoved: all.length,
    filesRemoved: all.reduce((sum, { files, deletionFile }) => sum + files.length + (deletionFile ? 1 : 0), 0),
    rowsRewritten: countLiveRows(all),
  };
  if (runs.length === 0) return { version: snapshot.version, fragmentsAdded: 0, ...counts };

  const { rewriteHere } = await import('./rewrite-runs.js');
  const rewrite = async (target: FileTarget): Promise<Staged[]> =>
    (await elsewhere?.(target, read, runs)) ?? rewriteHere(target, read, runs, { ...options, ...pace });
  return { ...(await commitRewrite(context, { read, runs, settings, signal }, rewrite)), ...counts };
}

interface RewritePlan extends Abortable {
  readonly read: Version;
  readonly runs: readonly (readonly Fragment[])[];
  readonly settings: WriteSettings;
}

/** Puts the fragments that `rewrite` stores for each run in that run's place. */
export async function commitRewrite(
  context: TableContext,
  { read, runs, settings, signal }: RewritePlan,
  rewrite: (target: FileTarget) => Promise<Staged[]>,
): Promise<{ version: number; fragmentsAdded: number }> {
  const [{ files }, { snapshot }] = [context.log, read];
  // Rewritten files are never read again, so their metadata would only fill the catalog's cache.
  const rewritten = await rewrite({ ...targetFor(context, snapshot, settings, signal), files: files.uncached() });
  const staged = rewritten.flatMap(({ locations }) => locations);
  const groups: RewriteGroup[] = [];
  try {
    for (const [at, sources] of runs.entries()) {
      const { fragments, rows } = rewritten[at];
      if (rows !== countLiveRows(sources)) throw corrupt(`Fragment ${sources[0].id} or a later one is miscounted`);
      const outputs = hasStableRowIds(snapshot) ? await withLineage(files, snapshot, sources, fragments) : fragments;
      groups.push({ sources, outputs });
    }
  } catch (error) {
    await discard(staged);
    throw error;
  }
  const operation = { kind: 'rewrite', groups } as const;
  const { version } = await commitOrDiscard(context, { operation, read, staged, check: requireRewritable, signal });
  return { version, fragmentsAdded: groups.reduce((sum, { outputs }) => sum + outputs.length, 0) };
}

function requireRewritable({ manifest }: Snapshot): void {
  if ((BigInt(manifest.writerFlags) & FLAG.taggedFragmentReuse) !== 0n)
    throw unsupported('Pennon cannot optimize a table that uses tagged fragment reuse (flag 1024)');
}
