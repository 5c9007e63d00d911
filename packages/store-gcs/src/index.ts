import { bucketStore, defineStore, escapePath, parseUri, type StoreProvider } from '@pennon/core/store';
import { GCS_SETTINGS } from './settings.js';

/** The store behind `gs://`. A catalog finds it by itself; list it in `stores` for a bundler. */
const store: StoreProvider = defineStore({
  name: 'gcs',
  schemes: ['gs'],
  settings: GCS_SETTINGS,
  takesVendedOptions: true,
  locate: (uri) => parseUri(uri, 'a bucket name', /^\w[\w.-]*$/),
  uriOf: ({ authority, path }) => (path === '' ? `gs://${authority}` : `gs://${authority}/${escapePath(path)}`),
  async open(context) {
    const { objectApi } = await import('./object-api.js');
    return bucketStore(context, objectApi(context));
  },
});

export default store;
