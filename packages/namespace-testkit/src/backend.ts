import type { CatalogProperties } from '@pennon/core';
import type { Adapter, ErrorCode, ObjectId } from '@pennon/core/adapter';

type Properties = CatalogProperties | Promise<CatalogProperties>;

/** A table of another format in the backend, which an adapter must leave alone. */
export interface ForeignTable {
  /** Asks the backend itself, not the adapter. */
  stillExists(): Promise<boolean>;
}

/** An adapter under test, and what its backend can do. */
export interface Backend {
  /** The adapter that is tested. */
  readonly adapter: Adapter;
  /**
   * The properties of a catalog, without `impl`. Asked for once in each test. The backend need not be empty: each test
   * works in a namespace of its own, and drops it afterwards.
   */
  properties(): Properties;
  /** How many levels of namespace are above a table, after `parent`. `any` also allows tables in the root. */
  readonly depth: number | 'any';
  /** Names differ only by more than case, and are listed in lower case. */
  readonly foldsCase?: boolean;
  /** Whether the adapter has `insertIntoTable`. */
  readonly inserts: boolean;
  /** Two catalogs with the same properties do not see each other's tables, as on `memory://`. */
  readonly private?: boolean;
  /** Of racing drops of one table, several may succeed, as in Hive. */
  readonly sharesDrops?: boolean;
  /** Turns a table's location into what `registerTable` takes, for a backend that wants it relative. */
  locationToRegister?(location: string, properties: CatalogProperties): string;
  /** Puts a table of another format, such as Parquet, in the backend. `id` has `parent` in front. */
  createForeignTable?(id: ObjectId): Promise<ForeignTable>;
  /** Ways to open a catalog whose every call fails, by description, each with the code that it must give. */
  readonly outages?: Readonly<Record<string, { readonly code: ErrorCode; properties(): Properties }>>;
  /** Tests that this backend cannot pass, by title, each with the reason. They still run, and fail once they pass. */
  readonly knownGaps?: Readonly<Record<string, string>>;
}
