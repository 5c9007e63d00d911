import type { DataType, RecordBatch, Schema } from 'apache-arrow';
import type { WriteInput } from '../arrow/input.js';
import type { CallOptions } from '../exec/call.js';
import type { WriteOptions } from '../options/write-options.js';
import type { FilterOptions } from '../read/columns.js';

/** The write options that bear on the files of a change. */
interface ChangeOptions
  extends CallOptions,
    Pick<
      WriteOptions,
      'maxRowsPerFile' | 'maxBytesPerFile' | 'batchSize' | 'maxBatchBytes' | 'blobPackFileSizeThreshold'
    > {}

/** Which rows `delete` removes. */
export interface DeleteOptions extends FilterOptions, CallOptions {
  /** Required, so that no table is emptied by accident. `true` deletes every row. */
  readonly where: string;
}

/** Which rows `update` changes, and what it sets in them. */
export interface UpdateOptions extends FilterOptions, ChangeOptions {
  /** New values as SQL expressions, by column. All see the row as it was. */
  readonly set?: Readonly<Record<string, string>>;
  /** New values as they are, by column. */
  readonly values?: Readonly<Record<string, unknown>>;
}

export type MergeFilter = FilterOptions & { readonly where: string };

/** How `merge` matches new rows with the table's, and what it does with each. */
export interface MergeOptions extends ChangeOptions, Pick<WriteOptions, 'mergeSchema'> {
  /** The key. A null in it matches nothing. */
  readonly on: string | readonly string[];
  /**
   * An update sets the columns that the source has, and keeps the others. A filter, such as `source.ts > target.ts`,
   * updates only the rows that pass it. Default: `update`.
   */
  readonly whenMatched?: 'update' | 'delete' | 'ignore' | MergeFilter;
  /** Default: `insert`. */
  readonly whenNotMatched?: 'insert' | 'ignore';
  /** For rows of the table that no source row matches. A filter deletes those that pass it. Default: `keep`. */
  readonly whenAbsentFromSource?: 'keep' | 'delete' | MergeFilter;
  /**
   * For source rows with the same key: refuse them, or use only the first or the last. Without it, as in Lance, they
   * are refused if they match a row, and otherwise all inserted, with a warning.
   */
  readonly whenRepeated?: 'fail' | 'first' | 'last';
}

/** The rows that pass `where` go. The new rows need not pass it. */
export interface ReplaceWhereOptions
  extends FilterOptions,
    CallOptions,
    Omit<WriteOptions, 'writeMode' | 'shareCommit' | 'useNamespaceInsert' | 'namespaceInsertParallelism'> {
  readonly where: string;
}

/** What a delete, an update or a merge did. */
export interface ChangeResult {
  /** The version that holds the change, or the one that was read if nothing changed. */
  readonly version: number;
  /** The number of rows that were added. */
  readonly inserted: number;
  /** The number of rows that were changed. */
  readonly updated: number;
  /** The number of rows that were deleted. */
  readonly deleted: number;
}

/** Where the values of added or updated columns come from. Give one of `set`, `compute` and `source`. */
export interface BackfillOptions
  extends CallOptions,
    Pick<WriteOptions, 'batchSize' | 'maxBatchBytes' | 'blobPackFileSizeThreshold'> {
  /** A SQL expression for each column. */
  readonly set?: Readonly<Record<string, string>>;
  /** Gives one row, as objects or Arrow data, for each row of the batch. It may be called again for a batch. */
  readonly compute?: (batch: RecordBatch) => WriteInput | Promise<WriteInput>;
  /** The columns that `compute` gets. Default: all. */
  readonly columns?: readonly string[];
  /** Rows with a `_rowaddr`, in any order. Rows of the table that it lacks stay as they are, or null. */
  readonly source?: WriteInput;
  /** The version that the addresses in `source` were read from. Default: the newest. */
  readonly version?: number;
}

export interface AddColumnsOptions extends BackfillOptions {
  /** The new columns. Alone, it adds them as nulls and writes no data. */
  readonly schema?: Schema;
  /** Table properties, such as those that make a new column a vector or a blob. */
  readonly properties?: Readonly<Record<string, string>>;
}

/** What `alterColumn` changes about a column. */
export interface AlterColumnOptions extends CallOptions {
  /** A new name for the column. */
  readonly name?: string;
  /** Rewrites this column alone. A value that the type cannot hold fails the change. */
  readonly type?: DataType;
  /** Lets the column hold nulls from now on. */
  readonly nullable?: true;
}

/** `null` removes a key. */
type MetadataChanges = Readonly<Record<string, string | null>>;

/** What `updateMetadata` sets. */
export interface MetadataOptions extends Pick<CallOptions, 'signal'> {
  /** Of the schema itself. */
  readonly schema?: MetadataChanges;
  /** Of columns, or of a struct's fields. Each may have its own `replace`. */
  readonly columns?: readonly {
    readonly path: string;
    readonly metadata: MetadataChanges;
    readonly replace?: boolean;
  }[];
  /** Also removes the keys that are not given. Default: false. */
  readonly replace?: boolean;
}

/** What `alterColumn` does to one column, for `alterColumns`. */
export interface ColumnChange extends Pick<AlterColumnOptions, 'name' | 'type' | 'nullable'> {
  /** The column to change. A dotted path names a field of a struct. */
  readonly column: string;
}

/** The result of a call that commits one version. */
export interface VersionResult {
  /** The version that the change committed. */
  readonly version: number;
}
