import type { Table as ArrowTable } from 'apache-arrow';
import type { SearchOptions } from '../nearest/types.js';
import type { TextSearchOptions } from '../text/types.js';

/** How two rankings become one. */
export type Fusion =
  | {
      /** Each ranking gives a row `1 / (k + rank)`, with ranks counted from 0 as in LanceDB. */
      readonly method: 'rrf';
      /** Default: 60. */
      readonly k?: number;
    }
  | {
      /** Each ranking is scaled from 0 for its worst row to 1 for its best, and then weighed. */
      readonly method: 'weighted';
      /** Default: 0.7, or what `textWeight` leaves of 1. */
      readonly vectorWeight?: number;
      /** Default: what `vectorWeight` leaves of 1. */
      readonly textWeight?: number;
    };

/** What a reranker is given to put in order. */
export interface RerankInput {
  /** The words that were searched for. */
  readonly query: string;
  /** What each candidate has in the columns that were searched, a line for each. */
  readonly texts: readonly string[];
  /** The candidates, best first so far: the reranker's `columns`, `_distance` if there is a vector, and `_score`. */
  readonly rows: ArrowTable;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

/** Puts the rows that a search found in a better order, as a cross-encoder does. */
export interface Reranker {
  /** Columns that it needs in `rows`. */
  readonly columns?: readonly string[];
  /** One score for each candidate. Higher is better. */
  rerank(input: RerankInput): ArrayLike<number> | Promise<ArrayLike<number>>;
}

interface RerankOptions {
  /** How many rows to take from the text's ranking, and from the vector's. Default: `k` and `offset` together. */
  readonly candidates?: number;
  /** Puts the rows that the two searches found into one order. */
  readonly reranker?: Reranker;
}

/** A search by text alone, whose rows a reranker then puts in order. */
export interface RerankedSearchOptions extends TextSearchOptions, RerankOptions {
  /** Puts the rows that the search found into their final order. */
  readonly reranker: Reranker;
}

/** `column` is that of the vectors. */
export interface HybridSearchOptions
  extends SearchOptions,
    Pick<TextSearchOptions, 'text' | 'textColumn'>,
    RerankOptions {
  /** Default: by reciprocal rank. */
  readonly fusion?: Fusion;
}
