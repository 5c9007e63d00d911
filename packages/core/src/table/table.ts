import type { Table as ArrowTable, Schema } from 'apache-arrow';
import type { WriteInput } from '../arrow/input.js';
import type { Row } from '../arrow/to-rows.js';
import { alterColumn, alterColumns, dropColumns, setProperties } from '../change/alter.js';
import { addColumns, updateColumns } from '../change/backfill.js';
import { deleteRows, updateRows } from '../change/delete-update.js';
import { mergeSchema, setPrimaryKey } from '../change/evolve.js';
import { mergeRows } from '../change/merge.js';
import { replaceWhere } from '../change/replace-where.js';
import type {
  AddColumnsOptions,
  AlterColumnOptions,
  BackfillOptions,
  ChangeResult,
  ColumnChange,
  DeleteOptions,
  MergeOptions,
  MetadataOptions,
  ReplaceWhereOptions,
  UpdateOptions,
  VersionResult,
} from '../change/types.js';
import type { Branch, Tag } from '../commit/refs.js';
import type { Snapshot } from '../commit/snapshot.js';
import { uriOf } from '../commit/table-files.js';
import { invalidInput } from '../errors.js';
import type { Abortable, CallOptions } from '../exec/call.js';
import { observed } from '../handle/calls.js';
import { currentVersion, type TableContext, versionToRead, withCommitProperties } from '../handle/context.js';
import { checkOut, OPEN_OPTION_NAMES, type OpenTableOptions } from '../handle/time-travel.js';
import type {
  CreateIndexOptions,
  CreateIndexResult,
  IndexDescription,
  ListIndicesOptions,
  UpdateIndicesOptions,
  UpdateIndicesResult,
} from '../maintain/index-types.js';
import { optimize } from '../maintain/optimize.js';
import type { PurgeOptions, PurgeResult } from '../maintain/purge-types.js';
import { createTag, restore, updateTag } from '../maintain/tags.js';
import type {
  BranchOptions,
  OptimizeOptions,
  OptimizeResult,
  RestoreTarget,
  TagOptions,
  VacuumOptions,
  VacuumResult,
} from '../maintain/types.js';
import { vacuum } from '../maintain/vacuum.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { changes } from '../query/changes/changes.js';
import type { ChangeColumns, ChangesOptions } from '../query/changes/types.js';
import type { HybridSearchOptions, RerankedSearchOptions } from '../query/hybrid/types.js';
import type { SearchOptions } from '../query/nearest/types.js';
import type { Scan, Search } from '../query/query.js';
import { collectArrow, collectRows } from '../query/results.js';
import { countRows, scan } from '../query/scan.js';
import { type AnySearchOptions, search } from '../query/search.js';
import { splitsOf } from '../query/splits.js';
import { take } from '../query/take.js';
import type { TextSearchOptions } from '../query/text/types.js';
import type { CountOptions, QueryOptions, ScanOptions, ScanSplit, SplitOptions } from '../query/types.js';
import { userSchemaOf } from '../read/user-schema.js';
import { append } from '../write/append.js';
import { commitFragments, writeFragments } from '../write/fragments.js';
import { overwrite } from '../write/overwrite.js';
import { settingsFor, versionToChange } from '../write/transact.js';
import type {
  CommitFragmentsOptions,
  OverwriteOptions,
  TableWriteOptions,
  WriteResult,
  WrittenFragment,
} from '../write/types.js';
import { describeSnapshot, type TableDescription } from './describe.js';
import type { HistoryEntry, HistoryOptions } from './history.js';
import type {
  ColumnChoice,
  Declared,
  Distance,
  Formulas,
  Fused,
  IfOpen,
  NoFormulas,
  Reranked,
  Score,
  Selected,
} from './row-types.js';
import type { StatisticsOptions, TableStatistics } from './statistics.js';

const contexts = new WeakMap<Table, TableContext>();

/** For Pennon's own packages, which build on what lies beneath a table's methods. */
export function contextOf(table: Table): TableContext {
  const context = contexts.get(table);
  if (context === undefined) throw invalidInput('This table comes from another copy of @pennon/core');
  return context;
}

/**
 * A handle on a Lance table. Unless it was opened at a version, each call sees the newest one, whoever wrote it.
 * It holds nothing that needs closing, and is safe to use from many calls at once.
 * `R` is the type of its rows, which is taken on trust: nothing checks it when the program runs.
 */
