import type { Metric } from '../../indices/vector/distance.js';
import type { DistanceRange } from '../../indices/vector/nearest.js';
import type { QueryOptions } from '../types.js';

export type { Metric };

/** `where` is applied first, so the answer is the `k` nearest of the rows that pass it. */
export interface SearchOptions extends QueryOptions {
  /**
   * Several vectors are as many searches, whose rows are told apart by `query_index`. For a column with a list of
   * vectors in each row, they are one search.
   */
  readonly vector: ArrayLike<number> | readonly ArrayLike<number>[];
  /** Needed where the table has more than one column of vectors. */
  readonly column?: string;
  /** How many rows to give. Default: `limit`, or else 10. */
  readonly k?: number;
  /** Leaves out this many of the nearest rows, and gives the `k` after them. */
  readonly offset?: number;
  /** Default: that of the column's index, or else `l2`, or `hamming` for vectors of bytes. */
  readonly metric?: Metric;
  /** Finds only rows whose distance is at least `lower`, and less than `upper`. */
  readonly distanceRange?: DistanceRange;
  /** Applies `where` to the `k` nearest rows instead, which may leave fewer. */
  readonly postfilter?: boolean;
  /** How many partitions of an index to search. More are searched only if these hold too few rows. Default: 20. */
  readonly nprobes?: number;
  /** Another name for `nprobes`. */
  readonly minimumNprobes?: number;
  /** The most partitions to search, even if they hold too few rows. Default: all. */
  readonly maximumNprobes?: number;
  /** How many candidates to keep in each graph of an HNSW index. Default: 1.5 times the rows sought, and at least 64. */
  readonly ef?: number;
  /** Takes this many times `k` rows from an index, and ranks them by their true distances. */
  readonly refineFactor?: number;
  /** Leaves out the rows that no index has yet. */
  readonly fastSearch?: boolean;
  /** `false` uses no index, which makes the answer exact. */
  readonly useIndex?: boolean;
}
