import type { WriteInput } from '../arrow/input.js';
import { isPennonError, unsupported } from '../errors.js';
import { observed } from '../handle/calls.js';
import { contextFor, type TableContext, type TableEnvironment } from '../handle/context.js';
import type { TableLocation } from '../handle/environment.js';
import type { OpenTableOptions } from '../handle/time-travel.js';
import { createTable, openTable } from '../table/open.js';
import { Table } from '../table/table.js';
import type { CreateTableOptions } from '../write/types.js';
import { createOrOpen } from './create-if-absent.js';
import { TableCreation } from './create-table.js';
import type { IdMapping } from './id-mapping.js';
import { formatId, type Identifier, parseIdentifier } from './identifier.js';
import { KnownTables } from './known-tables.js';
import { ManagedManifests } from './managed-manifests.js';
import type { CreateCall, Namespace, NamespaceCall, TableEntry, TextProperties } from './namespace.js';
import { TABLE_ABSENT, tableNotFound, tolerating } from './namespace-errors.js';
import { TableFolders } from './table-folders.js';

/** Joins a namespace's entries to the tables that they name. Its identifiers are the user's, before `parent`. */
export class CatalogBackend {
  readonly namespace: Namespace;
  readonly known: KnownTables;

  constructor(
    namespace: Namespace,
    readonly ids: IdMapping,
    readonly environment: TableEnvironment,
  ) {
    this.known = new KnownTables(environment);
    this.namespace = this.known.watch(namespace);
  }

  /** What lies beneath a table's name. It looks for no version, so the table may be only declared. */
  async contextOf(table: Identifier, call: NamespaceCall): Promise<TableContext> {
    return this.known.recent(table, this) ?? (await this.known.lookUp(table, this, call)).context;
  }

  /** For one call, which finds the version itself and throws `TableNotFound` if there is none. */
  async handleOn(table: Identifier, call: NamespaceCall): Promise<Table> {
    return new Table(await this.contextOf(table, call));
  }

  /** The same, with the name looked up now, whatever `read_consistency_interval` says. */
  async lookUp(table: Identifier, call: NamespaceCall): Promise<{ entry: TableEntry; table: Table }> {
    const { entry, context } = await this.known.lookUp(table, this, call);
    return { entry, table: new Table(context) };
  }

  async describeTable(table: Identifier, call: NamespaceCall): Promise<TableEntry> {
    return this.namespace.describeTable(this.ids.table(table), call).catch((error: unknown) => {
      throw isPennonError(error, ...TABLE_ABSENT) ? tableNotFound(parseIdentifier(table)) : error;
    });
  }

  /** `properties` are kept with the entry, whereas those among `options` are the table's own. */
  createTable(
    table: Identifier,
    input: WriteInput,
    options: CreateTableOptions,
    properties?: TextProperties,
  ): Promise<Table> {
    return observed(this.environment, 'createTable', undefined, () =>
      this.environment.calls.run(options, ({ signal }) =>
        createOrOpen(
          { ...options, signal },
          {
            create: (call, onWrite) => this.create(table, input, call, properties, onWrite),
            open: async () => this.open(table, await this.describeTable(table, { signal }), { signal }),
          },
        ),
      ),
    );
  }

  private create(
    table: Identifier,
    input: WriteInput,
    options: CreateTableOptions,
    properties: TextProperties | undefined,
    onWrite: () => void,
  ): Promise<Table> {
    return this.createWith(table, { signal: options.signal, ...(properties && { properties }) }, async (entry) => {
      if (entry.isLink && options.writeMode === 'overwrite') {
        throw unsupported(
          `${this.locate(table, entry).name} is a link, and replacing it would replace its target. Drop it first`,
        );
      }
      onWrite();
      return this.fill(table, entry, input, options);
    });
  }

  /** Names the table whose first version `write` commits. */
  createWith(table: Identifier, call: CreateCall, write: (entry: TableEntry) => Promise<Table>): Promise<Table> {
    const { environment } = this;
    const folders = new TableFolders(environment);
    const creation = new TableCreation(this.namespace, this.ids.table(table), {
      write,
      holdsTable: async (entry) => !!(await tolerating(['TableNotFound'], this.open(table, entry))),
      sameLocation: async (a, b) => a === b || (await folders.normalize(a)) === (await folders.normalize(b)),
      async deleteFolder(location) {
        const { store, path } = await environment.stores.resolve(location);
        await store.deleteFolder(path);
      },
    });
    return creation.run(call);
  }

  /** For an entry that has been looked up already. Whatever the catalog remembers, it asks the store. */
  open(table: Identifier, entry: TableEntry, options?: OpenTableOptions): Promise<Table> {
    return openTable(this.environment, this.locate(table, entry), options);
  }

  /** Makes the table of an entry that may be only declared. */
  fill(table: Identifier, entry: TableEntry, input: WriteInput, options: CreateTableOptions): Promise<Table> {
    return createTable(this.environment, this.locate(table, entry), input, options);
  }

  /** What lies beneath an entry's table, which need not have a version yet. */
  contextAt(table: Identifier, entry: TableEntry): Promise<TableContext> {
    return contextFor(this.environment, this.locate(table, entry));
  }

  locate(table: Identifier, { location, storageOptions, versions }: TableEntry): TableLocation {
    const { namespace } = this;
    const id = this.ids.table(table);
    const name = formatId(parseIdentifier(table));
    const insertIntoTable = namespace.insertIntoTable?.bind(namespace);
    return {
      uri: location,
      name,
      storage: storageOptions && {
        options: storageOptions,
        refresh: async () => (await namespace.describeTable(id, {})).storageOptions ?? {},
      },
      insert: insertIntoTable && ((rows, signal) => insertIntoTable(id, rows, { signal })),
      manifests: versions && ((root) => new ManagedManifests(name, root, versions)),
    };
  }
}
