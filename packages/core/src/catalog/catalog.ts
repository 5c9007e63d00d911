import type { WriteInput } from '../arrow/input.js';
import type { Row } from '../arrow/to-rows.js';
import type { CacheStats } from '../cache/catalog-caches.js';
import { MAIN_BRANCH } from '../commit/ref-names.js';
import { invalidInput, PennonError, throwIfAborted, unsupported } from '../errors.js';
import { WorkShare } from '../exec/work-share.js';
import { observed } from '../handle/calls.js';
import { contextFor, type TableContext, type TableEnvironment } from '../handle/context.js';
import { OPEN_OPTION_NAMES, type OpenTableOptions, onBranch, travelTo } from '../handle/time-travel.js';
import type { RecoverOptions, RecoverResult, VerifyOptions, VerifyResult } from '../maintain/verify/types.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { parseValue } from '../options/setting.js';
import { booleanType, groupType, isRecord } from '../options/value-types.js';
import type { CloneOptions } from '../table/clone.js';
import { createTable, openTable } from '../table/open.js';
import type { InferredRow } from '../table/row-types.js';
import { contextOf, Table } from '../table/table.js';
import type { CreateTableOptions } from '../write/types.js';
import type { CatalogBackend } from './backend.js';
import { createOrOpen } from './create-if-absent.js';
import { DEFAULT_NAMESPACE, type IdMapping } from './id-mapping.js';
import { type Identifier, parseIdentifier } from './identifier.js';
import type { Namespace, NamespaceCall, NamespaceDescription } from './namespace.js';
import { namespaceAlreadyExists, TABLE_ABSENT, tolerating } from './namespace-errors.js';
import { allNamespaces, allTables, createWithParents, dropWithContents } from './namespace-tree.js';
import { TableFolders } from './table-folders.js';
import type { CatalogUsage, CreateNamespaceOptions, DropNamespaceOptions, DropOptions } from './types.js';

/** A schema, or a property such as that of a blob column, changes what the values read back as. */
type OptionsThatKeepTypes = CreateTableOptions & { readonly schema?: undefined; readonly properties?: undefined };

const backends = new WeakMap<Catalog, CatalogBackend>();

/** For Pennon's server, which serves a catalog's entries as well as its tables. */
export function backendOf(catalog: Catalog): CatalogBackend {
  const backend = backends.get(catalog);
  if (backend === undefined) throw invalidInput('This catalog comes from another copy of @pennon/core');
  return backend;
}

/** A catalog from another copy of this package has limits that cannot be reached from here, and so gets the defaults. */
export function workOf(catalog: Catalog): WorkShare {
  return backends.get(catalog)?.environment.work ?? new WorkShare();
}

