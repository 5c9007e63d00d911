import type { RecordBatch, Schema } from 'apache-arrow';

/** A scan, the result of a query, or what `openFiles` gives. */
export interface ExportRows extends AsyncIterable<RecordBatch> {
  /** The rows' columns, or a function that finds them. */
  readonly schema: Schema | (() => Promise<Schema>);
}

/** What an export wrote. */
export interface ExportResult {
  /** The number of rows that were written. */
  readonly rows: number;
  /** The number of files that were written. */
  readonly files: number;
  /** As they are stored. */
  readonly bytes: number;
}
