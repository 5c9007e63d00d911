import { inContext, isPennonError } from '../errors.js';
import { WorkShare } from '../exec/work-share.js';
import type { StoreSettings } from '../options/store-settings.js';
import { environmentVariables } from '../platform/host.js';
import type { AllowedLocations } from './allowed-locations.js';
import { CheckedStore } from './checked-store.js';
import { isShared, locateIn, providerOf } from './location.js';
import type { ObjectStore, StorePath, VendedStorage } from './object-store.js';
import { installed, isStandIn } from './packaged.js';
import type { StoreContext, StoreProvider } from './provider.js';
import { BUILT_IN_STORES } from './providers.js';
import { Network } from './remote/network.js';
import { hasOwnOptions, StorageOptions } from './remote/storage-options.js';
import { VendedOptions } from './remote/vended-options.js';
import { storeClosed } from './store-errors.js';
import { escapePath } from './uri.js';

/** By provider, authority and base path. */
type Stores = Map<string, Promise<ObjectStore>>;

/** The stores of one catalog, with their connections, credentials and limits. */
export class StorePool {
  /** Private to the language, so that logging a catalog shows no credential. */
  readonly #settings: StoreSettings;
  readonly #work: WorkShare;
  readonly #providers: readonly StoreProvider[];
  readonly #network: Network;
  readonly #stores: Stores = new Map();
  /** A store with vended credentials lives as long as the table handle that they were vended for. */
  readonly #vendedStores = new WeakMap<VendedStorage, Stores>();
  readonly #toClose: ObjectStore[] = [];
  #closed = false;

  constructor(
    settings: StoreSettings,
    work: WorkShare = new WorkShare(),
    providers: readonly StoreProvider[] = BUILT_IN_STORES,
    readonly allowed?: AllowedLocations,
  ) {
    this.#settings = settings;
    this.#work = work;
    this.#providers = providers;
    this.#network = new Network(settings.ioThreads, settings.uploadConcurrency, work.usage);
  }

  /**
   * The store that holds `uri`, and the path within it. Every table, base path and external blob is reached this way.
   * `vended` options override the catalog's own; calls that pass the same object share its refreshes. With a
   * `baseId`, so do the `base_<id>.` options.
   */
  async resolve(uri: string, vended?: VendedStorage, baseId?: number): Promise<StorePath> {
    this.allowed?.check(uri);
    if (this.#closed) throw storeClosed();
    const listed = providerOf(uri, this.#providers);
    const provider = isStandIn(listed) ? await installed(listed) : listed;
    const { authority, path } = locateIn(provider, uri);
    const options = provider.takesVendedOptions ? vended : undefined;
    const stores: Stores = options ? (this.#vendedStores.get(options) ?? new Map()) : this.#stores;
    if (options) this.#vendedStores.set(options, stores);
    const base = hasOwnOptions(baseId, [this.#settings.storage, options?.options ?? {}]) ? baseId : undefined;
    const key = `${provider.name} ${authority} ${base}`;
    let opening = stores.get(key);
    if (opening === undefined) {
      opening = this.#open(
        provider,
        { authority, baseId: base },
        options,
        BUILT_IN_STORES.includes(listed) && isShared(uri),
      );
      stores.set(key, opening);
      opening.catch(() => stores.delete(key));
    }
    return { store: await opening, path };
  }

  /** Throws for a local file that the catalog may not touch. Whoever reads one past the stores asks it. */
  checkFile(file: string): void {
    this.allowed?.checkFile(file);
  }

  /** Aborts unfinished uploads, ends the requests in flight, and releases every socket and descriptor. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#network.close();
    await Promise.all(this.#toClose.splice(0).map((store) => store.close()));
  }

  async #open(
    provider: StoreProvider,
    { authority, baseId }: Pick<StoreContext, 'authority' | 'baseId'>,
    given: VendedStorage | undefined,
    shared: boolean,
  ): Promise<ObjectStore> {
    const [catalog, work] = [this.#settings, this.#work];
    const vended = given && new VendedOptions(given);
    const uriOf = (path: string): string =>
      provider.uriOf?.({ authority, path }) ?? `${provider.schemes[0]}://${authority}/${escapePath(path)}`;
    const context: StoreContext = {
      authority,
      baseId,
      network: this.#network,
      catalog,
      vended,
      uriOf,
      pause: (now) => work.loop.pause(now),
      checkFile: (file) => this.checkFile(file),
      checkLocation: this.allowed?.check.bind(this.allowed),
      async settings() {
        const sources = vended ? [await vended.current(), vended.first] : [];
        const hadoop = Object.entries(catalog.hadoop).map(([key, value]) => [`hadoop.${key}`, value]);
        return StorageOptions.forTable(catalog.storage, sources, baseId).readAll(
          provider.settings,
          Object.fromEntries(hadoop),
          environmentVariables(),
        );
      },
    };
    try {
      const store = await provider.open(context);
      const checked = new CheckedStore(store, uriOf, work, () => this.#closed, shared);
      if (this.#closed) await checked.close();
      else if (store.close) this.#toClose.push(checked);
      return checked;
    } catch (error) {
      throw isPennonError(error) ? error : inContext(`Cannot open ${uriOf('')}`, error, 'Io');
    }
  }
}
