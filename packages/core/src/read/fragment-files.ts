import { type Data, DataType } from 'apache-arrow';
import { intersectValidity } from '../arrow/bitmap.js';
import { bitWidthOf, validityOf, withValidity } from '../arrow/data.js';
import { jsonbToText } from '../arrow/jsonb.js';
import { takeData } from '../arrow/take.js';
import { inFile, type NamedFile } from '../commit/table-files.js';
import { inContext } from '../errors.js';
import type { CodedRows, ColumnMap, DataFileReader, FileSource } from '../file/data-file.js';
import type { LanceField } from '../file/schema.js';
import type { DataFileMessage } from '../generated/manifest.js';
import type { Range } from '../store/object-store.js';
import { assemble, partIn } from './assemble.js';
import type { Column, StoredColumn, SystemColumn } from './columns.js';
import { countRuns, type RowSet, rowCountOf, runsOf } from './row-set.js';
import { systemData } from './system-columns.js';
import { convertLeaves, differsWhenStored } from './user-schema.js';

/** Reading one more run of rows costs about as much as reading this many more bytes. */
export const RUN_COST = 4096;

export interface FragmentFile {
  readonly location: NamedFile;
  readonly source: FileSource;
  readonly reader: DataFileReader;
  readonly columns: ColumnMap;
}

/**
 * Reads columns of one fragment, wherever their leaves lie. It needs nothing but the files, so it also works on a worker.
 * Blobs and stable row ids need the table, and are left to `FragmentReader`.
 */
export class FragmentFiles<File extends FragmentFile = FragmentFile> {
  readonly files: readonly File[];
  readonly #fragmentId: number;

  constructor(fragmentId: number, files: readonly File[]) {
    this.#fragmentId = fragmentId;
    this.files = files;
  }

  estimateBytes(columns: readonly Column[], span: Range): number {
    let bytes = 0;
    for (const column of columns) {
      const parts = column.system === undefined ? this.#partsOf(column.root) : [];
      // A column that no file holds is still allocated, as nulls.
      if (parts.length === 0) bytes += (span.end - span.start) * blankBytesOf(column.field.type);
      for (const { file, field } of parts)
        bytes += guarded(file, () => file.reader.estimateBytes(field, file.columns, span));
    }
    return bytes;
  }

  /** Where the page ends that holds the first row of `span`, in the column that has most of its `bytes`, if one has. */
  pageEndAfter(columns: readonly Column[], span: Range, bytes: number): number | undefined {
    for (const column of columns) {
      const file = column.system === undefined ? this.#soleFileOf(column) : undefined;
      if (column.system !== undefined || file === undefined || this.estimateBytes([column], span) * 2 <= bytes)
        continue;
      return guarded(file, () => file.reader.pageEndAfter?.(column.root, file.columns, span.start));
    }
    return undefined;
  }

  /** Gives the column as users see it, with blobs as references. */
  read(column: Column, rows: RowSet): Promise<Data> {
    if (column.system !== undefined) return this.readSystem(column, rows);
    // Most columns lie whole in one file, just as users see them. In a small read, each promise spared counts.
    const file = this.#soleFileOf(column);
    return file === undefined ? this.#readAndConvert(column, rows) : readPart(file, column.root, rows);
  }

  /** The rows of `span` as codes, if the file holds them so, in no more than `mostEntries` entries. */
  readCoded(column: Column, span: Range, mostEntries: number): Promise<CodedRows> | undefined {
    if (column.system !== undefined) return undefined;
    const { root } = column;
    const file = this.#soleFileOf(column);
    const reading =
      file && guarded(file, () => file.reader.readCoded?.(file.source, root, file.columns, span, mostEntries));
    return file && reading?.catch((error: unknown) => Promise.reject(inColumn(file, root, error)));
  }

  /** Gives the column as files hold it. */
  async readStored({ root, path }: StoredColumn, rows: RowSet): Promise<Data> {
    const reading = this.#partsOf(root).map(async ({ file, field }) => ({
      field,
      data: await readPart(file, field, rows),
    }));
    let data = assemble(root, await Promise.all(reading), rowCountOf(rows));
    for (const index of path) {
      const child = data.children[index];
      data = data.nullCount === 0 ? child : withValidity(child, intersectValidity(validityOf(data), validityOf(child)));
    }
    return data;
  }

  protected async readSystem(column: SystemColumn, rows: RowSet): Promise<Data> {
    return systemData(column, this.#fragmentId, rows);
  }

  /** For a leaf that differs when it is stored. */
  protected convertLeaf(_leaf: LanceField, stored: Data): Data | Promise<Data> {
    return jsonbToText(stored);
  }

  async #readAndConvert(column: StoredColumn, rows: RowSet): Promise<Data> {
    const data = await this.readStored(column, rows);
    if (column.asStored) return data;
    return convertLeaves(column.leaf, data, column.field.type, (leaf, stored) => this.convertLeaf(leaf, stored));
  }

  #soleFileOf({ root, path, leaf }: StoredColumn): File | undefined {
    if (path.length > 0 || differsWhenStored(leaf)) return undefined;
    return this.files.find(({ columns }) => partIn(root, columns) === root);
  }

  #partsOf(root: LanceField): { file: File; field: LanceField }[] {
    return this.files.flatMap((file) => {
      const field = partIn(root, file.columns);
      return field === undefined ? [] : [{ file, field }];
    });
  }
}

/** What the manifest says of a file's columns. */
export type FileColumns = Pick<DataFileMessage, 'fieldIds' | 'columnIndices' | 'majorVersion' | 'minorVersion'>;

export function isLegacy({ majorVersion, minorVersion }: FileColumns): boolean {
  return majorVersion === 0 && minorVersion < 3;
}

export function mapColumns(file: FileColumns): ColumnMap {
  const columns = new Map<number, number>();
  file.fieldIds.forEach((id, index) => {
    const column = isLegacy(file) ? index : file.columnIndices[index];
    if (id >= 0 && column >= 0) columns.set(id, column);
  });
  return columns;
}

export function holdsAny(columns: ColumnMap, wanted: readonly Column[]): boolean {
  return wanted.some((column) => column.system === undefined && partIn(column.root, columns) !== undefined);
}

function blankBytesOf(type: DataType): number {
  if (DataType.isFixedSizeList(type)) return type.listSize * blankBytesOf(type.children[0].type);
  return Math.ceil((bitWidthOf(type) ?? 64) / 8);
}

/** Scattered rows are read one run at a time, or picked from their whole span where that is cheaper. */
async function readPart(file: FragmentFile, field: LanceField, rows: RowSet): Promise<Data> {
  const { reader, source, columns } = file;
  const { span, offsets } = rows;
  try {
    if (offsets === undefined) return await reader.read(source, field, columns, [span]);
    const runCost = reader.runCost?.(field, columns, span.start) ?? RUN_COST;
    if (countRuns(rows) * runCost < reader.estimateBytes(field, columns, span)) {
      return await reader.read(source, field, columns, runsOf(rows));
    }
    return takeData(
      await reader.read(source, field, columns, [span]),
      offsets.map((offset) => offset - span.start),
    );
  } catch (error) {
    throw inColumn(file, field, error);
  }
}

function inColumn(file: FragmentFile, field: LanceField, error: unknown): Error {
  return inFile(file.location, inContext(`column '${field.name}'`, error, 'CorruptData'));
}

function guarded<T>(file: FragmentFile, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inFile(file.location, error);
  }
}
