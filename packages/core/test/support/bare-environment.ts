import { CatalogCaches } from '../../src/cache/catalog-caches.js';
import { RecentVersions } from '../../src/commit/recent-versions.js';
import { KeyedQueue } from '../../src/exec/keyed-queue.js';
import { OpenCalls } from '../../src/exec/open-calls.js';
import { WorkShare } from '../../src/exec/work-share.js';
import { followPolicy } from '../../src/maintain/policy.js';
import { StorePool } from '../../src/store/store-pool.js';

const SETTINGS = {
  storage: {},
  hadoop: {},
  syncWrites: false,
  ioThreads: 4,
  uploadConcurrency: 1,
  initialUploadSize: 5e6,
};

/** What a table needs from a catalog, with caches of its own. The caller closes `stores`. */
export function bareEnvironment(stores = new StorePool(SETTINGS)) {
  return {
    stores,
    recentVersions: new RecentVersions(0),
    caches: new CatalogCaches({ indexCacheSize: 0, metadataCacheSize: 16e6, datasetCacheSize: 1e6 }),
    writeDefaults: {},
    calls: new OpenCalls(),
    writers: new KeyedQueue(),
    work: new WorkShare(),
    afterCommit: followPolicy,
  };
}
