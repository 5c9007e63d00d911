import type { TextQuery } from '@pennon/core';
import { invalid, requireOneOf } from '../common/errors.js';

/** What `queryType` gives. */
export enum FullTextQueryType {
  /** A `MatchQuery`. */
  Match = 'match',
  /** A `PhraseQuery`. */
  MatchPhrase = 'match_phrase',
  /** A `BoostQuery`. */
  Boost = 'boost',
  /** A `MultiMatchQuery`. */
  MultiMatch = 'multi_match',
  /** A `BooleanQuery`. */
  Boolean = 'boolean',
}

/** Whether a row needs all of the words, or any. */
export enum Operator {
  /** A row must have every word. */
  And = 'AND',
  /** A row needs only one of the words. */
  Or = 'OR',
}

/** The part that a clause plays in a `BooleanQuery`. */
export enum Occur {
  /** A row that matches the clause ranks higher. */
  Should = 'SHOULD',
  /** A row must match the clause. */
  Must = 'MUST',
  /** A row that matches the clause is left out. */
  MustNot = 'MUST_NOT',
}

/** A text search that is more than plain words. */
export interface FullTextQuery {
  /** The same query, as Pennon's `search` takes it. */
  inner: TextQuery;
  /** Which kind of full-text query this is. */
  queryType(): FullTextQueryType;
}

export function isFullTextQuery(value: unknown): value is FullTextQuery {
  return typeof (value as Partial<FullTextQuery> | undefined)?.queryType === 'function';
}

/** Plain words, or a phrase if they are in double quotes. */
export function textQueryOf(query: string | FullTextQuery): TextQuery {
  if (isFullTextQuery(query)) return query.inner;
  if (typeof query !== 'string') throw invalid('A text search needs a string or a full-text query');
  return query.length > 1 && query.startsWith('"') && query.endsWith('"') ? { phrase: query.slice(1, -1) } : query;
}

/** What a reranker is told was searched for. */
export function wordsOf(query: TextQuery): string {
  if (typeof query === 'string') return query;
  if ('match' in query) return query.match;
  if ('phrase' in query) return `"${query.phrase}"`;
  if ('positive' in query) return wordsOf(query.positive);
  if ('bestOf' in query) return wordsOf(query.bestOf[0]);
  return [...(query.must ?? []), ...(query.should ?? [])].map(wordsOf).join(' ');
}

function operatorOf(operator: Operator = Operator.Or): 'and' | 'or' {
  return requireOneOf('operator', operator.toLowerCase() as 'and' | 'or', ['and', 'or']);
}

/** Rows whose column has the words. `fuzziness` is how many characters of a word may differ. */
export class MatchQuery implements FullTextQuery {
  readonly inner: TextQuery;

  constructor(
    query: string,
    column: string,
    options: {
      boost?: number;
      fuzziness?: number;
      maxExpansions?: number;
      operator?: Operator;
      prefixLength?: number;
    } = {},
  ) {
    const { boost, maxExpansions, prefixLength } = options;
    const fuzziness = options.fuzziness === null ? 'auto' : options.fuzziness;
    const operator = operatorOf(options.operator);
    this.inner = {
      match: query,
      column,
      boost,
      operator,
      ...(fuzziness && { fuzziness, maxExpansions, prefixLength }),
    };
  }

  /** Which kind of full-text query this is. */
  queryType(): FullTextQueryType {
    return FullTextQueryType.Match;
  }
}

/** Rows whose column has the words in this order, with at most `slop` others between each two. */
export class PhraseQuery implements FullTextQuery {
  readonly inner: TextQuery;

  constructor(query: string, column: string, options?: { slop?: number }) {
    this.inner = { phrase: query, column, slop: options?.slop };
  }

  /** Which kind of full-text query this is. */
  queryType(): FullTextQueryType {
    return FullTextQueryType.MatchPhrase;
  }
}

/** Rows that match `positive`, ranked lower if they also match `negative`. */
export class BoostQuery implements FullTextQuery {
  readonly inner: TextQuery;

  constructor(positive: FullTextQuery, negative: FullTextQuery, options?: { negativeBoost?: number }) {
    this.inner = { positive: positive.inner, negative: negative.inner, negativeBoost: options?.negativeBoost };
  }

  /** Which kind of full-text query this is. */
  queryType(): FullTextQueryType {
    return FullTextQueryType.Boost;
  }
}

/** Rows that have the words in any of the columns. The best column gives the score. */
export class MultiMatchQuery implements FullTextQuery {
  readonly inner: TextQuery;

  constructor(query: string, columns: string[], options: { boosts?: number[]; operator?: Operator } = {}) {
    const { boosts } = options;
    if (boosts && boosts.length !== columns.length) throw invalid('There must be as many boosts as columns');
    const operator = operatorOf(options.operator);
    this.inner = { bestOf: columns.map((column, at) => ({ match: query, column, operator, boost: boosts?.[at] })) };
  }

  /** Which kind of full-text query this is. */
  queryType(): FullTextQueryType {
    return FullTextQueryType.MultiMatch;
  }
}

/** Rows that satisfy a combination of queries. */
export class BooleanQuery implements FullTextQuery {
  readonly inner: TextQuery;

  constructor(queries: [Occur, FullTextQuery][]) {
    for (const [occur] of queries) requireOneOf('occur', occur, Object.values(Occur));
    const those = (wanted: Occur): TextQuery[] =>
      queries.filter(([occur]) => occur === wanted).map(([, query]) => query.inner);
    this.inner = { must: those(Occur.Must), should: those(Occur.Should), mustNot: those(Occur.MustNot) };
  }

  /** Which kind of full-text query this is. */
  queryType(): FullTextQueryType {
    return FullTextQueryType.Boolean;
  }
}
