// The contract between a catalog and its backend. It is the part of the Lance Namespace spec that finds tables,
// with the spec's operations, ids and error codes.

/** The names from the root down. The root namespace is `[]`. A name is plain text: a dot or `$` in it divides nothing. */
export type ObjectId = readonly string[];

/** Properties whose keys and values are text. */
export type TextProperties = Readonly<Record<string, string>>;

/** What every call to a catalog takes. */
export interface NamespaceCall {
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

/** What an adapter is given when it creates an entry. */
export interface CreateCall extends NamespaceCall {
  /** Kept with the catalog's entry. */
  readonly properties?: TextProperties;
}

/** Asks an adapter for one page of a listing. */
export interface PageRequest extends NamespaceCall {
  /** From the page before. */
  readonly pageToken?: string;
  /** Most names to give. */
  readonly limit?: number;
}

/** One page of a listing of namespaces or tables. */
export interface Page {
  /** The last part of each id. A page may be empty and still have a token. */
  readonly names: readonly string[];
  /** Absent or empty on the last page. */
  readonly pageToken?: string;
}

/** What `describeNamespace` gives. */
export interface NamespaceDescription {
  /** The properties that the catalog keeps for the namespace. */
  readonly properties: TextProperties;
}

/** What a catalog knows about a table. */
export interface TableEntry {
  /** A URI or an absolute path. A table that is only declared has no version there yet. */
  readonly location: string;
  /** The properties that the catalog keeps with the entry. */
  readonly properties?: TextProperties;
  /**
   * Storage options that the backend vends for this table, never the catalog's own. With `expires_at_millis` among
   * them, core describes the table again for fresh ones before that time.
   */
  readonly storageOptions?: TextProperties;
  /** For a table whose versions the backend manages. Core then commits through it, and not in the table's folder. */
  readonly versions?: ManagedVersions;
  /** The entry only points to another's table, which may be written to through it, but not replaced. */
  readonly isLink?: boolean;
}

/** A version of a table, as a backend that manages versions records it. */
export interface VersionRecord {
  /** The version's number. A table's first is 1. */
  readonly version: number;
  /** A file in the table's `_versions` folder, as a path within its store. */
  readonly manifestPath: string;
}

/** A version whose manifest is written, and which the backend is asked to publish. */
export interface StagedVersion extends VersionRecord {
  /** The size of the manifest file, in bytes. */
  readonly manifestSize: number;
  /** The spec's naming schemes V1 and V2. */
  readonly naming: 'plain' | 'inverted';
}

/** The spec's version calls, for one table. */
export interface ManagedVersions {
  /** Newest first: all of them, unless there is a `limit`. */
  list(call: NamespaceCall & { readonly limit?: number }): Promise<readonly VersionRecord[]>;
  /** Throws `TableVersionNotFound`. */
  describe(version: number, call: NamespaceCall): Promise<VersionRecord>;
  /** Atomic, and never repeated. Throws `ConcurrentModification` if the version is taken. */
  create(staged: StagedVersion): Promise<void>;
  /** Removes the backend's records of these versions. */
  delete(versions: readonly number[]): Promise<void>;
}

/** A place for a new table's first version, before the table has a name. */
export interface StagedTable {
  /** Where the new table's files are to be written. */
  readonly location: string;
  /** Whether a rival create may be given the same location. Otherwise core deletes the folder after a failure. */
  readonly shared?: boolean;
  /** Gives the written table its name. Atomic, and fails as `registerTable` does. */
  publish(call: CreateCall): Promise<void>;
}

/**
 * One open backend.
 *
 * - Every call that adds, moves or removes an entry is atomic: of racing callers, in any process, exactly one wins.
 *   A backend that cannot tell racing drops apart, as Hive cannot, may let several succeed.
 * - Every failure is a `PennonError`. Only true absence is `NamespaceNotFound` or `TableNotFound`; an outage is
 *   `ServiceUnavailable`, and a refused credential `Unauthenticated` or `PermissionDenied`.
 * - A name reaches exactly its object, or is refused with `InvalidInput`. A backend may fold case.
 * - An id that is deeper than the backend allows is `InvalidInput` to create, and otherwise absent or `InvalidInput`.
 * - Tables of other formats are neither listed, described, changed nor dropped, though they do hold their names.
 * - An aborted `signal` ends a call with `Aborted`. A change that was already sent may still land.
 *
 * Core has applied `parent` and `single_level_ns` to the ids, and checked that each name is text that is not empty.
 * It never creates or drops the root. The spec's two existence checks are the describe calls.
 */
export interface Namespace {
  /** The backend turned out to have no namespaces, so `single_level_ns` is on unless the user set it. */
  readonly singleLevel?: boolean;

  /** The direct children. Throws `NamespaceNotFound`. */
  listNamespaces(id: ObjectId, request: PageRequest): Promise<Page>;
  /** Throws `NamespaceNotFound`. The root always exists. */
  describeNamespace(id: ObjectId, call: NamespaceCall): Promise<NamespaceDescription>;
  /** Throws `NamespaceAlreadyExists`, or `NamespaceNotFound` for a missing parent. */
  createNamespace(id: ObjectId, call: CreateCall): Promise<void>;
  /** Throws `NamespaceNotFound` or `NamespaceNotEmpty`. A link to another namespace is empty, whatever it lists. */
  dropNamespace(id: ObjectId, call: NamespaceCall): Promise<void>;

  /** The tables directly in a namespace, declared ones too. Throws `NamespaceNotFound`. */
  listTables(id: ObjectId, request: PageRequest): Promise<Page>;
  /** Throws `TableNotFound`, or `NamespaceNotFound` where the backend tells the two apart. */
  describeTable(id: ObjectId, call: NamespaceCall): Promise<TableEntry>;
  /** Reserves the name and a location that holds no table. Throws `TableAlreadyExists` or `NamespaceNotFound`. */
  declareTable(id: ObjectId, call: CreateCall): Promise<TableEntry>;
  /** Names the table at `location`. Throws `TableAlreadyExists` or `NamespaceNotFound`. */
  registerTable(id: ObjectId, location: string, call: CreateCall): Promise<void>;
  /** Moves no files. Throws `TableNotFound`, `TableAlreadyExists` or `NamespaceNotFound`. */
  renameTable(id: ObjectId, newId: ObjectId, call: NamespaceCall): Promise<void>;
  /** Removes the entry and keeps every file. Throws `TableNotFound`. */
  deregisterTable(id: ObjectId, call: NamespaceCall): Promise<void>;
  /** Removes the entry, then the table's files and no others (`TableFolders.purge`). Throws `TableNotFound`. */
  dropTable(id: ObjectId, call: NamespaceCall): Promise<void>;

  /**
   * For backends whose client chooses locations. Core then creates a table by writing first and naming last, so that
   * not even a crash leaves a name without data. Otherwise it declares, writes, and deregisters after a failure.
   * Changes nothing. Throws `NamespaceNotFound`, and whatever else is sure to make `publish` fail.
   */
  stageTable?(id: ObjectId, call: CreateCall): Promise<StagedTable>;
  /** Appends one Arrow IPC stream in one commit, and is never repeated. `use_namespace_insert` needs it. */
  insertIntoTable?(id: ObjectId, rows: Uint8Array, call: NamespaceCall): Promise<void>;
  /** Releases connections. Called once. */
  close?(): Promise<void>;
}
