import type { Metric } from '@pennon/core';
import type { IntoVector } from '../common/arrow.js';
import { invalid, requireCount, requireOneOf } from '../common/errors.js';
import type { FullTextQuery } from './full-text.js';
import { QueryBase, StandardQueryBase } from './query-base.js';
import type { Reranker } from './rerankers.js';

const DEFAULT_NPROBES = 20;

export function metricOf(distanceType: string): Metric {
  return requireOneOf('distance type', distanceType.toLowerCase() as Metric, ['l2', 'cosine', 'dot', 'hamming']);
}

/** The caller may reuse its array, and a promise that fails must wait for the query to be run. */
function kept(vector: IntoVector): IntoVector {
  if (typeof vector !== 'object' || vector === null) throw invalid('A query vector must be an array of numbers');
  if (!('then' in vector))
    return Array.isArray(vector) || ArrayBuffer.isView(vector) ? vector.slice() : [...(vector as Iterable<number>)];
  const promise = Promise.resolve(vector);
  promise.catch(() => {});
  return promise;
}

/** A scan, until it is given a vector or some text to search for. */
export class Query extends StandardQueryBase {
  /** Gives a new query, with all that was said of this one. */
  nearestTo(vector: IntoVector): VectorQuery {
    return new VectorQuery(this.source, { ...this.request }).addQueryVector(vector);
  }

  /** Makes this a full-text search for these words, in these columns. */
  nearestToText(query: string | FullTextQuery, columns?: string[]): Query {
    return this.fullTextSearch(query, { columns });
  }
}

/** Rows by their places or their ids, in the table's order. */
export class TakeQuery extends QueryBase {}

/** A search for some words: by their vector if the table has an embedding function, and as text if not. */
export class AutoQuery extends StandardQueryBase {}

/** The rows that are nearest to a vector, with their `_distance`. */
export class VectorQuery extends StandardQueryBase {
  /** Searches exactly this many partitions of an index. */
  nprobes(nprobes: number): VectorQuery {
    return this.set({ minimumNprobes: requireCount('nprobes', nprobes), maximumNprobes: nprobes });
  }

  /** The least number of an index's partitions to search. */
  minimumNprobes(minimumNprobes: number): VectorQuery {
    if (requireCount('minimumNprobes', minimumNprobes) === 0)
      throw invalid('Invalid input, minimum_nprobes must be greater than 0');
    if (minimumNprobes > (this.request.maximumNprobes ?? minimumNprobes))
      throw invalid('Invalid input, minimum_nprobes must be less than or equal to maximum_nprobes');
    return this.set({ minimumNprobes });
  }

  /** More than the minimum are searched only while too few rows are found. 0 is no limit. */
  maximumNprobes(maximumNprobes: number): VectorQuery {
    if (requireCount('maximumNprobes', maximumNprobes) === 0) return this.set({ maximumNprobes: undefined });
    if (maximumNprobes < (this.request.minimumNprobes ?? DEFAULT_NPROBES))
      throw invalid('Invalid input, maximum_nprobes must be greater than or equal to minimum_nprobes');
    return this.set({ maximumNprobes });
  }

  /** From `lowerBound` up to, and without, `upperBound`. */
  distanceRange(lowerBound?: number, upperBound?: number): VectorQuery {
    return this.set({ distanceRange: { lower: lowerBound ?? undefined, upper: upperBound ?? undefined } });
  }

  /** How many candidates an HNSW index keeps. */
  ef(ef: number): VectorQuery {
    return this.set({ ef });
  }

  /** Needed where several columns have vectors of the query's length. */
  column(column: string): VectorQuery {
    return this.set({ column });
  }

  /** Default: that of the column's index, or else `l2`. */
  distanceType(distanceType: 'l2' | 'cosine' | 'dot'): VectorQuery {
    return this.set({ metric: metricOf(distanceType) });
  }

  /** Takes this many times the limit from an index, and ranks those by their true distances. */
  refineFactor(refineFactor: number): VectorQuery {
    return this.set({ refineFactor });
  }

  /** Filters the nearest rows, and so may give fewer than the limit. */
  postfilter(): VectorQuery {
    return this.set({ postfilter: true });
  }

  /** Makes the answer exact. */
  bypassVectorIndex(): VectorQuery {
    return this.set({ useIndex: false });
  }

  /** Each vector gets its own rows, which `query_index` tells apart. */
  addQueryVector(vector: IntoVector): VectorQuery {
    return this.set({ vectors: [...(this.request.vectors ?? []), kept(vector)] });
  }

  /** Chooses how a hybrid search fuses its two sides. */
  rerank(reranker: Reranker): VectorQuery {
    return this.set({ reranker });
  }
}
