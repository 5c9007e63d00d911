import type { ManifestDirectory, ManifestEntry } from '../commit/manifest-directory.js';
import { type Snapshot, timestampOf } from '../commit/snapshot.js';
import { uriOf } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { isPennonError, PennonError, unsupported } from '../errors.js';
import { contextFor, type TableContext } from '../handle/context.js';
import type { CatalogOrigin, EnvironmentSettings, TableLocation } from '../handle/environment.js';
import { resolvePath } from '../platform/host.js';
import { isShared, schemeOf } from '../store/location.js';
import type { StoreProvider } from '../store/provider.js';
import { loadProviders } from '../store/providers.js';
import { Table } from '../table/table.js';
import { backendOf, type Catalog } from './catalog.js';
import { createEnvironment } from './environment.js';
import { openCatalog } from './open-catalog.js';
import type { CatalogProperties } from './types.js';

/** Of portable tables, and of the orders that go with them. The other process may run another release. */
const FORMAT = 1;

/** All that another machine needs to use one version of a table as this one would. Plain JSON, with its credentials. */
export interface PortableTable {
  readonly format: number;
  readonly name: string;
  readonly uri: string;
  readonly settings: EnvironmentSettings;
  readonly vended?: Readonly<Record<string, string>>;
  /** Absent for a table that only gets new files, and may not exist yet. */
  readonly version?: { readonly entry: ManifestEntry; readonly identity: string };
  /** Only where the other machine must ask the catalog itself: to renew credentials, or to insert. */
  readonly catalog?: Pick<CatalogOrigin, 'adapter' | 'properties'>;
}

interface ExportOptions {
  readonly read?: Version;
  /** The adapters that the other machine has. */
  readonly adapters: readonly string[];
  readonly inserts?: boolean;
}

export async function exportTable(
  { environment: { origin }, location: { name, storage }, log }: TableContext,
  { read, adapters, inserts }: ExportOptions,
): Promise<PortableTable> {
  const uri = uriOf(log.files.root);
  if (origin === undefined || !log.files.root.store.shared) {
    const place = schemeOf(uri) === 'memory' ? "this process's memory" : 'a store that only this process has';
    throw unsupported(`'${name}' is in ${place}, where no other machine can reach it`);
  }
  const allowedLocations = origin.settings.allowedLocations?.filter(isShared).map(absolute);
  const hasAdapter = adapters.includes(origin.adapter);
  const catalog = {
    adapter: origin.adapter,
    properties: { ...withAbsoluteRoot(origin), allowed_locations: undefined, allowedLocations },
  };
  return {
    format: FORMAT,
    name,
    uri,
    settings: { ...origin.settings, allowedLocations },
    // Credentials that cannot be renewed there start out fresh.
    vended: hasAdapter ? storage?.options : await storage?.refresh(),
    version: read && { entry: read.entry, identity: identityOf(read.snapshot) },
    catalog: hasAdapter && (inserts || storage !== undefined) ? catalog : undefined,
  };
}

/** Opens the table for the time of `work`. `stores` are the packaged ones, where they cannot be found by name. */
export async function withPortableTable<T>(
  portable: PortableTable,
  loadAdapter: (name: string) => Promise<CatalogProperties['impl']>,
  work: (table: Table) => Promise<T>,
  stores: readonly StoreProvider[] = [],
): Promise<T> {
  const { format, name, uri, settings, vended, version, catalog } = portable;
  if (format !== FORMAT)
    throw unsupported('The client and its tasks run different releases. Update all @pennon packages');
  const environment = createEnvironment(settings, await loadProviders(stores));
  let opening: Promise<Catalog> | undefined;
  const locate = async ({ adapter, properties }: NonNullable<typeof catalog>): Promise<TableLocation> => {
    opening ??= openCatalog({ ...properties, stores, impl: await loadAdapter(adapter) }).catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
    return backendOf(await opening).locate(name, { location: uri, storageOptions: vended });
  };
  const location: TableLocation = {
    uri,
    name,
    storage: vended && {
      options: vended,
      refresh: async () => (catalog && (await locate(catalog)).storage?.refresh()) ?? vended,
    },
    insert:
      catalog &&
      (async (rows, signal) => {
        const { insert } = await locate(catalog);
        if (insert === undefined) throw unsupported(`The catalog of '${name}' takes no inserts`);
        return insert(rows, signal);
      }),
    manifests: () => onlyManifest(version?.entry),
  };
  try {
    const context = await contextFor(environment, location);
    return await work(new Table({ ...context, pinned: version && (await openVersion(context, version)) }));
  } finally {
    environment.caches.close();
    await Promise.allSettled([environment.stores.close(), opening?.then((opened) => opened.close())]);
  }
}

async function openVersion(
  { log, location }: TableContext,
  { entry, identity }: NonNullable<PortableTable['version']>,
): Promise<Version> {
  const found = await log.open(entry).catch((error: unknown) => {
    if (!isPennonError(error, 'ObjectNotFound')) throw error;
  });
  if (found && identityOf(found.snapshot) === identity) return found;
  throw new PennonError(
    'TableVersionNotFound',
    `A task did not find version ${entry.version} of '${log.name}' at ${location.uri}. Either it was vacuumed or dropped, or that is not storage which all machines share`,
  );
}

/** A table that is dropped and made again has the same version numbers. */
function identityOf(snapshot: Snapshot): string {
  return `${timestampOf(snapshot).getTime()} ${snapshot.manifest.transactionFile}`;
}

/** A task sees the version that was pinned for it, with no call to a catalog that manages versions, and commits none. */
function onlyManifest(entry: ManifestEntry | undefined): ManifestDirectory {
  const refuse = (): Promise<never> => Promise.reject(unsupported('A task cannot change the versions of a table'));
  return {
    remote: false,
    latest: async () => entry,
    find: async (version) => (version === entry?.version ? entry : undefined),
    list: async () => (entry ? [entry] : []),
    publish: refuse,
    remove: refuse,
  };
}

/** The other process has another working directory. */
function withAbsoluteRoot({ adapter, properties }: CatalogOrigin): CatalogOrigin['properties'] {
  const root = properties.root ?? (adapter === 'dir' ? '.' : undefined);
  return typeof root === 'string' ? { ...properties, root: absolute(root) } : properties;
}

function absolute(location: string): string {
  return schemeOf(location) === 'file' && !/^file:/i.test(location) ? resolvePath(location) : location;
}
