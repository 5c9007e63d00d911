import { PennonError, type WriteInput } from '@pennon/core';
import { invalidInput, joinPath, type StorePath } from '@pennon/core/adapter';
import { backendOf, readOptions, sleep } from '@pennon/core/internal';
import { withTypesOf } from '@pennon/core/internal/arrow';
import type { FileOptions } from '@pennon/files';
import { checkFileOptions } from '@pennon/files';
import { FOLDER_SETTINGS } from '../settings.js';
import { LazyTable, type TableTarget } from '../target.js';
import { recordDeadLetters } from './dead-letters.js';
import { FolderReader, type Reading } from './folder-reader.js';
import { type FileEntry, FolderWatcher } from './folder-watcher.js';
import { type Feed, type FeedContext, type Proposal, Source } from './source.js';

/** Which files of a folder a stream reads, and how. */
export interface FolderSourceOptions {
  /** A file is read once it has not changed for this long. Default: `1s`. */
  readonly settleTime?: string;
  /** Lists the files that cannot be read, where otherwise the first stops the stream. It is created when needed. */
  readonly deadLetterTable?: TableTarget;
  /** How to read the files, where they leave it open. A table's own columns come before `schema`. */
  readonly files?: Omit<FileOptions, 'signal' | 'onProgress' | 'onNotice'>;
}

interface Input {
  readonly files: readonly FileEntry[];
}

/** As the files are stored. One file may be larger. */
const MOST_BYTES_IN_BATCH = 64 << 20;
const SETTLE_POLL_MS = 100;

/** Each file that appears in a folder, or below it, in any format that `@pennon/files` reads. */
export function folderSource(location: string, options: FolderSourceOptions = {}): Source {
  const { deadLetterTable, files = {}, ...rest } = options;
  const { settleTime } = readOptions(FOLDER_SETTINGS, rest, 'folderSource option', ['files']);
  // Later, a bad option would look like a fault of each file.
  checkFileOptions(files);
  return new Source(async (context) => {
    const folder = await backendOf(context.catalog).environment.stores.resolve(location);
    const deadLetters = deadLetterTable === undefined ? undefined : new LazyTable(context.catalog, deadLetterTable);
    return new FolderFeed(folder, new FolderWatcher(folder, settleTime, context), files, deadLetters, context);
  });
}

class FolderFeed implements Feed<Input> {
  readonly name: string;
  readonly cumulative = true;
  /** What is left of the last listing, newest first, so that catching up lists the folder once. */
  private queue: FileEntry[] = [];
  private lastReader: FolderReader | undefined;

  constructor(
    private readonly folder: StorePath,
    private readonly watcher: FolderWatcher,
    private readonly options: FileOptions,
    private readonly deadLetters: LazyTable | undefined,
    private readonly context: FeedContext,
  ) {
    this.name = folder.store.uriOf(folder.path);
  }

  absorb({ files }: Input): void {
    for (const file of files) this.watcher.remember(file);
  }

  async propose(limit: number): Promise<Proposal<Input> | undefined> {
    for (;;) {
      const candidates = await this.candidates(limit);
      if (candidates.length === 0) {
        if (!this.context.bounded || this.watcher.unsettled.size === 0) return undefined;
        await sleep(SETTLE_POLL_MS, this.context.signal);
        continue;
      }
      const reader = await this.reader();
      const readings = this.usable(await this.readNew(reader, candidates));
      if (readings.length === 0) continue;
      const files = readings.map(({ file, ...reading }) =>
        reading.outcome === 'unreadable' ? { ...file, error: reading.error.message } : file,
      );
      const backlog = Math.max(0, this.queue.length - files.length);
      return { input: { files }, rows: await reader.rowsOf(readings), files: files.length, backlog };
    }
  }

  async read({ files }: Input): Promise<WriteInput> {
    const reader = await this.reader();
    const readings = await reader.readAll(files.filter(({ error }) => error === undefined));
    for (const reading of readings) {
      if (reading.outcome === 'unreadable') throw reading.error;
      if (reading.outcome === 'read') continue;
      throw new PennonError('InvalidInput', `${this.uriOf(reading.file)} was changed or removed after it was planned`);
    }
    return reader.rowsOf(readings);
  }

  async prepare({ files }: Input, batchId: number): Promise<void> {
    const letters = files.flatMap((file) =>
      file.error === undefined
        ? []
        : { file: this.uriOf(file), modified: new Date(file.modifiedMs), error: file.error },
    );
    if (letters.length === 0) return;
    if (!this.deadLetters) throw invalidInput(`Batch ${batchId} was planned with a deadLetterTable. Give it again`);
    await recordDeadLetters(this.deadLetters, batchId, letters, this.context);
  }

  private async candidates(limit: number): Promise<FileEntry[]> {
    const { watcher } = this;
    while (this.queue.length > 0 && !watcher.isNew(this.queue[this.queue.length - 1])) this.queue.pop();
    if (this.queue.length < limit) this.queue = (await watcher.list()).reverse();
    const oldest = this.queue.slice(-limit).reverse();
    let bytes = 0;
    return oldest
      .filter((file) => watcher.isNew(file))
      .filter(({ size }, at) => {
        bytes += size;
        return at === 0 || bytes <= MOST_BYTES_IN_BATCH;
      });
  }

  private async readNew(reader: FolderReader, files: readonly FileEntry[]): Promise<Reading[]> {
    const fresh = await reader.readAll(files.filter(({ path }) => !this.watcher.wasIngested(path)));
    const byFile = new Map(fresh.map((reading) => [reading.file, reading]));
    return files.map((file) => {
      const problem = 'has changed since its rows were taken. Remove it, or rename it to have all its rows added again';
      return byFile.get(file) ?? { file, outcome: 'unreadable', error: invalidInput(`${this.uriOf(file)} ${problem}`) };
    });
  }

  /** The files ahead of an unreadable one still make a batch. It is never planned, so that it can be mended or removed. */
  private usable(readings: readonly Reading[]): Reading[] {
    const present = readings.filter(({ outcome }) => outcome !== 'changed');
    if (present.length < readings.length) this.queue = [];
    const at = this.deadLetters ? -1 : present.findIndex(({ outcome }) => outcome === 'unreadable');
    const [first] = present;
    if (at === 0 && first.outcome === 'unreadable') throw first.error;
    return at === -1 ? present : present.slice(0, at);
  }

  private async reader(): Promise<FolderReader> {
    const known = (await this.context.schema()) ?? this.options.schema;
    // The last batch may have brought a type for a column of nulls, and not be committed yet.
    const schema = known && withTypesOf(known, this.lastReader?.schema?.fields ?? []);
    const options = { partitions: true, catalog: this.context.catalog, ...this.options, schema };
    this.lastReader = new FolderReader(this.folder, options, this.context);
    return this.lastReader;
  }

  private uriOf({ path }: FileEntry): string {
    return this.folder.store.uriOf(joinPath(this.folder.path, path));
  }
}
