import type { VersionResult } from '../change/types.js';
import { requireWritable } from '../commit/commit.js';
import { noteNewest } from '../commit/manifest-directory.js';
import { MAIN_BRANCH } from '../commit/ref-names.js';
import type { Tag } from '../commit/refs.js';
import { hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import { discard } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import { currentVersion, type TableContext } from '../handle/context.js';
import { checkOut } from '../handle/time-travel.js';
import { requireCount } from '../options/counts.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { randomUUID } from '../platform/crypto.js';
import { commitInTurn, versionToChange } from '../write/transact.js';
import type { RestoreTarget, TagOptions } from './types.js';

// A tag is written first and its version looked for after; a vacuum removes a version first and looks for tags after.
// So whichever way they race, at least one of them sees the other.

export async function createTag(context: TableContext, name: string, options: TagOptions): Promise<Tag> {
  const { tag, target } = await planTag(context, name, options);
  await context.refs.createTag(tag, target.entry.size);
  await confirmTarget(context, target, () => discard([context.refs.tagFile(name)]));
  // The tag stands either way, and the next vacuum that leaves a gap writes the note too.
  await context.log.manifests
    .latest()
    .then((newest) => newest && noteNewest(context.log.files.root, newest.version))
    .catch(() => {});
  return tag;
}

export async function updateTag(context: TableContext, name: string, options: TagOptions): Promise<Tag> {
  const { tag, target } = await planTag(context, name, options);
  await confirmTarget(context, target, await context.refs.moveTag(tag, target.entry.size));
  return tag;
}

export async function restore(
  context: TableContext,
  to: number | RestoreTarget,
  options: Abortable,
): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'restore option');
  const { signal } = options;
  const read = await versionToChange(context, signal);
  const target = await versionToRestore(context, to, signal);
  const { version } = target;
  requireWritable(target);
  const check = (base: Snapshot): void => {
    if (hasStableRowIds(base) === hasStableRowIds(target)) return;
    throw invalidInput(`Version ${version} cannot be restored: stable row ids were turned on after it`);
  };
  // Keeps the version's files from a vacuum, Lance's too, until the new version does.
  const guard = `restoring-${randomUUID()}`;
  const guardFile = context.refs.tagFile(guard);
  try {
    await createTag(context, guard, { version, signal });
    const operation = { kind: 'restore', target } as const;
    const committed = await commitInTurn(context, { operation, read, staged: [guardFile], check, signal });
    return { version: committed.version };
  } finally {
    await discard([guardFile]);
  }
}

async function versionToRestore(
  context: TableContext,
  to: number | RestoreTarget,
  signal: AbortSignal | undefined,
): Promise<Snapshot> {
  if (typeof to !== 'object' || to === null)
    return (await context.log.at(requireCount('version', to), { signal })).snapshot;
  refuseUnknownKeys(to, ['version', 'tag', 'asOf'], 'restore target');
  const { pinned, branch = MAIN_BRANCH } = await checkOut(context, { ...to, signal });
  if (pinned === undefined) throw invalidInput("restore needs one of 'version', 'tag' and 'asOf'");
  const own = context.branch ?? MAIN_BRANCH;
  // This branch would come to need that one's files, which go when it is dropped.
  if (branch !== own) throw invalidInput(`Tag '${to.tag}' is on branch '${branch}', so it cannot restore '${own}'`);
  return pinned.snapshot;
}

async function planTag(
  context: TableContext,
  name: string,
  options: TagOptions,
): Promise<{ tag: Tag; target: Version }> {
  refuseUnknownKeys(options, ['version', 'signal'], 'tag option');
  const target = await currentVersion(context, options);
  const { branch } = context;
  return { tag: { name, version: target.snapshot.version, ...(branch !== undefined && { branch }) }, target };
}

/** Undoes a new tag or branch if its version, or the branch of that, went meanwhile. */
export async function confirmTarget(context: TableContext, target: Version, undo: () => Promise<void>): Promise<void> {
  try {
    if (context.branch !== undefined) await context.refs.requireBranch(context.branch);
    await currentVersion({ ...context, pinned: target }, {});
  } catch (error) {
    await undo();
    throw error;
  }
}
