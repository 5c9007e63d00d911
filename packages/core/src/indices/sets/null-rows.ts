import type { Data } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { bytesOf, validityOf } from '../../arrow/data.js';
import { loadRoaring } from '../../commit/roaring.js';
import type { RoaringBitmap32 } from '../../commit/roaring-library.js';
import { concatBytes } from '../../platform/bytes.js';
import { type Build, purposeOf } from '../segment/build.js';
import type { RowIds } from '../segment/segment-files.js';

/** Gathers the ids of the rows that are null, as `readSizedSet` reads them. */
export interface NullRows {
  note(values: Data, ids: RowIds): void;
  /** For an upper half of which no row is noted. */
  keep(high: number, bitmap: Uint8Array): void;
  bytes(): Uint8Array;
}

export async function withNullRows<T>(build: Build, use: (nulls: NullRows) => Promise<T>): Promise<T> {
  const { RoaringBitmap32: Bitmap } = await loadRoaring();
  const [noted, kept] = [new Map<number, RoaringBitmap32>(), new Map<number, Uint8Array>()];
  const hold = build.files.work.memory.hold(purposeOf(build));
  const add = (high: number, lows: Uint32Array): void => {
    const bitmap = noted.get(high) ?? new Bitmap();
    noted.set(high, bitmap);
    const before = bitmap.getSerializationSizeInBytes(true);
    bitmap.addMany(lows);
    hold.grow(2 * (bitmap.getSerializationSizeInBytes(true) - before));
  };
  try {
    return await use({
      note(values, ids) {
        const validity = validityOf(values);
        if (validity === undefined) return;
        const lows = new Uint32Array(values.nullCount);
        let [count, high] = [0, 0];
        for (let row = 0; row < values.length; row++) {
          if (getBit(validity, row)) continue;
          if (count > 0 && ids[2 * row + 1] !== high) {
            add(high, lows.subarray(0, count));
            count = 0;
          }
          high = ids[2 * row + 1];
          lows[count++] = ids[2 * row];
        }
        add(high, lows.subarray(0, count));
      },
      keep: (high, bitmap) => void kept.set(high, bitmap),
      bytes() {
        const all = [...kept, ...Array.from(noted, ([high, bitmap]) => [high, bitmap.serialize(true)] as const)];
        const entries = all
          .sort(([a], [b]) => a - b)
          .flatMap(([high, bytes]) => [bytesOf(Uint32Array.of(high, bytes.length)), bytes]);
        return concatBytes([bytesOf(Uint32Array.of(all.length)), ...entries]);
      },
    });
  } finally {
    hold.release();
    for (const bitmap of noted.values()) bitmap.dispose();
  }
}
