// The upkeep that a table's properties ask for after a commit. The commit stands, so a failure is only a warning.
import { type Snapshot, timestampOf } from '../commit/snapshot.js';
import { uriOf } from '../commit/table-files.js';
import { messageOf } from '../errors.js';
import type { TableContext, TableEnvironment } from '../handle/context.js';
import { branchContext } from '../handle/time-travel.js';
import { policyOf } from '../options/policy.js';
import { autoCleanupOf } from '../options/retention.js';
import { warn } from '../warnings.js';
import { optimize } from './optimize.js';
import { type Deleter, deleterWithin, thinningBy } from './upkeep-rules.js';
import { vacuumIfAnyExpired } from './vacuum.js';

interface DueUpkeep {
  readonly committed: Snapshot;
  readonly optimizes: boolean;
  readonly vacuums: boolean;
}

/** In the writer's call. */
export async function followPolicy(context: TableContext, committed: Snapshot, compacted: boolean): Promise<void> {
  const due = dueAfter(context, committed, compacted);
  if (due !== undefined) await carryOut(context, due);
}

/** After the writer's call. What falls due while a table's upkeep is waiting or running joins its next round. */
export function followingPolicyInBackground(): TableEnvironment['afterCommit'] {
  /** By the URI of each table whose upkeep is under way. */
  const nextRounds = new Map<string, DueUpkeep | undefined>();
  const work = async (context: TableContext, uri: string): Promise<void> => {
    for (let due = nextRounds.get(uri); due !== undefined; due = nextRounds.get(uri)) {
      nextRounds.set(uri, undefined);
      await carryOut(context, due);
    }
    nextRounds.delete(uri);
  };
  return async (context, committed, compacted) => {
    const due = dueAfter(context, committed, compacted);
    if (due === undefined) return;
    const uri = uriOf(context.log.files.root);
    const [isUnderWay, waiting] = [nextRounds.has(uri), nextRounds.get(uri) ?? due];
    nextRounds.set(uri, {
      committed,
      optimizes: due.optimizes || waiting.optimizes,
      vacuums: due.vacuums || waiting.vacuums,
    });
    const { calls, work: share } = context.environment;
    if (!isUnderWay) calls.finishBeforeEnd(share.jobs.run(() => work(context, uri)));
  };
}

function dueAfter(context: TableContext, committed: Snapshot, compacted: boolean): DueUpkeep | undefined {
  const { version, manifest } = committed;
  if (manifest.config.size === 0) return undefined;
  const isDue = (interval: number | undefined): boolean => interval !== undefined && version % (interval || 1) === 0;
  try {
    const optimizes = isDue(policyOf(manifest.config).optimizeInterval) && !compacted;
    const vacuums = isDue(autoCleanupOf(manifest.config)?.interval);
    return optimizes || vacuums ? { committed, optimizes, vacuums } : undefined;
  } catch (error) {
    warnOfFailure(context, committed, error);
    return undefined;
  }
}

async function carryOut(context: TableContext, { committed, optimizes, vacuums }: DueUpkeep): Promise<void> {
  const failed = (error: unknown): void => warnOfFailure(context, committed, error);
  if (optimizes) await optimize(context, {}, true).catch(failed);
  if (vacuums) await cleanUp(context, committed).catch(failed);
}

async function cleanUp(context: TableContext, newest: Snapshot, parentsDeleter?: Deleter): Promise<void> {
  const cleanup = autoCleanupOf(newest.manifest.config);
  if (cleanup === undefined) return;
  const { olderThanMs, retainVersions, thinning, limits, cascades } = cleanup;
  const deletes = parentsDeleter ?? deleterWithin(limits);
  // First, since their old versions hold on to this branch's files.
  for (const branch of cascades && !parentsDeleter ? await descendantsOf(context) : [])
    await cleanUp(branch, (await branch.log.latest({})).snapshot, deletes);
  const olderThan = olderThanMs === undefined ? undefined : new Date(Math.max(0, Date.now() - olderThanMs));
  const thins = thinningBy(thinning, timestampOf(newest).getTime());
  await vacuumIfAnyExpired(context, { olderThan, retainVersions }, { thins, deletes });
}

/** Children come before their parents. */
async function descendantsOf(context: TableContext): Promise<TableContext[]> {
  const branches = await context.refs.branches({});
  // A set meets what is added to it while it is gone through, and ends even if the parents form a circle.
  const names = new Set([context.branch]);
  for (const parent of names)
    for (const { name, parentBranch } of branches) if (parentBranch === parent) names.add(name);
  return Promise.all(
    [...names]
      .slice(1)
      .reverse()
      .map((name) => branchContext(context, name)),
  );
}

function warnOfFailure({ environment, log }: TableContext, { version }: Snapshot, error: unknown): void {
  warn(environment, `Version ${version} of '${log.name}' is committed, but its upkeep failed: ${messageOf(error)}`);
}
