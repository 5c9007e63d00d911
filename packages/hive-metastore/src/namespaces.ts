import { randomUUID } from 'node:crypto';
import {
  type CreateCall,
  formatId,
  invalidInput,
  type NamespaceCall,
  namespaceAlreadyExists,
  namespaceNotEmpty,
  namespaceNotFound,
  type ObjectId,
  type TextProperties,
  tolerating,
} from '@pennon/core/adapter';
import * as api from './api.js';
import { type Backend, explained } from './backend.js';
import { DEFAULT_CATALOG, DEFAULT_DATABASE, folderSteps, qualified } from './names.js';
import {
  CATALOG_LOCATION,
  catalogProperties,
  DATABASE_LOCATION,
  databaseProperties,
  newCatalog,
  newDatabase,
} from './objects.js';
import { isRefusal } from './refusal.js';

/** Hive's catalogs and databases. */
export class Namespaces {
  constructor(private readonly backend: Backend) {}

  async children(id: ObjectId, call: NamespaceCall): Promise<readonly string[]> {
    const { lookups, names } = this.backend;
    if (id.length === 0)
      return names.depth === 2 ? lookups.catalogNames(call) : lookups.databaseNames(names.onlyCatalog, call);
    await this.properties(id, call);
    return this.isCatalog(id) ? lookups.databaseNames(names.fold(id)[0], call) : [];
  }

  async properties(id: ObjectId, call: NamespaceCall): Promise<TextProperties> {
    if (id.length === 0) return {};
    if (this.isCatalog(id)) return catalogProperties(await this.catalog(id, call));
    return databaseProperties(await this.database(id, call));
  }

  async database(id: ObjectId, call: NamespaceCall): Promise<api.HiveDatabase> {
    const { lookups, names } = this.backend;
    const database = id.length > names.depth ? undefined : await lookups.database(names.database(id), call);
    if (database === undefined) throw namespaceNotFound(id);
    return database;
  }

  async create(id: ObjectId, call: CreateCall): Promise<void> {
    const check = async (): Promise<void> => {
      if (await tolerating(['NamespaceNotFound'], this.properties(id, call))) throw namespaceAlreadyExists(id);
      await this.properties(id.slice(0, -1), call);
    };
    const send = this.isCatalog(id) ? await this.catalogCreation(id, call) : await this.databaseCreation(id, call);
    await check();
    this.backend.names.checkNew(id);
    await explained(send(), check);
  }

  async drop(id: ObjectId, call: NamespaceCall): Promise<void> {
    const { client, names } = this.backend;
    const path = (names.depth === 1 ? [names.onlyCatalog ?? DEFAULT_CATALOG] : []).concat(names.fold(id));
    if (path.every((name, level) => name === [DEFAULT_CATALOG, DEFAULT_DATABASE][level])) {
      throw invalidInput(`Hive does not let ${formatId(id)} be dropped`);
    }
    if (this.isCatalog(id)) return this.dropCatalog(id, call);
    await this.database(id, call);
    const request = { name: qualified(names.database(id)), deleteData: false, cascade: false };
    const dropping = client.call(api.dropDatabase, request, call).catch((error: unknown) => {
      throw isRefusal(error, 'InvalidOperation') ? namespaceNotEmpty(id) : error;
    });
    await explained(dropping, () => this.database(id, call));
  }

  isCatalog(id: ObjectId): boolean {
    return id.length === 1 && this.backend.names.depth === 2;
  }

  private async catalog(id: ObjectId, call: NamespaceCall): Promise<api.HiveCatalog> {
    const catalog = await this.backend.lookups.catalog(this.backend.names.fold(id)[0], call);
    if (catalog === undefined) throw namespaceNotFound(id);
    return catalog;
  }

  private async catalogCreation(id: ObjectId, call: CreateCall): Promise<() => Promise<void>> {
    const { client, names, warehouse } = this.backend;
    const [name] = names.fold(id);
    const location = await warehouse.namespaceFolder([name], call.properties?.[CATALOG_LOCATION]);
    const catalog = newCatalog(name, location, call.properties ?? {});
    return () => client.call(api.createCatalog, { request: { catalog } }, call);
  }

  private async databaseCreation(id: ObjectId, call: CreateCall): Promise<() => Promise<void>> {
    const { client, names, warehouse, user } = this.backend;
    const name = names.database(id);
    const location = await warehouse.namespaceFolder(folderSteps(name), call.properties?.[DATABASE_LOCATION]);
    const database = newDatabase(name, location, user, call.properties ?? {});
    return () => client.call(api.createDatabase, { database }, call);
  }

  /**
   * Hive deletes the whole folder of a catalog that is dropped, and of its `default` database, with any deregistered
   * tables in them. So that database goes first, and the catalog is pointed at a folder that holds nothing.
   */
  private async dropCatalog(id: ObjectId, call: NamespaceCall): Promise<void> {
    const { client, lookups } = this.backend;
    const catalog = await this.catalog(id, call);
    const { name, location } = catalog;
    const databases = await lookups.databaseNames(name, call);
    if (databases.some((database) => database !== DEFAULT_DATABASE)) throw namespaceNotEmpty(id);
    if (databases.length > 0) await tolerating(['NamespaceNotFound'], this.drop([name, DEFAULT_DATABASE], call));
    const alter = (to: api.HiveCatalog, how: NamespaceCall): Promise<void> =>
      explained(client.call(api.alterCatalog, { request: { name, catalog: to } }, how), () => this.catalog(id, how));
    await alter({ ...catalog, location: `${location}/.dropped-${randomUUID()}` }, call);
    try {
      await client.call(api.dropCatalog, { request: { name } }, call);
    } catch (error) {
      // A drop that is still on its way must not find the real folder.
      if (!isRefusal(error)) throw error;
      await alter(catalog, {});
      throw isRefusal(error, 'InvalidOperation') ? namespaceNotEmpty(id) : error;
    }
  }
}
