import type { QueryOptions } from '../types.js';

/** Rows that have any of the words, or all of them. */
interface MatchQuery {
  readonly match: string;
  /** Default: the search's text columns, of which the best one counts. */
  readonly column?: string;
  /** Default: `or`. */
  readonly operator?: 'or' | 'and';
  /** Multiplies the score. Default: 1. */
  readonly boost?: number;
  /**
   * How many characters of a word may be added, dropped or changed. With a number the words are taken as they are typed,
   * as in Lance. `auto` tokenizes them first, and allows 1 from three characters on and 2 from six. Default: 0.
   */
  readonly fuzziness?: number | 'auto';
  /** How many characters at the start of a word must be right. Default: 0. */
  readonly prefixLength?: number;
  /** How many tokens all the fuzzy words together may stand for. Default: 50. */
  readonly maxExpansions?: number;
}

/** Rows that have the words in this order. The column's index needs `withPosition`. */
interface PhraseQuery {
  readonly phrase: string;
  readonly column?: string;
  /** How many other words may come between each two. Default: 0. */
  readonly slop?: number;
}

/** Rows that match all of `must`, or without those any of `should`, and none of `mustNot`. Their scores are added up. */
interface BooleanQuery {
  readonly must?: readonly TextQuery[];
  readonly should?: readonly TextQuery[];
  readonly mustNot?: readonly TextQuery[];
}

/** Rows that match `positive`. They lose `negativeBoost` times their score for `negative`. */
interface BoostQuery {
  readonly positive: TextQuery;
  readonly negative: TextQuery;
  /** Default: 0.5. */
  readonly negativeBoost?: number;
}

/** Rows that match any of these, each with its best score. */
interface BestOfQuery {
  readonly bestOf: readonly TextQuery[];
}

/** A string is plain words, of which any may match. No character in it has a special meaning. */
export type TextQuery = string | MatchQuery | PhraseQuery | BooleanQuery | BoostQuery | BestOfQuery;

export interface TextSearchOptions extends QueryOptions {
  /** The words to look for, or a structured query. */
  readonly text: TextQuery;
  /** What is searched by the parts of `text` that name no column. Default: every column that has a text index. */
  readonly textColumn?: string | readonly string[];
  /** Another name for `textColumn`. */
  readonly column?: string | readonly string[];
  /** How many rows to give. `Infinity` gives all that match. Default: `limit`, or else 10. */
  readonly k?: number;
  /** Leaves out this many of the best rows, and gives the `k` after them. */
  readonly offset?: number;
  /** Applies `where` to the `k` best rows, and so may give fewer. */
  readonly postfilter?: boolean;
  /** Leaves out the rows that the index does not have yet. */
  readonly fastSearch?: boolean;
}
