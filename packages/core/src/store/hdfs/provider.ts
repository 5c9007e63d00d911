import { parseUri, type StoreProvider } from '../kit.js';
import { HDFS_SETTINGS } from './settings.js';

/** For each catalog, the cluster of its root, or else the first that it reached. */
const homes = new WeakMap<object, string>();

export const hdfsProvider: StoreProvider = {
  name: 'hdfs',
  schemes: ['hdfs'],
  settings: HDFS_SETTINGS,
  locate: (uri) => parseUri(uri, "the name node's host and port"),
  async open(context) {
    const { authority, catalog, network } = context;
    const home = homes.get(network) ?? /^hdfs:\/\/([^/]*)/i.exec(catalog.root ?? '')?.[1] ?? authority;
    homes.set(network, home);
    const { HdfsStore } = await import('./hdfs-store.js');
    return HdfsStore.open(context, home);
  },
};
