import type { VersionResult } from '../change/types.js';
import { requireWritable } from '../commit/commit.js';
import type { Tag } from '../commit/refs.js';
import { hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import { discard } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import { currentVersion, type TableContext } from '../handle/context.js';
import { requireCount } from '../options/counts.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { randomUUID } from '../platform/crypto.js';
import { commitInTurn, versionToChange } from '../write/transact.js';
import type { TagOptions } from './types.js';

// A tag is written first and its version looked for after; a vacuum removes a version first and looks for tags after.
// So whichever way they race, at least one of them sees the other.

export async function createTag(context: TableContext, name: string, options: TagOptions): Promise<Tag> {
  const { tag, target } = await planTag(context, name, options);
  await context.refs.createTag(tag, target.entry.size);
  await confirm(context, target, () => discard([context.refs.tagFile(name)]));
  return tag;
}

export async function updateTag(context: TableContext, name: string, options: TagOptions): Promise<Tag> {
  const { tag, target } = await planTag(context, name, options);
  await confirm(context, target, await context.refs.moveTag(tag, target.entry.size));
  return tag;
}

export async function restore(context: TableContext, version: number, options: Abortable): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'restore option');
  const { signal } = options;
  const read = await versionToChange(context, signal);
  const { snapshot: target } = await context.log.at(requireCount('version', version), { signal });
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

async function confirm(context: TableContext, target: Version, undo: () => Promise<void>): Promise<void> {
  try {
    await currentVersion({ ...context, pinned: target }, {});
  } catch (error) {
    await undo();
    throw error;
  }
}
