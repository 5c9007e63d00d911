import type { Size, WriteOptions } from '../options/write-options.js';
import type { StoreProvider } from '../store/provider.js';
import type { Adapter } from './define-adapter.js';
import type { NamespaceCall, TextProperties } from './namespace.js';

/**
 * Each setting goes by its text key (`single_level_ns`, `storage.region`) or by the camelCase twin that is listed here.
 * Write options are defaults for every table of the catalog.
 */
export interface CatalogProperties extends WriteOptions {
  /** Required: `dir`, `rest`, `glue`, `hive2`, `hive3`, a module specifier, or an imported adapter. */
  readonly impl?: string | Adapter | { readonly default: Adapter };
  /** Default: `lance`. */
  readonly name?: string;
  /** Where tables are kept: a local path or a URI. Default: the current directory. */
  readonly root?: string;
  /** Lance's object store keys, such as `region` and `endpoint`. */
  readonly storage?: Readonly<Record<string, string | number | boolean | undefined>>;
  /** Hadoop's keys, such as those for `hdfs://` locations, without the `hadoop.` prefix. */
  readonly hadoop?: Readonly<Record<string, string | number | boolean | undefined>>;
  /** Stores of your own: providers, or the modules that export them. */
  readonly stores?: string | readonly (string | StoreProvider | { readonly default: StoreProvider })[];
  /** Local files are synced before a commit publishes them. Default: true. */
  readonly syncWrites?: boolean;
  /** Upkeep by policy runs after the writer's call returns, and `close` waits for it. Default: false. */
  readonly backgroundUpkeep?: boolean;
  /** How long reads may miss what other processes changed: `'500ms'`, a number of seconds, or `'never'`. Default: 0. */
  readonly readConsistencyInterval?: string | number;
  /** A flat catalog appears under one virtual namespace, `default`. */
  readonly singleLevelNs?: boolean;
  /** A namespace that is put in front of every id. */
  readonly parent?: string;
  /** Splits `parent` into its levels. Default: `.`. */
  readonly parentDelimiter?: string;
  /** Confines the catalog to these folders. Default: no limit. */
  readonly allowedLocations?: string | readonly string[];
  /** What the catalog's work may hold at once, beside its caches. Default: half of the machine's memory. */
  readonly memoryLimit?: Size;
  /** The most worker tasks, SQL statements and rewrites that it runs at once, each counted apart. Default: 16, or two for each core. */
  readonly maxConcurrency?: number;
  /** How much of opened indices the catalog keeps in memory. Default: 6 GiB. */
  readonly indexCacheSize?: Size;
  /** How much of manifests, deletion files and file metadata it keeps. Default: 1 GiB. */
  readonly metadataCacheSize?: Size;
  /** How much of opened table versions it keeps. Default: 256 MiB. */
  readonly datasetCacheSize?: Size;
  /** How many reads may be in flight at once. Default: 64. */
  readonly ioThreads?: number;
  /** How many parts of uploads may be in flight at once. Default: 10. */
  readonly uploadConcurrency?: number;
  /** The size of an upload's first parts. Default: 5 MiB. */
  readonly initialUploadSize?: Size;
  /** Text keys, and the adapter's own settings. An unknown one is refused. */
  readonly [key: string]: unknown;
}

/** What `createNamespace` takes. */
export interface CreateNamespaceOptions extends NamespaceCall {
  /** Keys and values to keep with the namespace. */
  readonly properties?: TextProperties;
  /** An existing namespace is no error, and keeps its properties. */
  readonly ifNotExists?: boolean;
  /** Also creates the levels above it that are missing. */
  readonly parents?: boolean;
}

/** What the calls that drop something from a catalog take. */
export interface DropOptions extends NamespaceCall {
  /** A missing object is no error. */
  readonly ifExists?: boolean;
}

/** What `dropNamespace` takes. */
export interface DropNamespaceOptions extends DropOptions {
  /** First drops its namespaces and tables, files included, one by one. */
  readonly cascade?: boolean;
}

/** What a catalog has used since it was opened, for metering a tenant. */
export interface CatalogUsage {
  /** The time that its work has held the calling thread, worker threads and the processes that run SQL. */
  readonly cpuMs: number;
  /** What its work holds now, as counted against `memory_limit`. `cacheStats` gives the caches' bytes. */
  readonly memoryBytes: number;
  /** The most that `memoryBytes` has been. */
  readonly peakMemoryBytes: number;
  /** The catalog's `memory_limit`, in bytes. */
  readonly memoryLimit: number;
  /** Reads, writes, listings and deletions in its stores. */
  readonly storeRequests: number;
  /** The bytes that it has read from its stores. */
  readonly bytesRead: number;
  /** The bytes that it has written to its stores. */
  readonly bytesWritten: number;
}
