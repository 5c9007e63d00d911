// A branch's name is taken before its folder is filled, and given up after that is emptied. So two callers never work in
// one folder, and whatever a killed process leaves behind is listed, and can be dropped.
import { commitClone } from '../commit/clone.js';
import { requireWritable } from '../commit/commit.js';
import { VERSIONS_FOLDER } from '../commit/manifest-directory.js';
import { checkedNewBranch, isOwnFolder, MAIN_BRANCH } from '../commit/ref-names.js';
import { type Branch, branchAlreadyExists } from '../commit/refs.js';
import { invalidInput, PennonError } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import { currentVersion, requireStoredVersions, type TableContext } from '../handle/context.js';
import { branchContext, checkOut } from '../handle/time-travel.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { joinPath, type StorePath } from '../store/object-store.js';
import { confirmTarget } from './tags.js';
import type { BranchOptions } from './types.js';

export async function createBranch(context: TableContext, name: string, options: BranchOptions): Promise<Branch> {
  refuseUnknownKeys(options, ['version', 'tag', 'signal'], 'branch option');
  checkedNewBranch(name);
  requireStoredVersions(context);
  const { version, tag, signal } = options;
  const parent = (version ?? tag) === undefined ? context : await checkOut(context, options);
  const source = await currentVersion(parent, { signal });
  const { snapshot, entry } = source;
  requireWritable(snapshot);
  if (snapshot.manifest.branch !== undefined && parent.branch === undefined)
    throw invalidInput(`'${context.log.name}' is a branch's folder. Open its table to make a branch of it`);
  const { log } = branchContext(context, name);
  const branch = await context.refs.createBranch(name, { branch: parent.branch, version: entry.version }, entry.size);
  await confirmTarget(parent, source, () => context.refs.deleteBranch(name));
  try {
    // Lance fills the folder first, and leaves it behind if it then fails.
    await emptyFolder(log.files.root);
    const request = { branch: name, properties: context.commitProperties };
    if (await commitClone(log, { root: parent.log.files.root, snapshot }, request)) return branch;
    throw branchAlreadyExists(log.name, name);
  } catch (error) {
    await remove(context, name).catch(() => {});
    throw error;
  }
}

/** It marks the branch and then looks for what needs it. Tags and branches do the reverse, so one sees the other. */
export async function deleteBranch(context: TableContext, name: string, options: Abortable): Promise<void> {
  refuseUnknownKeys(options, ['signal'], 'option');
  if (name === MAIN_BRANCH) throw invalidInput(`The branch '${MAIN_BRANCH}' goes only with its table`);
  await currentVersion(branchContext(context, undefined), options);
  requireStoredVersions(context);
  await requireUnneeded(context, name, options);
  const unmark = await context.refs.markDropping(name);
  try {
    await requireUnneeded(context, name, {});
  } catch (error) {
    await unmark();
    throw error;
  }
  await remove(context, name);
}

async function requireUnneeded({ refs, log }: TableContext, name: string, call: Abortable): Promise<void> {
  const [tags, branches] = await Promise.all([refs.tags(call), refs.branches(call)]);
  const users = [
    ...branches.filter(({ parentBranch }) => parentBranch === name).map((each) => `branch '${each.name}'`),
    ...tags.filter(({ branch }) => branch === name).map((each) => `tag '${each.name}'`),
  ];
  if (users.length === 0) return;
  const message = `Branch '${name}' of '${log.name}' is still needed. First drop ${users.slice(0, 10).join(', ')}`;
  throw new PennonError('InvalidTableState', message);
}

async function remove(context: TableContext, name: string): Promise<void> {
  const { log } = branchContext(context, name);
  await emptyFolder(log.files.root);
  log.manifests.forget?.();
  await context.refs.deleteBranch(name);
}

/** Spares the branches whose names begin with this one's. Versions go first, so that none is left without its files. */
async function emptyFolder({ store, path }: StorePath): Promise<void> {
  const own = (await store.listFolder(path)).folders.filter((name) => isOwnFolder(name) && name !== VERSIONS_FOLDER);
  for (const name of [VERSIONS_FOLDER, ...own]) await store.deleteFolder(joinPath(path, name));
}
