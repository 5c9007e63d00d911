import { resolveSettings } from '../options/setting.js';
import { CATALOG_SETTINGS, RESOURCE_SETTINGS } from '../options/settings.js';
import { environmentVariables } from '../platform/host.js';
import { StorePool } from './store-pool.js';

/** The stores that a catalog without settings would have, for work that is given no catalog. */
export function defaultStores(): StorePool {
  const { syncWrites } = CATALOG_SETTINGS;
  const { ioThreads, uploadConcurrency, initialUploadSize } = RESOURCE_SETTINGS;
  const table = { syncWrites, ioThreads, uploadConcurrency, initialUploadSize };
  return new StorePool({ storage: {}, hadoop: {}, ...resolveSettings(table, {}, environmentVariables()) });
}
