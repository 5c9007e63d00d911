import { branchRoot, MAIN_BRANCH } from '../commit/ref-names.js';
import { type Snapshot, timestampOf } from '../commit/snapshot.js';
import { StoredManifests } from '../commit/stored-manifests.js';
import { TableFiles, uriOf } from '../commit/table-files.js';
import { type Version, VersionLog } from '../commit/version-log.js';
import { invalidInput, isPennonError, PennonError } from '../errors.js';
import type { StoreCall } from '../store/object-store.js';
import { type TableContext, versionToRead } from './context.js';

export const OPEN_OPTION_NAMES = ['version', 'tag', 'asOf', 'branch'];

/** Which branch or version of a table to open. */
export interface OpenTableOptions {
  /** Pins the handle to this version. Without it, each call sees the newest. */
  readonly version?: number;
  /** Pins it to the version that this tag names now. */
  readonly tag?: string;
  /** Pins it to the version that was the newest at this time. */
  readonly asOf?: Date;
  /** The branch to read and to change. Default: `main`. */
  readonly branch?: string;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

/** The context of a handle that was opened with these options. Throws unless there is such a version. */
export async function travelTo(
  main: TableContext,
  { version, tag, asOf, branch }: OpenTableOptions,
  { signal }: StoreCall,
): Promise<TableContext> {
  const pins = [version, tag, asOf].filter((pin) => pin !== undefined).length;
  if (pins > 1) throw invalidInput("Give only one of 'version', 'tag' and 'asOf'");
  if (tag !== undefined && branch !== undefined) throw invalidInput("A tag names its own branch: leave out 'branch'");
  const target = tag === undefined ? { version, branch } : await ifTableExists(main, main.refs.tag(tag, { signal }));
  const { branch: name = MAIN_BRANCH } = target;
  const context = name === MAIN_BRANCH ? main : await onBranch(main, name, { signal });
  if (asOf !== undefined) return { ...context, pinned: await versionAsOf(context.log, asOf, { signal }) };
  const opened = await versionToRead(context, { version: target.version, signal });
  return pins === 0 ? context : { ...context, pinned: opened };
}

/** The same from any handle, whose branch is the default. */
export function checkOut(context: TableContext, options: OpenTableOptions): Promise<TableContext> {
  const { branch = options.tag === undefined ? context.branch : undefined } = options;
  return travelTo(branchContext(context, undefined), { ...options, branch }, options);
}

export async function onBranch(context: TableContext, branch: string, call: StoreCall = {}): Promise<TableContext> {
  await ifTableExists(context, context.refs.requireBranch(branch, call));
  return branchContext(context, branch);
}

/** At the newest version of a branch, which need not exist. `undefined` is the main one. */
export function branchContext(from: TableContext, branch: string | undefined): TableContext {
  const { pinned: _pinned, branch: _branch, main = { log: from.log, insert: from.location.insert }, ...shared } = from;
  if (branch === undefined) return { ...shared, log: main.log, location: { ...from.location, insert: main.insert } };
  const { name, files } = main.log;
  const { recentVersions, caches } = from.environment;
  const root = branchRoot(files.root, branch);
  const manifests = recentVersions.watch(uriOf(root), new StoredManifests(root));
  const log = new VersionLog(name, new TableFiles(root, caches, files.resolve, files.work), manifests, caches.dataset);
  // The namespace would put the rows on the main branch.
  return { ...shared, log, branch, main, location: { ...from.location, insert: undefined } };
}

/** A missing table has no tags or branches either, but that is not the cause to name. */
async function ifTableExists<T>({ log }: TableContext, lookup: Promise<T>): Promise<T> {
  try {
    return await lookup;
  } catch (error) {
    if (isPennonError(error, 'TableTagNotFound', 'TableVersionNotFound')) await log.latest();
    throw error;
  }
}

export async function versionAsOf(log: VersionLog, time: Date, call: StoreCall): Promise<Version> {
  if (!(time instanceof Date) || Number.isNaN(time.getTime())) throw invalidInput("'asOf' must be a valid Date");
  const latest = await log.latest(call);
  if (timestampOf(latest.snapshot) <= time) return latest;
  const names = await log.manifests.list(call);
  let found: Version | undefined;
  let [low, high] = [0, names.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const candidate = await log.at(names[middle].version, call);
    if (timestampOf(candidate.snapshot) <= time) [found, low] = [candidate, middle + 1];
    else high = middle;
  }
  // Across a gap, the version that was the newest then may be one of the missing ones.
  const certain =
    found && (names[low]?.version === found.snapshot.version + 1 || +timestampOf(found.snapshot) === +time);
  if (found !== undefined && certain) return found;
  const first = low === 0 ? await log.find(names[0].version, call) : undefined;
  const isEarlier = first !== undefined && (await isBeginning(log, first.snapshot));
  const reason = isEarlier ? 'it was created later' : 'the versions of that time have been vacuumed';
  throw new PennonError(
    'TableVersionNotFound',
    `Table '${log.name}' has no version at ${time.toISOString()}: ${reason}`,
  );
}

/** Whether it is a table's first version. A branch or a clone begins at its source's number. */
export async function isBeginning(log: VersionLog, snapshot: Snapshot): Promise<boolean> {
  return snapshot.version === 1 || (await log.transactionOf(snapshot))?.operation?.$case === 'clone';
}
