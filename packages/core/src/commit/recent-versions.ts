// `read_consistency_interval`: what a catalog has seen of its tables' versions, which reads may go by for a while.
import { LRUCache } from 'lru-cache';
import type { StoreCall } from '../store/object-store.js';
import type { ManifestDirectory, ManifestEntry, ManifestName } from './manifest-directory.js';
import type { Naming } from './snapshot.js';

const MOST_TABLES = 4096;
const MOST_VERSIONS_OF_TABLE = 16;

interface Sighting {
  readonly entry: ManifestEntry;
  /** What it says was true at some time between these two. */
  readonly askedAt: number;
  readonly answeredAt: number;
}

/** Of one table. It is dropped whole, so a lookup that was under way then notes its answer where nobody looks. */
class Sightings {
  newest: Sighting | undefined;
  readonly byVersion = new Map<number, Sighting>();

  note(sighting: Sighting): void {
    if (this.byVersion.size >= MOST_VERSIONS_OF_TABLE) this.byVersion.clear();
    this.byVersion.set(sighting.entry.version, sighting);
  }

  /** Of two lookups that overlap, the slower must not take reads back in time. */
  noteNewest(sighting: Sighting): void {
    const { newest } = this;
    const overtaken = newest && sighting.askedAt < newest.answeredAt && sighting.entry.version < newest.entry.version;
    if (!overtaken) this.newest = sighting;
    this.note(sighting);
  }
}

/** Shared by all the handles of one catalog, so that each sees at once what another has written. */
export class RecentVersions {
  #tables: LRUCache<string, Sightings> | undefined;

  constructor(readonly intervalMs: number) {}

  /** The versions of the table at `uri`. `managed` ones are not those in its folder, and are remembered apart. */
  watch(uri: string, manifests: ManifestDirectory, managed = false): ManifestDirectory {
    if (this.intervalMs === 0) return manifests;
    this.#tables ??= new LRUCache({ max: MOST_TABLES });
    const keys = [`stored ${uri}`, `managed ${uri}`];
    return new WatchedManifests(manifests, this.intervalMs, this.#tables, managed ? keys.reverse() : keys);
  }

  clear(): void {
    this.#tables?.clear();
  }
}

/** Every call still goes to the store. Only `recent` answers from memory. */
class WatchedManifests implements ManifestDirectory {
  readonly remote: boolean;

  constructor(
    private readonly inner: ManifestDirectory,
    private readonly intervalMs: number,
    private readonly tables: LRUCache<string, Sightings>,
    /** Its own, then the other that its changes outdate. */
    private readonly keys: readonly string[],
  ) {
    this.remote = inner.remote;
  }

  recent(version?: number): ManifestEntry | undefined {
    const seen = this.tables.get(this.keys[0]);
    const sighting = version === undefined ? seen?.newest : seen?.byVersion.get(version);
    return sighting && performance.now() - sighting.askedAt < this.intervalMs ? sighting.entry : undefined;
  }

  forget(): void {
    for (const key of this.keys) this.tables.delete(key);
  }

  async latest(call?: StoreCall): Promise<ManifestEntry | undefined> {
    const [seen, askedAt] = [this.#sightings(), performance.now()];
    const entry = await this.inner.latest(call);
    if (entry === undefined) this.forget();
    else seen.noteNewest({ entry, askedAt, answeredAt: performance.now() });
    return entry;
  }

  async find(version: number, naming: Naming, call?: StoreCall): Promise<ManifestEntry | undefined> {
    const [seen, askedAt] = [this.#sightings(), performance.now()];
    const entry = await this.inner.find(version, naming, call);
    const newest = seen.newest?.entry;
    const known = newest?.version === version ? newest : seen.byVersion.get(version)?.entry;
    const outdated = known ? known.tag !== entry?.tag : entry && newest && version > newest.version;
    if (outdated) this.forget();
    else if (entry !== undefined) seen.note({ entry, askedAt, answeredAt: performance.now() });
    return entry;
  }

  list(call?: StoreCall): Promise<ManifestName[]> {
    return this.inner.list(call);
  }

  publish(name: ManifestName, bytes: Uint8Array): Promise<void> {
    return this.inner.publish(name, bytes).finally(() => this.forget());
  }

  remove(names: readonly ManifestName[]): Promise<void> {
    return this.inner.remove(names).finally(() => this.forget());
  }

  #sightings(): Sightings {
    const seen = this.tables.get(this.keys[0]) ?? new Sightings();
    this.tables.set(this.keys[0], seen);
    return seen;
  }
}
