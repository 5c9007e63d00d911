// A set of row ids is stored as a count, and then for each high half of an id: that half, a size, and a Roaring bitmap
// of the low halves.

import { bytesOf } from '../../arrow/data.js';
import { decodeRoaring } from '../../commit/roaring.js';
import type { Roaring, RoaringBitmap32 } from '../../commit/roaring-library.js';
import { corrupt } from '../../errors.js';
import type { MemoryHold } from '../../exec/memory.js';
import { viewOf } from '../../file/bytes.js';
import { concatBytes } from '../../platform/bytes.js';
import type { RowIds } from '../segment/segment-files.js';
import { shortBitmapOf } from '../sets/containers.js';

const IDS_IN_STEP = 1 << 16;
/** More than this under one high half is taken for damage. */
const MOST_IDS = 2 ** 30;

export async function* decodeIds(bytes: Uint8Array): AsyncGenerator<RowIds> {
  const view = viewOf(bytes);
  const take = (at: number): number => {
    if (at + 4 > bytes.length) throw corrupt('A bitmap of an index is cut short');
    return view.getUint32(at, true);
  };
  for (let count = take(0), at = 4; count > 0; count--) {
    const [high, size] = [take(at), take(at + 4)];
    at += 8 + size;
    if (size === 0 || at > bytes.length) throw corrupt('A bitmap of an index does not list its rows');
    const lows = await decodeRoaring(bytes.subarray(at - size, at), MOST_IDS);
    for (let start = 0; start < lows.length; start += IDS_IN_STEP) {
      const ids = new Uint32Array(2 * Math.min(IDS_IN_STEP, lows.length - start)).fill(high);
      for (let row = 0; 2 * row < ids.length; row++) ids[2 * row] = lows[start + row];
      yield ids;
    }
  }
}

/** Encodes one set after another. Its memory is not collected, so call `clear` in a `finally`. */
export class IdSetEncoder {
  readonly #Bitmap: Roaring['RoaringBitmap32'];
  readonly #hold: MemoryHold;
  readonly #byHigh = new Map<number, RoaringBitmap32>();
  #lows = new Uint32Array(0);

  constructor(Bitmap: Roaring['RoaringBitmap32'], hold: MemoryHold) {
    this.#Bitmap = Bitmap;
    this.#hold = hold;
  }

  get isUnderWay(): boolean {
    return this.#byHigh.size > 0;
  }

  /** One whole set. No other may be under way. */
  encode(ids: RowIds, start: number, end: number): Uint8Array {
    const bitmap = shortBitmapOf(ids, start, end);
    if (bitmap !== undefined)
      return concatBytes([bytesOf(Uint32Array.of(1, ids[2 * start + 1], bitmap.length)), bitmap]);
    this.add(ids, start, end);
    return this.finish();
  }

  add(ids: RowIds, start: number, end: number): void {
    if (this.#lows.length < end - start) this.#lows = new Uint32Array(end - start);
    for (let row = start; row < end; ) {
      const high = ids[2 * row + 1];
      let count = 0;
      for (; row < end && ids[2 * row + 1] === high; row++) this.#lows[count++] = ids[2 * row];
      const lows = this.#byHigh.get(high) ?? new this.#Bitmap();
      this.#byHigh.set(high, lows);
      if (count === 1) lows.add(this.#lows[0]);
      else lows.addMany(this.#lows.subarray(0, count));
    }
  }

  /** Counts the set so far, and the copy of it that `finish` makes. */
  countMemory(): void {
    let bytes = 0;
    for (const lows of this.#byHigh.values()) bytes += 2 * lows.getSerializationSizeInBytes(true);
    this.#hold.release();
    this.#hold.grow(bytes);
  }

  finish(): Uint8Array {
    const entries = [...this.#byHigh]
      .sort(([a], [b]) => a - b)
      .flatMap(([high, lows]) => {
        const bytes = lows.serialize(true);
        return [bytesOf(Uint32Array.of(high, bytes.length)), bytes];
      });
    const set = concatBytes([bytesOf(Uint32Array.of(this.#byHigh.size)), ...entries]);
    this.clear();
    return set;
  }

  clear(): void {
    for (const lows of this.#byHigh.values()) lows.dispose();
    this.#byHigh.clear();
  }
}
