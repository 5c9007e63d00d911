// Tests on the bytes of strings and binaries, in the manner of number-kernels.ts. They read only as much as they need.
import { type ByteSet, sameBytes } from './byte-set.js';

export interface ByteColumn {
  readonly offsets: Int32Array;
  readonly view: DataView;
}

export function selectEqual(
  { offsets, view }: ByteColumn,
  wanted: DataView,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const length = wanted.byteLength;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const start = offsets[row];
    out[count] = row;
    count += +(offsets[row + 1] - start === length && sameBytes(view, start, wanted, 0, length)) ^ flip;
  }
  return count;
}

/** Keeps the rows that sort before `limit`, and with `orEqual` 1 those equal to it. */
export function selectBefore(
  { offsets, view }: ByteColumn,
  limit: DataView,
  orEqual: number,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const limitLength = limit.byteLength;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const start = offsets[row];
    const length = offsets[row + 1] - start;
    const shared = Math.min(length, limitLength);
    let at = 0;
    while (at + 4 <= shared && view.getInt32(start + at, true) === limit.getInt32(at, true)) at += 4;
    out[count] = row;
    if (at + 4 <= shared) {
      count += +(view.getUint32(start + at) < limit.getUint32(at)) ^ flip;
      continue;
    }
    while (at < shared && view.getUint8(start + at) === limit.getUint8(at)) at++;
    const sign = at < shared ? view.getUint8(start + at) - limit.getUint8(at) : length - limitLength;
    count += +(sign < orEqual) ^ flip;
  }
  return count;
}

export function selectMembers(
  { offsets, view }: ByteColumn,
  set: ByteSet,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[count] = row;
    count += +set.has(view, offsets[row], offsets[row + 1]) ^ flip;
  }
  return count;
}
