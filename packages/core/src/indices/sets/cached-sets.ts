import { valueBytes } from '../../arrow/data.js';
import type { IndexFile, SegmentFiles } from '../segment/segment-files.js';
import { type StoredSet, sizeOfSet } from './stored-sets.js';

/** A column with a set of row ids in each row. */
export interface SetColumn {
  readonly file: string;
  readonly name: string;
  read(bytes: Uint8Array): StoredSet;
}

export function cachedSet(files: SegmentFiles, column: SetColumn, row: number): Promise<StoredSet> {
  const read = async (file: IndexFile): Promise<StoredSet> =>
    column.read(new Uint8Array(valueBytes(await file.read(column.name, [{ start: row, end: row + 1 }]))));
  return files.cached(`set:${row}`, () => files.with(column.file, read), sizeOfSet);
}