/** Finds tables by name, and owns the connections, credentials and caches that they use. From `openCatalog`. */
export class Catalog {
  // Private to JavaScript too, so that logging a catalog prints no credentials.
  readonly #backend: CatalogBackend;
  readonly #namespace: Namespace;
  readonly #ids: IdMapping;
  readonly #environment: TableEnvironment;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(
    /** The catalog's name, by which SQL and error messages refer to it. */
    readonly name: string,
    backend: CatalogBackend,
  ) {
    this.#backend = backend;
    this.#namespace = backend.namespace;
    this.#ids = backend.ids;
    this.#environment = backend.environment;
    backends.set(this, backend);
  }

  /** Creates a namespace, which holds tables as a database does. */
  async createNamespace(namespace: Identifier, options: CreateNamespaceOptions = {}): Promise<void> {
    return this.#call(options, 'createNamespace', ['properties', 'ifNotExists', 'parents'], async ({ signal }) => {
      const [ifNotExists, parents] = [flag(options, 'ifNotExists'), flag(options, 'parents')];
      const call = { signal, properties: parseValue(groupType, 'properties', options.properties ?? {}) };
      const id = parseIdentifier(namespace);
      if (this.#ids.singleLevel && !this.#ids.isRoot(id)) {
        throw unsupported(`With single_level_ns, there can be no namespace but ${DEFAULT_NAMESPACE}`);
      }
      const target = this.#ids.namespace(id);
      const create = async (): Promise<void> => {
        // The root is `parent`, which is made only on request.
        if (this.#ids.isRoot(id) && (target.length === 0 || !parents)) throw namespaceAlreadyExists(id);
        return parents
          ? createWithParents(this.#namespace, target, call)
          : this.#namespace.createNamespace(target, call);
      };
      await tolerating(ifNotExists ? ['NamespaceAlreadyExists'] : [], create());
    });
  }

  /** The names of the namespaces directly in `namespace`, sorted. */
  async listNamespaces(namespace: Identifier = [], options: NamespaceCall = {}): Promise<string[]> {
    return this.#call(options, 'listNamespaces', [], async (call) => {
      const id = parseIdentifier(namespace);
      const target = this.#ids.namespace(id);
      if (this.#ids.singleLevel) return id.length === 0 ? [DEFAULT_NAMESPACE] : [];
      return allNamespaces(this.#namespace, target, call);
    });
  }

  /** Reads a namespace's properties. Throws `NamespaceNotFound` if it is missing. */
  async describeNamespace(namespace: Identifier, options: NamespaceCall = {}): Promise<NamespaceDescription> {
    return this.#call(options, 'describeNamespace', [], async (call) => {
      const target = this.#ids.namespace(parseIdentifier(namespace));
      return target.length === 0 ? { properties: {} } : this.#namespace.describeNamespace(target, call);
    });
  }

  /** False only for true absence. An outage or a refused credential is an error. */
  async namespaceExists(namespace: Identifier, options: NamespaceCall = {}): Promise<boolean> {
    return (await tolerating(['NamespaceNotFound'], this.describeNamespace(namespace, options))) !== undefined;
  }

  /** Removes a namespace from the catalog. */
  async dropNamespace(namespace: Identifier, options: DropNamespaceOptions = {}): Promise<void> {
    return this.#call(options, 'dropNamespace', ['ifExists', 'cascade'], async (call) => {
      const [ifExists, cascade] = [flag(options, 'ifExists'), flag(options, 'cascade')];
      const id = parseIdentifier(namespace);
      if (this.#ids.isRoot(id)) throw invalidInput("A catalog's top namespace cannot be dropped");
      const drop = async (): Promise<void> => {
        const target = this.#ids.namespace(id);
        return cascade ? dropWithContents(this.#namespace, target, call) : this.#namespace.dropNamespace(target, call);
      };
      await tolerating(ifExists ? ['NamespaceNotFound'] : [], drop());
    });
  }

  /** The names of the tables directly in `namespace`, sorted. */
  async listTables(namespace: Identifier = [], options: NamespaceCall = {}): Promise<string[]> {
    return this.#call(options, 'listTables', [], async (call) => {
      return allTables(this.#namespace, this.#ids.namespace(parseIdentifier(namespace)), call);
    });
  }

  /** False for a table that is absent, or declared but never written. An outage or a refused credential is an error. */
  async tableExists(table: Identifier, options: NamespaceCall = {}): Promise<boolean> {
    return this.#call(options, 'tableExists', [], async (call) => {
      return (await tolerating(TABLE_ABSENT, this.openTable(table, call))) !== undefined;
    });
  }

  /** Throws `TableAlreadyExists`, unless it has `ifNotExists` or `writeMode: 'overwrite'`. A failure frees the name. */
  createTable<Input extends WriteInput>(
    table: Identifier,
    input: Input,
    options?: OptionsThatKeepTypes,
  ): Promise<Table<InferredRow<Input>>>;
  createTable(table: Identifier, input: WriteInput, options?: CreateTableOptions): Promise<Table>;
  async createTable(table: Identifier, input: WriteInput, options: CreateTableOptions = {}): Promise<Table> {
    this.#checkOpen();
    throwIfAborted(options.signal);
    return this.#backend.createTable(table, input, options);
  }

  /** `R` declares the type of its rows. */
  openTable<R = Row>(table: Identifier, options?: OpenTableOptions): Promise<Table<R>>;
  openTable(table: Identifier, options?: OpenTableOptions): Promise<Table>;
  async openTable(table: Identifier, options: OpenTableOptions = {}): Promise<Table> {
    return this.#call(options, 'openTable', OPEN_OPTION_NAMES, async (call) => {
      return new Table(await travelTo(await this.#backend.contextOf(table, call), options, call));
    });
  }

  /** Removes the name and deletes the table's files. `deregisterTable` keeps them. */
  async dropTable(table: Identifier, options: DropOptions = {}): Promise<void> {
    return this.#call(options, 'dropTable', ['ifExists'], async (call) => {
      const drop = async (): Promise<void> => this.#namespace.dropTable(this.#ids.table(table), call);
      await tolerating(flag(options, 'ifExists') ? TABLE_ABSENT : [], drop());
    });
  }

  /** Removes the name and keeps the files, so that `registerTable` can name them again. */
  async deregisterTable(table: Identifier, options: DropOptions = {}): Promise<void> {
    return this.#call(options, 'deregisterTable', ['ifExists'], async (call) => {
      const remove = async (): Promise<void> => this.#namespace.deregisterTable(this.#ids.table(table), call);
      await tolerating(flag(options, 'ifExists') ? TABLE_ABSENT : [], remove());
    });
  }

  /** Gives a name to the Lance table at `location`. */
  async registerTable(table: Identifier, location: string, options: NamespaceCall = {}): Promise<void> {
    return this.#call(options, 'registerTable', [], async (call) => {
      await this.#namespace.registerTable(this.#ids.table(table), checkedLocation(location), call);
    });
  }

  /** `newName` is a whole identifier, so a table can change namespace. Its files stay where they are. */
  async renameTable(table: Identifier, newName: Identifier, options: NamespaceCall = {}): Promise<void> {
    return this.#call(options, 'renameTable', [], async (call) => {
      await this.#namespace.renameTable(this.#ids.table(table), this.#ids.table(newName), call);
    });
  }

  /** Opens a table that needs no catalog entry, with this catalog's credentials and caches. */
  openPath<R = Row>(uri: string, options?: OpenTableOptions): Promise<Table<R>>;
  openPath(uri: string, options?: OpenTableOptions): Promise<Table>;
  async openPath(uri: string, options: OpenTableOptions = {}): Promise<Table> {
    return this.#call(options, 'openPath', OPEN_OPTION_NAMES, async (call) => {
      const context = await contextFor(this.#environment, { uri: checkedLocation(uri), name: uri });
      return new Table(await travelTo(context, options, call));
    });
  }

  /** Creates a table without a catalog entry. */
  createPath<Input extends WriteInput>(
    uri: string,
    input: Input,
    options?: OptionsThatKeepTypes,
  ): Promise<Table<InferredRow<Input>>>;
  createPath(uri: string, input: WriteInput, options?: CreateTableOptions): Promise<Table>;
  async createPath(uri: string, input: WriteInput, options: CreateTableOptions = {}): Promise<Table> {
    this.#checkOpen();
    const location = { uri: checkedLocation(uri), name: uri };
    const create = (call: CreateTableOptions): Promise<Table> =>
      createOrOpen(call, {
        create: (given, onWrite) => {
          onWrite();
          return createTable(this.#environment, location, input, given);
        },
        open: () => openTable(this.#environment, location, { signal: call.signal }),
      });
    return observed(this.#environment, 'createPath', undefined, () => this.#environment.calls.run(options, create));
  }

  /** Deletes the table at a path, with all its versions. Other files in its folder stay. */
  dropPath(uri: string, options: DropOptions = {}): Promise<void> {
    return this.#call(options, 'dropPath', ['ifExists'], async ({ signal }) => {
      const opening = this.openPath(uri, { signal });
      const table = await (options.ifExists ? tolerating(['TableNotFound'], opening) : opening);
      if (table !== undefined) await new TableFolders(this.#environment).purge(table.location);
      this.refresh();
    });
  }

  /** A new table that borrows the files of one version of `source`. A vacuum or a drop of the source cannot see it. */
  async cloneTable(source: Identifier | Table<unknown>, table: Identifier, options: CloneOptions = {}): Promise<Table> {
    const { CLONE_OPTION_NAMES, cloneToName } = await import('./clone-table.js');
    return this.#call(options, 'cloneTable', CLONE_OPTION_NAMES, (call) =>
      cloneToName(this.#backend, source, table, { ...options, ...call }),
    );
  }

  /** `cloneTable` without a catalog entry. */
  async clonePath(source: Identifier | Table<unknown>, uri: string, options: CloneOptions = {}): Promise<Table> {
    const { CLONE_OPTION_NAMES, cloneToPath } = await import('./clone-table.js');
    return this.#call(options, 'clonePath', CLONE_OPTION_NAMES, async (call) => {
      const target = await contextFor(this.#environment, { uri: checkedLocation(uri), name: uri });
      return cloneToPath(this.#backend, source, target, { ...options, ...call });
    });
  }

  /** Names the table's damaged files, and its newest whole version. It works on a table that no longer opens. */
  async verifyTable(table: Identifier | { readonly path: string }, options: VerifyOptions = {}): Promise<VerifyResult> {
    return this.#call(options, 'verifyTable', ['deep', 'newestOnly', 'branch', 'onProgress'], async (call) => {
      const { verify } = await import('../maintain/verify/verify.js');
      return verify(await this.#unopened(table, options.branch, call), { ...options, ...call });
    });
  }

  /** Sets aside the manifests that cannot be read. If the newest is one, it first commits a copy of a whole version. */
  async recoverTable(
    table: Identifier | { readonly path: string },
    options: RecoverOptions = {},
  ): Promise<RecoverResult> {
    return this.#call(options, 'recoverTable', ['version', 'branch'], async (call) => {
      const { recover } = await import('../maintain/verify/recover.js');
      return recover(await this.#unopened(table, options.branch, call), { ...options, ...call });
    });
  }

  /** With a `read_consistency_interval`: the reads that follow see all that others have changed until now. */
  refresh(): void {
    this.#backend.known.forget();
  }

  /** Reports the size and use of the catalog's caches. */
  cacheStats(): CacheStats {
    return this.#environment.caches.stats();
  }

  /** What its calls have used since it was opened. */
  usage(): CatalogUsage {
    const { usage, memory } = this.#environment.work;
    const { cpuMs, storeRequests, bytesRead, bytesWritten } = usage;
    return {
      cpuMs,
      memoryBytes: memory.held,
      peakMemoryBytes: memory.peak,
      memoryLimit: memory.limit,
      storeRequests,
      bytesRead,
      bytesWritten,
    };
  }

  /** Frees the caches and connections. Calls under way and later ones, on the catalog or its tables, fail with `Closed`. */
  close(): Promise<void> {
    this.#closing ??= this.#release();
    return this.#closing;
  }

  async #release(): Promise<void> {
    try {
      await this.#environment.calls.end();
      await this.#namespace.close?.();
    } finally {
      this.refresh();
      this.#environment.caches.close();
      await this.#environment.work.close();
      await this.#environment.stores.close();
    }
  }

  /** It reads no manifest. */
  async #unopened(
    table: Identifier | { readonly path: string },
    branch: string | undefined,
    call: NamespaceCall,
  ): Promise<TableContext> {
    const main = isPath(table)
      ? await contextFor(this.#environment, { uri: checkedLocation(table.path), name: table.path })
      : contextOf((await this.#backend.lookUp(table, call)).table);
    return branch === undefined || branch === MAIN_BRANCH ? main : onBranch(main, branch, call);
  }

  #checkOpen(): void {
    if (this.#closing) throw new PennonError('Closed', `The catalog ${this.name} is closed`);
  }

  #call<T>(
    options: NamespaceCall,
    method: string,
    otherKeys: readonly string[],
    work: (call: NamespaceCall) => Promise<T>,
  ): Promise<T> {
    this.#checkOpen();
    refuseUnknownKeys(options, [...otherKeys, 'signal'], `${method} option`);
    throwIfAborted(options.signal);
    return observed(this.#environment, method, undefined, () =>
      this.#environment.calls.run({ signal: options.signal }, work),
    );
  }
}

/** Parsed rather than tested for truth, since `cascade: 'false'` must not drop anything. */
function flag<Options>(options: Options, name: keyof Options & string): boolean {
  return parseValue(booleanType, name, options[name] ?? false);
}

function isPath(table: Identifier | { readonly path: string }): table is { readonly path: string } {
  return isRecord(table) && 'path' in table;
}

function checkedLocation(location: unknown): string {
  if (typeof location === 'string' && location !== '') return location;
  throw invalidInput("A table's location must be a path or a URI");
}
