import type { CallOptions } from '../exec/call.js';
import type { FilterOptions } from '../read/columns.js';

/** What every read of rows takes. */
export interface ReadOptions extends CallOptions {
  /** Column names, or dotted paths into structs, each of which gives a column of that name. Also `_rowid`, `_rowaddr` and `_fragid`. */
  readonly columns?: readonly string[];
  /** The version to read. Default: the one that the table's handle reads. */
  readonly version?: number;
  /** Blob columns give lazy handles in rows and references in Arrow, unless this asks for their bytes. */
  readonly blobs?: 'lazy' | 'bytes';
  /** Rows give timestamps that are finer than a `Date` as exact ISO text. */
  readonly lossless?: boolean;
}

/** Part of a table at one version, as plain JSON for another thread or machine. */
export interface ScanSplit {
  /** The version that was split. Each split reads that one, whatever is written later. */
  readonly version: number;
  /** The fragments that this split reads. */
  readonly fragmentIds: readonly number[];
}

/** One key of an order. */
export interface OrderKey {
  /** A name, as in `columns`. It is never read as SQL. */
  readonly column: string;
  /** Puts the largest values first. Default: false. */
  readonly descending?: boolean;
  /** Otherwise nulls come last, in both directions. */
  readonly nullsFirst?: boolean;
}

/** What scans, takes and searches all accept. `where` applies first, then `orderBy`, then `offset`, then `limit`. */
export interface QueryOptions extends ReadOptions, FilterOptions {
  /** More columns, each with its SQL. They follow the others, unless `columns` names them. */
  readonly computed?: Readonly<Record<string, string>>;
  /** Text is SQL, such as `'price DESC NULLS FIRST, lower(name)'`. Rows that tie keep the order that they had. */
  readonly orderBy?: string | OrderKey | readonly (string | OrderKey)[];
  /** The most rows to give. Default: all. */
  readonly limit?: number;
  /** How many rows to skip first. Default: 0. */
  readonly offset?: number;
}

export interface ScanOptions extends QueryOptions {
  /** Reads only the rows at these places in a full scan, in the order given, as `Table.take` does. */
  readonly rowNumbers?: ArrayLike<number | bigint>;
  /** Reads only this part, from `Table.splits`. */
  readonly split?: ScanSplit;
  /** `false` reads the filter's columns even where an index could find the rows. */
  readonly useIndex?: boolean;
  /** The most rows that are read from the files in one piece. Default: as many as make a few megabytes. */
  readonly batchSize?: number;
}

/** Which rows `countRows` counts. */
export interface CountOptions extends FilterOptions, CallOptions {
  /** The version to read. Default: the one that the table's handle reads. */
  readonly version?: number;
}

/** How a scan is divided into parts that can be read apart. */
export interface SplitOptions {
  /** At most this many splits, of about equal rows. Default: one for each fragment. */
  readonly count?: number;
  /** The version to read. Default: the one that the table's handle reads. */
  readonly version?: number;
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}
