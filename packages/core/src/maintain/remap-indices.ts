import { reuseIndexOf } from '../commit/fragment-reuse.js';
import { predatesCompaction } from '../commit/index-coverage.js';
import { holdsRowIds } from '../commit/index-types.js';
import { hasStableRowIds } from '../commit/snapshot.js';
import { isPennonError } from '../errors.js';
import type { IndexMessage } from '../generated/manifest.js';
import type { TableContext } from '../handle/context.js';
import { indicesOf } from '../indices/open-index.js';
import { warn } from '../warnings.js';
import { versionToChange } from '../write/transact.js';
import { commitBuilds, type IndexJob } from './commit-builds.js';
import { openAll, updateJobFor } from './indices.js';

/**
 * Rewrites the indices with the addresses that a compaction gave their rows, and gives the version, if it
 * made one. They are right without this, but Lance refuses to compact in its usual way while a fragment reuse index is
 * pending. That index stays for as long as one of a type that we cannot write needs it.
 */
export async function remapIndices(
  context: TableContext,
  signal: AbortSignal | undefined,
): Promise<number | undefined> {
  const { files } = context.log;
  const read = await versionToChange(context, signal);
  const { snapshot } = read;
  const onlyCovered = reuseIndexOf(snapshot) !== undefined;
  const stale: IndexMessage[][] = [];
  for (const messages of indicesOf(snapshot)) {
    const lostRows = hasStableRowIds(snapshot) && !messages.every(holdsRowIds);
    const predating = await Promise.all(messages.map((message) => predatesCompaction(files, snapshot, message)));
    if (lostRows || predating.includes(true)) stale.push(messages);
  }
  const jobs = (await openAll(files, snapshot, stale)).flatMap((index): IndexJob[] => {
    const job = onlyCovered && index.segments.length === 0 ? undefined : updateJobFor(snapshot, index, false);
    return job === undefined ? [] : [{ ...job, onlyCovered }];
  });
  const left = stale.map(([{ name }]) => name).filter((name) => !jobs.some((job) => job.name === name));
  if (left.length > 0) warn(context.environment, adviceOn(left, context.log.name, onlyCovered));
  if (jobs.length === 0) return undefined;
  try {
    return await commitBuilds(context, read, jobs, { signal });
  } catch (error) {
    if (isPennonError(error, 'ConcurrentModification', 'TableVersionNotFound')) return undefined;
    throw error;
  }
}

function adviceOn(indices: readonly string[], table: string, hasReuse: boolean): string {
  const subject = `Pennon cannot rewrite ${indices.map((name) => `index '${name}'`).join(' or ')} of '${table}'`;
  return hasReuse
    ? `${subject}, so the moved rows stay indexed through the fragment reuse index. While that is there, Lance compacts the table only with defer_index_remap`
    : `${subject}, which cannot follow rows that have stable ids. The moved rows are scanned until Lance's optimize_indices`;
}
