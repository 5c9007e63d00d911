import { corrupt } from '../errors.js';

type Roaring = typeof import('roaring-wasm');

let loaded: Promise<Roaring> | undefined;

/** An index has many small bitmaps, and `import()` takes longer than reading one. */
export function loadRoaring(): Promise<Roaring> {
  // This build holds its WebAssembly within it, so it survives bundling.
  loaded ??= import('roaring-wasm/browser').then(async (roaring) => {
    await roaring.roaringLibraryInitialize();
    return roaring;
  });
  return loaded;
}

/** Ascending. A few damaged bytes can claim billions of values, hence `mostValues`. */
export async function decodeRoaring(bytes: Uint8Array, mostValues: number): Promise<Uint32Array> {
  const { RoaringBitmap32 } = await loadRoaring();
  const bitmap = RoaringBitmap32.deserialize(bytes, true);
  try {
    if (bitmap.size > mostValues) throw corrupt(`A bitmap holds ${bitmap.size} values, where ${mostValues} can be`);
    return bitmap.toUint32Array();
  } finally {
    bitmap.dispose();
  }
}

export async function encodeRoaring(values: Uint32Array): Promise<Uint8Array> {
  const { RoaringBitmap32 } = await loadRoaring();
  const bitmap = new RoaringBitmap32(values);
  try {
    return bitmap.serialize(true);
  } finally {
    bitmap.dispose();
  }
}
