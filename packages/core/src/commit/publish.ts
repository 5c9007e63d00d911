import { isPennonError, messageOf, PennonError } from '../errors.js';
import { compareBytes } from '../platform/bytes.js';
import { mayHaveActed, NotWritten } from '../store/store-errors.js';
import { manifestPath } from './manifest-directory.js';
import { encodeManifestFile } from './manifest-file.js';
import type { Snapshot } from './snapshot.js';
import { absentIfNotFound, type Version, type VersionLog } from './version-log.js';

/** Operations that keep every file of the version before them. */
const KEEPS_FILES: readonly (string | undefined)[] = ['append', 'updateConfig', 'createIndex', 'reserveFragments'];

/**
 * Makes `snapshot` the version after `base`. False means that another writer took that version, and any error but
 * `CommitOutcomeUnknown` that nothing was published.
 */
export async function publish(log: VersionLog, snapshot: Snapshot, base: Version | undefined): Promise<boolean> {
  const bytes = encodeManifestFile(snapshot);
  try {
    await log.manifests.publish(snapshot, bytes);
  } catch (error) {
    if (!(await wasStoredAnyway(log, snapshot, bytes, error))) return false;
  }
  // The version is committed; a failure to look at it again must not report otherwise.
  const latest = await log.manifests.latest().catch(() => undefined);
  if (latest === undefined) return true;
  if (latest.version > snapshot.version) return isInLineage(log, snapshot, base);
  if (latest.version === snapshot.version && latest.size === bytes.length)
    log.remember({ entry: latest, snapshot }, base);
  return true;
}

/** A store may keep a manifest and still answer with an error, or refuse a retry because of the first attempt. */
async function wasStoredAnyway(
  log: VersionLog,
  snapshot: Snapshot,
  bytes: Uint8Array,
  error: unknown,
): Promise<boolean> {
  // A request to slow down can come from a gateway that has passed the write on, and a wrong guess would delete its files.
  if (error instanceof NotWritten && error.code !== 'Throttling') throw error;
  const { store } = log.files.root;
  let stored: Uint8Array | undefined;
  try {
    const entry = await log.manifests.find(snapshot.version, snapshot.naming);
    stored = entry && (await store.get(entry.path).catch(absentIfNotFound))?.bytes;
  } catch {
    throw outcomeUnknown(log, snapshot, error);
  }
  if (stored !== undefined) return compareBytes(stored, bytes) === 0;
  if (error instanceof NotWritten) throw error;
  if (isPennonError(error, 'ObjectAlreadyExists')) return false;
  const refused = isPennonError(error, 'PermissionDenied', 'Unauthenticated', 'Unsupported', 'InvalidInput', 'Closed');
  // A request that timed out may yet arrive, even if its retry was refused.
  throw (refused && !mayHaveActed(error)) || !log.manifests.remote ? error : outcomeUnknown(log, snapshot, error);
}

/**
 * A version's name is free again once a vacuum has removed it. So a writer that stalled for long can win a name that
 * later versions have long passed. Those of a true commit were built on it, and show it by keeping its files.
 */
async function isInLineage(log: VersionLog, snapshot: Snapshot, base: Version | undefined): Promise<boolean> {
  let certain = false;
  try {
    const successor = await log.find(snapshot.version + 1);
    const inherited = filesOf((successor ?? (await log.latest())).snapshot);
    const older = base === undefined ? new Set() : filesOf(base.snapshot);
    const introduced = [...filesOf(snapshot)].filter((file) => !older.has(file));
    if (introduced.some((file) => inherited.has(file))) return true;
    if (successor !== undefined) {
      const { operation } = (await log.transactionOf(successor.snapshot)) ?? {};
      certain = introduced.length > 0 && KEEPS_FILES.includes(operation?.$case);
      const baseRemains = base === undefined || (await log.stillHas(base.entry));
      // A tag can keep the base through a vacuum, so its presence alone proves nothing.
      if (!certain && baseRemains && !(await wasStoredBefore(log, successor, snapshot))) return true;
    }
    await log.manifests.remove([snapshot]);
  } catch (error) {
    throw outcomeUnknown(log, snapshot, error);
  }
  if (certain) return false;
  throw outcomeUnknown(log, snapshot, 'the versions around it were vacuumed meanwhile');
}

/** By the store's own clock. */
async function wasStoredBefore(log: VersionLog, { entry }: Version, snapshot: Snapshot): Promise<boolean> {
  const { store, path } = log.files.root;
  const [other, own] = await Promise.all([store.head(entry.path), store.head(manifestPath(path, snapshot))]);
  return other !== undefined && own !== undefined && other.modifiedMs < own.modifiedMs;
}

function filesOf({ fragments }: Snapshot): Set<string> {
  const files = new Set<string>();
  for (const fragment of fragments) {
    for (const { path } of fragment.files) files.add(path);
    if (fragment.deletionFile !== undefined) files.add(fragment.deletionFile.id);
  }
  return files;
}

function outcomeUnknown(log: VersionLog, { version }: Snapshot, cause: unknown): PennonError {
  const doubt = `Version ${version} of '${log.name}' may or may not have been committed: ${messageOf(cause)}`;
  return new PennonError(
    'CommitOutcomeUnknown',
    `${doubt}. Its files were kept; look at the table before you write again`,
    { cause },
  );
}
