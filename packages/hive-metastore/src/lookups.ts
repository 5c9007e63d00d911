import { type NamespaceCall, unsupported } from '@pennon/core/adapter';
import * as api from './api.js';
import type { MetastoreClient } from './client.js';
import { type DatabaseName, qualified, type TableName } from './names.js';
import { isRefusal } from './refusal.js';

/** Well under the 1,000 members that some databases allow in the metastore's `IN` list. */
const TABLES_A_CALL = 100;

/** Unless a client claims to know insert-only tables, Hive 3 refuses to describe one, or any batch that has one. */
const CAPABILITIES = { values: [2] };

/** Reads the metastore, whatever its version. An object that is truly absent is undefined. */
export class Lookups {
  private hasCatalogs = false;
  private prefersOldCalls = false;

  constructor(private readonly client: MetastoreClient) {}

  async catalogNames(call: NamespaceCall): Promise<readonly string[]> {
    try {
      const { names } = await this.client.call(api.getCatalogs, {}, call);
      this.hasCatalogs = true;
      return names;
    } catch (error) {
      if (!isRefusal(error, 'UnknownMethod')) throw error;
      throw unsupported(
        'This metastore is older than Hive 3, and has no catalogs. Use impl=hive2, with no metastore.catalog.default',
      );
    }
  }

  /** Hive 2 skips the fields that name a catalog, and would give every catalog the same tables. */
  async checkCatalogs(catalog: string | undefined, call: NamespaceCall): Promise<void> {
    if (catalog !== undefined && !this.hasCatalogs) await this.catalogNames(call);
  }

  async catalog(name: string, call: NamespaceCall): Promise<api.HiveCatalog | undefined> {
    await this.checkCatalogs(name, call);
    return (await orAbsent(this.client.call(api.getCatalog, { request: { name } }, call)))?.catalog;
  }

  async databaseNames(catalog: string | undefined, call: NamespaceCall): Promise<readonly string[]> {
    await this.checkCatalogs(catalog, call);
    return this.client.call(api.getDatabases, { pattern: qualified({ catalog, database: '*' }) }, call);
  }

  async database(name: DatabaseName, call: NamespaceCall): Promise<api.HiveDatabase | undefined> {
    await this.checkCatalogs(name.catalog, call);
    const get = (): Promise<api.HiveDatabase> => this.client.call(api.getDatabase, { name: qualified(name) }, call);
    const found = await orAbsent(get());
    if (found !== undefined) return found;
    // The metastore also says "no such object" when its own database failed. A listing does not hide that.
    return (await this.databaseNames(name.catalog, call)).includes(name.database) ? get() : undefined;
  }

  /** Of every format. Empty for a database that does not exist. */
  tableNames(name: DatabaseName, call: NamespaceCall): Promise<readonly string[]> {
    return this.client.call(api.getAllTables, { database: qualified(name) }, call);
  }

  async table(table: TableName, call: NamespaceCall): Promise<api.HiveTable | undefined> {
    await this.checkCatalogs(table.catalog, call);
    const request = { catalog: table.catalog, database: table.database, name: table.table, capabilities: CAPABILITIES };
    return orAbsent(
      this.eitherCall(
        async () => (await this.client.call(api.getTableByRequest, { request }, call)).table,
        () => this.client.call(api.getTable, { database: qualified(table), name: table.table }, call),
      ),
    );
  }

  /** Those of `allNames` that exist. */
  async *tables(where: DatabaseName, allNames: readonly string[], call: NamespaceCall): AsyncIterable<api.HiveTable> {
    for (let at = 0; at < allNames.length; at += TABLES_A_CALL) {
      const names = allNames.slice(at, at + TABLES_A_CALL);
      const request = { ...where, names, capabilities: CAPABILITIES };
      yield* await this.eitherCall(
        async () => (await this.client.call(api.getTablesByRequest, { request }, call)).tables,
        () => this.client.call(api.getTables, { database: qualified(where), names }, call),
      );
    }
  }

  /** Tries the one that worked last. The metastores behind one catalog may differ during an upgrade. */
  private async eitherCall<T>(newCall: () => Promise<T>, oldCall: () => Promise<T>): Promise<T> {
    const oldFirst = this.prefersOldCalls;
    try {
      return await (oldFirst ? oldCall() : newCall());
    } catch (error) {
      if (!isRefusal(error, 'UnknownMethod')) throw error;
      this.prefersOldCalls = !oldFirst;
      return oldFirst ? newCall() : oldCall();
    }
  }
}

async function orAbsent<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (isRefusal(error, 'NoSuchObject')) return undefined;
    throw error;
  }
}
