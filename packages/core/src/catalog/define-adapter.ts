import type { TableEnvironment } from '../handle/context.js';
import type { SettingTable, SettingValues } from '../options/setting.js';
import type { StorePath } from '../store/object-store.js';
import { warn } from '../warnings.js';
import type { Namespace, NamespaceCall, ObjectId } from './namespace.js';
import { StateTable } from './state-table.js';
import { TableFolders } from './table-folders.js';

/** What a catalog lends to its backend. */
export interface AdapterContext {
  /** Table folders, through the catalog's own stores and credentials. */
  readonly folders: TableFolders;
  /** The `hadoop.*` properties, without the prefix. */
  readonly hadoop: Readonly<Record<string, string>>;
  /** The levels of `parent`. Core puts them in front of every id itself. */
  readonly parent: ObjectId;
  /** `single_level_ns`, if the user set it. */
  readonly singleLevelNs: boolean | undefined;
  /** The catalog's metadata cache, which counts against its budget. */
  readonly cache: AdapterCache;
  /** The store that holds `location`, with the catalog's credentials and within its `allowed_locations`. */
  resolve(location: string): Promise<StorePath>;
  /** Reads nothing yet. */
  stateTable(folder: StorePath): StateTable;
  /** Await it between the steps of a long loop. It lets other work run when that is due, and throws once aborted. */
  pause(call: NamespaceCall): Promise<void>;
  /** Tells the user of something that did not stop the call, once for each message. */
  warn(message: string): void;
}

/** A cache for an adapter's own lookups, which counts against the catalog's limits. */
export interface AdapterCache {
  /** The value of `key`, from `loader` if it is missing. `sizeOf` gives the bytes that it keeps in memory. */
  load<T>(key: string, loader: () => Promise<T>, sizeOf: (value: T) => number): Promise<T>;
  /** Forgets the value of `key`, so that the next `load` fetches it again. */
  delete(key: string): void;
}

export function adapterContext(
  environment: TableEnvironment,
  settings: Pick<AdapterContext, 'hadoop' | 'parent' | 'singleLevelNs'>,
): AdapterContext {
  return {
    ...settings,
    folders: new TableFolders(environment),
    cache: environment.caches.metadata,
    resolve: (location) => environment.stores.resolve(location),
    stateTable: (folder) => new StateTable(environment, folder),
    pause: ({ signal }) => environment.work.yielder(signal).step(),
    warn: (message) => warn(environment, message),
  };
}

/** A kind of catalog. An adapter's module has one as its default export. */
export interface Adapter<Settings extends SettingTable = SettingTable> {
  /** What messages call it, such as `dir`. */
  readonly name: string;
  /** The properties that it takes beyond core's. Any other is refused before `connect` runs. */
  readonly settings: Settings;
  /** The `hadoop.*` keys that it reads, without the prefix. If it lists them, others that do nothing get a warning. */
  readonly hadoopKeys?: readonly string[];
  /** Runs once for each catalog, and must not change the backend. */
  connect(settings: SettingValues<Settings>, context: AdapterContext): Promise<Namespace>;
}

/** Gives `adapter` back, with the values that `connect` receives typed from its `settings`. */
export function defineAdapter<Settings extends SettingTable>(adapter: Adapter<Settings>): Adapter<Settings> {
  return adapter;
}
