import { PennonError, type ScanSplit, type Table, type WriteInput } from '@pennon/core';
import { invalidInput, type SettingValues } from '@pennon/core/adapter';
import { changeColumns, changeFields, contextOf, readOptions, VersionFacts } from '@pennon/core/internal';
import { toRecordBatch } from '@pennon/core/internal/arrow';
import { type RecordBatch, Schema } from 'apache-arrow';
import { TABLE_SOURCE_SETTINGS } from '../settings.js';
import { type Feed, type FeedContext, type Proposal, Source } from './source.js';

/** What a stream that reads a table does about deletes and updates. */
export interface TableSourceOptions {
  /** Passes over deletes, updates and overwrites, where otherwise they stop the stream. Default: false. */
  readonly skipChangeCommits?: boolean;
  /** Gives the rows of `Table.changes`, which tell of deletes and updates too. Default: false. */
  readonly readChangeFeed?: boolean;
  /** With `readChangeFeed`: a new stream begins with this version's changes, and not with the table's rows. */
  readonly startingVersion?: number;
}

/** How far a table has been read. Fragment ids only grow, so those of an append are above all that came before. */
interface Reach {
  readonly version: number;
  /** Tells that version from the one with its number in a table that was made again. */
  readonly time: number;
  readonly lastFragment: number;
  /** The version has fragments above `lastFragment` that are still to be read. */
  readonly partial: boolean;
}

interface Input {
  readonly splits: readonly ScanSplit[];
  /** In place of splits: the batch has the changes from this version to that of `reach`. */
  readonly changesFrom?: number;
  readonly reach: Reach;
}

/** Operations that add no row and change no value. `merge` and `project` add and drop columns. */
const QUIET = ['rewrite', 'reserveFragments', 'createIndex', 'updateConfig', 'updateBases', 'merge', 'project'];
const MOST_VERSIONS_IN_BATCH = 1000;

/** The rows that a table has now, and then those of each append, or of each change. */
export function tableSource(table: Table, options: TableSourceOptions = {}): Source {
  const settings = readOptions(TABLE_SOURCE_SETTINGS, options, 'tableSource option');
  if (settings.readChangeFeed && settings.skipChangeCommits)
    throw invalidInput('readChangeFeed follows the versions that skipChangeCommits passes over. Give only one');
  if (!settings.readChangeFeed && settings.startingVersion !== undefined)
    throw invalidInput('startingVersion needs readChangeFeed');
  if (contextOf(table).pinned)
    throw invalidInput(`A handle that is pinned to a version of '${table.name}' never grows`);
  return new Source(async (context) => new TableFeed(table, settings, context));
}

class TableFeed implements Feed<Input> {
  readonly name: string;
  readonly cumulative = false;
  readonly givesChanges: boolean;
  private reach: Reach | undefined;
  private bound: number | undefined;

  constructor(
    private readonly table: Table,
    private readonly settings: SettingValues<typeof TABLE_SOURCE_SETTINGS>,
    private readonly context: FeedContext,
  ) {
    this.name = table.location;
    this.givesChanges = settings.readChangeFeed;
  }

  absorb({ reach }: Input): void {
    this.reach = reach;
  }

  async propose(limit: number): Promise<Proposal<Input> | undefined> {
    const newest = this.bound ?? (await this.table.version({ signal: this.context.signal }));
    if (this.context.bounded) this.bound = newest;
    let reach = this.reach ?? { version: newest, time: 0, lastFragment: -1, partial: true };
    if (this.reach) await this.requireSameTable(this.reach);
    const from =
      this.reach === undefined ? this.settings.startingVersion : reach.partial ? undefined : reach.version + 1;
    if (this.givesChanges && from !== undefined) return this.proposeChanges(from, newest, limit);
    const splits: ScanSplit[] = [];
    let [files, left] = [0, 0];
    const last = this.givesChanges ? reach.version : Math.min(newest, reach.version + MOST_VERSIONS_IN_BATCH);
    while (files < limit && (reach.partial || reach.version < last)) {
      const facts = await this.factsAt(reach.partial ? reach.version : reach.version + 1);
      const change = reach.partial ? 'append' : await this.changeIn(facts);
      if (change !== 'append' && change !== undefined && !this.settings.skipChangeCommits) {
        // What came before the change is still delivered.
        if (files > 0) break;
        const problem = `Version ${facts.version} of '${this.table.name}' is no append (${change})`;
        throw new PennonError(
          'InvalidTableState',
          `${problem}. readChangeFeed follows such versions, and skipChangeCommits passes over them`,
        );
      }
      const added = change === 'append' ? fragmentsAbove(facts, reach.lastFragment) : [];
      const fragmentIds = added.slice(0, limit - files);
      if (fragmentIds.length > 0) splits.push({ version: facts.version, fragmentIds });
      files += fragmentIds.length;
      left = added.length - fragmentIds.length;
      const lastFragment = left > 0 ? fragmentIds[fragmentIds.length - 1] : facts.lastFragmentId();
      reach = { version: facts.version, time: facts.time, lastFragment, partial: left > 0 };
    }
    // Versions without rows make a batch too, since a vacuum may remove them before the next append.
    if (reach === this.reach) return undefined;
    return { input: { splits, reach }, files, backlog: left + newest - reach.version };
  }

