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
  readonly onProgress?: (progress: IndexProgress) => void;
}

/** An option that the type has no use for is refused. */
export interface CreateIndexOptions extends IndexCallOptions, KindOptions {
  /** A column, or a dotted path into a struct. */
  readonly column: string;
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

export interface CreateIndexResult {
  readonly version: number;
  readonly name: string;
}

export interface ListIndicesOptions extends Abortable {
  readonly version?: number;
}

export interface IndexDescription {
  readonly name: string;
  /** An `IndexType`, or Lance's name in lower case for another, such as `inverted` or `ivf_hnsw_sq`. */
  readonly type: string;
  readonly columns: readonly string[];
  /** One for each segment. Each names a folder under `_indices`. */
  readonly uuids: readonly string[];
  readonly indexedRows: number;
  /** Rows that queries scan instead, until `updateIndices`. */
  readonly unindexedRows: number;
  /** The same two in fragments. */
  readonly indexedFragments?: number;
  readonly unindexedFragments?: number;
  /** Of an index of vectors of floats. */
  readonly metric?: Exclude<Metric, 'hamming'>;
  /** True for an index of vectors of bits, whose metric is always `hamming`. */
  readonly isBinary?: boolean;
  readonly numPartitions?: number;
  /** Of a full-text index: the options that would build it again. */
  readonly textOptions?: TextIndexOptions;
  /** Why Pennon cannot use it, if it cannot. It is kept for the engines that can. */
  readonly unusable?: string;
}

export interface UpdateIndicesOptions extends IndexCallOptions {
  /** Default: every index that Pennon can write. */
  readonly names?: readonly string[];
  /** Trains vector indices afresh, for data that has drifted. Otherwise new rows join the partitions there are. */
  readonly retrain?: boolean;
  /** The new rows are merged with this many of the newest segments. With 0 they get their own. Default: all. */
  readonly segmentsToMerge?: number;
}

export interface UpdateIndicesResult {
  readonly version: number;
  /** The indices that changed. With none, nothing was committed. */
  readonly updated: readonly string[];
}
