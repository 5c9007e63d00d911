import type { Catalog } from '@pennon/core';

/** Bounds the caches of each connection that is given it, and reports their size. */
export class Session {
  /** @internal */
  readonly cacheSizes: { readonly indexCacheSize?: number; readonly metadataCacheSize?: number };
  readonly #catalogs = new Set<WeakRef<Catalog>>();

  constructor(indexCacheSizeBytes?: bigint | null, metadataCacheSizeBytes?: bigint | null) {
    const sizeOf = (bytes: bigint | null = null): number | undefined => (bytes === null ? undefined : Number(bytes));
    this.cacheSizes = {
      indexCacheSize: sizeOf(indexCacheSizeBytes),
      metadataCacheSize: sizeOf(metadataCacheSizeBytes),
    };
  }

  /** A session whose caches have the default sizes. */
  static default(): Session {
    return new Session();
  }

  /** The bytes that the caches of its connections hold now. */
  sizeBytes(): bigint {
    return BigInt(this.#total('bytes'));
  }

  /** The number of entries that those caches hold now. */
  approxNumItems(): number {
    return this.#total('entries');
  }

  /** @internal */
  watch(catalog: Catalog): void {
    for (const each of this.#catalogs) if (each.deref() === undefined) this.#catalogs.delete(each);
    this.#catalogs.add(new WeakRef(catalog));
  }

  #total(figure: 'bytes' | 'entries'): number {
    const caches = [...this.#catalogs].flatMap((each) => Object.values(each.deref()?.cacheStats() ?? {}));
    return caches.reduce((sum, cache) => sum + cache[figure], 0);
  }
}
