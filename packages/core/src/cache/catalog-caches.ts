import { ByteCache, type ByteCacheStats } from './byte-cache.js';

/** In bytes. 0 turns a cache off. */
export interface CacheSizes {
  readonly indexCacheSize: number;
  readonly metadataCacheSize: number;
  readonly datasetCacheSize: number;
}

/** How full each of a catalog's caches is, and how often it has answered. */
export interface CacheStats {
  /** The cache of opened indices. */
  readonly index: ByteCacheStats;
  /** The cache of manifests, deletion files and the metadata of data files. */
  readonly metadata: ByteCacheStats;
  /** The cache of opened table versions. */
  readonly dataset: ByteCacheStats;
}

/** The caches of one catalog. No other catalog can read or evict their entries. */
export class CatalogCaches {
  /** Opened indices and their metadata. */
  readonly index: ByteCache;
  /** Manifests, transactions, deletion files, row id indices and file metadata. */
  readonly metadata: ByteCache;
  /** Opened table versions. */
  readonly dataset: ByteCache;

  constructor(sizes: CacheSizes) {
    this.index = new ByteCache(sizes.indexCacheSize);
    this.metadata = new ByteCache(sizes.metadataCacheSize);
    this.dataset = new ByteCache(sizes.datasetCacheSize);
  }

  stats(): CacheStats {
    return { index: this.index.stats(), metadata: this.metadata.stats(), dataset: this.dataset.stats() };
  }

  resize(sizes: Partial<CacheSizes>): void {
    if (sizes.indexCacheSize !== undefined) this.index.resize(sizes.indexCacheSize);
    if (sizes.metadataCacheSize !== undefined) this.metadata.resize(sizes.metadataCacheSize);
    if (sizes.datasetCacheSize !== undefined) this.dataset.resize(sizes.datasetCacheSize);
  }

  close(): void {
    this.index.close();
    this.metadata.close();
    this.dataset.close();
  }
}
