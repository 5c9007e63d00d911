import type { Data } from 'apache-arrow';
import type { ByteCache } from '../cache/byte-cache.js';
import type { Abortable } from '../exec/call.js';
import type { Executor } from '../exec/executor.js';
import type { WorkShare } from '../exec/work-share.js';
import type { Range } from '../store/object-store.js';
import type { LanceField, LanceSchema } from './schema.js';

export type FileVersion = '0.1' | '2.0' | '2.1' | '2.2';

/** The bytes of one file, as one caller may read them. */
export interface FileSource {
  /** As `ObjectStore.getRanges`. Calls made in one tick may be fetched together. */
  read(ranges: readonly Range[]): Promise<Uint8Array[]>;
  /**
   * What is worth keeping between reads of this file, such as a page's chunk table or dictionary, within the catalog's
   * metadata cache. A kept value must own its memory, not view a larger read, and must not hold this source.
   */
  cached: ByteCache['load'];
  /** What `cached` holds already, with no wait. */
  peek: ByteCache['peek'];
  /** What to await before decoding much, if this turn of the event loop has gone on long enough. Then ask again. */
  pause(): Promise<void> | undefined;
  /** Hears of the bytes of one range that nothing will use again, and may free them. */
  spend?(bytes: Uint8Array): void;
  /** Where to decode this much of what was read, if not on this thread. */
  workersFor?(bytes: number): Executor | undefined;
}

/** Field id to column index, from the manifest's entry for the file. */
export type ColumnMap = ReadonlyMap<number, number>;

/** Rows as positions among a few values. */
export interface CodedRows {
  /** Of the column's type. A null row's entry is null. */
  readonly entries: Data;
  readonly codes: Uint32Array;
}

/** An opened file's metadata. It is cached, so it holds no store: each read brings its own source. */
export interface DataFileReader {
  readonly rowCount: number;
  /** About how much memory this reader holds. */
  readonly retainedBytes: number;
  /**
   * Decodes `rows` (ascending, apart, not empty) of a top-level field into one compact array of `field.type`.
   * The field may be pruned to some of its children, and its names may differ from the file's: only ids count.
   */
  read(source: FileSource, field: LanceField, columns: ColumnMap, rows: readonly Range[]): Promise<Data>;
  /** The same rows of a leaf with no lookup, if its pages have dictionaries with at most `mostEntries` entries in all. */
  readCoded?(
    source: FileSource,
    field: LanceField,
    columns: ColumnMap,
    rows: Range,
    mostEntries: number,
  ): Promise<CodedRows> | undefined;
  /** The row after the page that holds `row`, in the field's first leaf. A read across two pages has to join them. */
  pageEndAfter?(field: LanceField, columns: ColumnMap, row: number): number;
  /** What one more range of rows costs to read near `row`, as bytes that could be read instead. Default: `RUN_COST`. */
  runCost?(field: LanceField, columns: ColumnMap, row: number): number | undefined;
  /** About how large `rows` of the field are once decoded, with no I/O. Scans size their batches by it. */
  estimateBytes(field: LanceField, columns: ColumnMap, rows: Range): number;
}

/** What the manifest records about a finished file. */
export interface WrittenFile {
  readonly size: number;
  readonly fieldIds: number[];
  readonly columnIndices: number[];
}

/** Whose workers may encode a file's pages. */
export interface Encoders extends Abortable {
  readonly work: WorkShare;
}

export interface DataFileOptions {
  readonly version: FileVersion;
  readonly schema: LanceSchema;
  /** Rows in a row group. Only format 0.1 has them. */
  readonly rowsPerGroup: number;
  readonly encoders?: Encoders;
}

export interface DataFileWriter {
  /** Bytes written so far, and an estimate for those still buffered. */
  readonly estimatedBytes: number;
  /** One compact array for each top-level field, all of one length. They may be held until `finish`. */
  write(columns: readonly Data[]): Promise<void>;
  /** Waits for the pages that workers are encoding, which makes `estimatedBytes` closer. */
  settle?(): Promise<void>;
  /** Writes out what it holds, in smaller pages than it would like. Absent where it holds only a few rows. */
  flush?(): Promise<void>;
  /**
   * Writes what is buffered and the footer. The caller finishes or aborts the output.
   * `globalBuffers` are numbered from 1, and are not for format 0.1.
   */
  finish(globalBuffers?: readonly Uint8Array[]): Promise<WrittenFile>;
}

/** So many columns are read or written with no pause. Those that are read together share their requests. */
export const COLUMNS_IN_STEP = 128;
