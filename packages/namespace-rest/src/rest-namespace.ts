import {
  type CreateCall,
  isPennonError,
  type Namespace,
  type NamespaceCall,
  type NamespaceDescription,
  namespaceAlreadyExists,
  type ObjectId,
  type Page,
  type PageRequest,
  type TableEntry,
  tableAlreadyExists,
  tolerating,
} from '@pennon/core/adapter';
import type { RestClient } from './client.js';
import { joinId } from './encode-request.js';
import { notLanceAnswer, ServerFault, UnknownRoute } from './failures.js';
import type { ResponseOf } from './models.js';
import { RestVersions } from './rest-versions.js';

/** The server keeps the names and chooses the locations. Rows are read and written in the store itself. */
export class RestNamespace implements Namespace {
  singleLevel = false;

  constructor(
    private readonly client: RestClient,
    private readonly delimiter: string,
  ) {}

  /** A server is flat if it has no such call, or fails in it, and yet lists tables. An outage or a refusal says nothing. */
  async detectSingleLevel(parent: ObjectId, warn: (message: string) => void): Promise<void> {
    try {
      await tolerating(['NamespaceNotFound'], this.client.call('listNamespaces', { id: parent, limit: 1 }));
    } catch (error) {
      const isFault: boolean = error instanceof ServerFault && !isPennonError(error, 'Unsupported');
      if (!(isFault || error instanceof UnknownRoute || isPennonError(error, 'Unsupported'))) throw error;
      // A wrong address has no such route either.
      await this.client.call('listTables', { id: parent, limit: 1 });
      this.singleLevel = true;
      if (isFault)
        warn(
          'The server failed to list namespaces, so the catalog is taken to be flat. Set single_level_ns to be sure',
        );
    }
  }

  async listNamespaces(id: ObjectId, request: PageRequest): Promise<Page> {
    const { pageToken, limit, signal } = request;
    const page = await this.client.call('listNamespaces', { id, page_token: pageToken, limit }, { signal });
    return this.pageOf(id, request, page.namespaces, page.page_token);
  }

  async describeNamespace(id: ObjectId, { signal }: NamespaceCall): Promise<NamespaceDescription> {
    const { properties = {} } = await this.client.call('describeNamespace', { id }, { signal });
    return { properties };
  }

  async createNamespace(id: ObjectId, { properties, signal }: CreateCall): Promise<void> {
    await this.client.call('createNamespace', { id, properties }, { signal }).catch(async (error: unknown) => {
      throw (await lostRace(error, () => this.describeNamespace(id, { signal }))) ? namespaceAlreadyExists(id) : error;
    });
  }

  async dropNamespace(id: ObjectId, { signal }: NamespaceCall): Promise<void> {
    await this.client.call('dropNamespace', { id }, { signal });
  }

  async listTables(id: ObjectId, request: PageRequest): Promise<Page> {
    const { pageToken, limit, signal } = request;
    const page = await this.client.call('listTables', { id, page_token: pageToken, limit }, { signal });
    return this.pageOf(id, request, page.tables, page.page_token);
  }

  async describeTable(id: ObjectId, { signal }: NamespaceCall): Promise<TableEntry> {
    const request = { id, load_detailed_metadata: false, vend_credentials: true };
    return this.entryOf(id, await this.client.call('describeTable', request, { signal }));
  }

  async declareTable(id: ObjectId, { properties, signal }: CreateCall): Promise<TableEntry> {
    const request = { id, properties, vend_credentials: true };
    return this.entryOf(id, await this.naming(id, this.client.call('declareTable', request, { signal })));
  }

  async registerTable(id: ObjectId, location: string, { properties, signal }: CreateCall): Promise<void> {
    await this.naming(id, this.client.call('registerTable', { id, location, properties }, { signal }));
  }

  async renameTable(id: ObjectId, newId: ObjectId, { signal }: NamespaceCall): Promise<void> {
    // The new id travels as JSON, but a name that no URL can carry would put the table out of reach.
    joinId(newId, this.delimiter);
    const request = { id, new_namespace_id: newId.slice(0, -1), new_table_name: newId[newId.length - 1] };
    await this.client.call('renameTable', request, { signal });
  }

  async deregisterTable(id: ObjectId, { signal }: NamespaceCall): Promise<void> {
    await this.client.call('deregisterTable', { id }, { signal });
  }

  async dropTable(id: ObjectId, { signal }: NamespaceCall): Promise<void> {
    await this.client.call('dropTable', { id }, { signal });
  }

  async insertIntoTable(id: ObjectId, rows: Uint8Array, { signal }: NamespaceCall): Promise<void> {
    await this.client.call('insertIntoTable', { id, data: rows, mode: 'append' }, { signal });
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private naming<T>(id: ObjectId, call: Promise<T>): Promise<T> {
    return call.catch(async (error: unknown) => {
      throw (await lostRace(error, () => this.client.call('tableExists', { id }))) ? tableAlreadyExists(id) : error;
    });
  }

  private async pageOf(id: ObjectId, request: PageRequest, names: unknown, pageToken?: string): Promise<Page> {
    if (!Array.isArray(names) || names.some((name) => typeof name !== 'string')) throw this.notLance('A list');
    // Lance's own server lists a missing namespace as empty.
    if (names.length === 0 && !pageToken && !request.pageToken && id.length > 0 && !this.singleLevel) {
      await tolerating(['Unsupported'], this.describeNamespace(id, request));
    }
    return { names, pageToken };
  }

  private entryOf(id: ObjectId, response: ResponseOf<'declareTable'>): TableEntry {
    const { location, properties, storage_options: vended = {}, managed_versioning: managed } = response;
    if (typeof location !== 'string' || location === '') throw this.notLance("A table's location");
    return {
      location,
      properties,
      storageOptions: Object.keys(vended).length > 0 ? vended : undefined,
      versions: managed === true ? new RestVersions(this.client, id) : undefined,
    };
  }

  private notLance(what: string): Error {
    return notLanceAnswer({ subject: `${what} at ${this.client.uri}` });
  }
}

/** Lance's own server tells the loser of racing creates only that there was a conflict. */
async function lostRace(error: unknown, lookUp: () => Promise<unknown>): Promise<boolean> {
  if (!isPennonError(error, 'ConcurrentModification')) return false;
  const [{ status }] = await Promise.allSettled([lookUp()]);
  return status === 'fulfilled';
}
