import { Field, Uint64 } from 'apache-arrow';
import type { ColumnBatch } from '../../arrow/data.js';
import type { Fragment, Snapshot } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { Progress } from '../../exec/call.js';
import type { Yielder } from '../../exec/yielding.js';
import type { IndexMessage } from '../../generated/manifest.js';
import type { StoredColumn, SystemColumn } from '../../read/columns.js';
import { scanBatches } from '../../read/scan-batches.js';
import type { SegmentWriter } from './segment-writer.js';

/** Only vector indices are sampled for, trained and linked into graphs. Each stage counts its own rows, and training reports each round. */
export interface IndexProgress extends Progress {
  readonly stage: 'sampling' | 'training' | 'indexing' | 'linking';
}

/** One go at writing an index over fragments of one version. */
export interface Build {
  readonly files: TableFiles;
  readonly snapshot: Snapshot;
  readonly fragments: readonly Fragment[];
  readonly column: StoredColumn;
  readonly segment: SegmentWriter;
  readonly yielder: Yielder;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: ((progress: IndexProgress) => void) | undefined;
}

/** What a build wrote, and over which version, before another commit got in its way. */
export interface LostBuild {
  readonly snapshot: Snapshot;
  readonly fragments: readonly Fragment[];
  readonly message: IndexMessage;
}

/** Writes the files, and gives what only it knows of the index's entry in the manifest. */
export type Builder = (
  build: Build,
  lost: LostBuild | undefined,
) => Promise<Pick<IndexMessage, 'details' | 'indexVersion'>>;

/** The column's values, and then their row ids or addresses: whichever `holdsRowIds` says that the index will hold. */
export function rowsToIndex(
  { files, snapshot, column, signal }: Build,
  fragments: readonly Fragment[],
  system: '_rowid' | '_rowaddr' = '_rowid',
): AsyncGenerator<ColumnBatch> {
  const ids: SystemColumn = { system, field: new Field(system, new Uint64(), true) };
  return scanBatches(files, { snapshot, fragments, columns: [column, ids], signal });
}

/** What a build holds memory for. */
export function purposeOf({ column }: Build): string {
  return `Indexing '${column.field.name}'`;
}

export function reporterOf(
  { onProgress }: Build,
  stage: IndexProgress['stage'],
  totalRows: number,
): (rows: number, bytes: number) => void {
  let [rows, bytes] = [0, 0];
  return (moreRows, moreBytes) => {
    rows += moreRows;
    bytes += moreBytes;
    onProgress?.({ stage, rows, bytes, totalRows });
  };
}
