import { type Catalog, PennonError } from '@pennon/core';
import type { Data, SchemaLike, TableLike } from '../common/arrow.js';
import { invalid, notOffered, requireCount, requireOneOf } from '../common/errors.js';
import { Job } from '../common/job.js';
import type { Table } from '../table/table.js';
import type { Database } from './database.js';
import { ConnectionRefusals } from './refusals.js';
import {
  type CloneTableOptions,
  type CreateTableOptions,
  cloneTable,
  createTable,
  inSdkWords,
  type OpenTableOptions,
  openTable,
  tableId,
} from './tables.js';
import type * as types from './types.js';

type Path = string[];
type Rows = Record<string, unknown>[] | TableLike;
type Create = Partial<CreateTableOptions>;

/** A database of Lance tables, from `connect` or `connectNamespace`. */
export class Connection extends ConnectionRefusals {
  #database: Database | undefined;

  /** @internal */
  constructor(database: Database) {
    super();
    this.#database = database;
  }

  /** @internal */
  get database(): Database {
    if (this.#database === undefined) throw new PennonError('Closed', 'Connection is closed');
    return this.#database;
  }

  /** True until `close` is called. */
  isOpen(): boolean {
    return this.#database !== undefined;
  }

  /** Later calls fail. Its tables go on working. */
  close(): void {
    this.#database = undefined;
  }

  /** In the SDK's form, for the programs that parse it. */
  display(): string {
    const { settings, consistency } = this.database;
    const kind = settings.folder === undefined ? 'LanceNamespaceDatabase(' : `ListingDatabase(uri=${settings.folder}, `;
    return `${kind}read_consistency_interval=${consistency})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.isOpen() ? this.display() : 'ClosedConnection';
  }

  /** Sorted. */
  tableNames(options?: types.TableNamesOptions): Promise<string[]>;
  tableNames(namespacePath?: Path, options?: types.TableNamesOptions): Promise<string[]>;
  async tableNames(first?: Path | types.TableNamesOptions, second?: types.TableNamesOptions): Promise<string[]> {
    const [path, { startAfter, limit } = {}] = pathAndOptions(first, second);
    return (await this.listTables(path, { pageToken: startAfter, limit })).tables;
  }

  /** Gives one page of the names of tables. */
  listTables(options?: types.ListTablesOptions): Promise<types.ListTablesResponse>;
  listTables(namespacePath?: Path, options?: types.ListTablesOptions): Promise<types.ListTablesResponse>;
  async listTables(
    first?: Path | types.ListTablesOptions,
    second?: types.ListTablesOptions,
  ): Promise<types.ListTablesResponse> {
    const [path, options] = pathAndOptions(first, second);
    const [tables, more] = pageOf(await this.#call(path, (catalog) => catalog.listTables(path)), options);
    return { tables, ...more };
  }

  /** Opens a table that exists, and throws for one that does not. */
  async openTable(name: string, namespacePath?: Path, options?: OpenTableOptions): Promise<Table> {
    // Releases before 0.22 took the options second.
    const [path, given] = pathAndOptions(namespacePath, options);
    return openTable(this.database, tableId(name, path), given);
  }

  /** Without a schema, the rows get the types that `makeArrowTable` would give them. */
  createTable(options: { name: string; data: Data } & Create, namespacePath?: Path): Promise<Table>;
  createTable(name: string, data: Rows, options?: Create): Promise<Table>;
  createTable(name: string, data: Rows, namespacePath?: Path, options?: Create): Promise<Table>;
  async createTable(
    first: string | ({ name: string; data: Data } & Create),
    second?: Rows | Path,
    third?: Path | Create,
    fourth?: Create,
  ): Promise<Table> {
    if (typeof first === 'object')
      return createTable(this.database, tableId(first.name, second as Path), first.data, first);
    const [path, options] = pathAndOptions(third, fourth);
    return createTable(this.database, tableId(first, path), second as Rows, options);
  }

  /** Creates a table that has these columns and no rows. */
  createEmptyTable(name: string, schema: SchemaLike, options?: Create): Promise<Table>;
  createEmptyTable(name: string, schema: SchemaLike, namespacePath?: Path, options?: Create): Promise<Table>;
  async createEmptyTable(name: string, schema: SchemaLike, third?: Path | Create, fourth?: Create): Promise<Table> {
    const [path, options] = pathAndOptions(third, fourth);
    return createTable(this.database, tableId(name, path), [], { ...options, schema });
  }

  /** A new table that reads the files of the one at `sourceUri`, and writes its own. */
  async cloneTable(targetTableName: string, sourceUri: string, options?: CloneTableOptions): Promise<Table> {
    return cloneTable(this.database, targetTableName, sourceUri, options);
  }

  /** Not for `connect`, where a table's name is its folder's. */
  async renameTable(currentName: string, newName: string, options: types.RenameTableOptions = {}): Promise<void> {
    if (this.database.settings.folder !== undefined)
      throw notOffered('Renaming a table in a folder', 'Use connectNamespace');
    const { namespacePath, newNamespacePath = namespacePath } = options;
    const id = tableId(currentName, namespacePath);
    await this.#call(id, (catalog) => catalog.renameTable(id, tableId(newName, newNamespacePath)));
  }

  /** Deletes its files too. */
  async dropTable(name: string, namespacePath?: Path): Promise<void> {
    const id = tableId(name, namespacePath);
    await this.#call(id, (catalog) => catalog.dropTable(id));
  }

  /** The job has finished when this returns. */
  async dropTableAsync(name: string, namespacePath?: Path): Promise<Job> {
    const job = new Job(() => this.dropTable(name, namespacePath));
    await job.wait();
    return job;
  }

  /** Drops every table of a namespace, with its data. */
  async dropAllTables(namespacePath: Path = []): Promise<void> {
    for (const name of await this.tableNames(namespacePath))
      await this.#call([name], (catalog) => catalog.dropTable([...namespacePath, name], { ifExists: true }));
  }

  /** Reads a namespace's properties. */
  async describeNamespace(namespacePath: Path): Promise<types.DescribeNamespaceResponse> {
    const { properties } = await this.#call(namespacePath, (catalog) => catalog.describeNamespace(namespacePath));
    return withProperties(properties);
  }

  /** Gives one page of the namespaces directly under a namespace. */
  async listNamespaces(
    namespacePath: Path = [],
    options?: types.ListNamespacesOptions,
  ): Promise<types.ListNamespacesResponse> {
    const names = await this.#call(namespacePath, (catalog) => catalog.listNamespaces(namespacePath));
    const [namespaces, more] = pageOf(names, options);
    return { namespaces, ...more };
  }

  /** Creates a namespace, which holds tables as a folder holds files. */
  async createNamespace(
    namespacePath: Path,
    options: types.CreateNamespaceOptions = {},
  ): Promise<types.CreateNamespaceResponse> {
    if (!this.database.settings.hasNamespaces) throw invalid('Namespaces need manifest_enabled, which is false');
    const { properties } = options;
    const mode = requireOneOf('mode', options.mode ?? 'create', ['create', 'exist_ok', 'overwrite']);
    await this.#call(namespacePath, async (catalog) => {
      if (mode === 'overwrite') await catalog.dropNamespace(namespacePath, { ifExists: true });
      await catalog.createNamespace(namespacePath, { properties, ifNotExists: mode === 'exist_ok' });
    });
    return withProperties(properties);
  }

  /** Removes a namespace. By default it must be empty. */
  async dropNamespace(
    namespacePath: Path,
    options: types.DropNamespaceOptions = {},
  ): Promise<types.DropNamespaceResponse> {
    const ifExists = requireOneOf('mode', options.mode ?? 'fail', ['fail', 'skip']) === 'skip';
    const cascade = requireOneOf('behavior', options.behavior ?? 'restrict', ['restrict', 'cascade']) === 'cascade';
    await this.#call(namespacePath, (catalog) => catalog.dropNamespace(namespacePath, { ifExists, cascade }));
    return {};
  }

  async #call<T>(id: Path, call: (catalog: Catalog) => Promise<T>): Promise<T> {
    return call((await this.database.origin()).catalog).catch(inSdkWords(id));
  }
}

function pathAndOptions<Options>(
  first: Path | Options | undefined,
  second: Options | undefined,
): [Path, Options | undefined] {
  return Array.isArray(first) ? [first, second ?? undefined] : [[], first ?? second ?? undefined];
}

function pageOf(
  names: string[],
  { pageToken, limit }: types.ListTablesOptions = {},
): [string[], { pageToken?: string }] {
  const rest = pageToken ? names.filter((name) => name > pageToken) : names;
  const page = rest.slice(0, requireCount('limit', limit ?? rest.length));
  return [page, page.length > 0 && page.length < rest.length ? { pageToken: page.at(-1) } : {}];
}

function withProperties(properties: Readonly<Record<string, string>> = {}): types.DescribeNamespaceResponse {
  return Object.keys(properties).length > 0 ? { properties: { ...properties } } : {};
}
