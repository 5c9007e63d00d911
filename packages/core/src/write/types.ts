import type { Schema } from 'apache-arrow';
import type { CallOptions } from '../exec/call.js';
import type { WriteOptions } from '../options/write-options.js';

export interface TableWriteOptions extends WriteOptions, CallOptions {}

/** Splits namespace inserts between writers: by a column's value, or by one of `buckets` hashes of it. */
export interface Sharding {
  /** The column whose value decides where a row goes. */
  readonly column: string;
  /** The number of buckets that the values are hashed into. Without it, the value itself decides. */
  readonly buckets?: number;
}

export interface OverwriteOptions extends TableWriteOptions {
  /** The columns. Without it they come from the Arrow data, or are inferred from the rows. */
  readonly schema?: Schema;
  /** The columns that tell one row from another. They take no nulls, but nothing checks that they are unique. */
  readonly primaryKey?: readonly string[];
  /** Keys and values to keep with the table. */
  readonly properties?: Readonly<Record<string, string>>;
}

export interface CreateTableOptions extends OverwriteOptions {
  /** Declares how inserts through a namespace are divided between writers. */
  readonly sharding?: Sharding;
  /** A table that exists is opened as it is, whatever its columns, and gets none of the rows. */
  readonly ifNotExists?: boolean;
  /** Recorded with this commit, for `history` and for Lance. */
  readonly commitProperties?: Readonly<Record<string, string>>;
}

/** Rows that are stored but not yet part of the table. It is plain JSON: pass it to `commitFragments` unchanged. */
export interface WrittenFragment {
  /** The number of rows in the fragment. */
  readonly rows: number;
  /** The version whose columns the rows were written for. */
  readonly readVersion: number;
  /** Stands for those columns, and the file format. */
  readonly layout: string;
  /** Lance's description of the fragment, in base64. */
  readonly fragment: string;
}

/** What `commitFragments` takes. */
export interface CommitFragmentsOptions {
  /** `overwrite` replaces the table's rows, and keeps its columns. Default: `append`. */
  readonly writeMode?: 'append' | 'overwrite';
  /** Stops the call when it is aborted. */
  readonly signal?: AbortSignal;
}

/** What a write committed. */
export interface WriteResult {
  /** The version that holds the rows. */
  readonly version: number;
  /** The number of rows that were written. */
  readonly rows: number;
}
