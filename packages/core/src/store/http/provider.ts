import { invalidInput, parseUri, type StoreAddress, type StoreProvider } from '../kit.js';
import { HTTP_SETTINGS } from './settings.js';

function locate(uri: string): StoreAddress {
  // The URL is not quoted, since a query is often a secret.
  if (/[?#]/.test(uri))
    throw invalidInput("A table's URL can have no ? or # part. In a name, write them as %3F and %23");
  const { authority, path } = parseUri(uri, 'a host');
  const origin = uri.slice(0, uri.indexOf('://') + 3) + authority;
  if (!URL.canParse(origin)) throw invalidInput(`${origin} names no host`);
  return { authority: new URL(origin).host, path };
}

function providerOf(scheme: string): StoreProvider<typeof HTTP_SETTINGS> {
  return {
    name: scheme,
    schemes: [scheme],
    settings: HTTP_SETTINGS,
    locate,
    open: async (context) => (await import('./http-store.js')).openHttpStore(context),
  };
}

/** They are two, so that allowing a location with `https://` does not allow it with `http://`. */
export const HTTP_PROVIDERS: readonly StoreProvider[] = [providerOf('https'), providerOf('http')];
