import type { Row } from '../arrow/to-rows.js';
import { deletionFileName } from '../commit/deletions.js';
import { NEWEST_NOTE, REFS_FOLDER } from '../commit/manifest-directory.js';
import { countLiveRows, type Naming, type Snapshot } from '../commit/snapshot.js';
import { StoredManifests } from '../commit/stored-manifests.js';
import { DATA_FOLDER, DELETIONS_FOLDER, INDICES_FOLDER, TRANSACTIONS_FOLDER } from '../commit/table-files.js';
import type { VersionLog } from '../commit/version-log.js';
import { settleAll } from '../exec/limiter.js';
import { contextFor, type TableEnvironment } from '../handle/context.js';
import type { TableLocation } from '../handle/environment.js';
import { decodeText } from '../platform/bytes.js';
import { joinPath, type StorePath } from '../store/object-store.js';
import { openTable } from '../table/open.js';
import { type Replacement, replaceTable } from '../write/replace-table.js';
import type { NamespaceCall } from './namespace.js';

/** Identifies one version of a state table. */
export interface StateVersion {
  /** The version's number. A table's first is 1. */
  readonly version: number;
  /** Tells it from the same version of a table that was deleted and made again. */
  readonly tag: string;
}

/** What a version of a state table says of itself. */
export interface StateDescription {
  /** The keys and values that were committed with the version. */
  readonly metadata: ReadonlyMap<string, string>;
  /** The number of rows, without those that are deleted. */
  readonly rowCount: number;
  /** Whether its writer believed itself to be creating the table. */
  isCreation(): Promise<boolean>;
}

/** A small Lance table in which a backend keeps its entries. It is read whole, and replaced whole in one atomic step. */
export class StateTable {
  readonly #environment: TableEnvironment;
  readonly #root: StorePath;
  readonly #location: TableLocation;
  readonly #manifests: StoredManifests;
  #naming: Naming = 'inverted';

  /** @internal */
  constructor(environment: TableEnvironment, root: StorePath) {
    this.#environment = environment;
    this.#root = root;
    this.#location = { uri: root.store.uriOf(root.path), name: root.path.slice(root.path.lastIndexOf('/') + 1) };
    this.#manifests = new StoredManifests(root);
  }

  /** Undefined while the table does not exist. */
  async latest(call?: NamespaceCall): Promise<StateVersion | undefined> {
    const entry = await this.#manifests.latest(call);
    this.#naming = entry?.naming ?? this.#naming;
    return entry;
  }

  /** Looks for one version, without reading it. */
  find(version: number, call?: NamespaceCall): Promise<StateVersion | undefined> {
    return this.#manifests.find(version, this.#naming, call);
  }

  /** Describes a version without reading its rows. */
  async describe(version: number): Promise<StateDescription | undefined> {
    const log = await this.#log();
    const snapshot = (await log.find(version))?.snapshot;
    if (snapshot === undefined) return undefined;
    return {
      metadata: snapshot.manifest.tableMetadata,
      rowCount: countLiveRows(snapshot.fragments),
      isCreation: async () => (await log.transactionOf(snapshot))?.readVersion === 0,
    };
  }

  /** Reads all the rows of a version. */
  async rows(version: number): Promise<Row[]> {
    return (await openTable(this.#environment, this.#location, { version })).scan().toArray();
  }

  /** Commits the version after `readVersion` and gives its number, or throws `ConcurrentModification`. */
  replace(replacement: Replacement): Promise<number> {
    return replaceTable(this.#environment, this.#location, replacement);
  }

  /** Deletes the files of `versions` that the version `current` does not need. Their numbers stay taken. */
  async discardRows(versions: readonly number[], current: number): Promise<void> {
    const { store, path: root } = this.#root;
    const log = await this.#log();
    const needed = new Set(pathsIn((await log.at(current)).snapshot));
    const found = await settleAll(versions.map((version) => log.find(version)));
    const unneeded = found
      .flatMap((old) => (old ? [...pathsIn(old.snapshot)] : []))
      .filter((path) => !needed.has(path));
    const paths = [...new Set(unneeded)].map((path) => joinPath(root, path));
    const isIndex = (path: string): boolean => path.startsWith(joinPath(root, `${INDICES_FOLDER}/`));
    await store.delete(paths.filter((path) => !isIndex(path)));
    await settleAll(paths.filter(isIndex).map((folder) => store.deleteFolder(folder)));
  }

  /** Removes what `discardRows` has left of `versions`. */
  forget(versions: readonly number[]): Promise<void> {
    return this.#manifests.remove(versions.map((version) => ({ version, naming: this.#naming })));
  }

  /** Whether someone has made a tag or a branch, and so wants old versions kept. */
  async hasReferences(): Promise<boolean> {
    for await (const { path } of this.#root.store.list(joinPath(this.#root.path, REFS_FOLDER)))
      if (!path.endsWith(NEWEST_NOTE)) return true;
    return false;
  }

  async #log(): Promise<VersionLog> {
    return (await contextFor(this.#environment, this.#location)).log;
  }
}

/** The files, and the folders of indices, that a version has directly in its own table's folders. */
function* pathsIn({ fragments, indices, manifest }: Snapshot): Generator<string> {
  const own = (folder: string, name: string, baseId?: number): string[] =>
    baseId === undefined && /^\w[\w.-]*$/.test(name) ? [`${folder}/${name}`] : [];
  for (const { id, files, deletionFile } of fragments) {
    for (const { path, baseId } of files) yield* own(DATA_FOLDER, path, baseId);
    if (deletionFile) yield* own(DELETIONS_FOLDER, deletionFileName(id, deletionFile), deletionFile.baseId);
  }
  for (const { uuid, baseId } of indices) {
    const digits = uuid ? decodeText(uuid.value, 'hex') : '';
    yield* own(INDICES_FOLDER, digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'), baseId);
  }
  yield* own(TRANSACTIONS_FOLDER, manifest.transactionFile);
}
