// Lists and strings store where each value ends, as a u64. For a null, an adjustment larger than any end is added.
import type { Data, DataType } from 'apache-arrow';
import { clearBit, copyBits, filledBitmap, getBit } from '../../arrow/bitmap.js';
import { bytesOf } from '../../arrow/data.js';
import { allocateOffsets, type Offsets } from '../../arrow/offsets.js';
import { corrupt } from '../../errors.js';
import type { Range } from '../../store/object-store.js';
import { pushRange, totalLength } from '../page-rows.js';

const WORD = 2 ** 32;

export interface Extents {
  /** They start at 0. */
  readonly offsets: Offsets;
  readonly validity: Uint8Array | undefined;
}

/** A run of values starts where the value before it ends. */
export function endsNeededFor(rows: readonly Range[]): Range[] {
  return rows.map(({ start, end }) => ({ start: Math.max(start - 1, 0), end }));
}

/** `ends` holds the `endsNeededFor` these rows. Also gives the bytes or items of the page that they cover. */
export function decodeEnds(
  type: DataType,
  ends: Data,
  rows: readonly Range[],
  nullAdjustment: number,
): Extents & { items: Range[] } {
  const words = new Uint32Array(ends.values.buffer, ends.values.byteOffset, ends.length * 2);
  const endAt = (at: number): number => {
    const stored = words[2 * at] + words[2 * at + 1] * WORD;
    return stored < nullAdjustment ? stored : stored - nullAdjustment;
  };
  const items = itemRanges(rows, endAt, nullAdjustment);
  const length = totalLength(rows);
  const offsets = allocateOffsets(type, length, totalLength(items));
  let validity: Uint8Array | undefined;
  let at = 0;
  let row = 0;
  for (const { start, end } of rows) {
    let previous = start === 0 ? 0 : endAt(at++);
    const shift = offsets[row] - previous;
    for (const stop = at + end - start; at < stop; at++) {
      let next = words[2 * at] + words[2 * at + 1] * WORD;
      if (next >= nullAdjustment) {
        next -= nullAdjustment;
        validity ??= filledBitmap(length);
        clearBit(validity, row);
      }
      if (next < previous) throw disordered();
      offsets[++row] = next + shift;
      previous = next;
    }
  }
  return { offsets, validity, items };
}

function itemRanges(rows: readonly Range[], endAt: (at: number) => number, limit: number): Range[] {
  const items: Range[] = [];
  let at = 0;
  let reached = 0;
  for (const { start, end } of rows) {
    const first = start === 0 ? 0 : endAt(at++);
    at += end - start;
    const last = endAt(at - 1);
    if (first < reached || last < first || last >= limit) throw disordered();
    pushRange(items, first, last);
    reached = last;
  }
  return items;
}

function disordered(): Error {
  return corrupt("A page's offsets are out of order");
}

export function joinExtents(type: DataType, parts: readonly Extents[]): Extents {
  if (parts.length === 1) return parts[0];
  const { length, itemCount } = measure(parts);
  const offsets = allocateOffsets(type, length, itemCount);
  const validity = filledBitmap(length);
  let row = 0;
  for (const part of parts) {
    const base = offsets[row];
    if (part.validity) copyBits(part.validity, 0, validity, row, part.offsets.length - 1);
    for (let at = 1; at < part.offsets.length; at++) offsets[++row] = base + part.offsets[at];
  }
  return { offsets, validity };
}

function measure(parts: readonly Extents[]): { length: number; itemCount: number } {
  return {
    length: parts.reduce((sum, { offsets }) => sum + offsets.length - 1, 0),
    itemCount: parts.reduce((sum, { offsets }) => sum + offsets[offsets.length - 1], 0),
  };
}

export function encodeEnds(parts: readonly Extents[]): { bytes: Uint8Array; nullAdjustment: number } {
  const { length, itemCount } = measure(parts);
  const nullAdjustment = itemCount + 1;
  const words = new Uint32Array(length * 2);
  let at = 0;
  let base = 0;
  for (const { offsets, validity } of parts) {
    for (let row = 1; row < offsets.length; row++, at += 2) {
      const end = base + offsets[row] + (validity && !getBit(validity, row - 1) ? nullAdjustment : 0);
      words[at] = end;
      if (end >= WORD) words[at + 1] = end / WORD;
    }
    base += offsets[offsets.length - 1];
  }
  return { bytes: bytesOf(words), nullAdjustment };
}
