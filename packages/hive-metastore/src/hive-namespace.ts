import {
  type CreateCall,
  formatId,
  isLanceEntry,
  type Namespace,
  type NamespaceCall,
  type NamespaceDescription,
  type ObjectId,
  type Page,
  type PageRequest,
  PennonError,
  pageOf,
  type StagedTable,
  type TableEntry,
  tableAlreadyExists,
  tableNotFound,
  unsupported,
} from '@pennon/core/adapter';
import * as api from './api.js';
import { type Backend, explained } from './backend.js';
import { folderSteps, qualified } from './names.js';
import { Namespaces } from './namespaces.js';
import { newTable, withFilesPinned } from './objects.js';

/** Or the metastore would list every file of the table to count them. */
const WITHOUT_STATISTICS = { properties: { DO_NOT_UPDATE_STATS: 'true' } };

/** A Hive metastore as a Lance namespace. The metastore is never asked to move or delete a file. */
export class HiveNamespace implements Namespace {
  readonly #backend: Backend;
  readonly #namespaces: Namespaces;

  constructor(backend: Backend) {
    this.#backend = backend;
    this.#namespaces = new Namespaces(backend);
  }

  async listNamespaces(id: ObjectId, request: PageRequest): Promise<Page> {
    return pageOf(await this.#namespaces.children(id, request), request);
  }

  async describeNamespace(id: ObjectId, call: NamespaceCall): Promise<NamespaceDescription> {
    return { properties: await this.#namespaces.properties(id, call) };
  }

  createNamespace(id: ObjectId, call: CreateCall): Promise<void> {
    return this.#namespaces.create(id, call);
  }

  dropNamespace(id: ObjectId, call: NamespaceCall): Promise<void> {
    return this.#namespaces.drop(id, call);
  }

  async listTables(id: ObjectId, request: PageRequest): Promise<Page> {
    const { lookups, names } = this.#backend;
    await this.#namespaces.properties(id, request);
    if (id.length < names.depth) return { names: [] };
    const database = names.database(id);
    const page = pageOf(await lookups.tableNames(database, request), request);
    const lance: string[] = [];
    for await (const table of lookups.tables(database, page.names, request)) {
      if (isLanceEntry(table.parameters)) lance.push(table.name);
    }
    return { names: lance.sort(), pageToken: page.pageToken };
  }

  async describeTable(id: ObjectId, call: NamespaceCall): Promise<TableEntry> {
    const { storage, parameters } = await this.#lanceTable(id, call);
    if (storage?.location) return { location: storage.location, properties: parameters };
    throw new PennonError('InvalidTableState', `The metastore has no location for the table ${formatId(id)}`);
  }

  async stageTable(id: ObjectId, call: NamespaceCall): Promise<StagedTable> {
    const location = await this.#newLocation(id, call);
    return { location, publish: (publishCall) => this.#addTable(id, location, publishCall) };
  }

  async declareTable(id: ObjectId, call: CreateCall): Promise<TableEntry> {
    const location = await this.#newLocation(id, call);
    await this.#addTable(id, location, call);
    return { location, properties: call.properties };
  }

  async registerTable(id: ObjectId, location: string, call: CreateCall): Promise<void> {
    await this.#checkFree(id, call);
    await this.#addTable(id, await this.#backend.warehouse.existingTable(location), call);
  }

  async renameTable(id: ObjectId, newId: ObjectId, call: NamespaceCall): Promise<void> {
    const { client, names } = this.#backend;
    const [from, to] = [names.table(id), names.table(newId)];
    const check = async (): Promise<api.HiveTable> => {
      const found = await this.#lanceTable(id, call);
      await this.#checkFree(newId, call);
      return found;
    };
    const alter = (table: api.HiveTable): Promise<void> => {
      const request = { database: qualified(from), name: from.table, table, context: WITHOUT_STATISTICS };
      return explained(client.call(api.alterTable, request, call), check);
    };
    const table = await check();
    if (from.catalog !== to.catalog) {
      throw unsupported('Hive cannot move a table to another catalog. Deregister it, and register its location there');
    }
    // Hive goes by the entry as it was before the rename, so this is a step of its own.
    const pinned = withFilesPinned(table);
    if (pinned !== table) await alter(pinned);
    await alter({ ...pinned, database: to.database, name: to.table });
  }

  async deregisterTable(id: ObjectId, call: NamespaceCall): Promise<void> {
    await this.#removeTable(id, call);
  }

  async dropTable(id: ObjectId, call: NamespaceCall): Promise<void> {
    const { folders, lookups, names } = this.#backend;
    const { name } = await this.#lanceTable(id, call);
    const database = names.database(names.complete(id).slice(0, -1));
    const others = (await lookups.tableNames(database, call)).filter((other) => other !== name);
    const taken: (string | undefined)[] = [];
    for await (const { storage } of lookups.tables(database, others, call)) taken.push(storage?.location);
    const location = (await this.#removeTable(id, call)).storage?.location;
    if (location && !(await folders.isAmong(location, taken))) await folders.purge(location);
  }

  async insertIntoTable(id: ObjectId, rows: Uint8Array, call: NamespaceCall): Promise<void> {
    const { location } = await this.describeTable(id, call);
    await this.#backend.folders.insert(id, location, rows, call);
  }

  async close(): Promise<void> {
    this.#backend.client.close();
  }

  async #lanceTable(id: ObjectId, call: NamespaceCall): Promise<api.HiveTable> {
    const table = await this.#backend.lookups.table(this.#backend.names.table(id), call);
    if (table === undefined || !isLanceEntry(table.parameters)) throw tableNotFound(id);
    return table;
  }

  /** Throws unless a new table can be called `id`. Gives its database. */
  async #checkFree(id: ObjectId, call: NamespaceCall): Promise<api.HiveDatabase> {
    const { lookups, names } = this.#backend;
    const name = names.table(id);
    names.checkNew(names.complete(id));
    if (await lookups.table(name, call)) throw tableAlreadyExists(id);
    return this.#namespaces.database(names.complete(id).slice(0, -1), call);
  }

  async #newLocation(id: ObjectId, call: NamespaceCall): Promise<string> {
    const { location } = await this.#checkFree(id, call);
    const name = this.#backend.names.table(id);
    return this.#backend.warehouse.tableFolder(folderSteps(name), location, name.table);
  }

  #addTable(id: ObjectId, location: string, call: CreateCall): Promise<void> {
    const { client, names, user } = this.#backend;
    const table = newTable(names.table(id), location, user, call.properties);
    return explained(client.call(api.createTable, { table }, call), () => this.#checkFree(id, call));
  }

  async #removeTable(id: ObjectId, call: NamespaceCall): Promise<api.HiveTable> {
    const { client, names } = this.#backend;
    const table = await this.#lanceTable(id, call);
    const request = { database: qualified(names.table(id)), name: table.name, deleteData: false };
    await explained(client.call(api.dropTable, request, call), () => this.#lanceTable(id, call));
    return table;
  }
}
