import { realpath } from 'node:fs/promises';
import { isAbsolute } from 'node:path';
import { type Catalog, isPennonError } from '@pennon/core';
import { joinPath, type StorePath } from '@pennon/core/adapter';
import { backendOf, defaultStores, type StorePool } from '@pennon/core/internal';
import { isHidden, SIGN_FOLDERS, tableAmong } from './kinds.js';

/** A file or a folder, with what messages call it. */
export interface Spot extends StorePath {
  readonly name: string;
}

export interface Entry {
  /** Within the folder. That of a folder whose content is not listed ends in a slash. */
  readonly path: string;
  /** Where the listing tells it. */
  readonly size?: number;
}

let withoutCatalog: StorePool | undefined;

export function storesOf(catalog: Catalog | undefined): StorePool {
  if (catalog) return backendOf(catalog).environment.stores;
  withoutCatalog ??= defaultStores();
  return withoutCatalog;
}

export function isUri(location: string): boolean {
  return /^(?:[a-z][a-z\d+.-]+:\/\/|file:\/)/i.test(location);
}

/** Obeys `allowed_locations`, also where `..` follows a link. */
export async function spotAt(stores: StorePool, location: string): Promise<Spot> {
  if (!isUri(location) && location !== '') stores.checkFile(location);
  const { store, path } = await stores.resolve(location);
  return { store, path, name: isUri(location) ? store.uriOf(path) : location };
}

export function spotIn({ store, path, name }: Spot, within: string): Spot {
  const inner = joinPath(path, within);
  if (isUri(name)) return { store, path: inner, name: store.uriOf(inner) };
  return { store, path: inner, name: name === '.' ? within : `${name.replace(/[/\\]$/, '')}/${within}` };
}

export function isLocal({ store, path }: StorePath): boolean {
  return isAbsolute(store.uriOf(path));
}

/** All that is under a folder. On a disk, links to folders are followed, but not in a circle, and hidden folders are not entered. */
export async function* entriesOf(folder: StorePath, signal: AbortSignal | undefined): AsyncGenerator<Entry> {
  if (isLocal(folder)) return yield* localEntries(folder, '', [], signal);
  for await (const { path, size } of folder.store.list(folder.path, { signal })) {
    const within = folder.path === '' ? path : path.slice(folder.path.length + 1);
    if (within !== '') yield { path: within, size };
  }
}

async function* localEntries(
  root: StorePath,
  prefix: string,
  above: readonly string[],
  signal: AbortSignal | undefined,
): AsyncGenerator<Entry> {
  const path = joinPath(root.path, prefix.slice(0, -1));
  const { files, folders } = await root.store.listFolder(path, { signal });
  for (const name of files) yield { path: prefix + name };
  if (folders.length === 0) return;
  const here = root.store.uriOf(path);
  const trail = [...above, await realpath(here)];
  for (const name of folders) {
    const inner = `${prefix}${name}/`;
    if (isHidden(`${name}/`) || trail.includes(await realpath(`${here}/${name}`))) yield { path: inner };
    else yield* localEntries(root, inner, trail, signal);
  }
}

/** Finds the table that a folder is, or is a part of. It asks about each folder once. */
export class TableFinder {
  readonly #known = new Map<string, Promise<ReturnType<typeof tableAmong>>>();

  constructor(
    private readonly stores: StorePool,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Looks as far up as the folders are named like those within a table. */
  async around({ store, path }: StorePath): Promise<ReturnType<typeof tableAmong>> {
    const uri = store.uriOf(path);
    const known = this.#known.get(uri) ?? this.#at({ store, path });
    this.#known.set(uri, known);
    const isInner = /(?:^|\/)(?:[^/]*=[^/]*|data|bucket-\d+|_\w+|[\w]{2}|\d+)$/.test(path);
    return (await known) ?? (isInner ? this.around(parentOf({ store, path })) : undefined);
  }

  async #at({ store, path }: StorePath): Promise<ReturnType<typeof tableAmong>> {
    const uri = store.uriOf(path);
    try {
      this.stores.allowed?.check(uri);
      const found = await Promise.all(
        SIGN_FOLDERS.map(async (folder) => {
          const { files, folders } = await store.listFolder(joinPath(path, folder), { signal: this.signal, limit: 20 });
          return [...files, ...folders].map((name) => tableAmong(uri, `${folder}/${name}`)).find(Boolean);
        }),
      );
      return found.find(Boolean);
    } catch (error) {
      // The right to read some files need not come with the right to look around them.
      if (isPennonError(error, 'PermissionDenied', 'Unsupported')) return undefined;
      throw error;
    }
  }
}

export function parentOf({ store, path }: StorePath): StorePath {
  return { store, path: path.slice(0, Math.max(0, path.lastIndexOf('/'))) };
}
