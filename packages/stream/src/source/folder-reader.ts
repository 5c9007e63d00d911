import { isAbsolute } from 'node:path';
import { isPennonError, type PennonError, type WriteInput } from '@pennon/core';
import { joinPath, runAhead, type StorePath } from '@pennon/core/adapter';
import { type ByteSource, type FileOptions, localFile, openFiles } from '@pennon/files';
import type { RecordBatch, Schema } from 'apache-arrow';
import type { FileEntry } from './folder-watcher.js';
import type { FeedContext } from './source.js';

interface ReadFile {
  readonly source: ByteSource;
  readonly batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>;
}

/** `changed`: the file is not what was listed any more. */
export type Reading = { readonly file: FileEntry } & (
  | ({ readonly outcome: 'read' } & ReadFile)
  | { readonly outcome: 'unreadable'; readonly error: PennonError }
  | { readonly outcome: 'changed' }
);

const FETCHED_WHOLE_BYTES = 16 << 20;
/** Rows beyond this are parsed again when they are written. */
const HELD_BYTES = 64 << 20;
const FILES_AT_ONCE = 16;

/** Reads the files of one batch to their ends, so that one that fails halfway gives no rows at all. */
export class FolderReader {
  private heldBytes = 0;

  constructor(
    private readonly folder: StorePath,
    private options: FileOptions,
    private readonly context: FeedContext,
  ) {}

  /** With the types that its files have brought. */
  get schema(): Schema | undefined {
    return this.options.schema;
  }

  async readAll(files: readonly FileEntry[]): Promise<Reading[]> {
    const fetched = runAhead(
      files,
      async (file) => ({ file, source: await this.fetch(file) }),
      (underWay) => underWay.length < FILES_AT_ONCE,
    );
    const readings: Reading[] = [];
    for await (const { file, source } of fetched) {
      readings.push(source ? await this.read(file, source) : { file, outcome: 'changed' });
    }
    return readings;
  }

  /** Without a schema, or with one that grows, the files are opened together, so that one set of types fits them all. */
  async rowsOf(readings: readonly Reading[]): Promise<WriteInput> {
    const files = readings.filter((reading) => reading.outcome === 'read');
    const { schema } = this.options;
    if (files.length === 0) return schema ?? [];
    const sources = files.map(({ source }) => source);
    if (schema === undefined || this.options.mergeSchema)
      return openFiles(sources, { ...this.options, signal: this.context.signal });
    return {
      async *[Symbol.asyncIterator]() {
        // Even a file without rows gives one batch, which says what the columns are.
        for (const { batches } of files) yield* batches;
      },
    };
  }

  private async fetch(file: FileEntry): Promise<ByteSource | undefined> {
    const { store } = this.folder;
    const { signal } = this.context;
    const path = joinPath(this.folder.path, file.path);
    const [name, size] = [store.uriOf(path), file.size];
    if (size > FETCHED_WHOLE_BYTES) {
      if (!(await this.isUnchanged(file))) return undefined;
      // The local store keeps files open, taking it that they never change.
      if (isAbsolute(name)) return localFile(name);
      return { name, size, read: async (start, end) => (await store.getRanges(path, [{ start, end }], { signal }))[0] };
    }
    try {
      const { bytes, info } = await store.get(path, { signal });
      if (bytes.length !== size || info.tag !== file.tag) return undefined;
      return { name, size, read: async (start, end) => bytes.subarray(start, end) };
    } catch (error) {
      if (isPennonError(error, 'ObjectNotFound')) return undefined;
      throw error;
    }
  }

  private async read(file: FileEntry, source: ByteSource): Promise<Reading> {
    const { signal, emit } = this.context;
    const notices: string[] = [];
    let reading: Reading;
    try {
      const rows = await openFiles(source, { ...this.options, signal, onNotice: (notice) => notices.push(notice) });
      let held: RecordBatch[] | undefined = this.options.schema && !this.options.mergeSchema ? [] : undefined;
      for await (const batch of rows) {
        this.heldBytes += batch.data.byteLength;
        if (this.heldBytes > HELD_BYTES) held = undefined;
        held?.push(batch);
      }
      reading = { file, outcome: 'read', source, batches: held ?? rows };
      // A column of nulls takes its type from the first file with a value, and later files are held to that.
      if (this.options.schema) this.options = { ...this.options, schema: rows.schema };
    } catch (error) {
      if (!(await this.isUnchanged(file))) return { file, outcome: 'changed' };
      // An outage or a refused credential is no fault of the file's.
      if (!isPennonError(error, 'InvalidInput', 'Unsupported', 'CorruptData')) throw error;
      return { file, outcome: 'unreadable', error };
    }
    if (file.size > FETCHED_WHOLE_BYTES && !(await this.isUnchanged(file))) return { file, outcome: 'changed' };
    for (const message of notices) emit({ type: 'warning', message });
    return reading;
  }

  private async isUnchanged(file: FileEntry): Promise<boolean> {
    const { store, path } = this.folder;
    return (await store.head(joinPath(path, file.path), { signal: this.context.signal }))?.tag === file.tag;
  }
}