export class Table<R = Row> {
  /** Its identifier, or the path that it was opened by. */
  readonly name: string;
  /** The URI or path of its folder. */
  readonly location: string;
  /** Absent on the main branch. */
  declare readonly branch?: string;
  readonly #context: TableContext;
  /** For the type checker alone. */
  declare readonly '~row'?: { is(row: Declared<R>): void };

  /** @internal */
  constructor(context: TableContext) {
    this.name = context.location.name;
    this.location = uriOf(context.log.files.root);
    if (context.branch !== undefined) this.branch = context.branch;
    this.#context = context;
    contexts.set(this, context);
  }

  /** The number of the version that this handle reads. */
  version(options: Abortable = {}): Promise<number> {
    return this.#call('version', async () => (await this.#snapshot(options)).version);
  }

  /** The columns as a write takes them: blobs are large binaries, and JSON is text. */
  schema(options: Abortable = {}): Promise<Schema> {
    return this.#call('schema', async () => userSchemaOf((await this.#snapshot(options)).schema));
  }

  /** Gives the table's schema, size, properties and location, without reading its rows. */
  describe(options: Abortable = {}): Promise<TableDescription> {
    return this.#call('describe', async () => describeSnapshot(this.#context.log, await this.#snapshot(options)));
  }

  /** The versions that can be opened, oldest first, up to this handle's. */
  history(options: HistoryOptions = {}): Promise<HistoryEntry[]> {
    return this.#call('history', async () => (await import('./history.js')).historyOf(this.#context, options));
  }

  /** Another handle on this table. Unless `branch` or `tag` says otherwise, it is on this handle's branch. */
  checkout(options: OpenTableOptions = {}): Promise<Table<R>> {
    return this.#call('checkout', async () => {
      refuseUnknownKeys(options, [...OPEN_OPTION_NAMES, 'signal'], 'checkout option');
      return new Table(await checkOut(this.#context, options));
    });
  }

