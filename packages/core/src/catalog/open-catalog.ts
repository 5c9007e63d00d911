import type { CacheSizes, CatalogCaches } from '../cache/catalog-caches.js';
import { invalidInput } from '../errors.js';
import { resolveCatalogSettings } from '../options/catalog-settings.js';
import { environmentVariables } from '../platform/host.js';
import { idleHadoopKeys, idleStorageKeys } from '../store/idle-keys.js';
import { loadProviders } from '../store/providers.js';
import { warn } from '../warnings.js';
import { CatalogBackend } from './backend.js';
import { Catalog } from './catalog.js';
import { confineNamespace } from './confinement.js';
import { adapterContext } from './define-adapter.js';
import { createEnvironment } from './environment.js';
import { IdMapping, parseParent } from './id-mapping.js';
import { loadAdapter } from './load-adapter.js';
import type { CatalogProperties } from './types.js';

/** A catalog, with the hold on its caches that a registry needs to share out a budget. */
export interface OpenedCatalog {
  readonly catalog: Catalog;
  readonly caches: CatalogCaches;
  /** As configured. */
  readonly cacheSizes: CacheSizes;
}

/** Opens a catalog. It creates nothing in the backend, and shares nothing with other catalogs. */
export async function openCatalog(properties: CatalogProperties): Promise<Catalog> {
  return (await openCatalogWithCaches(properties)).catalog;
}

export async function openCatalogWithCaches(properties: CatalogProperties): Promise<OpenedCatalog> {
  if (typeof properties !== 'object' || properties === null) {
    throw invalidInput("A catalog is opened with its properties, such as { impl: 'dir', root: './lake' }");
  }
  const adapter = await loadAdapter(properties.impl);
  const settings = resolveCatalogSettings(
    { ...properties, impl: adapter.name },
    adapter.settings,
    environmentVariables(),
  );
  const { storage, hadoop, syncWrites, ioThreads, uploadConcurrency, initialUploadSize, singleLevelNs } = settings;
  const { indexCacheSize, metadataCacheSize, datasetCacheSize } = settings;
  const cacheSizes = { indexCacheSize, metadataCacheSize, datasetCacheSize };
  const parent = parseParent(settings.parent, settings.parentDelimiter);
  const root = typeof properties.root === 'string' ? properties.root : undefined;
  const { allowedLocations, writeDefaults, memoryLimit, maxConcurrency, backgroundUpkeep } = settings;
  const limits = { memoryLimit, maxConcurrency };
  const providers = await loadProviders(settings.stores);
  const stores = { storage, hadoop, root, syncWrites, ioThreads, uploadConcurrency, initialUploadSize };
  const origin = {
    adapter: adapter.name,
    properties: { ...properties, impl: adapter.name, stores: undefined },
    settings: { stores, allowedLocations, cacheSizes, writeDefaults, limits, backgroundUpkeep },
  };
  // Not among the origin's settings, since the other process is told which version to read.
  const own = { ...origin.settings, readConsistencyInterval: settings.readConsistencyInterval };
  const environment = { ...createEnvironment(own, providers), name: settings.name, origin };
  const { allowed } = environment.stores;
  const idle = [
    ...(await idleStorageKeys(storage, providers)),
    ...(adapter.hadoopKeys ? idleHadoopKeys(hadoop, adapter.hadoopKeys, providers) : []),
  ];
  for (const message of idle) warn(environment, message);
  try {
    const context = adapterContext(environment, { hadoop, parent, singleLevelNs });
    const connected = await adapter.connect(settings.adapter, context);
    const namespace = allowed ? confineNamespace(connected, allowed, root) : connected;
    const ids = new IdMapping(parent, singleLevelNs ?? namespace.singleLevel ?? false);
    return {
      catalog: new Catalog(settings.name, new CatalogBackend(namespace, ids, environment)),
      caches: environment.caches,
      cacheSizes,
    };
  } catch (error) {
    await environment.stores.close();
    throw error;
  }
}
