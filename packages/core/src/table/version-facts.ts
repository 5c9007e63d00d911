import { isUserIndex } from '../commit/index-coverage.js';
import { liveRowsOf, maxFragmentIdOf, type Snapshot, timestampOf } from '../commit/snapshot.js';
import { DATA_FOLDER } from '../commit/table-files.js';
import type { VersionLog } from '../commit/version-log.js';
import type { Abortable } from '../exec/call.js';
import { type VersionRequest, versionToRead } from '../handle/context.js';
import { isBeginning } from '../handle/time-travel.js';
import { describeSnapshot, type TableDescription } from './describe.js';
import { contextOf, type Table } from './table.js';

/** What SQL, streams and the server ask of a version beyond its description, so that none of them reads a manifest. */
export class VersionFacts {
  readonly version: number;
  readonly time: number;
  readonly #log: VersionLog;
  readonly #snapshot: Snapshot;

  /** Of the version that a read with these options would see. */
  static async of(table: Table, options: VersionRequest): Promise<VersionFacts> {
    return new VersionFacts(table, (await versionToRead(contextOf(table), options)).snapshot);
  }

  static async find(table: Table, version: number, call: Abortable): Promise<VersionFacts | undefined> {
    const found = await contextOf(table).log.find(version, call);
    return found && new VersionFacts(table, found.snapshot);
  }

  private constructor(table: Table, snapshot: Snapshot) {
    this.version = snapshot.version;
    this.time = timestampOf(snapshot).getTime();
    this.#log = contextOf(table).log;
    this.#snapshot = snapshot;
  }

  describe(): TableDescription {
    return describeSnapshot(this.#log, this.#snapshot);
  }

  /** A table that is dropped and made again has the same version numbers. */
  identity(): string {
    const { timestamp, transactionFile } = this.#snapshot.manifest;
    return JSON.stringify([this.version, timestamp, transactionFile]);
  }

  fragments(): { id: number; rows: number }[] {
    return this.#snapshot.fragments.map((fragment) => ({ id: fragment.id, rows: liveRowsOf(fragment) }));
  }

  /** It opens no index, so a damaged one is listed too. An old writer recorded no sizes. */
  indices(): { name: string; bytes: number | undefined }[] {
    const segments = this.#snapshot.indices.filter(isUserIndex);
    return [...new Set(segments.map(({ name }) => name))].map((name) => {
      const own = segments.filter((segment) => segment.name === name);
      const bytes = own.flatMap(({ files }) => files).reduce((sum, { size }) => sum + size, 0);
      return { name, bytes: own.some(({ files }) => files.length === 0) ? undefined : bytes };
    });
  }

  /** The highest that the table has given out. */
  lastFragmentId(): number {
    return maxFragmentIdOf(this.#snapshot);
  }

  /** The kind of operation that made it, if its writer recorded one. A merge that matched nothing is an `append`. */
  async operation(): Promise<string | undefined> {
    const { operation } = (await this.#log.transactionOf(this.#snapshot)) ?? {};
    if (operation?.$case !== 'update') return operation?.$case;
    const { removedFragmentIds, updatedFragments } = operation.value;
    return removedFragmentIds.length + updatedFragments.length === 0 ? 'append' : 'update';
  }

  /** Of its data files, unless an old writer recorded no sizes. */
  recordedBytes(): number | undefined {
    const sizes = this.#snapshot.fragments.flatMap(({ files }) => files.map(({ size }) => size));
    return sizes.includes(0) ? undefined : sizes.reduce((sum, size) => sum + size, 0);
  }

  async storedBytes(call?: Abortable): Promise<number> {
    return [...(await this.dataFiles(call)).values()].reduce((sum, size) => sum + size, 0);
  }

  /** The size of each, by its name. Asks the store for those that the manifest lacks. */
  async dataFiles(call?: Abortable): Promise<Map<string, number>> {
    const { files } = this.#log;
    const sizes = new Map<string, number>();
    for (const { path: name, size, baseId } of this.#snapshot.fragments.flatMap((fragment) => fragment.files)) {
      const location = size > 0 ? undefined : await files.locate(this.#snapshot, baseId, DATA_FOLDER, name);
      sizes.set(name, (await location?.store.head(location.path, call))?.size ?? size);
    }
    return sizes;
  }

  /** Unknown once the first version has been vacuumed. */
  async tableCreatedAt(call?: Abortable): Promise<Date | undefined> {
    const [oldest] = await this.#log.manifests.list(call);
    const found = oldest && (await this.#log.find(oldest.version, call));
    return found && (await isBeginning(this.#log, found.snapshot)) ? timestampOf(found.snapshot) : undefined;
  }
}
