import type { Data } from 'apache-arrow';
import { readDeletions } from '../commit/deletions.js';
import { decodeRowIds } from '../commit/row-ids.js';
import { type Fragment, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import { inFile, type OpenedFile, type TableFiles, uriOf } from '../commit/table-files.js';
import { corrupt } from '../errors.js';
import { inChunks, mapInSteps } from '../exec/map-in-steps.js';
import { runSteps } from '../exec/steps.js';
import { COLUMNS_IN_STEP, type ColumnMap } from '../file/data-file.js';
import type { LanceField } from '../file/schema.js';
import type { DataFileMessage } from '../generated/manifest.js';
import type { Range } from '../store/object-store.js';
import { locateBlobs } from './blobs/locate.js';
import type { Column, SystemColumn } from './columns.js';
import { FragmentFiles, holdsAny, mapColumns } from './fragment-files.js';
import type { RowSet } from './row-set.js';
import { isRowVersion, rowVersionsOf } from './row-versions.js';
import { systemData } from './system-columns.js';
import { isJson } from './user-schema.js';

interface TableFile extends OpenedFile {
  readonly columns: ColumnMap;
  readonly message: DataFileMessage;
}

/** One fragment of one version of a table, on the calling thread. */
export class FragmentReader extends FragmentFiles<TableFile> {
  readonly fragment: Fragment;
  /** Offsets of the deleted rows, ascending. */
  readonly deleted: Uint32Array;
  readonly table: TableFiles;
  readonly snapshot: Snapshot;

  private constructor(
    table: TableFiles,
    snapshot: Snapshot,
    fragment: Fragment,
    files: TableFile[],
    deleted: Uint32Array,
  ) {
    super(fragment.id, files);
    this.fragment = fragment;
    this.deleted = deleted;
    this.table = table;
    this.snapshot = snapshot;
  }

  /** Opens only the files that hold some of `wanted`. */
  static async open(
    table: TableFiles,
    snapshot: Snapshot,
    fragment: Fragment,
    wanted: readonly Column[],
  ): Promise<FragmentReader> {
    const messages = fragment.files.filter((message) => holdsAny(columnMapOf(message), wanted));
    const known = messages.map((message) => table.peek(message));
    // In a small read, waiting for what is already here is a good part of the work.
    const [deleted, opened] = known.every((file) => file !== undefined)
      ? [await readDeletions(table, snapshot, fragment), known]
      : await Promise.all([
          readDeletions(table, snapshot, fragment),
          Promise.all(messages.map((message, at) => known[at] ?? table.open(snapshot, message))),
        ]);
    const files = opened.map(({ location, source, reader }, at) => {
      return { location, source, reader, columns: columnMapOf(messages[at]), message: messages[at] };
    });
    for (const { reader, location } of files) {
      if (reader.rowCount === fragment.physicalRows) continue;
      throw inFile(location, corrupt(`It has ${reader.rowCount} rows, and the manifest says ${fragment.physicalRows}`));
    }
    return new FragmentReader(table, snapshot, fragment, files, deleted);
  }

  /** `estimateBytes` for a wide table, where the first estimate decodes the metadata of thousands of columns. */
  async estimateInSteps(columns: readonly Column[], span: Range): Promise<number> {
    const estimate = (some: readonly Column[]): number => this.estimateBytes(some, span);
    if (columns.length <= COLUMNS_IN_STEP) return estimate(columns);
    const parts = await mapInSteps(inChunks(columns, COLUMNS_IN_STEP), this.table.work.yielder(), estimate, 1);
    return parts.reduce((sum, bytes) => sum + bytes, 0);
  }

  readInSteps(columns: readonly Column[], rows: RowSet): Promise<Data[]> {
    const read = (some: readonly Column[]): Promise<Data[]> => Promise.all(some.map((each) => this.read(each, rows)));
    if (columns.length <= COLUMNS_IN_STEP) return read(columns);
    const { root, work } = this.table;
    const chunks = inChunks(columns, COLUMNS_IN_STEP);
    return mapInSteps(chunks, work.yielder(), read, root.store.remote ? 4 : 1).then((parts) => parts.flat());
  }

  /** The stable id of each row, deleted ones included. */
  rowIds(): Promise<Float64Array> {
    const { fragment } = this;
    const key = `${uriOf(this.table.root)}#row-ids:${fragment.id}:${fragment.files[0]?.path ?? this.snapshot.version}`;
    return this.table.cache.load(
      key,
      () => runSteps(decodeRowIds(fragment), this.table.work.yielder()),
      (ids) => ids.byteLength,
    );
  }

  protected override async readSystem(column: SystemColumn, rows: RowSet): Promise<Data> {
    if (isRowVersion(column.system))
      return systemData(column, this.fragment.id, rows, await rowVersionsOf(this, column.system));
    const stable = column.system === '_rowid' && hasStableRowIds(this.snapshot);
    return systemData(column, this.fragment.id, rows, stable ? await this.rowIds() : undefined);
  }

  protected override convertLeaf(leaf: LanceField, stored: Data): Data | Promise<Data> {
    if (isJson(leaf)) return super.convertLeaf(leaf, stored);
    const file = this.files.find(({ columns }) => columns.has(leaf.id));
    return locateBlobs(this.table, this.snapshot, file?.location, leaf, stored);
  }
}

const columnMaps = new WeakMap<DataFileMessage, ColumnMap>();

function columnMapOf(file: DataFileMessage): ColumnMap {
  const columns = columnMaps.get(file) ?? mapColumns(file);
  columnMaps.set(file, columns);
  return columns;
}
