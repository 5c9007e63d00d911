import type { Abortable } from '../exec/call.js';
import type { TextIndexOptions } from '../indices/inverted/settings.js';
import type { IndexType, KindOptions } from '../indices/kinds.js';
import type { IndexProgress } from '../indices/segment/build.js';
import type { Metric } from '../indices/vector/distance.js';

export type { IndexProgress, IndexType };

/** The types that `createIndex` takes. */
export async function listIndexTypes(): Promise<{ type: IndexType; isVector: boolean }[]> {
  const { KINDS } = await import('../indices/kinds.js');
  return KINDS.flatMap(({ types, nearest }) =>
    Object.keys(types).map((type) => ({ type: type as IndexType, isVector: nearest !== undefined })),
  );
}

export interface IndexCallOptions extends Abortable {
  /** Is called from time to time with how far the work has come. */
  readonly onProgress?: (progress: IndexProgress) => void;
}

/** An option that the type has no use for is refused. */
export interface CreateIndexOptions extends IndexCallOptions, KindOptions {
  /** A column, or a dotted path into a struct. */
  readonly column: string;
  /** The kind of index to build. */
  readonly type: IndexType;
  /** Default: the column's name and `_idx`. */
  readonly name?: string;
  /** Whether it may take the place of an index of that name. Default: false. */
  readonly replace?: boolean;
  /** `false` makes the index with no rows, for `updateIndices` to fill. Not for vectors. Default: true. */
  readonly train?: boolean;
  /** Builds it in this many segments, or in one for each fragment if those are fewer. Not for vectors. Default: 1. */
  readonly numSegments?: number;
}

/** What `createIndex` built. */
export interface CreateIndexResult {
  /** The version that the change committed. */
  readonly version: number;
  /** The index's name, which is unique in its table. */
  readonly name: string;
}

/** What `listIndices` takes. */
export interface ListIndicesOptions extends Abortable {
  /** The version to read. Default: the one that the table's handle reads. */
  readonly version?: number;
}

/** An index, and how much of the table it covers. */
export interface IndexDescription {
  /** The index's name, which is unique in its table. */
  readonly name: string;
  /** An `IndexType`, or Lance's name in lower case for another, such as `inverted` or `ivf_hnsw_sq`. */
  readonly type: string;
  /** The columns that are indexed. */
  readonly columns: readonly string[];
  /** One for each segment. Each names a folder under `_indices`. */
  readonly uuids: readonly string[];
  /** The number of rows that the index covers. */
  readonly indexedRows: number;
  /** Rows that queries scan instead, until `updateIndices`. */
  readonly unindexedRows: number;
  /** The same two in fragments. */
  readonly indexedFragments?: number;
  /** The number of fragments that the index does not cover yet. */
  readonly unindexedFragments?: number;
  /** Of an index of vectors of floats. */
  readonly metric?: Exclude<Metric, 'hamming'>;
  /** True for an index of vectors of bits, whose metric is always `hamming`. */
  readonly isBinary?: boolean;
  /** For a vector index, the number of partitions that its vectors are divided into. */
  readonly numPartitions?: number;
  /** Of a full-text index: the options that would build it again. */
  readonly textOptions?: TextIndexOptions;
  /** Why Pennon cannot use it, if it cannot. It is kept for the engines that can. */
  readonly unusable?: string;
}

/** What `updateIndices` takes. */
export interface UpdateIndicesOptions extends IndexCallOptions {
  /** Default: every index that Pennon can write. */
  readonly names?: readonly string[];
  /** Trains vector indices afresh, for data that has drifted. Otherwise new rows join the partitions there are. */
  readonly retrain?: boolean;
  /** The new rows are merged with this many of the newest segments. With 0 they get their own. Default: all. */
  readonly segmentsToMerge?: number;
}

/** What `updateIndices` did. */
export interface UpdateIndicesResult {
  /** The version that holds the updated indices. */
  readonly version: number;
  /** The indices that changed. With none, nothing was committed. */
  readonly updated: readonly string[];
}
