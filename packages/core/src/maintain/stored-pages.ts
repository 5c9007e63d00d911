import { DataType } from 'apache-arrow';
import { type Fragment, fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { DATA_FOLDER, inFile, sizeOf, type TableFiles } from '../commit/table-files.js';
import { corrupt } from '../errors.js';
import type { PageInfo } from '../file/container-reader.js';
import { openContainer } from '../file/open.js';
import { totalLength } from '../file/page-rows.js';
import { flattenFields, isPacked, type LanceField, type LanceSchema } from '../file/schema.js';
import { fileSource } from '../file/source.js';
import { leafFields } from '../file/structural/columns.js';
import { mapColumns } from '../read/fragment-files.js';
import type { StorePath } from '../store/object-store.js';

/** A column reads as well as if it were written anew when it has about a page for so many rows, or for so many bytes. */
const FAIR_PAGE = { rows: 1 << 15, bytes: 1 << 19 };

/** The encoded pages of a fragment, for each of the table's leaf columns. */
export interface StoredPages {
  readonly location: StorePath;
  readonly rows: number;
  readonly columns: readonly (readonly PageInfo[])[];
}

/** Whether a page of the table means the same in any file. Those of blobs point into their own. */
export function hasMovablePages(snapshot: Snapshot): boolean {
  const isPlain = (field: LanceField): boolean =>
    field.blob === undefined &&
    !isPacked(field) &&
    !DataType.isDictionary(field.type) &&
    (field.children.length > 0 ? !DataType.isFixedSizeList(field.type) : !DataType.isStruct(field.type));
  return ['2.1', '2.2'].includes(fileVersionOf(snapshot)) && flattenFields(snapshot.schema.fields).every(isPlain);
}

/** As far as the manifest tells, which is enough to pass over small fragments without opening them. */
export function mayBeWorthCopying({ files, deletionFile, physicalRows }: Fragment): boolean {
  if (files.length !== 1 || deletionFile !== undefined) return false;
  return physicalRows >= FAIR_PAGE.rows || files[0].size >= FAIR_PAGE.bytes * files[0].fieldIds.length;
}

/** Small pages are what a compaction is there to get rid of. A page of several buffers must also fit in memory. */
export function isWorthCopying({ rows, columns }: StoredPages, mostPageBytes: number): boolean {
  return columns.every((pages) => {
    const sizes = pages.map(({ buffers }) => totalLength(buffers));
    const bytes = sizes.reduce((sum, size) => sum + size, 0);
    const fit = pages.every(({ buffers }, at) => buffers.length === 1 || sizes[at] <= mostPageBytes);
    return fit && pages.length <= 2 + rows / FAIR_PAGE.rows + bytes / FAIR_PAGE.bytes;
  });
}

/** Of a fragment with one file. `undefined` unless that has every column just as the table would write it now. */
export async function readStoredPages(
  files: TableFiles,
  snapshot: Snapshot,
  { files: [file], physicalRows }: Fragment,
): Promise<StoredPages | undefined> {
  if (`${file.majorVersion}.${file.minorVersion}` !== fileVersionOf(snapshot)) return undefined;
  const location = await files.locate(snapshot, file.baseId, DATA_FOLDER, file.path);
  try {
    const source = fileSource(location, files.cache, files.work);
    const { container } = await openContainer(source, file.size || (await sizeOf(location)));
    const indices = mapColumns(file);
    if (container.version !== fileVersionOf(snapshot) || !holdsAlike(container.schema(), snapshot.schema))
      return undefined;
    const columns: (readonly PageInfo[])[] = [];
    for (const { id } of leafFields(snapshot.schema.fields)) {
      const index = indices.get(id);
      if (index === undefined || container.column(index).buffers.length > 0) return undefined;
      const { pages } = container.column(index);
      if (pages.reduce((sum, { length }) => sum + length, 0) !== physicalRows)
        throw corrupt("A column's length is not its fragment's");
      columns.push(pages);
      await files.work.yielder().step();
    }
    return { location, rows: physicalRows, columns };
  } catch (error) {
    throw inFile(location, error);
  }
}

/** A column whose compression was changed since is written anew. */
function holdsAlike(stored: LanceSchema, wanted: LanceSchema): boolean {
  const layoutOf = ({ logicalType, metadata, stored: [{ parentId }] }: LanceField): string =>
    JSON.stringify([logicalType, parentId, [...metadata].filter(([key]) => key.startsWith('lance-encoding:')).sort()]);
  const layouts = new Map(flattenFields(stored.fields).map((field) => [field.id, layoutOf(field)]));
  return flattenFields(wanted.fields).every((field) => layouts.get(field.id) === layoutOf(field));
}
