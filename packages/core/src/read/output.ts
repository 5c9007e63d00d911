import type { ColumnBatch } from '../arrow/data.js';
import { sliceBatch } from '../arrow/slice.js';
import { type Row, toRows } from '../arrow/to-rows.js';
import type { TableFiles } from '../commit/table-files.js';
import { positionOfName } from '../expr/names.js';
import { BlobHandle, type BlobReference } from './blobs/handle.js';
import { blobSizesOf, loadBlobs } from './blobs/load.js';
import { mapBlobValues } from './blobs/values.js';
import type { Column, Projection, StoredColumn } from './columns.js';
import { convertLeaves, holdsBlobs } from './user-schema.js';

const MOST_BLOB_BYTES_IN_BATCH = 32 << 20;

function isBlobColumn(column: Column): column is StoredColumn {
  return column.system === undefined && holdsBlobs(column.leaf);
}

/** By their places in a batch, which may have computed columns between them. */
function blobColumnsOf({ columns, schema }: Projection): Map<number, StoredColumn> {
  return new Map(
    columns.filter(isBlobColumn).map((column) => [positionOfName(schema.fields, column.field.name), column]),
  );
}

export function wantsBlobBytes({ blobs, columns }: Projection): boolean {
  return blobs === 'bytes' && columns.some(isBlobColumn);
}

/** Swaps each blob's reference for its bytes. */
export async function withBlobBytes(
  files: TableFiles,
  projection: Projection,
  batch: ColumnBatch,
): Promise<ColumnBatch> {
  const blobs = blobColumnsOf(projection);
  const loading = batch.columns.map((references, index) => {
    const column = blobs.get(index);
    if (column === undefined) return references;
    return convertLeaves(column.leaf, references, projection.schema.fields[index].type, (leaf, data) =>
      leaf.blob === undefined ? data : loadBlobs(files, data),
    );
  });
  return { length: batch.length, columns: await Promise.all(loading) };
}

/** The batch as the projection wants it. References are small whatever they point to, so it may come in parts. */
export async function* loadedParts(
  files: TableFiles,
  projection: Projection,
  batch: ColumnBatch,
): AsyncGenerator<ColumnBatch> {
  if (!wantsBlobBytes(projection)) yield batch;
  else for (const part of cutByBlobBytes(projection, batch)) yield await withBlobBytes(files, projection, part);
}

function* cutByBlobBytes(projection: Projection, batch: ColumnBatch): Generator<ColumnBatch> {
  const sizes = new Float64Array(batch.length);
  blobColumnsOf(projection).forEach((column, index) => {
    blobSizesOf(column.leaf, batch.columns[index]).forEach((size, row) => {
      sizes[row] += size;
    });
  });
  for (let start = 0, end = 1; start < batch.length; start = end++) {
    for (let bytes = sizes[start]; end < batch.length && bytes + sizes[end] <= MOST_BLOB_BYTES_IN_BATCH; )
      bytes += sizes[end++];
    yield sliceBatch(batch, start, end);
  }
}

export function rowsOf(files: TableFiles, projection: Projection, batch: ColumnBatch, lossless = false): Row[] {
  const rows = toRows(projection.schema.fields, batch, { lossless });
  if (projection.blobs === 'bytes') return rows;
  const toHandle = (reference: unknown): BlobHandle => new BlobHandle(files.resolve, reference as BlobReference);
  for (const { field, leaf } of projection.columns.filter(isBlobColumn)) {
    for (const row of rows) row[field.name] = mapBlobValues(leaf, row[field.name], toHandle);
  }
  return rows;
}
