import { type DataType, Field, Uint64 } from 'apache-arrow';
import type { ColumnBatch } from '../../arrow/data.js';
import type { Fragment, Snapshot } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { Progress } from '../../exec/call.js';
import type { Yielder } from '../../exec/yielding.js';
import type { LanceField } from '../../file/schema.js';
import type { IndexMessage } from '../../generated/manifest.js';
import type { StoredColumn, SystemColumn } from '../../read/columns.js';
import { scanBatches } from '../../read/scan-batches.js';
import type { SegmentWriter } from './segment-writer.js';

/** Only vector indices are sampled for and trained. Each stage counts its own rows, and training reports each round. */
export interface IndexProgress extends Progress {
  /** The step that the build is at. */
  readonly stage: 'sampling' | 'training' | 'indexing';
  /** While a graph is built, which is the second part of `indexing` and counts its rows anew. */
  readonly isLinking?: boolean;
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
  /** Where `column` only describes the values: the column that is read, and what turns its rows into those. */
  readonly derived?: { readonly from: StoredColumn; readonly derive: Derivation };
}

/** Takes and gives what `rowsToIndex` does. */
type Derivation = (batches: AsyncIterable<ColumnBatch>) => AsyncGenerator<ColumnBatch>;

export function derivedField({ id, name }: LanceField, type: DataType): LanceField {
  return { id, name, logicalType: '', type, nullable: true, metadata: new Map(), children: [], stored: [] };
}

/** For a kind that has another kind index values that come from its column, such as the items of lists. */
export function derivedBuild(build: Build, type: DataType, derive: Derivation): Build {
  const from = build.column;
  const leaf = derivedField(from.leaf, type);
  const column = { field: new Field(from.field.name, type, true), root: leaf, path: [], leaf };
  return { ...build, column, derived: { from, derive } };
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
  { files, snapshot, column, derived, signal }: Build,
  fragments: readonly Fragment[],
  system: '_rowid' | '_rowaddr' = '_rowid',
): AsyncGenerator<ColumnBatch> {
  const ids: SystemColumn = { system, field: new Field(system, new Uint64(), true) };
  const batches = scanBatches(files, { snapshot, fragments, columns: [derived?.from ?? column, ids], signal });
  return derived === undefined ? batches : derived.derive(batches);
}

/** What a build holds memory for. */
export function purposeOf({ column }: Build): string {
  return `Indexing '${column.field.name}'`;
}

export function reporterOf(
  { onProgress }: Build,
  stage: IndexProgress['stage'],
  totalRows: number,
  more?: Pick<IndexProgress, 'isLinking'>,
): (rows: number, bytes: number) => void {
  let [rows, bytes] = [0, 0];
  return (moreRows, moreBytes) => {
    rows += moreRows;
    bytes += moreBytes;
    onProgress?.({ stage, rows, bytes, totalRows, ...more });
  };
}
