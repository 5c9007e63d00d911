// The stores that come in packages of their own, and are found by their scheme.
import { inContext, unsupported } from '../errors.js';
import { importModule } from '../platform/modules.js';
import type { StoreProvider } from './provider.js';
import { parseUri } from './uri.js';

/** Holds the place of a packaged store, and reads its locations for `allowed_locations`. */
interface StandIn extends StoreProvider {
  readonly packageName: string;
  /** What its `storage.` keys may begin with. */
  readonly keyPrefix: string;
  load(): Promise<StoreProvider | undefined>;
}

export const PACKAGED_STORES: readonly StandIn[] = [
  standIn('azure', ['az', 'abfss', 'abfs'], 'azure_'),
  standIn('gcs', ['gs'], 'google_'),
];

export function isStandIn(provider: StoreProvider): provider is StandIn {
  return PACKAGED_STORES.includes(provider as StandIn);
}

/** The provider itself, or the one that it stands in for. */
export async function installed(provider: StoreProvider): Promise<StoreProvider> {
  if (!isStandIn(provider)) return provider;
  const loaded = await provider.load();
  if (loaded) return loaded;
  const schemes = provider.schemes.map((scheme) => `${scheme}://`).join(', ');
  throw unsupported(`The store for ${schemes} is not installed. To install it: npm install ${provider.packageName}`);
}

function standIn(name: string, schemes: readonly string[], keyPrefix: string): StandIn {
  const packageName = `@pennon/store-${name}`;
  let found: StoreProvider | undefined;
  const provider: StandIn = {
    name,
    schemes,
    packageName,
    keyPrefix,
    settings: {},
    locate: (uri) => parseUri(uri, 'the name of a bucket or container', /^[\w$][\w.-]*(?:@[\w.-]+)?$/),
    open: async (context) => (await installed(provider)).open(context),
    async load() {
      try {
        found ??= ((await importModule(packageName)) as { default?: StoreProvider } | undefined)?.default;
        return found;
      } catch (error) {
        throw inContext(`The store ${packageName} could not be loaded`, error, 'Unsupported');
      }
    },
  };
  return provider;
}
