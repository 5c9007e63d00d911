import { dropVersionHint, type ManifestName } from '../commit/manifest-directory.js';
import { timestampOf } from '../commit/snapshot.js';
import { INDICES_FOLDER, uriOf } from '../commit/table-files.js';
import { invalidInput, unsupported } from '../errors.js';
import type { TableContext } from '../handle/context.js';
import { ageType } from '../options/age.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { parseValue } from '../options/setting.js';
import { booleanType, integerType } from '../options/value-types.js';
import { joinPath } from '../store/object-store.js';
import { versionToChange } from '../write/transact.js';
import { type Retention, VersionExpiry } from './expire-versions.js';
import { lastStepOf, type Owner, ownerOf, VACUUMED_FOLDERS } from './file-usage.js';
import { requireNoOldTag } from './old-tags.js';
import type { VacuumOptions, VacuumResult } from './types.js';
import { NO_RULES, type UpkeepRules } from './upkeep-rules.js';

const OPTION_NAMES = [
  'olderThan',
  'retainVersions',
  'beforeVersion',
  'deleteUnverified',
  'dryRun',
  'errorIfTagged',
  'signal',
  'onProgress',
];
/** The default retention, and how long a file that no version names may still belong to a write under way. */
const WEEK_MS = 7 * 86_400_000;

interface OwnedFile extends Owner {
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
}

/** Manifests go before files, so that wherever a vacuum stops, each version that is left is whole. */
export async function vacuum(
  context: TableContext,
  given: VacuumOptions,
  rules: UpkeepRules = NO_RULES,
): Promise<VacuumResult> {
  refuseUnknownKeys(given, OPTION_NAMES, 'vacuum option');
  const dryRun = parseValue(booleanType, 'dryRun', given.dryRun ?? false);
  const deleteUnverified = parseValue(booleanType, 'deleteUnverified', given.deleteUnverified ?? false);
  const options = { ...given, dryRun, deleteUnverified };
  return context.environment.writers.run(`${uriOf(context.log.files.root)}#vacuum`, async () => {
    const newest = await versionToChange(context, options.signal);
    // Its tags and the branches that need its files are known only to its table.
    if (newest.snapshot.manifest.branch !== undefined && context.branch === undefined)
      throw unsupported(`'${context.log.name}' is a branch's folder. To vacuum it, open its table at that branch`);
    const names = await context.log.manifests.list({ signal: options.signal });
    const retention = retentionOf(options, names);
    if (parseValue(booleanType, 'errorIfTagged', options.errorIfTagged ?? false))
      await requireNoOldTag(context, names, retention, options.signal);
    // Listed after the versions, so each of those finds all its files here.
    const stored = await listFiles(context, options.signal);
    const expiry = new VersionExpiry(context, options, stored.names, rules);
    await expiry.requireWhole(newest);
    await expiry.expire(names, retention);
    return sweep(context, expiry, stored.owned, options);
  });
}

/** A vacuum reads every manifest, which a policy should not pay for while all are within its limits. */
export async function vacuumIfAnyExpired(
  context: TableContext,
  options: VacuumOptions,
  rules: UpkeepRules,
): Promise<void> {
  const { log, refs, branch } = context;
  const [names, held] = await Promise.all([log.manifests.list(), refs.versionsHeld(branch)]);
  const { fromVersion, sinceMs } = retentionOf(options, names);
  const oldest = names.findIndex(({ version }) => !held.has(version));
  if (oldest === -1 || oldest === names.length - 1 || names[oldest].version >= fromVersion) return;
  const successor = await log.find(names[oldest + 1].version);
  const hasExpired = successor === undefined || timestampOf(successor.snapshot).getTime() <= sinceMs;
  if (hasExpired || rules.thins) await vacuum(context, options, rules);
}

function retentionOf(options: VacuumOptions, names: readonly ManifestName[]): Retention {
  const { olderThan, retainVersions, beforeVersion } = options;
  let fromVersion = Number.POSITIVE_INFINITY;
  if (beforeVersion !== undefined) fromVersion = parseValue(integerType(0), 'beforeVersion', beforeVersion);
  if (retainVersions !== undefined) {
    const first = names.at(-parseValue(integerType(1), 'retainVersions', retainVersions));
    fromVersion = Math.min(fromVersion, first?.version ?? 0);
  }
  if (olderThan === undefined) {
    const unlimited = retainVersions === undefined && beforeVersion === undefined;
    return { fromVersion, sinceMs: unlimited ? Date.now() - WEEK_MS : Number.POSITIVE_INFINITY };
  }
  const sinceMs =
    olderThan instanceof Date ? olderThan.getTime() : Date.now() - parseValue(ageType, 'olderThan', olderThan);
  if (Number.isNaN(sinceMs)) throw invalidInput("'olderThan' is not a valid Date");
  return { fromVersion, sinceMs };
}

async function listFiles(
  { log: { files } }: TableContext,
  signal: AbortSignal | undefined,
): Promise<{ owned: OwnedFile[]; names: Set<string> }> {
  const { store, path: root } = files.root;
  const yielder = files.work.yielder(signal);
  const [owned, names] = [[] as OwnedFile[], new Set<string>()];
  for (const folder of VACUUMED_FOLDERS) {
    for await (const { path, size, modifiedMs } of store.list(joinPath(root, folder), { signal })) {
      const owner = ownerOf(root === '' ? path : path.slice(root.length + 1));
      if (owner !== undefined) owned.push({ name: owner.name, folder: owner.folder, path, size, modifiedMs });
      names.add(folder === INDICES_FOLDER && owner !== undefined ? owner.name : lastStepOf(path));
      await yielder.step();
    }
  }
  return { owned, names };
}

async function sweep(
  context: TableContext,
  expiry: VersionExpiry,
  owned: readonly OwnedFile[],
  options: VacuumOptions,
): Promise<VacuumResult> {
  const { signal, dryRun, deleteUnverified } = options;
  const { store, path: root } = context.log.files.root;
  await expiry.catchUp();
  const unneeded = owned.filter(({ name }) => !expiry.needed.has(name));

  const isDead = ({ name, modifiedMs }: OwnedFile): boolean =>
    deleteUnverified || expiry.released.has(name) || modifiedMs < Date.now() - WEEK_MS;
  const dead = unneeded.filter(isDead);
  if (!dryRun) {
    await dropVersionHint(context.log.files.root);
    const paths = dead.map(({ path }) => path);
    await expiry.rules.deletes(paths, (part) => store.delete(part, { signal }));
    // A file system would keep these folders, empty. Nothing is added to one that a version has named.
    const emptied = new Set(dead.flatMap(({ name, folder }) => (folder && expiry.released.has(name) ? [folder] : [])));
    for (const folder of emptied) await store.deleteFolder(joinPath(root, folder), { signal });
  }
  const bytesOf = (files: readonly OwnedFile[]): number => files.reduce((sum, { size }) => sum + size, 0);
  const keptVersions = [...expiry.kept].map(([version, reason]) => ({ version, reason }));
  return {
    removedVersions: expiry.removed,
    removedFiles: dead.length + expiry.removed.length,
    freedBytes: bytesOf(dead) + expiry.manifestBytes,
    keptVersions: keptVersions.sort((a, b) => a.version - b.version),
    unverifiedFiles: unneeded.length - dead.length,
    unverifiedBytes: bytesOf(unneeded) - bytesOf(dead),
  };
}
