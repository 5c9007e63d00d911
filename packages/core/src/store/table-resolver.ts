import type { StorePath, VendedStorage } from './object-store.js';
import type { StorePool } from './store-pool.js';

/** `baseId` says that `uri` is that base path of the table. */
export type Resolve = (uri: string, baseId?: number) => Promise<StorePath>;

/** Resolves URIs with one table's rights. A blob is known only by its URI, so it gets those of the base that holds it. */
export function tableResolver(stores: StorePool, vended: VendedStorage | undefined, rootUri: string): Resolve {
  const bases = new Map<string, number | undefined>();
  const baseHolding = (uri: string): number | undefined => {
    const holders = [...bases.keys()].filter((folder) => uri.startsWith(folder));
    return bases.get(holders.sort((a, b) => b.length - a.length)[0]);
  };
  return async (uri, baseId) => {
    const found = await stores.resolve(uri, vended, baseId ?? baseHolding(uri));
    if (baseId !== undefined || uri === rootUri) bases.set(found.store.uriOf(found.path).replace(/\/?$/, '/'), baseId);
    return found;
  };
}