  /** A handle whose every commit records these, for `history` and for Lance. It shares no commit with other appends. */
  withCommitProperties(properties: Readonly<Record<string, string>>): Table<R> {
    return new Table(withCommitProperties(this.#context, properties));
  }

  /** The sizes of a version's fragments and indices. */
  statistics(options: StatisticsOptions = {}): Promise<TableStatistics> {
    return this.#call('statistics', async () => (await import('./statistics.js')).statisticsOf(this.#context, options));
  }

  /** Counts the rows, or those that match a filter. */
  countRows(options: CountOptions = {}): Promise<number> {
    return this.#call('countRows', () => countRows(this.#context, options));
  }

  /** Streams rows in the table's order or in that of `orderBy`, in bounded memory. */
  scan<T, const Names extends string = never, const Computed extends Formulas = NoFormulas>(
    this: Table<T>,
    options?: Omit<ScanOptions, 'columns' | 'computed'> & ColumnChoice<T, Names, unknown, Computed>,
  ): Scan<Selected<T, Names, unknown, Computed>>;
  scan(options?: IfOpen<R, ScanOptions>): Scan;
  scan(options: ScanOptions = {}): Scan<unknown> {
    return scan(this.#context, options);
  }

  /** The rows that are best by both their text and their vectors. */
  search<T, const Names extends string = never, const Computed extends Formulas = NoFormulas>(
    this: Table<T>,
    options: Omit<HybridSearchOptions, 'columns' | 'computed'> & ColumnChoice<T, Names, Fused, Computed>,
  ): Search<Selected<T, Names, Fused, Computed>>;
  /** The rows that match some words, in the order that a reranker gives them. */
  search<T, const Names extends string = never, const Computed extends Formulas = NoFormulas>(
    this: Table<T>,
    options: Omit<RerankedSearchOptions, 'columns' | 'computed'> & ColumnChoice<T, Names, Reranked, Computed>,
  ): Search<Selected<T, Names, Reranked, Computed>>;
  /** The rows that match some words best, through the full-text indices of their columns. */
  search<T, const Names extends string = never, const Computed extends Formulas = NoFormulas>(
    this: Table<T>,
    options: Omit<TextSearchOptions, 'columns' | 'computed'> & ColumnChoice<T, Names, Score, Computed>,
  ): Search<Selected<T, Names, Score, Computed>>;
  /** The rows whose vectors are nearest to one, through an index if the column has one. */
  search<T, const Names extends string = never, const Computed extends Formulas = NoFormulas>(
    this: Table<T>,
    options: Omit<SearchOptions, 'columns' | 'computed'> & ColumnChoice<T, Names, Distance, Computed>,
  ): Search<Selected<T, Names, Distance, Computed>>;
  search(options: IfOpen<R, AnySearchOptions>): Search;
  // Last, so that types which are derived from this method keep the options of a vector search.
  search(options: IfOpen<R, SearchOptions>): Search;
  search(options: AnySearchOptions): Search<unknown> {
    return search(this.#context, options);
  }

  /** The change feed: the rows that each version of a range inserted, updated and deleted, oldest first. */
  changes<T, const Names extends string = never>(
    this: Table<T>,
    options: Omit<ChangesOptions, 'columns'> & Pick<ColumnChoice<T, Names, ChangeColumns>, 'columns'>,
  ): Scan<Selected<T, Names, ChangeColumns>>;
  changes(options: IfOpen<R, ChangesOptions>): Scan;
  changes(options: ChangesOptions): Scan<unknown> {
    return changes(this.#context, options);
  }

  /** Parts of one version, for `scan({ split })` in other threads or on other machines. */
  splits(options: SplitOptions = {}): Promise<ScanSplit[]> {
    return this.#call('splits', () => splitsOf(this.#context, options));
  }

  /** The rows at these places in a full scan, counted from 0, in the order given. Reads only their bytes. */
  take<T, const Names extends string = never, const Computed extends Formulas = NoFormulas>(
    this: Table<T>,
    rowNumbers: ArrayLike<number | bigint>,
    options?: Omit<QueryOptions, 'columns' | 'computed'> & ColumnChoice<T, Names, unknown, Computed>,
  ): Promise<Selected<T, Names, unknown, Computed>[]>;
  take(rowNumbers: ArrayLike<number | bigint>, options?: IfOpen<R, QueryOptions>): Promise<Row[]>;
  take(rowNumbers: ArrayLike<number | bigint>, options: QueryOptions = {}): Promise<unknown[]> {
    return this.#call('take', () => take(this.#context, rowNumbers, options, collectRows));
  }

  /** Like `take`, but gives the rows as an Arrow table. */
  takeArrow(rowNumbers: ArrayLike<number | bigint>, options: QueryOptions = {}): Promise<ArrowTable> {
    return this.#call('take', () => take(this.#context, rowNumbers, options, collectArrow));
  }

  /** Appends or overwrites, as `writeMode` says in the call, the table's properties or the catalog's. */
  async write(rows: WriteInput, options: TableWriteOptions = {}): Promise<WriteResult> {
    return this.#change('write', options, async (call) => {
      const read = await versionToChange(this.#context, call.signal);
      const { writeMode } = settingsFor(this.#context, call, read.snapshot.manifest.config);
      if (writeMode === 'append') return append(this.#context, read, rows, call);
      return overwrite(this.#context, read, rows, call, false);
    });
  }

  /** Adds the rows in one commit. Nullable columns that they lack are null. */
  async append(rows: WriteInput, options: TableWriteOptions = {}): Promise<WriteResult> {
    requireMode('append', options);
    return this.#change('append', options, async (call) =>
      append(this.#context, await versionToChange(this.#context, call.signal), rows, call),
    );
  }

  /** Replaces all rows in one commit. Arrow data brings its own columns; row objects keep the table's if they fit. */
  async overwrite(rows: WriteInput, options: OverwriteOptions = {}): Promise<WriteResult> {
    requireMode('overwrite', options);
    return this.#change('overwrite', options, async (call) =>
      overwrite(this.#context, await versionToChange(this.#context, call.signal), rows, call, false),
    );
  }

  /** Stores rows without committing them. Any thread or machine may do so, and one `commitFragments` publishes all. */
  writeFragments(rows: WriteInput, options: TableWriteOptions = {}): Promise<WrittenFragment[]> {
    return this.#change('writeFragments', options, (call) => writeFragments(this.#context, rows, call));
  }

  /** Commits fragments that `writeFragments` wrote, perhaps in other processes, as one version. */
  commitFragments(fragments: readonly WrittenFragment[], options: CommitFragmentsOptions = {}): Promise<WriteResult> {
    return this.#call('commitFragments', () => commitFragments(this.#context, fragments, options));
  }

  /** Deletes the rows that match a SQL filter. Older versions still have them. */
  delete(options: DeleteOptions): Promise<ChangeResult> {
    return this.#job('delete', options, (call) => deleteRows(this.#context, call));
  }

  /** Updated rows move to the end of the table. Without `where`, every row is updated. */
  update(options: UpdateOptions): Promise<ChangeResult> {
    return this.#job('update', options, (call) => updateRows(this.#context, call));
  }

  /** Deletes the rows that pass `where` and adds `rows`, in one commit. */
  replaceWhere(rows: WriteInput, options: ReplaceWhereOptions): Promise<ChangeResult> {
    return this.#change('replaceWhere', options, (call) => replaceWhere(this.#context, rows, call));
  }

  /** By default an upsert, on the primary key. Two source rows for one row of the table are an error. */
  merge(source: WriteInput, options?: Omit<MergeOptions, 'on'>): Promise<ChangeResult>;
  merge(source: WriteInput, options: MergeOptions): Promise<ChangeResult>;
  merge(source: WriteInput, options: Partial<MergeOptions> = {}): Promise<ChangeResult> {
    return this.#change('merge', options, (call) => mergeRows(this.#context, source, call));
  }

  /** Writes only the new columns. */
  addColumns(options: AddColumnsOptions): Promise<VersionResult> {
    return this.#change('addColumns', options, (call) => addColumns(this.#context, call));
  }

  /** Writes only these columns anew. Unlike `update`, it moves no row. */
  updateColumns(options: BackfillOptions): Promise<VersionResult> {
    return this.#change('updateColumns', options, (call) => updateColumns(this.#context, call));
  }

  /** Adds the columns and members of `schema` that the table lacks, and widens the types that are narrower than its. */
  mergeSchema(schema: Schema, options: Abortable = {}): Promise<VersionResult> {
    return this.#job('mergeSchema', options, (call) => mergeSchema(this.#context, schema, call));
  }

  /** Names the columns that tell one row from another, once. They take no nulls, but may still repeat. */
  setPrimaryKey(columns: readonly string[], options: Abortable = {}): Promise<VersionResult> {
    return this.#job('setPrimaryKey', options, (call) => setPrimaryKey(this.#context, columns, call));
  }

  /** Renames a column or a struct's field, makes it nullable, or changes a column's type. */
  alterColumn(column: string, options: AlterColumnOptions): Promise<VersionResult> {
    return this.#change('alterColumn', options, (call) => alterColumn(this.#context, column, call));
  }

  /** Several such changes in one commit. */
  alterColumns(changes: readonly ColumnChange[], options: CallOptions = {}): Promise<VersionResult> {
    return this.#change('alterColumns', options, (call) => alterColumns(this.#context, changes, call));
  }

  /** Removes columns from the schema. No data file is rewritten. */
  dropColumns(columns: readonly string[], options: Abortable = {}): Promise<VersionResult> {
    return this.#call('dropColumns', () => dropColumns(this.#context, columns, options));
  }

  /** Sets metadata of the schema and of its fields, in one commit. `schema` shows it. */
  updateMetadata(options: MetadataOptions): Promise<VersionResult> {
    return this.#call('updateMetadata', async () =>
      (await import('../change/metadata.js')).updateMetadata(this.#context, options),
    );
  }

  /** `null` removes a property. `describe` lists them. */
  setProperties(properties: Readonly<Record<string, string | null>>, options: Abortable = {}): Promise<VersionResult> {
    return this.#call('setProperties', () => setProperties(this.#context, properties, options));
  }

  /** Searches and filters use it from then on, here and in Lance. */
  async createIndex(options: CreateIndexOptions): Promise<CreateIndexResult> {
    const { createIndex } = await import('../maintain/indices.js');
    return this.#job('createIndex', options, (call) => createIndex(this.#context, call));
  }

  /** Lists the table's indices, with how many rows each covers. */
  listIndices(options: ListIndicesOptions = {}): Promise<IndexDescription[]> {
    return this.#call('listIndices', async () =>
      (await import('../maintain/indices.js')).listIndices(this.#context, options),
    );
  }

  /** Removes an index. The rows are not touched. */
  dropIndex(name: string, options: Abortable = {}): Promise<VersionResult> {
    return this.#call('dropIndex', async () =>
      (await import('../maintain/indices.js')).dropIndex(this.#context, name, options),
    );
  }

  /** Adds the rows that were written since. Queries find those anyway, but by scanning them. */
  async updateIndices(options: UpdateIndicesOptions = {}): Promise<UpdateIndicesResult> {
    const { updateIndices } = await import('../maintain/indices.js');
    return this.#job('updateIndices', options, (call) => updateIndices(this.#context, call));
  }

  /** Sorted by name. */
  listTags(options: Abortable = {}): Promise<Tag[]> {
    return this.#call('listTags', async () => {
      await this.#snapshot(options);
      return this.#context.refs.tags(options);
    });
  }

  /** Names a version, by default this handle's, and keeps it from being vacuumed. */
  createTag(name: string, options: TagOptions = {}): Promise<Tag> {
    return this.#call('createTag', () => createTag(this.#context, name, options));
  }

  /** Moves a tag to another version, by default this handle's. */
  updateTag(name: string, options: TagOptions = {}): Promise<Tag> {
    return this.#call('updateTag', () => updateTag(this.#context, name, options));
  }

  /** Removes a tag. The version stays until it is cleaned up. */
  deleteTag(name: string, options: Abortable = {}): Promise<void> {
    return this.#call('deleteTag', async () => {
      await this.#snapshot(options, currentVersion);
      await this.#context.refs.deleteTag(name, options);
    });
  }

  /** Sorted by name, and without the main branch. */
  listBranches(options: Abortable = {}): Promise<Branch[]> {
    return this.#call('listBranches', async () => {
      await this.#snapshot(options);
      return this.#context.refs.branches(options);
    });
  }

  /** Starts a line of versions that changes apart from this one, and copies no data. `checkout` opens it. */
  createBranch(name: string, options: BranchOptions = {}): Promise<Branch> {
    return this.#change('createBranch', options, async (call) =>
      (await import('../maintain/branches.js')).createBranch(this.#context, name, call),
    );
  }

  /** Deletes its versions and its own files. Refused while a tag or another branch needs it. */
  deleteBranch(name: string, options: Abortable = {}): Promise<void> {
    return this.#change('deleteBranch', options, async (call) =>
      (await import('../maintain/branches.js')).deleteBranch(this.#context, name, call),
    );
  }

  /** Commits a new version that equals an earlier one: its rows, columns, indices and properties. */
  restore(version: number | RestoreTarget, options: Abortable = {}): Promise<VersionResult> {
    return this.#call('restore', () => restore(this.#context, version, options));
  }

  /** Merges small fragments and drops deleted rows. The rows keep their order. */
  optimize(options: OptimizeOptions = {}): Promise<OptimizeResult> {
    return this.#job('optimize', options, (call) => optimize(this.#context, call));
  }

  /** Rewrites all that holds a deleted row or a dropped column. A vacuum to one version then erases them for good. */
  async purge(options: PurgeOptions = {}): Promise<PurgeResult> {
    const { purge } = await import('../maintain/purge.js');
    return this.#job('purge', options, (call) => purge(this.#context, call));
  }

  /** Removes old versions, and the files that only they need. */
  vacuum(options: VacuumOptions = {}): Promise<VacuumResult> {
    return this.#job('vacuum', options, (call) => vacuum(this.#context, call));
  }

  /** Gives every version's manifest a name of this form. Nothing else may use the table meanwhile. */
  renameManifests(naming: 'inverted' | 'plain', options: Abortable = {}): Promise<void> {
    return this.#change('renameManifests', options, async (call) =>
      (await import('../maintain/rename-manifests.js')).renameManifests(this.#context, naming, call),
    );
  }

  #call<T>(operation: string, work: () => Promise<T>): Promise<T> {
    return observed(this.#context.environment, operation, this.name, work);
  }

  /** A call that closing the catalog must end, since it leaves files or waits on the caller's rows. */
  #change<Options extends Abortable, T>(
    operation: string,
    options: Options,
    work: (call: Options) => Promise<T>,
  ): Promise<T> {
    return this.#call(operation, () => this.#context.environment.calls.run(options, work));
  }

  /** A change that waits its turn under `max_concurrency`. */
  #job<Options extends Abortable, T>(
    operation: string,
    options: Options,
    work: (call: Options) => Promise<T>,
  ): Promise<T> {
    const { jobs } = this.#context.environment.work;
    return this.#change(operation, options, (call) => jobs.run(() => work(call), call.signal));
  }

  async #snapshot(options: Abortable, find: typeof versionToRead = versionToRead): Promise<Snapshot> {
    refuseUnknownKeys(options, ['signal'], 'option');
    return (await find(this.#context, options)).snapshot;
  }
}

function requireMode(mode: 'append' | 'overwrite', { writeMode = mode }: TableWriteOptions): void {
  if (writeMode !== mode)
    throw invalidInput(`${mode}() was given writeMode '${writeMode}'. Use write() to choose by option`);
}
