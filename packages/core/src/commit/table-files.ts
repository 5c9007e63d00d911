import { ByteCache } from '../cache/byte-cache.js';
import type { CatalogCaches } from '../cache/catalog-caches.js';
import { corrupt, inContext, PennonError } from '../errors.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import type { WorkShare } from '../exec/work-share.js';
import { yielderFor } from '../exec/yielding.js';
import type { DataFileReader, FileSource } from '../file/data-file.js';
import { openDataFile } from '../file/open.js';
import { fileSource } from '../file/source.js';
import type { BasePath, DataFileMessage } from '../generated/manifest.js';
import { joinPath, type ObjectStore, type StorePath } from '../store/object-store.js';
import type { Resolve } from '../store/table-resolver.js';
import { uriOfBase } from './base-paths.js';
import type { Snapshot } from './snapshot.js';

export const DATA_FOLDER = 'data';
export const DELETIONS_FOLDER = '_deletions';
export const INDICES_FOLDER = '_indices';
export const TRANSACTIONS_FOLDER = '_transactions';
/** Pennon's own: where a recovery puts the manifests that cannot be read. */
export const DAMAGED_FOLDER = '_damaged';
const SCRATCH_CACHE_BYTES = 16 << 20;

/** Enough of a location to name it. */
export interface NamedFile {
  readonly store: Pick<ObjectStore, 'uriOf'>;
  readonly path: string;
}

export interface OpenedFile {
  readonly location: StorePath;
  readonly source: FileSource;
  readonly reader: DataFileReader;
}

/** Finds the files that a table's manifests name, under its root or under one of its base paths. */
export class TableFiles {
  readonly root: StorePath;
  /** The catalog's metadata cache. */
  readonly cache: ByteCache;
  readonly indexCache: ByteCache;
  /** Resolves a URI with this table's rights. */
  readonly resolve: Resolve;
  /** The catalog's share of the machine, for work on these files. */
  readonly work: WorkShare;
  readonly #places = new WeakMap<DataFileMessage, { readonly location: StorePath; readonly key: string }>();

  constructor(root: StorePath, caches: Pick<CatalogCaches, 'metadata' | 'index'>, resolve: Resolve, work: WorkShare) {
    this.root = root;
    this.cache = caches.metadata;
    this.indexCache = caches.index;
    this.resolve = resolve;
    this.work = work;
  }

  /** The same files, apart from the catalog's caches. */
  uncached(): TableFiles {
    const cache = new ByteCache(SCRATCH_CACHE_BYTES);
    return new TableFiles(this.root, { metadata: cache, index: cache }, this.resolve, this.work);
  }

  at(folder: string, name: string): StorePath {
    return below(this.root, folder, name);
  }

  /** A base that is not a table's root holds its files directly, with no `folder`. */
  async locate(snapshot: Snapshot, baseId: number | undefined, folder: string, name: string): Promise<StorePath> {
    if (baseId === undefined) return this.at(folder, name);
    const base = baseOf(snapshot, baseId);
    return below(
      await this.resolve(uriOfBase(this.root, snapshot, base), baseId),
      base.isTableRoot ? folder : '',
      name,
    );
  }

  /** A file that was opened through this object before, if its reader is still in the cache. */
  peek(file: DataFileMessage): OpenedFile | undefined {
    const place = this.#places.get(file);
    const reader = place && this.cache.peek<DataFileReader>(place.key);
    return reader && { location: place.location, source: fileSource(place.location, this.cache, this.work), reader };
  }

  async open(snapshot: Snapshot, file: DataFileMessage): Promise<OpenedFile> {
    const location = await this.locate(snapshot, file.baseId, DATA_FOLDER, file.path);
    const source = fileSource(location, this.cache, this.work);
    // A legacy reader depends on the list of fields, which a later version may change.
    const key = `${uriOf(location)}#reader${file.majorVersion === 0 ? `:${file.fieldIds}` : ''}`;
    // Another version may give the same file another base path.
    if (file.baseId === undefined) this.#places.set(file, { location, key });
    const load = async (): Promise<DataFileReader> =>
      openDataFile(source, file.size || (await sizeOf(location)), file.fieldIds);
    try {
      return { location, source, reader: await this.cache.load(key, load, (reader) => reader.retainedBytes) };
    } catch (error) {
      throw inFile(location, error);
    }
  }
}

export function baseOf({ manifest }: Snapshot, baseId: number): BasePath {
  const base = manifest.basePaths.find(({ id }) => id === baseId);
  if (base === undefined) throw corrupt(`The manifest names base path ${baseId}, but does not define it`);
  return base;
}

/** `name` comes from a file, so it is not trusted to stay inside. */
export function below({ store, path }: StorePath, folder: string, name: string): StorePath {
  if (/(^|[/\\])\.{0,2}([/\\]|$)/.test(name)) throw corrupt(`The file name '${name}' leads out of the table`);
  return { store, path: joinPath(path, folder, name) };
}

export function uriOf({ store, path }: NamedFile): string {
  return store.uriOf(path);
}

export async function sizeOf(location: StorePath): Promise<number> {
  const info = await location.store.head(location.path);
  if (info === undefined) throw new PennonError('ObjectNotFound', `${uriOf(location)} does not exist`);
  return info.size;
}

/** Names the file in an error from reading it. A decoder that trips over its input has met damage. */
export function inFile(location: NamedFile, error: unknown): PennonError {
  return inContext(`Cannot read ${uriOf(location)}`, error, 'CorruptData');
}

/** Removes files that nothing refers to. It never fails: what is left is only waste, for a vacuum to collect. */
export async function discard(locations: readonly StorePath[]): Promise<void> {
  await mapInSteps(locations, yielderFor(), ({ store, path }) => store.delete([path]).catch(() => {}));
}
