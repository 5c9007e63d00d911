import { loadRoaring, readBitmap } from '../../commit/roaring.js';
import { corrupt } from '../../errors.js';
import type { Yielder } from '../../exec/yielding.js';
import { viewOf } from '../../file/bytes.js';
import type { IndexFile, RowIds } from '../segment/segment-files.js';
import { readContainers } from './containers.js';

/** A set of row ids: for each upper half, a Roaring bitmap of the lower halves. */
export type StoredSet = ReadonlyMap<number, Uint8Array>;

const IDS_IN_STEP = 1 << 15;
/** More than this under one upper half is taken for damage. */
const MOST_IDS = 2 ** 30;

/** As a BITMAP stores it: a count, and before each bitmap its upper half and its size. */
export function readSizedSet(bytes: Uint8Array): StoredSet {
  return readSet(bytes, 4, (at, word) => {
    const end = at + 4 + word(at);
    if (end === at + 4 || end > bytes.length) throw corrupt('A bitmap of an index does not list its rows');
    return [at + 4, end];
  });
}

/** As `treeMapOf` writes it. */
export function readTreeMap(bytes: Uint8Array): StoredSet {
  return readSet(bytes, 8, (at) => [at, at + readContainers(bytes.subarray(at), 0).length]);
}

function readSet(
  bytes: Uint8Array,
  first: number,
  bitmapAt: (at: number, word: (at: number) => number) => [start: number, end: number],
): StoredSet {
  const [view, set] = [viewOf(bytes), new Map<number, Uint8Array>()];
  const word = (at: number): number => {
    if (at + 4 > bytes.length) throw corrupt('A bitmap of an index is cut short');
    return view.getUint32(at, true);
  };
  for (let count = word(0), at = first; count > 0; count--) {
    const [start, end] = bitmapAt(at + 4, word);
    set.set(word(at), bytes.subarray(start, end));
    at = end;
  }
  return set;
}

/** The set in the global buffer that the metadata names under `key`, if it names one. */
export async function readAttachedSet(file: IndexFile, key: string): Promise<StoredSet | undefined> {
  const position = file.schema.metadata.get(key);
  return position === undefined ? undefined : readSizedSet(new Uint8Array(await file.globalBuffer(Number(position))));
}

export function sizeOfSet(set: StoredSet | undefined): number {
  let bytes = 200;
  for (const bitmap of set?.values() ?? []) bytes += 150 + bitmap.length;
  return bytes;
}

/** The ids that are in some set of each group. */
export async function* idsInEach(groups: readonly (readonly StoredSet[])[], yielder: Yielder): AsyncGenerator<RowIds> {
  const roaring = await loadRoaring();
  for (const high of new Set(groups[0].flatMap((set) => [...set.keys()]))) {
    const [common, union] = [new roaring.RoaringBitmap32(), new roaring.RoaringBitmap32()];
    let lows: Uint32Array;
    try {
      for (const [at, group] of groups.entries()) {
        if (at > 0 && common.isEmpty) break;
        union.clear();
        for (const bytes of group.flatMap((set) => set.get(high) ?? [])) {
          const bitmap = readBitmap(roaring, bytes);
          (at === 0 ? common : union).orInPlace(bitmap);
          bitmap.dispose();
          await yielder.step();
        }
        if (at > 0) common.andInPlace(union);
      }
      if (common.size > MOST_IDS) throw corrupt(`A bitmap of an index holds ${common.size} rows`);
      lows = common.toUint32Array();
    } finally {
      common.dispose();
      union.dispose();
    }
    for (let start = 0; start < lows.length; start += IDS_IN_STEP)
      yield idsOf(high, lows.subarray(start, start + IDS_IN_STEP));
  }
}

function idsOf(high: number, lows: Uint32Array): RowIds {
  const ids = new Uint32Array(2 * lows.length).fill(high);
  for (let at = 0; at < lows.length; at++) ids[2 * at] = lows[at];
  return ids;
}
