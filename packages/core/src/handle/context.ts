import type { CatalogCaches } from '../cache/catalog-caches.js';
import { checkedCommitProperties } from '../commit/commit-properties.js';
import type { MetadataUpdate } from '../commit/metadata-update.js';
import type { RecentVersions } from '../commit/recent-versions.js';
import { Refs } from '../commit/refs.js';
import type { Snapshot } from '../commit/snapshot.js';
import { StoredManifests } from '../commit/stored-manifests.js';
import { TableFiles, uriOf } from '../commit/table-files.js';
import { type Version, VersionLog } from '../commit/version-log.js';
import { isPennonError, PennonError, throwIfAborted, unsupported } from '../errors.js';
import type { KeyedQueue } from '../exec/keyed-queue.js';
import type { OpenCalls } from '../exec/open-calls.js';
import type { WorkShare } from '../exec/work-share.js';
import { requireCount } from '../options/counts.js';
import type { WriteOptions } from '../options/write-options.js';
import type { StorePool } from '../store/store-pool.js';
import { tableResolver } from '../store/table-resolver.js';
import type { CatalogOrigin, TableLocation } from './environment.js';

/** What one catalog lends to all its tables. */
export interface TableEnvironment {
  /** The catalog's. */
  readonly name?: string;
  readonly stores: StorePool;
  readonly caches: CatalogCaches;
  readonly recentVersions: RecentVersions;
  /** The write options among the catalog's properties. */
  readonly writeDefaults: WriteOptions;
  readonly writers: KeyedQueue;
  readonly work: WorkShare;
  readonly calls: OpenCalls;
  /** Does the upkeep that the table's properties ask for. The commit stands, so this never throws. */
  afterCommit(context: TableContext, committed: Snapshot, compacted: boolean): Promise<void>;
  readonly origin?: CatalogOrigin;
}

/** What every operation on one handle works from. */
export interface TableContext {
  readonly environment: TableEnvironment;
  readonly location: TableLocation;
  readonly log: VersionLog;
  readonly refs: Refs;
  readonly pinned?: Version;
  /** These two go into each commit that is made through this handle. */
  readonly metadataUpdate?: MetadataUpdate;
  readonly commitProperties?: ReadonlyMap<string, string>;
  /** Absent on the main branch. */
  readonly branch?: string;
  /** On another branch, what it takes to get back to the main one. */
  readonly main?: { readonly log: VersionLog; readonly insert: TableLocation['insert'] };
  /** For a handle whose name was not looked up when it was opened. Throws if that now leads elsewhere. */
  readonly confirmName?: (signal: AbortSignal | undefined) => Promise<void>;
}

export interface VersionRequest {
  readonly version?: number;
  readonly signal?: AbortSignal;
}

export async function contextFor(environment: TableEnvironment, location: TableLocation): Promise<TableContext> {
  const { stores, caches, work, recentVersions } = environment;
  const resolve = tableResolver(stores, location.storage, location.uri);
  const root = await resolve(location.uri);
  const files = new TableFiles(root, caches, resolve, work);
  const managed = location.manifests?.(root);
  const manifests = recentVersions.watch(uriOf(root), managed ?? new StoredManifests(root), managed !== undefined);
  return {
    environment,
    location,
    refs: new Refs(location.name, root),
    log: new VersionLog(location.name, files, manifests, caches.dataset),
  };
}

export function withCommitProperties(context: TableContext, properties: unknown): TableContext {
  return { ...context, commitProperties: checkedCommitProperties(properties, context.commitProperties) };
}

/** Such a catalog keeps the versions of branches too, and would not learn of those that we wrote. */
export function requireStoredVersions({ location }: TableContext): void {
  if (location.manifests === undefined) return;
  throw unsupported(`The catalog manages the versions of '${location.name}', so its branches can only be read`);
}

/**
 * The version that a call reads: the one it names, else the handle's, else the newest. The answer may be as old as
 * `read_consistency_interval`, so a call that writes asks `versionToChange` or `currentVersion`.
 */
export async function versionToRead(
  { log, pinned }: TableContext,
  { version, signal }: VersionRequest,
): Promise<Version> {
  throwIfAborted(signal);
  if (version !== undefined) return log.recent(requireCount('version', version)) ?? log.at(version, { signal });
  if (pinned === undefined) return log.recent() ?? log.latest({ signal });
  if (log.manifests.recent?.(pinned.entry.version)?.tag === pinned.entry.tag) return pinned;
  if (await log.stillHas(pinned.entry, { signal })) return pinned;
  throw versionGone(log, pinned);
}

/** What `versionToRead` gives with no `read_consistency_interval`. */
export async function currentVersion(context: TableContext, request: VersionRequest): Promise<Version> {
  await context.confirmName?.(request.signal);
  context.log.manifests.forget?.();
  return versionToRead(context, request);
}

/** A missing file is to be expected of a version that was vacuumed while it was being read. */
export async function explainMissingFile(log: VersionLog, version: Version, error: unknown): Promise<unknown> {
  if (!isPennonError(error, 'ObjectNotFound')) return error;
  const kept = await log.stillHas(version.entry).catch(() => true);
  if (!kept) return versionGone(log, version, error);
  const source = version.snapshot.manifest.basePaths.find(({ uri }) => error.message.includes(`${uri}/`));
  if (source === undefined || error.message.includes(`${uriOf(log.files.root)}/`)) return error;
  const cause = `'${log.name}' borrows that file from ${source.uri}, which may have been vacuumed, moved or dropped`;
  return new PennonError('ObjectNotFound', `${error.message}. ${cause}`, { cause: error });
}

function versionGone(log: VersionLog, { snapshot }: Version, cause?: unknown): PennonError {
  const message = `Version ${snapshot.version} of '${log.name}' is gone: it was vacuumed, or the table was dropped`;
  return new PennonError('TableVersionNotFound', message, { cause });
}
