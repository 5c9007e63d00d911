import type { Field } from 'apache-arrow';
import type { ColumnBatch } from '../arrow/data.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Column, Filter } from '../read/columns.js';

/** What every query asks of its source. The filter applies first, then the offset, then the limit. */
export interface RowRequest {
  readonly snapshot: Snapshot;
  readonly columns: readonly Column[];
  readonly filter: Filter | undefined;
  readonly offset: number | undefined;
  readonly limit: number | undefined;
  readonly signal: AbortSignal | undefined;
}

export interface FoundRows {
  /** The requested columns, then the source's own. */
  batches(): AsyncGenerator<ColumnBatch>;
  /** All the rows as one batch, where they are few. Generators would cost a good part of what reading them does. */
  readonly few?: () => Promise<ColumnBatch>;
  explain(): Promise<string[]>;
  /** Where it is known beforehand. */
  count?(): number | undefined;
  /** Whether it tells `onProgress` of the rows that it examines, in place of those that it gives. */
  readonly reportsProgress?: boolean;
}

export interface RowSource {
  /** Columns that it adds after the table's. */
  readonly ownFields?: readonly Field[];
  /** In place of `ownFields`, where they depend on the table's columns. */
  ownFieldsAt?(snapshot: Snapshot): readonly Field[];
  /** Whether any column may have nulls, as one does in rows from before it was added. */
  readonly allowsNulls?: boolean;
  /** The version that it belongs to, if it belongs to one. */
  readonly version?: number;
  find(files: TableFiles, request: RowRequest): FoundRows;
}
