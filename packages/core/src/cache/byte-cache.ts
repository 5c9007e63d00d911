import { LRUCache } from 'lru-cache';
import { isPennonError } from '../errors.js';

export interface ByteCacheStats {
  /** Lookups that needed no load of their own. */
  readonly hits: number;
  readonly misses: number;
  readonly entries: number;
  /** What the entries hold, with their keys and bookkeeping. */
  readonly bytes: number;
  readonly maxBytes: number;
  /** Entries dropped to make room. */
  readonly evictions: number;
}

interface Entry {
  readonly value: unknown;
  readonly bytes: number;
}

/** The entry object, the key's header, and the slots of both in the LRU's map and lists. */
const ENTRY_OVERHEAD = 160;

/** A least-recently-used cache, bounded in bytes. A limit of 0 keeps nothing. */
export class ByteCache {
  #entries: LRUCache<string, Entry> | undefined;
  readonly #loads = new Map<string, Promise<unknown>>();
  #maxBytes = 0;
  #closed = false;
  #hits = 0;
  #misses = 0;
  #evictions = 0;

  constructor(maxBytes: number) {
    this.resize(maxBytes);
  }

  /** The cached value, or else the loader's. Concurrent misses share one load, and a failure is not kept. */
  load<T>(key: string, loader: () => Promise<T>, sizeOf: (value: T) => number): Promise<T> {
    const entry = this.#entries?.get(key);
    const running = entry ? undefined : (this.#loads.get(key) as Promise<T> | undefined);
    if (!entry && !running) return this.#startLoad(key, loader, sizeOf);
    this.#hits++;
    if (!running) return Promise.resolve(entry?.value as T);
    return running.catch((error: unknown) => {
      // The signal that ended the shared load belongs to another caller.
      if (isPennonError(error, 'Aborted')) return this.load(key, loader, sizeOf);
      throw error;
    });
  }

  /** The cached value, if any. Finding one counts as a use; not finding one is no miss, since a `load` follows. */
  peek<T>(key: string): T | undefined {
    const entry = this.#entries?.get(key);
    if (entry) this.#hits++;
    return entry?.value as T | undefined;
  }

  /** A value larger than the whole cache is not kept, and evicts nothing else. */
  set(key: string, value: unknown, bytes: number): void {
    this.#loads.delete(key);
    const entry = { value, bytes: Math.ceil(bytes) + 2 * key.length + ENTRY_OVERHEAD };
    // The LRU keeps the old size of a value that it replaces in place.
    this.#entries?.delete(key);
    this.#entries?.set(key, entry);
  }

  delete(key: string): void {
    this.#loads.delete(key);
    this.#entries?.delete(key);
  }

  resize(maxBytes: number): void {
    const limit = this.#closed ? 0 : Math.min(Math.floor(maxBytes), Number.MAX_SAFE_INTEGER);
    if (limit === this.#maxBytes) return;
    const oldestFirst = [...(this.#entries?.entries() ?? [])].reverse();
    const evictions = this.#evictions;
    this.#maxBytes = limit;
    this.#entries = limit > 0 ? this.#createEntries(limit) : undefined;
    for (const [key, entry] of oldestFirst) this.#entries?.set(key, entry);
    this.#evictions = evictions + oldestFirst.length - (this.#entries?.size ?? 0);
  }

  stats(): ByteCacheStats {
    return {
      hits: this.#hits,
      misses: this.#misses,
      entries: this.#entries?.size ?? 0,
      bytes: this.#entries?.calculatedSize ?? 0,
      maxBytes: this.#maxBytes,
      evictions: this.#evictions,
    };
  }

  /** Drops every entry, and whatever the loads now running will give. */
  clear(): void {
    this.#loads.clear();
    this.#entries?.clear();
  }

  /** Clears the cache, and keeps nothing from now on. */
  close(): void {
    this.clear();
    this.#closed = true;
    this.resize(0);
  }

  #startLoad<T>(key: string, loader: () => Promise<T>, sizeOf: (value: T) => number): Promise<T> {
    this.#misses++;
    const load: Promise<T> = new Promise<T>((resolve) => resolve(loader())).then(
      (value) => {
        if (this.#endLoad(key, load) && this.#entries) this.set(key, value, sizeOf(value));
        return value;
      },
      (error: unknown) => {
        this.#endLoad(key, load);
        throw error;
      },
    );
    this.#loads.set(key, load);
    return load;
  }

  /** False if the key was set, deleted or cleared while it loaded. */
  #endLoad(key: string, load: Promise<unknown>): boolean {
    return this.#loads.get(key) === load && this.#loads.delete(key);
  }

  #createEntries(maxSize: number): LRUCache<string, Entry> {
    return new LRUCache<string, Entry>({
      maxSize,
      sizeCalculation: (entry) => entry.bytes,
      dispose: (_entry, _key, reason) => {
        if (reason === 'evict') this.#evictions++;
      },
    });
  }
}
