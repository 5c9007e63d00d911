import type { Table as ArrowTable, Schema } from 'apache-arrow';
import { converter, type IntoVector, type MultiVector } from '../common/arrow.js';
import { invalid, requireCount, requireOneOf } from '../common/errors.js';
import { type FullTextQuery, isFullTextQuery, textQueryOf } from '../query/full-text.js';
import { AutoQuery, Query, TakeQuery, VectorQuery } from '../query/queries.js';
import type { QuerySource } from '../query/request.js';
import { type BlobFile, type BlobReadOptions, blobColumnsOf, checkedRowIds, fetchBlobFiles } from './blobs.js';
import type { Handle } from './handle.js';
import { TableRefusals } from './refusals.js';

/** The methods of a table that read its rows. */
export abstract class TableReads extends TableRefusals {
  /** @internal */
  abstract get handle(): Handle;

  /** The table's columns, as an Arrow schema. */
  async schema(): Promise<Schema> {
    return converter.schema(await this.handle.readable.schema());
  }

  /** Counts the rows, or those that match a filter. */
  async countRows(filter?: string): Promise<number> {
    return this.handle.readable.countRows({ where: filter ?? undefined });
  }

  /** Reads the whole table into memory. */
  async toArrow(): Promise<ArrowTable> {
    return this.query().toArrow();
  }

  /** Begins a query, to which filters, columns and a limit can be added. */
  query(): Query {
    return new Query(this.source(), {});
  }

  /** A string is searched for by its vector if the table has an embedding function, unless `queryType` is `fts`. */
  search(
    query: string | IntoVector | MultiVector | FullTextQuery,
    queryType = 'auto',
    ftsColumns?: string | string[],
  ): VectorQuery | Query | AutoQuery {
    if (typeof query !== 'string' && !isFullTextQuery(query)) {
      if (queryType === 'fts') throw invalid('Cannot perform full text search on a vector query');
      return this.vectorSearch(query);
    }
    if (queryType === 'fts' || typeof query !== 'string')
      return this.query().fullTextSearch(query, { columns: ftsColumns });
    if (requireOneOf('query type', queryType, ['auto', 'fts', 'vector', 'hybrid']) !== 'auto') {
      const nearest = new VectorQuery(this.source(), { toEmbed: { words: query, orText: false } });
      return queryType === 'hybrid' ? nearest.fullTextSearch(query, { columns: ftsColumns }) : nearest;
    }
    const textColumn = ftsColumns?.length ? [ftsColumns].flat() : undefined;
    const toEmbed = { words: query, orText: true };
    return new AutoQuery(this.source(), { toEmbed, text: textQueryOf(query), textColumn });
  }

  /** Several vectors are as many searches, or one search of a column that has a list of vectors in each row. */
  vectorSearch(vector: IntoVector | MultiVector): VectorQuery {
    if (!Array.isArray(vector) || typeof vector[0] !== 'object') return this.query().nearestTo(vector as IntoVector);
    const [first, ...others] = vector as MultiVector;
    return others.reduce((query, other) => query.addQueryVector(other), this.query().nearestTo(first));
  }

  /** The rows at these places in a full scan, counted from 0. */
  takeOffsets(offsets: number[]): TakeQuery {
    for (const offset of offsets) requireCount('An offset', offset);
    const rowNumbers = new Float64Array(offsets).sort();
    return new TakeQuery(this.source(), { rowNumbers });
  }

  /** The rows with these values of `_rowid`. An id that no row has is passed over. */
  takeRowIds(rowIds: readonly (bigint | number)[]): TakeQuery {
    return new TakeQuery(this.source(), { where: '_rowid IN (?)', params: [checkedRowIds(rowIds)] });
  }

  /** The names of the columns that hold blobs. */
  async blobColumns(): Promise<string[]> {
    return blobColumnsOf((await this.handle.schema()).fields);
  }

  /** The bytes of these rows' blobs, in the order given. */
  async fetchBlobs(
    column: string,
    rowIds: readonly (bigint | number)[],
    options?: BlobReadOptions,
  ): Promise<(Buffer | null)[]> {
    const files = await this.fetchBlobFiles(column, rowIds, options);
    return Promise.all(files.map((file) => file?.read(undefined, options) ?? null));
  }

  /** Like `fetchBlobs`, but reads no bytes yet. */
  fetchBlobFiles(
    column: string,
    rowIds: readonly (bigint | number)[],
    options?: BlobReadOptions,
  ): Promise<(BlobFile | null)[]> {
    return fetchBlobFiles(this.handle, column, rowIds, options);
  }

  /** @internal Throws if the table is closed. */
  private source(): QuerySource {
    return this.handle.requireOpen();
  }
}
