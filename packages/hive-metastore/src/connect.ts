import { type AdapterContext, type Namespace, type SettingValues, Warehouse } from '@pennon/core/adapter';
import { MetastoreClient } from './client.js';
import { clientConfigOf } from './config.js';
import { HiveNamespace } from './hive-namespace.js';
import { Lookups } from './lookups.js';
import { Names } from './names.js';
import type { HIVE_SETTINGS } from './settings.js';

/** Checks the settings. The first call opens the first connection. */
export async function connect(
  depth: 1 | 2,
  settings: SettingValues<typeof HIVE_SETTINGS>,
  { folders, hadoop }: AdapterContext,
): Promise<Namespace> {
  const config = await clientConfigOf(settings, hadoop);
  const client = new MetastoreClient(config);
  return new HiveNamespace({
    client,
    lookups: new Lookups(client),
    names: new Names(depth, config.defaultCatalog),
    warehouse: new Warehouse(settings.root, folders),
    folders,
    user: config.user,
  });
}
