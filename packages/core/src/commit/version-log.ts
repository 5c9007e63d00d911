import type { ByteCache } from '../cache/byte-cache.js';
import { corrupt, inContext, isPennonError, messageOf, PennonError } from '../errors.js';
import { decodeMessage } from '../file/bytes.js';
import { TransactionMessage } from '../generated/transaction.js';
import type { StoreCall } from '../store/object-store.js';
import { HOW_TO_NAME_NEWEST, type ManifestDirectory, type ManifestEntry } from './manifest-directory.js';
import { decodeManifestInSteps } from './manifest-file.js';
import { withRowCounts } from './recount.js';
import type { Naming, Snapshot } from './snapshot.js';
import { type TableFiles, TRANSACTIONS_FOLDER } from './table-files.js';

/** Heap that a decoded fragment and a decoded field take beyond their stored bytes. */
const FRAGMENT_OVERHEAD = 700;
const FIELD_OVERHEAD = 1200;

/** A snapshot, and the manifest that it was read from. */
export interface Version {
  readonly entry: ManifestEntry;
  readonly snapshot: Snapshot;
}

type ManifestPlace = Pick<ManifestEntry, 'path' | 'version' | 'naming'>;

/** Opens the versions of one table, through its catalog's dataset cache. */
export class VersionLog {
  /** What messages call the table. */
  readonly name: string;
  readonly files: TableFiles;
  readonly manifests: ManifestDirectory;
  readonly #datasets: ByteCache;
  #lastNewest: { readonly entry: ManifestEntry; readonly steady: boolean } | undefined;
  /** Building and hashing a key anew is a good part of what finding a cached version costs. */
  #lastKey: { readonly path: string; readonly tag: string; readonly key: string } | undefined;

  constructor(name: string, files: TableFiles, manifests: ManifestDirectory, datasets: ByteCache) {
    this.name = name;
    this.files = files;
    this.manifests = manifests;
    this.#datasets = datasets;
  }

  async findLatest(call?: StoreCall): Promise<Version | undefined> {
    for (let gone: string | undefined; ; ) {
      const entry = await this.manifests.latest(call);
      if (entry === undefined) return undefined;
      this.#lastNewest = { entry, steady: (this.#lastNewest?.entry ?? entry).tag === entry.tag };
      try {
        return this.#cached(entry) ?? (await this.open(entry));
      } catch (error) {
        if (isPennonError(error, 'CorruptData') && entry.version > 1) throw damagedNewest(error, entry);
        if (!isPennonError(error, 'ObjectNotFound') || gone === entry.path) throw error;
        // A newer commit and a vacuum came between the two calls.
        gone = entry.path;
      }
    }
  }

  /** A guess that costs no request: the version last seen as the newest, unless the table was changing then. */
  likelyLatest(): Version | undefined {
    return this.#lastNewest?.steady ? this.#cached(this.#lastNewest.entry) : undefined;
  }

  /** That version, or else the newest, if a read may have it without asking the store. */
  recent(version?: number): Version | undefined {
    const entry = this.manifests.recent?.(version);
    return entry && this.#cached(entry);
  }

  async latest(call?: StoreCall): Promise<Version> {
    const latest = await this.findLatest(call);
    if (latest === undefined) throw this.#tableNotFound();
    return latest;
  }

  async find(version: number, call?: StoreCall): Promise<Version | undefined> {
    const key = `naming:${this.files.root.store.uriOf(this.files.root.path)}`;
    const guess = this.files.cache.peek<Naming>(key) ?? 'inverted';
    const entry = await this.manifests.find(version, guess, call);
    if (entry === undefined) return undefined;
    if (entry.naming !== guess) this.files.cache.set(key, entry.naming, 0);
    return this.open(entry).catch(absentIfNotFound);
  }

  async at(version: number, call?: StoreCall): Promise<Version> {
    const found = await this.find(version, call);
    if (found !== undefined) return found;
    const latest = await this.manifests.latest(call);
    if (latest === undefined) throw this.#tableNotFound();
    const reason = version < latest.version ? 'it has been vacuumed, and the' : 'the';
    const message = `Table '${this.name}' has no version ${version}: ${reason} newest is ${latest.version}`;
    throw new PennonError('TableVersionNotFound', message);
  }

