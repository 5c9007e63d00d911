import type { CacheSizes } from '../cache/catalog-caches.js';
import type { ManifestDirectory } from '../commit/manifest-directory.js';
import type { WorkLimits } from '../exec/work-share.js';
import type { StoreSettings } from '../options/store-settings.js';
import type { WriteOptions } from '../options/write-options.js';
import type { StorePath, VendedStorage } from '../store/object-store.js';

export interface TableLocation {
  readonly uri: string;
  /** What messages call the table: its identifier, or its path. */
  readonly name: string;
  readonly storage?: VendedStorage;
  /** The namespace's insert call, for a table that has a catalog entry. Takes one Arrow IPC stream; commits alone. */
  readonly insert?: (rows: Uint8Array, signal?: AbortSignal) => Promise<void>;
  /** For a table whose versions its catalog manages. */
  readonly manifests?: (root: StorePath) => ManifestDirectory;
}

/** How a catalog was opened, for another process to do the same. It holds credentials. */
export interface CatalogOrigin {
  readonly adapter: string;
  readonly properties: Readonly<Record<string, unknown>>;
  readonly settings: EnvironmentSettings;
}

export interface EnvironmentSettings {
  readonly stores: StoreSettings;
  readonly allowedLocations?: readonly string[];
  readonly cacheSizes: CacheSizes;
  readonly writeDefaults: WriteOptions;
  readonly limits?: WorkLimits;
  readonly backgroundUpkeep?: boolean;
  /** In milliseconds. */
  readonly readConsistencyInterval?: number;
}
