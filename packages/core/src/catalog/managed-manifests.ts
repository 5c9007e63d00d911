import {
  type ManifestDirectory,
  type ManifestEntry,
  type ManifestName,
  manifestPath,
  parseManifestName,
  VERSIONS_FOLDER,
} from '../commit/manifest-directory.js';
import type { Naming } from '../commit/snapshot.js';
import { StoredManifests } from '../commit/stored-manifests.js';
import { discard } from '../commit/table-files.js';
import { isPennonError, PennonError } from '../errors.js';
import { decodeText, encodeText } from '../platform/bytes.js';
import { randomUUID } from '../platform/crypto.js';
import { joinPath, type StoreCall, type StorePath } from '../store/object-store.js';
import type { ManagedVersions, VersionRecord } from './namespace.js';
import { TABLE_ABSENT, tolerating } from './namespace-errors.js';

/** The table's folder, if any is given, then a manifest's name, and the suffix of one that was only staged. */
const RECORDED_PATH = new RegExp(`^(?:(.*)/)?${VERSIONS_FOLDER}/((\\d+\\.manifest)[\\w.-]*)$`, 's');

/**
 * The versions are those that the catalog has recorded. A commit stages its manifest in the store, and the catalog
 * decides the race. As in Lance, a table of which the catalog has no record yet is read from its folder.
 */
export class ManagedManifests implements ManifestDirectory {
  readonly remote = true;
  readonly #stored: StoredManifests;

  constructor(
    private readonly table: string,
    private readonly root: StorePath,
    private readonly versions: ManagedVersions,
  ) {
    this.#stored = new StoredManifests(root);
  }

  async latest(call: StoreCall = {}): Promise<ManifestEntry | undefined> {
    for (let gone: number | undefined; ; ) {
      const newest = await this.#newest(call);
      if (newest === 'no table') return undefined;
      if (newest === undefined) return this.#stored.latest(call);
      const entry = await this.#entryOf(newest, call);
      if (entry !== undefined) return entry;
      if (gone === newest.version) throw this.#invalid(`the manifest of its newest version, ${gone}, is missing`);
      // A newer commit and a vacuum came between the two calls.
      gone = newest.version;
    }
  }

  async find(version: number, naming: Naming, call: StoreCall = {}): Promise<ManifestEntry | undefined> {
    const record = await tolerating(['TableVersionNotFound', ...TABLE_ABSENT], this.versions.describe(version, call));
    if (record !== undefined) return this.#entryOf(record, call);
    return (await this.#newest(call)) === undefined ? this.#stored.find(version, naming, call) : undefined;
  }

  async list(call: StoreCall = {}): Promise<ManifestName[]> {
    const records = await this.versions.list(call);
    if (records.length === 0) return this.#stored.list(call);
    return records.map((record) => this.#place(record)).sort((a, b) => a.version - b.version);
  }

  async publish({ version, naming }: ManifestName, bytes: Uint8Array): Promise<void> {
    const { store } = this.root;
    const path = `${manifestPath(this.root.path, { version, naming })}-${randomUUID()}`;
    await store.put(path, bytes);
    try {
      await this.versions.create({ version, manifestPath: path, manifestSize: bytes.length, naming });
    } catch (error) {
      if (isPennonError(error, 'PermissionDenied', 'Unauthenticated', 'Unsupported')) await discard([{ store, path }]);
      // After most failures the request may yet arrive, and then needs the staged file.
      if (!isPennonError(error, 'ConcurrentModification')) throw error;
      const winner = await this.find(version, naming);
      if (winner?.path !== path) await discard([{ store, path }]);
      throw new PennonError('ObjectAlreadyExists', `Version ${version} of '${this.table}' is taken`, { cause: error });
    }
  }

  /** The records go first, so that none is ever left without its file. */
  async remove(names: readonly ManifestName[]): Promise<void> {
    if (names.length === 0) return;
    await this.versions.delete(names.map(({ version }) => version));
    await this.root.store.delete(names.map((name) => name.path ?? manifestPath(this.root.path, name)));
  }

  async #newest(call: StoreCall): Promise<VersionRecord | 'no table' | undefined> {
    const records = await tolerating(TABLE_ABSENT, this.versions.list({ signal: call.signal, limit: 1 }));
    return records === undefined ? 'no table' : records.at(0);
  }

  /** Lance moves a manifest that was recorded where it was staged, so it may be under either name. */
  async #entryOf(record: VersionRecord, call: StoreCall): Promise<ManifestEntry | undefined> {
    const name = this.#place(record);
    for (const path of new Set([name.path, manifestPath(this.root.path, name)])) {
      const info = await this.root.store.head(path, call);
      if (info !== undefined) return { ...name, path, size: info.size, tag: info.tag };
    }
    return undefined;
  }

  /** Only the file's name is taken from the record, so that no catalog can lead a read out of the table. */
  #place({ version, manifestPath: recorded }: VersionRecord): Required<ManifestName> {
    const [, folder, file, manifest = ''] = RECORDED_PATH.exec(recorded) ?? [];
    const name = parseManifestName(manifest);
    if (name?.version !== version) throw this.#invalid(`the catalog gives no manifest for its version ${version}`);
    if (folder !== undefined && !namesFolder(folder, this.root.path)) {
      throw this.#invalid('its name now belongs to a table in another folder. Open it again');
    }
    return { ...name, path: joinPath(this.root.path, VERSIONS_FOLDER, file) };
  }

  #invalid(reason: string): PennonError {
    return new PennonError('InvalidTableState', `Table '${this.table}' cannot be used: ${reason}`);
  }
}

/** Catalogs differ in whether they give a URI or a path within the store, and in whether they escape it. */
function namesFolder(recorded: string, path: string): boolean {
  const unescaped = recorded.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    decodeText(encodeText(run.replaceAll('%', ''), 'hex')),
  );
  return path === '' || [recorded, unescaped].some((text) => `/${text}`.endsWith(`/${path}`));
}