  /** False once the version was vacuumed, or the table dropped, even if it was then made again. */
  async stillHas({ version, naming, tag }: ManifestEntry, call?: StoreCall): Promise<boolean> {
    return (await this.manifests.find(version, naming, call))?.tag === tag;
  }

  async open(entry: ManifestEntry): Promise<Version> {
    const load = (): Promise<Snapshot> => this.read(entry);
    const snapshot = await this.#datasets.load(this.#keyOf(entry), load, (loaded) => retainedBytes(loaded, entry));
    return { entry, snapshot };
  }

  /** Leaves the cache alone, for callers that go through every version once. */
  async read(entry: ManifestPlace): Promise<Snapshot> {
    return withRowCounts(this.files, await this.readAsStored(entry));
  }

  /** Reads no other file, though an old manifest lacks some counts. */
  async readAsStored({ path, version, naming }: ManifestPlace): Promise<Snapshot> {
    const { store } = this.files.root;
    const { bytes } = await store.get(path);
    let snapshot: Snapshot;
    try {
      snapshot = await decodeManifestInSteps(bytes, naming, this.files.work.yielder());
      if (snapshot.version !== version) throw corrupt(`It says that it is version ${snapshot.version}`);
    } catch (error) {
      throw inContext(`Cannot read ${store.uriOf(path)}`, error, 'CorruptData');
    }
    return snapshot;
  }

  /** Caches a version that this process has just committed, in place of the one that it follows. */
  remember({ entry, snapshot }: Version, replaced: Version | undefined): void {
    this.#datasets.set(this.#keyOf(entry), snapshot, retainedBytes(snapshot, entry));
    if (replaced !== undefined) this.#datasets.delete(this.#keyOf(replaced.entry));
  }

  /** `undefined` where the writer recorded none, or its file is gone. */
  async transactionOf({ transaction, manifest }: Snapshot): Promise<TransactionMessage | undefined> {
    let bytes = transaction;
    if (bytes === undefined && manifest.transactionFile !== '') {
      const { store, path } = this.files.at(TRANSACTIONS_FOLDER, manifest.transactionFile);
      bytes = (await store.get(path).catch(absentIfNotFound))?.bytes;
    }
    return bytes && decodeMessage(TransactionMessage, bytes, `The transaction of version ${manifest.version}`);
  }

  #cached(entry: ManifestEntry): Version | undefined {
    const snapshot = this.#datasets.peek<Snapshot>(this.#keyOf(entry));
    return snapshot && { entry, snapshot };
  }

  #keyOf({ path, tag }: ManifestEntry): string {
    if (this.#lastKey?.tag !== tag || this.#lastKey.path !== path)
      this.#lastKey = { path, tag, key: `${this.files.root.store.uriOf(path)}#${tag}` };
    return this.#lastKey.key;
  }

  #tableNotFound(): PennonError {
    const { store, path } = this.files.root;
    if (store.cannotList) {
      const doubt =
        'Either no table is there, or a vacuum took its first version, and finding the newest needs a listing';
      return new PennonError(
        'TableNotFound',
        `No version is found at ${store.uriOf(path)}. ${doubt}. ${HOW_TO_NAME_NEWEST}`,
      );
    }
    return new PennonError(
      'TableNotFound',
      `Table '${this.name}' does not exist: ${store.uriOf(path)} has no versions`,
    );
  }
}

export function absentIfNotFound(error: unknown): undefined {
  if (isPennonError(error, 'ObjectNotFound')) return undefined;
  throw error;
}

function retainedBytes({ fragments, manifest }: Snapshot, { size }: ManifestEntry): number {
  const perFragment = FRAGMENT_OVERHEAD + manifest.fields.length * 16;
  return 2048 + size + fragments.length * perFragment + manifest.fields.length * FIELD_OVERHEAD;
}

function damagedNewest(error: unknown, { version }: ManifestEntry): PennonError {
  const remedy = `Version ${version - 1} can still be opened by its number. To go on from there, recover the table`;
  return new PennonError('CorruptData', `${messageOf(error)}. ${remedy}`, { cause: error });
}
