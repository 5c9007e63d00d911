import { CatalogCaches } from '../cache/catalog-caches.js';
import { RecentVersions } from '../commit/recent-versions.js';
import { KeyedQueue } from '../exec/keyed-queue.js';
import { OpenCalls } from '../exec/open-calls.js';
import { WorkShare } from '../exec/work-share.js';
import type { TableEnvironment } from '../handle/context.js';
import type { EnvironmentSettings } from '../handle/environment.js';
import { followingPolicyInBackground, followPolicy } from '../maintain/policy.js';
import { AllowedLocations } from '../store/allowed-locations.js';
import type { StoreProvider } from '../store/provider.js';
import { BUILT_IN_STORES } from '../store/providers.js';
import { StorePool } from '../store/store-pool.js';

export function createEnvironment(
  settings: EnvironmentSettings,
  providers: readonly StoreProvider[] = BUILT_IN_STORES,
): TableEnvironment {
  const { stores, allowedLocations, cacheSizes, writeDefaults } = settings;
  const work = new WorkShare(settings.limits);
  return {
    stores: new StorePool(
      stores,
      work,
      providers,
      allowedLocations && new AllowedLocations(allowedLocations, providers),
    ),
    caches: new CatalogCaches(cacheSizes),
    recentVersions: new RecentVersions(settings.readConsistencyInterval ?? 0),
    writeDefaults,
    calls: new OpenCalls(),
    writers: new KeyedQueue(),
    work,
    afterCommit: settings.backgroundUpkeep ? followingPolicyInBackground() : followPolicy,
  };
}