  async read({ splits, changesFrom, reach }: Input): Promise<WriteInput> {
    const { table, givesChanges } = this;
    const { signal } = this.context;
    await this.requireSameTable(reach);
    if (changesFrom !== undefined) {
      if (givesChanges) return table.changes({ from: changesFrom, to: reach.version, blobs: 'bytes', signal });
      throw invalidInput(`It has changes of '${table.name}', which need readChangeFeed`);
    }
    if (splits.length === 0) return givesChanges ? [] : table.schema({ signal });
    const inserted = async (split: ScanSplit, rows: AsyncIterable<RecordBatch>): Promise<AsyncIterable<RecordBatch>> =>
      givesChanges ? asInserts(rows, await this.factsAt(split.version)) : rows;
    return (async function* (): AsyncGenerator<RecordBatch> {
      for (const split of splits) yield* await inserted(split, table.scan({ split, blobs: 'bytes', signal }));
    })();
  }

  /** A batch has whole versions, so that a sink never shows part of a commit. */
  private async proposeChanges(from: number, newest: number, limit: number): Promise<Proposal<Input> | undefined> {
    if (from > newest) return undefined;
    // A clone or a branch has no versions below its first.
    const first = this.reach ? from : Math.max(from, await this.oldestVersion());
    const facts = await this.factsAt(Math.min(newest, first + Math.min(limit, MOST_VERSIONS_IN_BATCH) - 1));
    const { version, time } = facts;
    // What a vacuum has taken fails now, before a batch is fixed that could never be read.
    await this.table.changes({ from, to: version, signal: this.context.signal }).schema();
    const reach = { version, time, lastFragment: facts.lastFragmentId(), partial: false };
    return { input: { splits: [], changesFrom: from, reach }, files: version - first + 1, backlog: newest - version };
  }

  private async oldestVersion(): Promise<number> {
    return (await contextOf(this.table).log.manifests.list({ signal: this.context.signal }))[0].version;
  }

  /** The kind of operation that made a version, unless it left the rows alone. */
  private async changeIn(facts: VersionFacts): Promise<string | undefined> {
    const operation = await facts.operation();
    if (operation === undefined) {
      const problem = `Version ${facts.version} of '${this.table.name}' does not say what it changed`;
      throw new PennonError('InvalidTableState', `${problem}, so it may hold rows that the stream would lose`);
    }
    return QUIET.includes(operation) ? undefined : operation;
  }

  private async factsAt(version: number): Promise<VersionFacts> {
    const found = await VersionFacts.find(this.table, version, { signal: this.context.signal });
    if (found) return found;
    const problem = `Version ${version} of '${this.table.name}' was vacuumed before the stream had read it`;
    throw new PennonError(
      'TableVersionNotFound',
      `${problem}. Keep a source's versions for as long as a stream may lag`,
    );
  }

  private async requireSameTable({ version, time }: Reach): Promise<void> {
    const { signal } = this.context;
    const found = await VersionFacts.find(this.table, version, { signal });
    if (found ? found.time === time : (await this.table.version({ signal })) > version) return;
    throw new PennonError(
      'InvalidTableState',
      `'${this.table.name}' was dropped and made again since the stream read it`,
    );
  }
}

function fragmentsAbove(facts: VersionFacts, last: number): number[] {
  return facts
    .fragments()
    .flatMap(({ id }) => (id > last ? id : []))
    .sort((a, b) => a - b);
}

async function* asInserts(rows: AsyncIterable<RecordBatch>, commit: VersionFacts): AsyncGenerator<RecordBatch> {
  for await (const { schema, numRows: length, data } of rows) {
    const columns = [...data.children, ...changeColumns('insert', commit, length)];
    yield toRecordBatch(new Schema([...schema.fields, ...changeFields()], schema.metadata), { length, columns });
  }
}
