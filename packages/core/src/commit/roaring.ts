import { corrupt, inContext } from '../errors.js';
import { yielderFor } from '../exec/yielding.js';
import type { Roaring, RoaringBitmap32 } from './roaring-library.js';

const VALUES_IN_STEP = 1 << 16;

let loaded: Promise<Roaring> | undefined;

/** An index has many small bitmaps, and `import()` takes longer than reading one. */
export function loadRoaring(): Promise<Roaring> {
  loaded ??= import('./roaring-library.js').then(({ startRoaring }) => startRoaring());
  return loaded;
}

/** Ascending. A few damaged bytes can claim billions of values, hence `mostValues`. */
export async function decodeRoaring(bytes: Uint8Array, mostValues: number): Promise<Uint32Array> {
  const bitmap = readBitmap(await loadRoaring(), bytes);
  try {
    if (bitmap.size > mostValues) throw corrupt(`A bitmap holds ${bitmap.size} values, where ${mostValues} can be`);
    const values = bitmap.toUint32Array();
    for (let at = 1; at < values.length; at++)
      if (values[at] <= values[at - 1]) throw corrupt('A bitmap is out of order');
    return values;
  } finally {
    bitmap.dispose();
  }
}

/** The caller disposes of it. */
export function readBitmap(roaring: Roaring, bytes: Uint8Array): RoaringBitmap32 {
  try {
    return roaring.RoaringBitmap32.deserialize(bytes, true);
  } catch (error) {
    throw inContext('A bitmap is damaged', error, 'CorruptData');
  }
}

export async function encodeRoaring(values: Uint32Array): Promise<Uint8Array> {
  const { RoaringBitmap32 } = await loadRoaring();
  const [bitmap, yielder] = [new RoaringBitmap32(), yielderFor()];
  try {
    for (let start = 0; start < values.length; start += VALUES_IN_STEP) {
      if (start > 0) await yielder.step();
      bitmap.addMany(values.subarray(start, start + VALUES_IN_STEP));
    }
    return bitmap.serialize(true);
  } finally {
    bitmap.dispose();
  }
}
