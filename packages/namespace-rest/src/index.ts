import { type Adapter, defineAdapter } from '@pennon/core/adapter';
import { RestClient } from './client.js';
import { RestNamespace } from './rest-namespace.js';
import { REST_SETTINGS } from './settings.js';

export { RestClient, type RestClientOptions } from './client.js';
export type { RequestOf, ResponseOf } from './models.js';

/** The adapter behind `impl: 'rest'`. Pass it as `impl` where a bundler must see the import. */
const adapter: Adapter<typeof REST_SETTINGS> = defineAdapter({
  name: 'rest',
  settings: REST_SETTINGS,
  hadoopKeys: [],
  async connect(settings, { parent, singleLevelNs, warn }) {
    const timeouts = { connectTimeout: `${settings.connectTimeout}ms`, readTimeout: `${settings.readTimeout}ms` };
    const namespace = new RestNamespace(new RestClient({ ...settings, ...timeouts }), settings.delimiter);
    try {
      if (singleLevelNs === undefined) await namespace.detectSingleLevel(parent, warn);
      else namespace.singleLevel = singleLevelNs;
      return namespace;
    } catch (error) {
      await namespace.close();
      throw error;
    }
  },
});

export default adapter;
