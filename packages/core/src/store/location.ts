import { unsupported } from '../errors.js';
import type { StoreProvider } from './provider.js';
import { BUILT_IN_STORES } from './providers.js';
import { checkPath } from './store-errors.js';
import { parseUri, type StoreAddress } from './uri.js';

export interface StoreLocation extends StoreAddress {
  /** The name of its provider. */
  readonly kind: string;
}

/** All that it takes to read a location. */
export type Locator = Pick<StoreProvider, 'name' | 'schemes' | 'locate'>;

/** Two letters at least, since `C:` is a drive. */
const SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;

/** In lower case. That of a local path is `file`. */
export function schemeOf(location: string): string {
  return SCHEME.exec(location)?.[1].toLowerCase() ?? 'file';
}

export function providerOf<P extends Locator>(location: string, providers: readonly P[]): P {
  const scheme = schemeOf(location);
  const provider = providers.find(({ schemes }) => schemes.includes(scheme));
  if (provider) return provider;
  const known = providers.flatMap(({ schemes }) => schemes.map((other) => `${other}://`));
  throw unsupported(
    `${scheme}:// is not supported. Use a local path, ${known.slice(0, -1).join(', ')} or ${known.at(-1)}`,
  );
}

export function locateIn(provider: Locator, location: string): StoreLocation {
  const { authority, path } = provider.locate ? provider.locate(location) : parseUri(location);
  // `allowed_locations` compares paths as text, so none may climb, whoever read it.
  return { kind: provider.name, authority, path: checkPath(path) };
}

export function parseLocation(location: string, providers: readonly Locator[] = BUILT_IN_STORES): StoreLocation {
  return locateIn(providerOf(location, providers), location);
}

/** Whether a task on another machine can reach `location`. It has neither this process's memory nor other schemes. */
export function isShared(location: string): boolean {
  const scheme = schemeOf(location);
  return scheme !== 'memory' && BUILT_IN_STORES.some(({ schemes }) => schemes.includes(scheme));
}
