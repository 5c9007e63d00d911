import { fillBits } from '../arrow/bitmap.js';
import { bytesOf } from '../arrow/data.js';
import type { Fragment } from '../commit/snapshot.js';
import { FRAGMENT_SPAN } from '../read/positions.js';

/** A set of the rows of one version, by position. It takes a bit for each row of the fragments that it has rows of. */
export class RowMask {
  byteLength = 0;
  readonly #fragments: readonly Fragment[];
  readonly #words: (Int32Array | undefined)[];

  constructor(fragments: readonly Fragment[]) {
    this.#fragments = fragments;
    this.#words = fragments.map(() => undefined);
  }

  add(position: number): void {
    const fragment = Math.floor(position / FRAGMENT_SPAN);
    const offset = position - fragment * FRAGMENT_SPAN;
    this.#words[fragment] ??= this.#newWords(fragment);
    this.#words[fragment][offset >>> 5] |= 1 << (offset & 31);
  }

  /** Offsets past the fragment's end are left out. */
  addRange(fragment: number, start: number, end: number): void {
    this.#words[fragment] ??= this.#newWords(fragment);
    const stop = Math.min(end, this.#fragments[fragment].physicalRows);
    if (start < stop) fillBits(bytesOf(this.#words[fragment]), start, stop);
  }

  invert(fragment: number): void {
    const before = this.#words[fragment];
    const words = this.#newWords(fragment);
    fillBits(bytesOf(words), 0, this.#fragments[fragment].physicalRows);
    if (before !== undefined) for (let at = 0; at < words.length; at++) words[at] &= ~before[at];
    this.#words[fragment] = words;
  }

  remove(fragment: number, offsets: Uint32Array): void {
    const words = this.#words[fragment];
    if (words === undefined) return;
    for (let at = 0; at < offsets.length; at++) words[offsets[at] >>> 5] &= ~(1 << (offsets[at] & 31));
  }

  has(position: number): boolean {
    const fragment = Math.floor(position / FRAGMENT_SPAN);
    const offset = position - fragment * FRAGMENT_SPAN;
    return ((this.#words[fragment]?.[offset >>> 5] ?? 0) & (1 << (offset & 31))) !== 0;
  }

  /** The bits of one fragment, to keep or to change. Absent if it has no row of it. */
  wordsOf(fragment: number): Int32Array | undefined {
    return this.#words[fragment];
  }

  #newWords(fragment: number): Int32Array {
    const words = new Int32Array(Math.ceil(this.#fragments[fragment].physicalRows / 32));
    this.byteLength += words.byteLength;
    return words;
  }
}

/** The offsets of the set bits, ascending. It is quick where they are few. */
export function offsetsOf(words: Int32Array | undefined): Uint32Array {
  if (words === undefined) return new Uint32Array(0);
  let count = 0;
  for (let at = 0; at < words.length; at++) for (let word = words[at]; word !== 0; word &= word - 1) count++;
  const offsets = new Uint32Array(count);
  for (let at = 0, next = 0; next < count; at++) {
    for (let word = words[at]; word !== 0; word &= word - 1) offsets[next++] = at * 32 + 31 - Math.clz32(word & -word);
  }
  return offsets;
}
