import { type Data, Uint64 } from 'apache-arrow';
import { bytesOf, fixedWidthData, nullData, valueBytes } from '../../arrow/data.js';
import { uuidOf } from '../../commit/fragment-reuse.js';
import type { Snapshot } from '../../commit/snapshot.js';
import { INDICES_FOLDER, inFile, sizeOf, type TableFiles, uriOf } from '../../commit/table-files.js';
import { corrupt, isPennonError } from '../../errors.js';
import type { MemoryBudget } from '../../exec/memory.js';
import type { Yielder } from '../../exec/yielding.js';
import type { FileSource } from '../../file/data-file.js';
import { type OpenedContainer, openContainer } from '../../file/open.js';
import { flattenFields, type LanceSchema } from '../../file/schema.js';
import { fileSource } from '../../file/source.js';
import type { IndexMessage } from '../../generated/manifest.js';
import type { Range, StorePath } from '../../store/object-store.js';

/** Row ids or addresses, as the low and then the high half of each: they need not fit a number. */
export type RowIds = Uint32Array;

/** Why Pennon cannot use an index. It is an answer, not a failure, since a scan finds the same rows. */
export interface Unusable {
  readonly unusable: string;
}

export function isUnusable(content: unknown): content is Unusable {
  return typeof content === 'object' && content !== null && 'unusable' in content;
}

function unusableIfUnsupported(error: unknown): Unusable {
  if (isPennonError(error, 'Unsupported')) return { unusable: 'its files are in a format that Pennon does not read' };
  throw error;
}

/** One Lance file of an index. Its columns may be lists, but not structs. */
export interface IndexFile {
  readonly schema: LanceSchema;
  readonly rowCount: number;
  /** `rows` are ascending and apart. */
  read(column: string, rows: readonly Range[]): Promise<Data>;
  globalBuffer(position: number): Promise<Uint8Array>;
}

type OpenedFile = OpenedContainer & { readonly schema: LanceSchema };

/** The files of one segment of an index. What is read from them is kept in the catalog's index cache. */
export class SegmentFiles {
  readonly #table: TableFiles;
  readonly #snapshot: Snapshot;
  readonly #index: IndexMessage;
  readonly #uuid: string;
  readonly #keyPrefix: string;

  constructor(table: TableFiles, snapshot: Snapshot, index: IndexMessage) {
    this.#table = table;
    this.#snapshot = snapshot;
    this.#index = index;
    this.#uuid = uuidOf(index);
    this.#keyPrefix = `${uriOf(table.root)}#${this.#uuid}:`;
  }

  /** What the manifest keeps of the segment's settings. */
  get details(): Uint8Array {
    return this.#index.details?.value ?? new Uint8Array(0);
  }

  get message(): IndexMessage {
    return this.#index;
  }

  get memory(): MemoryBudget {
    return this.#table.work.memory;
  }

  /** A value larger than this is never cached. */
  get cacheLimit(): number {
    return this.#table.indexCache.stats().maxBytes;
  }

  /** For loads that other calls may share, and so have no signal. */
  get yielder(): Yielder {
    return this.#table.work.yielder();
  }

  /** Reads what opens the segment from the first of `names`, which are the files that it must have. */
  async opened<T extends { readonly retainedBytes: number }>(
    names: readonly string[],
    read: (file: IndexFile) => Promise<T | Unusable>,
  ): Promise<T | Unusable> {
    const { files } = this.#index;
    // Old releases of Lance did not list the files.
    if (files.length > 0 && !names.every((name) => files.some((file) => file.name === name)))
      return { unusable: 'it is stored in parts' };
    const load = (): Promise<T | Unusable> => this.with(names[0], read).catch(unusableIfUnsupported);
    return this.cached('content', load, (content) => (isUnusable(content) ? 0 : content.retainedBytes));
  }

  /** The value must own its memory, and hold no file. */
  cached<T>(key: string, load: () => Promise<T>, sizeOfValue: (value: T) => number): Promise<T> {
    return this.#table.indexCache.load(this.#keyPrefix + key, load, sizeOfValue);
  }

  /** For what depends on the table's version too. Only that of the version last asked about is kept. */
  async cachedForVersion<T>(key: string, load: () => Promise<T>, sizeOfValue: (value: T) => number): Promise<T> {
    const { version, manifest } = this.#snapshot;
    const tag = `${version}:${manifest.transactionFile}`;
    const loadTagged = async (): Promise<{ tag: string; value: T }> => ({ tag, value: await load() });
    const kept = await this.cached(key, loadTagged, ({ value }) => sizeOfValue(value));
    if (kept.tag === tag) return kept.value;
    const fresh = await loadTagged();
    this.#table.indexCache.set(this.#keyPrefix + key, fresh, sizeOfValue(fresh.value));
    return fresh.value;
  }

  locate(name: string): Promise<StorePath> {
    return this.#table.locate(this.#snapshot, this.#index.baseId, INDICES_FOLDER, `${this.#uuid}/${name}`);
  }

  folder(): Promise<StorePath> {
    return this.#table.locate(this.#snapshot, this.#index.baseId, INDICES_FOLDER, this.#uuid);
  }

  /** Errors from `use` name the file. One in the format of 2023 is `Unsupported`. */
  async with<T>(name: string, use: (file: IndexFile) => Promise<T>): Promise<T> {
    const { files } = this.#index;
    const location = await this.locate(name);
    const source = fileSource(location, this.#table.indexCache, this.#table.work);
    const load = async (): Promise<OpenedFile> => {
      const size = files.find((file) => file.name === name)?.size || (await sizeOf(location));
      const opened = await openContainer(source, size);
      return { ...opened, schema: opened.container.schema() };
    };
    try {
      return await use(indexFile(source, await source.cached('reader', load, ({ reader }) => reader.retainedBytes)));
    } catch (error) {
      throw inFile(location, error);
    }
  }
}

function indexFile(source: FileSource, { container, reader, schema }: OpenedFile): IndexFile {
  // Format 2.0 keeps a list's offsets in a column of their own.
  const stored = flattenFields(schema.fields).filter(
    ({ children }) => container.version === '2.0' || children.length === 0,
  );
  const columns = new Map(stored.map(({ id }, column) => [id, column]));
  return {
    schema,
    rowCount: reader.rowCount,
    async read(column, rows) {
      const field = schema.fields.find(({ name }) => name === column);
      if (field === undefined) throw corrupt(`It has no column '${column}'`);
      if (rows.some(({ end }) => end > reader.rowCount)) throw corrupt('It has fewer rows than the index says');
      const filled = rows.filter(({ start, end }) => start < end);
      return filled.length === 0 ? nullData(field.type, 0) : reader.read(source, field, columns, filled);
    },
    async globalBuffer(position) {
      const range = container.globalBuffers[position];
      if (range === undefined) throw corrupt(`It has no global buffer ${position}`);
      return (await source.read([range]))[0];
    },
  };
}

/** A view of a column of 64-bit ids. */
export function rowIdsOf(column: Data): RowIds {
  const { buffer, byteOffset, byteLength } = valueBytes(column);
  if (byteLength !== column.length * 8) throw corrupt('Its row ids are not of 64 bits');
  return new Uint32Array(buffer, byteOffset, column.length * 2);
}

export function rowIdColumn(ids: RowIds): Data {
  return fixedWidthData(new Uint64(), ids.length / 2, bytesOf(ids));
}
