import type { SettingTable, SettingValues } from '../options/setting.js';
import type { StoreSettings } from '../options/store-settings.js';
import type { ObjectStore, Range, StoreCall } from './object-store.js';
import type { Network } from './remote/network.js';
import type { VendedOptions } from './remote/vended-options.js';
import type { StoreAddress } from './uri.js';

/** A kind of place where tables are kept. A store's module has one as its default export. */
export interface StoreProvider<Settings extends SettingTable = SettingTable> {
  /** What messages call it, such as `s3`. */
  readonly name: string;
  /** In lower case, without `://`. The first is the one that Pennon writes. */
  readonly schemes: readonly string[];
  /** Each key begins with `storage.` or `hadoop.`. A key that no store of the catalog lists gets a warning. */
  readonly settings: Settings;
  /** `storage.` keys, without that prefix, that `open` refuses. They get no warning besides. */
  readonly refusedKeys?: readonly string[];
  /** Whether a catalog server's options for a table apply. Each handle of such a table then gets a store of its own. */
  readonly takesVendedOptions?: boolean;
  /** Default: `parseUri`. Its errors must not quote the URI, which may hold a password. */
  locate?(uri: string): StoreAddress;
  /** The inverse of `locate`. Default: `scheme://authority/path`, escaped. */
  uriOf?(address: StoreAddress): string;
  /** Runs when a catalog first reaches an authority, so this is the place to import an SDK. */
  open(context: StoreContext<Settings>): Store | Promise<Store>;
}

/** What a catalog lends to one of its stores. */
export interface StoreContext<Settings extends SettingTable = SettingTable> {
  /** The bucket, host or whatever else stands between `://` and the path. */
  readonly authority: string;
  /** The catalog's connections, retries and limits. */
  readonly network: Network;
  /** The catalog's own settings, as they were given. */
  readonly catalog: StoreSettings;
  /** The storage options that the catalog's backend handed out for the table, if it did. */
  readonly vended: VendedOptions | undefined;
  /** Set if the store serves a base path that has `base_<id>.` options. `settings` and `LiveConfig` apply them. */
  readonly baseId?: number;
  /** The values of the provider's settings. Vended options win, and are renewed here before they expire. */
  settings(): Promise<SettingValues<Settings>>;
  /** The URI of a path in this store, without credentials, for messages. */
  uriOf(path: string): string;
  /** For a store that works on the calling thread: what to await before it goes on, if others are due a turn. */
  pause(now?: number): Promise<void> | undefined;
  /** For a store on this machine's disk: throws for a file whose links lead out of `allowed_locations`. */
  checkFile(file: string): void;
  /** Only with `allowed_locations`. For a store that follows redirects: throws for a location outside them. */
  readonly checkLocation?: (location: string) => void;
}

type Needed = 'remote' | 'head' | 'get' | 'list' | 'delete';

/**
 * The objects under one authority. No call reaches it with an unsafe path, a nonsensical range, an aborted signal or a
 * closed catalog, and any error that is no `PennonError` becomes `Io`. Without `createWriter`, a file is gathered in memory
 * and `put`. Without `listFolder` or `deleteFolder`, `list` serves.
 */
export interface Store
  extends Pick<ObjectStore, Needed>,
    Partial<Omit<ObjectStore, Needed | 'uriOf' | 'shared' | 'getRanges' | 'put'>> {
  /** Its requests go through `network.http`, which counts each, retries too. Otherwise each call counts as one. */
  readonly usesNetwork?: boolean;
  /** One result for each range, cut short where the object ends. The caller owns the memory. Throws `ObjectNotFound`. */
  getRanges(path: string, ranges: readonly Range[], call?: StoreCall): Promise<Uint8Array[]>;
  /**
   * Publishes the object whole or not at all. With `ifAbsent`, exactly one of any racing callers must win, and the others
   * get `ObjectAlreadyExists`: commits rest on that. The caller may reuse `bytes` afterwards, unless they are `transferred`.
   */
  put(path: string, bytes: Uint8Array, call?: StoreCall & { ifAbsent?: boolean; transferred?: boolean }): Promise<void>;
}

/** Gives `provider` back, with the values that its context gives typed from its `settings`. */
export function defineStore<Settings extends SettingTable>(provider: StoreProvider<Settings>): StoreProvider<Settings> {
  return provider;
}
