import { type CatalogProperties, openCatalog, type WriteOptions } from '@pennon/core';
import { invalid, requireOneOf } from '../common/errors.js';
import { snakeCase, withoutUndefined } from '../common/names.js';
import type { TableOrigin } from '../table/handle.js';
import type { Session } from './session.js';

export type StorageOptions = Record<string, string>;

export interface DatabaseSettings {
  readonly properties: CatalogProperties;
  /** Given where the root's tables are plain folders, as `connect` has them. */
  readonly folder?: string;
  readonly hasNamespaces: boolean;
  readonly storageOptions?: StorageOptions;
  readonly readConsistencyInterval?: number;
  readonly session?: Session;
}

/** What the SDK's storage options say of a new table. */
export interface NewTableSettings extends Pick<WriteOptions, 'fileFormatVersion' | 'enableStableRowIds'> {
  readonly hasPlainManifests: boolean;
}

/**
 * The catalogs behind one connection: one for each set of storage options. They are never closed, since tables outlive their
 * connection. A catalog lets go of idle files and sockets by itself.
 */
export class Database {
  readonly #origins = new Map<string, Promise<TableOrigin>>();

  constructor(readonly settings: DatabaseSettings) {
    const { readConsistencyInterval: seconds = 0 } = settings;
    if (!(seconds >= 0)) throw invalid(`readConsistencyInterval must be a non-negative number, not ${seconds}`);
  }

  get consistency(): string {
    const { readConsistencyInterval: seconds } = this.settings;
    if (seconds === undefined) return 'None';
    return `${seconds}s`;
  }

  origin(tableOptions?: StorageOptions): Promise<TableOrigin> {
    const all = Object.entries(this.#merged(tableOptions)).filter(([key]) => !key.startsWith('new_table_'));
    const key = JSON.stringify(all.sort());
    const origin = this.#origins.get(key) ?? this.#open(all.length > 0 ? Object.fromEntries(all) : undefined);
    this.#origins.set(key, origin);
    origin.catch(() => this.#origins.delete(key));
    return origin;
  }

  newTableSettings(tableOptions?: StorageOptions): NewTableSettings {
    const options = this.#merged(tableOptions);
    const flag = (key: string): boolean | undefined =>
      options[key] === undefined ? undefined : requireOneOf(key, String(options[key]), ['true', 'false']) === 'true';
    return {
      fileFormatVersion: options.new_table_data_storage_version?.toUpperCase() as WriteOptions['fileFormatVersion'],
      enableStableRowIds: flag('new_table_enable_stable_row_ids'),
      hasPlainManifests: flag('new_table_enable_v2_manifest_paths') === false,
    };
  }

  #merged(tableOptions: StorageOptions | undefined): StorageOptions {
    const pairs = [this.settings.storageOptions, tableOptions].flatMap((each) =>
      Object.entries(withoutUndefined(each ?? {})),
    );
    return Object.fromEntries(pairs.map(([key, value]) => [snakeCase(key).toLowerCase(), value]));
  }

  async #open(storageOptions: StorageOptions | undefined): Promise<TableOrigin> {
    const { properties, session, readConsistencyInterval = 'never' } = this.settings;
    const own = withoutUndefined({ ...session?.cacheSizes, readConsistencyInterval, storage: storageOptions });
    const catalog = await openCatalog({ ...properties, ...own });
    session?.watch(catalog);
    return { catalog, storageOptions, consistency: this.consistency };
  }
}
