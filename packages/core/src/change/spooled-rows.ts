import type { ColumnBatch } from '../arrow/data.js';
import type { Snapshot } from '../commit/snapshot.js';
import { discard } from '../commit/table-files.js';
import type { CallOptions } from '../exec/call.js';
import type { LanceSchema } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import { type Column, project } from '../read/columns.js';
import { wantsBlobBytes, withBlobBytes } from '../read/output.js';
import { scanBatches } from '../read/scan-batches.js';
import { takeRows } from '../read/take.js';
import type { FileTarget } from '../write/data-file-builder.js';
import { followTypes } from '../write/settle-types.js';
import { type StoredRows, storeRows } from '../write/stored-rows.js';

const BATCH_BYTES = 8 << 20;
const MOST_ROWS_IN_BATCH = 16_384;

/** A source that was stored as uncommitted fragments, so that it can be read in any order, and again, in bounded memory. */
export class SpooledRows {
  staged: StoredRows;
  /** About how many rows make a batch of a fair size. */
  readonly rowsPerBatch: number;
  readonly #target: FileTarget;
  readonly #table: Snapshot;

  private constructor(target: FileTarget, table: Snapshot, staged: StoredRows, bytes: number) {
    this.staged = staged;
    this.rowsPerBatch = Math.min(
      MOST_ROWS_IN_BATCH,
      Math.ceil(
        (Math.max(1, staged.rows) * Math.min(BATCH_BYTES, target.files.work.memory.limit / 16)) / Math.max(1, bytes),
      ),
    );
    this.#target = target;
    this.#table = table;
  }

  get schema(): LanceSchema {
    return this.staged.schema;
  }

  static async write(
    target: FileTarget,
    table: Snapshot,
    batches: AsyncIterable<ColumnBatch>,
    onProgress: CallOptions['onProgress'],
  ): Promise<SpooledRows> {
    let bytes = 0;
    const staged = await storeRows(target, batches, (progress) => {
      bytes = progress.bytes;
      onProgress?.(progress);
    });
    return new SpooledRows(target, table, staged, bytes);
  }

  /** By their numbers in the source, with blobs as bytes. */
  async take(rows: ArrayLike<number>): Promise<ColumnBatch> {
    const projection = project(this.schema, undefined, 'bytes');
    const batch = await this.takeColumns(projection.columns, rows);
    return wantsBlobBytes(projection) ? withBlobBytes(this.#target.files, projection, batch) : batch;
  }

  takeColumns(columns: readonly Column[], rows: ArrayLike<number>): Promise<ColumnBatch> {
    const { schema, fragments } = this.staged;
    return takeRows(this.#target.files, { ...this.#table, schema, fragments }, columns, Float64Array.from(rows));
  }

  /** Some of its columns, in the source's order. */
  scan(columns: readonly Column[]): AsyncGenerator<ColumnBatch> {
    const { files, signal } = this.#target;
    const { schema, fragments } = this.staged;
    return scanBatches(files, { snapshot: { ...this.#table, schema, fragments }, fragments, columns, signal });
  }

  /** For a source in the table's own columns. It cannot be read again, so it must suit `latest` as an append's files must. */
  async follow(context: TableContext, latest: Snapshot): Promise<void> {
    this.staged = await followTypes(context, this.#table, latest, this.#target, this.staged);
  }

  discard(): Promise<void> {
    return discard(this.staged.locations);
  }
}
