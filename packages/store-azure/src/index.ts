import { bucketStore, defineStore, type StoreProvider } from '@pennon/core/store';
import { locate, uriOf } from './location.js';
import { AZURE_SETTINGS, REFUSED_KEYS } from './settings.js';

/** The store behind `az://` and `abfss://`. A catalog finds it by itself; list it in `stores` for a bundler. */
const store: StoreProvider = defineStore({
  name: 'azure',
  schemes: ['az', 'abfss', 'abfs'],
  settings: AZURE_SETTINGS,
  refusedKeys: REFUSED_KEYS,
  takesVendedOptions: true,
  locate,
  uriOf,
  async open(context) {
    const { blobApi } = await import('./blob-api.js');
    return bucketStore(context, blobApi(context));
  },
});

export default store;
