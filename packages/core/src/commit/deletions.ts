import { Field, Schema, Uint32 } from 'apache-arrow';
import { concatData } from '../arrow/concat.js';
import { alignedBytes, bitWidthOf, fixedWidthData, valueBytes } from '../arrow/data.js';
import { loadIpc } from '../arrow/on-demand.js';
import { corrupt } from '../errors.js';
import type { DeletionFileMessage } from '../generated/manifest.js';
import { randomHex } from '../platform/crypto.js';
import { decodeRoaring, encodeRoaring } from './roaring.js';
import type { Fragment, Snapshot } from './snapshot.js';
import { DELETIONS_FOLDER, inFile, type TableFiles, uriOf } from './table-files.js';

const ARROW_FILE = 0;
const BITMAP_FILE = 1;
/** Where Lance changes from one kind of file to the other. */
const MOST_ROWS_IN_ARROW = 5000;
const OFFSET_TYPE = new Uint32();
const NONE = new Uint32Array(0);

export function deletionFileName(fragmentId: number, file: DeletionFileMessage): string {
  return `${fragmentId}-${file.readVersion}-${file.id}.${file.kind === ARROW_FILE ? 'arrow' : 'bin'}`;
}

/** The offsets of a fragment's deleted rows, ascending. The array is shared: do not change it. */
export async function readDeletions(files: TableFiles, snapshot: Snapshot, fragment: Fragment): Promise<Uint32Array> {
  const file = fragment.deletionFile;
  if (file === undefined) return NONE;
  const location = await files.locate(snapshot, file.baseId, DELETIONS_FOLDER, deletionFileName(fragment.id, file));
  const load = async (): Promise<Uint32Array> => {
    const { bytes } = await location.store.get(location.path);
    const offsets = await (file.kind === ARROW_FILE ? decodeArrow(bytes) : decodeRoaring(bytes, fragment.physicalRows));
    const miscounted = file.deletedRows !== 0 && offsets.length !== file.deletedRows;
    if (miscounted) throw corrupt(`It lists ${offsets.length} rows, and the manifest ${file.deletedRows}`);
    const misplaced = offsets.some((offset, index) => offset >= fragment.physicalRows || offset === offsets[index - 1]);
    if (misplaced) throw corrupt('It lists a row twice, or one that the fragment does not have');
    return offsets;
  };
  try {
    return await files.cache.load(uriOf(location), load, (offsets) => offsets.byteLength);
  } catch (error) {
    throw inFile(location, error);
  }
}

async function decodeArrow(bytes: Uint8Array): Promise<Uint32Array> {
  const { schema, batches } = await (await loadIpc()).decodeIpc(bytes);
  const type = schema.fields[0]?.type;
  if (type === undefined || bitWidthOf(type) !== 32) throw corrupt('It does not hold one column of row offsets');
  const column = concatData(
    type,
    batches.map(({ columns }) => columns[0]),
  );
  const values = alignedBytes(valueBytes(column), 4);
  return new Uint32Array(values.buffer, values.byteOffset, column.length).slice().sort();
}

/** Gives the fragment with a new deletion file, which lists `offsets` (ascending) and no others. */
export async function writeDeletions(
  files: TableFiles,
  readVersion: number,
  fragment: Fragment,
  offsets: Uint32Array,
): Promise<Fragment> {
  const kind = offsets.length > MOST_ROWS_IN_ARROW ? BITMAP_FILE : ARROW_FILE;
  const deletionFile = { kind, readVersion, id: String(BigInt(`0x${randomHex(8)}`)), deletedRows: offsets.length };
  const { store, path } = files.at(DELETIONS_FOLDER, deletionFileName(fragment.id, deletionFile));
  await store.put(path, await (kind === ARROW_FILE ? encodeArrow(offsets) : encodeRoaring(offsets)));
  return { ...fragment, deletionFile };
}

async function encodeArrow(offsets: Uint32Array): Promise<Uint8Array> {
  const { encodeIpc } = await loadIpc();
  const { length } = offsets;
  const column = fixedWidthData(OFFSET_TYPE, length, new Uint8Array(offsets.buffer, offsets.byteOffset, length * 4));
  return encodeIpc(new Schema([new Field('row_id', OFFSET_TYPE, false)]), [{ length, columns: [column] }], 'file');
}

/** Of two ascending lists. */
export function unionOf(a: Uint32Array, b: Uint32Array): Uint32Array {
  if (a.length === 0) return b;
  const union = new Uint32Array(a.length + b.length);
  let count = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const next = j === b.length || (i < a.length && a[i] < b[j]) ? a[i++] : b[j++];
    if (count === 0 || union[count - 1] !== next) union[count++] = next;
  }
  return union.subarray(0, count);
}
