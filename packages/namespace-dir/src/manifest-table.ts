import { isPennonError, type NamespaceCall, throwIfAborted } from '@pennon/core/adapter';
import {
  backoff,
  inContext,
  joinPath,
  openTable,
  readTableMetadata,
  replaceTable,
  StoredManifests,
  type StorePath,
  type TableEnvironment,
  type TableLocation,
} from '@pennon/core/internal';
import { Entries } from './entries.js';
import { checkReadable, checkWritable, decodeEntries, encodeEntries, MANIFEST_SCHEMA } from './manifest-format.js';

export const MANIFEST_FOLDER = '__manifest';

/** Each lost race means that another process got its change in, so giving up early would help nobody. */
const MOST_ATTEMPTS = 60;
const RETRY_SCALE = { firstMs: 5, maxMs: 500 };
/** Heap that an entry takes beyond its text: its objects, and its slots in two maps. */
const ENTRY_OVERHEAD = 300;

export interface ManifestState {
  /** 0 while there is no `__manifest`. */
  readonly version: number;
  readonly entries: Entries;
  readonly metadata: ReadonlyMap<string, string>;
}

/** Edits a copy of the newest entries. It may run again after a lost race, and must not throw once it has edited. */
type Edit<T> = (entries: Entries) => T | Promise<T>;

/** An edit in the queue. Running it gives the step that answers its caller, to take once the outcome is committed. */
interface Change {
  run(entries: Entries): Promise<() => void>;
  fail(error: unknown): void;
}

/**
 * The `__manifest` table. As in Lance, a change rewrites it whole and commits only if no other came between.
 * The changes that arrive during one commit share the next, so callers in one process never race each other.
 */
export class ManifestTable {
  private readonly location: TableLocation;
  private readonly versions: StoredManifests;
  private cacheKey: string | undefined;
  private queue: Change[] = [];
  private draining: Promise<void> | undefined;

  constructor(
    private readonly environment: TableEnvironment,
    { store, path }: StorePath,
  ) {
    const folder = joinPath(path, MANIFEST_FOLDER);
    this.location = { uri: store.uriOf(folder), name: MANIFEST_FOLDER };
    this.versions = new StoredManifests({ store, path: folder });
  }

  /** The newest version. It is parsed once, and told by its file's tag from that of a re-created catalog. */
  async read({ signal }: NamespaceCall): Promise<ManifestState> {
    const latest = await this.versions.latest({ signal });
    if (latest === undefined) return { version: 0, entries: new Entries(), metadata: new Map() };
    const cache = this.environment.caches.metadata;
    const key = `catalog:${this.location.uri}@${latest.version}#${latest.tag}`;
    if (this.cacheKey !== undefined && this.cacheKey !== key) cache.delete(this.cacheKey);
    this.cacheKey = key;
    return cache.load(key, () => this.load(latest.version), retainedBytes);
  }

  /** Resolves once the edit is committed. An edit that changes nothing commits nothing. */
  change<T>(edit: Edit<T>, { signal }: NamespaceCall): Promise<T> {
    return new Promise((resolve, reject) => {
      const run = async (entries: Entries): Promise<() => void> => {
        try {
          throwIfAborted(signal);
          const result = await edit(entries);
          return () => resolve(result);
        } catch (error) {
          return () => reject(error);
        }
      };
      this.queue.push({ run, fail: reject });
      this.draining ??= this.drain();
    });
  }

  /** Resolves when no change is waiting. */
  async settled(): Promise<void> {
    await this.draining;
  }

  private async load(version: number): Promise<ManifestState> {
    try {
      const metadata = await readTableMetadata(this.environment, this.location, version);
      checkReadable(metadata);
      const table = await openTable(this.environment, this.location, { version });
      return { version, metadata, entries: decodeEntries(await table.scan().toArray(), metadata) };
    } catch (error) {
      // Trouble with this table must never pass for the absence of the one that was asked for.
      const vanished = isPennonError(error, 'TableNotFound');
      throw inContext(`Cannot read ${this.location.uri}`, vanished ? new Error(error.message) : error, 'Io');
    }
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) {
      const changes = this.queue;
      this.queue = [];
      try {
        for (const answer of await this.commitWithRetries(changes)) answer();
      } catch (error) {
        for (const change of changes) change.fail(error);
      }
    }
    this.draining = undefined;
  }

  private async commitWithRetries(changes: readonly Change[]): Promise<(() => void)[]> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.commit(changes);
      } catch (error) {
        if (!isPennonError(error, 'ConcurrentModification') || attempt === MOST_ATTEMPTS) throw error;
        await backoff(attempt, undefined, RETRY_SCALE);
      }
    }
  }

  private async commit(changes: readonly Change[]): Promise<(() => void)[]> {
    const { version, metadata, entries: committed } = await this.read({});
    checkWritable(metadata);
    const entries = committed.copy();
    const answers: (() => void)[] = [];
    for (const change of changes) answers.push(await change.run(entries));
    if (entries.edits > 0) {
      const contents = { readVersion: version, schema: MANIFEST_SCHEMA, ...encodeEntries(entries, metadata) };
      await replaceTable(this.environment, this.location, contents);
    }
    return answers;
  }
}

function retainedBytes({ entries }: ManifestState): number {
  let bytes = 0;
  for (const { id, location, metadata } of entries.values()) {
    const characters = 2 * id.join('').length + (location?.length ?? 0) + (metadata?.length ?? 0);
    bytes += ENTRY_OVERHEAD + 2 * characters;
  }
  return bytes;
}
