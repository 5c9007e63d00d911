import { applyOperation } from '../../commit/apply.js';
import { requireWritable, storeVersion } from '../../commit/commit.js';
import type { ManifestEntry } from '../../commit/manifest-directory.js';
import { DAMAGED_FOLDER, uriOf } from '../../commit/table-files.js';
import type { VersionLog } from '../../commit/version-log.js';
import { corrupt, invalidInput, isPennonError, PennonError } from '../../errors.js';
import { mapInSteps } from '../../exec/map-in-steps.js';
import type { TableContext } from '../../handle/context.js';
import { requireCount } from '../../options/counts.js';
import { lastStepOf } from '../file-usage.js';
import { FileChecks } from './file-checks.js';
import type { RecoverOptions, RecoverResult } from './types.js';
import { damageInVersion, versionsOf } from './verify.js';

const MANIFESTS_AT_ONCE = 16;

/**
 * Moves the manifests that cannot be read out of the table's history. If the newest is one, it first commits a copy of an
 * earlier version after it, so that no version's number ever means two things.
 */
export async function recover({ log }: TableContext, options: RecoverOptions): Promise<RecoverResult> {
  const { readable, damaged } = await sortManifests(log, options.signal);
  const [lastReadable, lastDamaged] = [readable.at(-1), damaged.at(-1)];
  if (lastReadable === undefined) throw corrupt(`'${log.name}' cannot be recovered: none of its manifests can be read`);
  if (lastDamaged === undefined || lastDamaged.version < lastReadable.version) {
    if (options.version !== undefined)
      throw invalidInput(`The newest manifest of '${log.name}' can be read. To go back to a version, restore it`);
    return { version: lastReadable.version, setAside: await setAside(log, damaged) };
  }
  const target = await log.read(await versionToRestore(log, readable, options));
  // The last that can be read knows best which ids are taken, and which features are on.
  const last = target.version === lastReadable.version ? target : await log.read(lastReadable);
  const previous = { ...last, version: lastDamaged.version };
  requireWritable(previous);
  const draft = await applyOperation(log.files, { kind: 'restore', target }, previous);
  const committed = await storeVersion(log, { previous, draft });
  if (committed === undefined)
    throw new PennonError('ConcurrentModification', `Another process has recovered '${log.name}' meanwhile`);
  return { version: committed.version, restoredVersion: target.version, setAside: await setAside(log, damaged) };
}

async function sortManifests(
  log: VersionLog,
  signal: AbortSignal | undefined,
): Promise<{ readable: ManifestEntry[]; damaged: ManifestEntry[] }> {
  const [readable, damaged]: ManifestEntry[][] = [[], []];
  const names = await versionsOf(log, signal);
  await mapInSteps(
    names,
    log.files.work.yielder(signal),
    async ({ version, naming }) => {
      const entry = await log.manifests.find(version, naming, { signal });
      try {
        if (entry !== undefined && (await log.readAsStored(entry))) readable.push(entry);
      } catch (error) {
        if (entry !== undefined && isPennonError(error, 'CorruptData')) damaged.push(entry);
        else if (!isPennonError(error, 'ObjectNotFound')) throw error;
      }
    },
    MANIFESTS_AT_ONCE,
  );
  for (const entries of [readable, damaged]) entries.sort((a, b) => a.version - b.version);
  return { readable, damaged };
}

/** No row is given up for the sake of an index, which can be built again. */
async function versionToRestore(
  log: VersionLog,
  readable: readonly ManifestEntry[],
  { version, signal }: RecoverOptions,
): Promise<ManifestEntry> {
  const checks = new FileChecks(log.files.uncached(), { signal });
  const chosen = version === undefined ? undefined : requireCount('version', version);
  let fault = `it has no version ${chosen} that can be read`;
  for (const entry of readable.filter((each) => each.version === (chosen ?? each.version)).reverse()) {
    const found = await damageInVersion(log, checks, entry, signal);
    const damage = found?.find(({ kind }) => kind !== 'index');
    if (found !== undefined && damage === undefined) return entry;
    if (damage !== undefined) fault = `version ${entry.version} needs ${damage.file}. ${damage.problem}`;
  }
  throw corrupt(`'${log.name}' was not recovered: ${fault}`);
}

async function setAside(log: VersionLog, damaged: readonly ManifestEntry[]): Promise<string[]> {
  const { store } = log.files.root;
  const places: string[] = [];
  for (const entry of damaged) {
    const place = log.files.at(DAMAGED_FOLDER, lastStepOf(entry.path));
    await store.put(place.path, (await store.get(entry.path)).bytes);
    await log.manifests.remove([entry]);
    places.push(uriOf(place));
  }
  return places;
}
