import type { RecordBatch, Schema } from 'apache-arrow';

/** A scan, the result of a query, or what `openFiles` gives. */
export interface ExportRows extends AsyncIterable<RecordBatch> {
  readonly schema: Schema | (() => Promise<Schema>);
}

export interface ExportResult {
  readonly rows: number;
  readonly files: number;
  /** As they are stored. */
  readonly bytes: number;
}
