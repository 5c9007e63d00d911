import type { Data } from '../common/arrow.js';
import { invalid, requireCount } from '../common/errors.js';
import { Job } from '../common/job.js';
import * as columns from './columns.js';
import type { Handle } from './handle.js';
import type { FtsToken } from './index-config.js';
import * as indices from './indices.js';
import { MergeInsertBuilder } from './merge.js';
import { Branches, Tags } from './refs.js';
import { TableReads } from './table-reads.js';
import * as upkeep from './upkeep.js';
import * as writes from './writes.js';

/** An open Lance table. It holds nothing that needs closing. */
export class Table extends TableReads {
  readonly #handle: Handle;

  /** @internal */
  constructor(handle: Handle) {
    super();
    this.#handle = handle;
  }

  /** @internal */
  get handle(): Handle {
    return this.#handle;
  }

  /** The table's name. */
  get name(): string {
    return this.#handle.name;
  }

  /** True until `close` is called. */
  isOpen(): boolean {
    return this.#handle.isOpen;
  }

  /** Later calls fail. Those that are under way go on. */
  close(): void {
    this.#handle.isOpen = false;
  }

  /** In the SDK's form, for the programs that parse it. */
  display(): string {
    const { name, isOpen, newest, origin } = this.#handle;
    if (!isOpen) return `ClosedTable(${name})`;
    return `NativeTable(${name}, uri=${newest.location}, read_consistency_interval=${origin.consistency})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.display();
  }

  /** Appends the rows, or replaces all with them, in one commit. */
  add(data: Data, options?: Partial<writes.AddDataOptions>): Promise<writes.VersionResult> {
    return writes.add(this.#handle, data, options);
  }

  /** Takes `values` as they are, and `valuesSql` or a bare object as SQL. */
  update(updates: writes.Updates, options?: Partial<writes.UpdateOptions>): Promise<writes.UpdateResult> {
    return writes.update(this.#handle, updates, options);
  }

  /** Deletes the rows that match a SQL filter. Older versions still have them. */
  delete(predicate: string): Promise<writes.DeleteResult> {
    return writes.deleteRows(this.#handle, predicate);
  }

  /** `on` is the key by which the data's rows match the table's. */
  mergeInsert(on: string | string[]): MergeInsertBuilder {
    return new MergeInsertBuilder(this.#handle.requireOpen(), { on, whenMatched: 'ignore', whenNotMatched: 'ignore' });
  }

  /** Columns that SQL computes, or fields, which start as nulls. */
  addColumns(newColumnTransforms: columns.NewColumns): Promise<writes.VersionResult> {
    return columns.addColumns(this.#handle, newColumnTransforms);
  }

  /** Renames columns, or changes their types or whether they may hold nulls. */
  alterColumns(columnAlterations: columns.ColumnAlteration[]): Promise<writes.VersionResult> {
    return columns.alterColumns(this.#handle, columnAlterations);
  }

  /** Sets or removes keys in the metadata of columns. */
  updateFieldMetadata(updates: columns.FieldMetadataUpdate[]): Promise<writes.VersionResult> {
    return columns.updateFieldMetadata(this.#handle, updates);
  }

  /** Removes columns from the schema. No data file is rewritten. */
  async dropColumns(columnNames: string[]): Promise<writes.VersionResult> {
    return this.#handle.writable.dropColumns(columnNames);
  }

  /** Records the key, once, for other engines. Nothing checks that it is unique. */
  async setUnenforcedPrimaryKey(columns: string | string[]): Promise<void> {
    const [table, key] = [this.#handle.writable, [columns].flat()];
    if (key.length !== 1) throw invalid('As in the SDK, a primary key has exactly one column');
    if ((await table.describe()).primaryKey !== undefined) throw invalid('The primary key is set, and cannot change');
    await table.setPrimaryKey(key);
  }

  /** Builds an index of a column, to speed up its searches or filters. */
  createIndex(column: string, options?: indices.IndexOptions): Promise<void> {
    return indices.createIndex(this.#handle, column, options);
  }

  /** Returns while the index is still being built. */
  async createIndexAsync(column: string, options?: indices.IndexOptions): Promise<Job> {
    const handle = this.#handle.requireOpen();
    return new Job((signal) => indices.createIndex(handle, column, options, signal));
  }

  /** Removes an index. The rows are not touched. */
  async dropIndex(name: string): Promise<void> {
    await this.#handle.writable.dropIndex(name);
  }

  /** Lists the table's indices, with how many rows each covers. */
  listIndices(): Promise<indices.IndexConfig[]> {
    return indices.listIndices(this.#handle);
  }

  /** How many rows an index covers, or `undefined` if there is none of that name. */
  indexStats(name: string): Promise<indices.IndexStatistics | undefined> {
    return indices.indexStats(this.#handle, name);
  }

  /** Opens the index. Its partitions and postings are cached as queries read them. */
  prewarmIndex(name: string): Promise<void> {
    return indices.openIndex(this.#handle, name);
  }

  /** Returns once each of these indices covers every row. */
  waitForIndex(indexNames: string[], timeoutSeconds: number): Promise<void> {
    return indices.waitForIndex(this.#handle, indexNames, timeoutSeconds);
  }

  /** The tokens that one of the table's full-text indices makes of a text. */
  tokenize(query: string, options: indices.TokenizeTableOptions): Promise<FtsToken[]> {
    return indices.tokenizeLike(this.#handle, query, options);
  }

  /** The number of the version that this handle reads. */
  async version(): Promise<number> {
    return this.#handle.readable.version();
  }

  /** Lists the versions that the table still has. */
  listVersions(): Promise<upkeep.Version[]> {
    return upkeep.listVersions(this.#handle);
  }

  /** From now on this table reads that version or tag, and refuses writes. */
  async checkout(version: number | string): Promise<void> {
    const wanted = typeof version === 'string' ? { tag: version } : { version: requireCount('version', version) };
    this.#handle.pinned = await this.#handle.requireOpen().newest.checkout(wanted);
  }

  /** Ends a `checkout`, and sees what other connections have written. */
  async checkoutLatest(): Promise<void> {
    const handle = this.#handle.requireOpen();
    handle.origin.catalog.refresh();
    await handle.newest.version();
    handle.pinned = undefined;
  }

  /** Commits the version that is checked out as the newest. */
  async restore(): Promise<void> {
    const { pinned, newest } = this.#handle.requireOpen();
    if (pinned === undefined) throw invalid('You must run checkout before running restore');
    if (pinned.branch !== newest.branch) throw invalid('A version of another branch cannot be restored on this one');
    await newest.restore(await pinned.version());
    this.#handle.pinned = undefined;
  }

  /** Gives the calls that list and change the table's tags. */
  async tags(): Promise<Tags> {
    return new Tags(this.#handle.requireOpen().newest);
  }

  /** Gives the calls that list and change the table's branches. */
  async branches(): Promise<Branches> {
    return new Branches(this.#handle.requireOpen(), (handle) => new Table(handle));
  }

  /** Null on the main branch. */
  currentBranch(): string | null {
    return this.#handle.readable.branch ?? null;
  }

  /** Merges small fragments, adds new rows to the indices, and removes old versions. */
  optimize(options?: Partial<upkeep.OptimizeOptions>): Promise<upkeep.OptimizeStats> {
    return upkeep.optimize(this.#handle, options);
  }

  /** Reports the table's size, and how its rows are spread over fragments. */
  stats(): Promise<upkeep.TableStatistics> {
    return upkeep.stats(this.#handle);
  }

  /** The options that it was opened with. */
  async initialStorageOptions(): Promise<Record<string, string> | null | undefined> {
    const { storageOptions } = this.#handle.requireOpen().origin;
    return storageOptions ? { ...storageOptions } : null;
  }

  /** The same. Credentials that a catalog vends are not given out. */
  latestStorageOptions(): Promise<Record<string, string> | null | undefined> {
    return this.initialStorageOptions();
  }

  /** Whether the table's manifests are named so that the newest is listed first. */
  async usesV2ManifestPaths(): Promise<boolean> {
    return (await this.#handle.readable.statistics()).manifestNaming === 'inverted';
  }

  /** Nothing else may use the table meanwhile. */
  async migrateManifestPathsV2(): Promise<void> {
    await this.#handle.writable.renameManifests('inverted');
  }
}
