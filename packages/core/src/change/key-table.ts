import { getBit } from '../arrow/bitmap.js';
import { bytesOf } from '../arrow/data.js';
import type { Yielder } from '../exec/yielding.js';
import { sameBytes } from '../sort/rows.js';
import { hashesOf, KEY_ROW_BITS, type Keys, newSeed, touchInSteps } from './merge-keys.js';

/** A row goes by a code: the number of its part, from 1, above its place in that. So no code is 0. */
export const MOST_PARTS: number = 2 ** (31 - KEY_ROW_BITS) - 1;
/** The most that the table takes for each key, unless they are few. */
export const TABLE_BYTES_PER_KEY = 28;
const ROW_MASK = 2 ** KEY_ROW_BITS - 1;
/** Few keys get up to so many slots: where nearly all are empty, the processor foresees the misses. */
const ROOMY_SLOTS = 1 << 15;

/** Finds the rows of a merge's source by their keys. It is open addressing, over the keys' own bytes. */
export class KeyTable {
  /** Only keeps the compiler from dropping the reads of `#fetchSlots`. */
  fetched = 0;
  readonly #parts: readonly Keys[];
  readonly #firstRows: number[] = [];
  readonly #seed = newSeed();
  /** A hash, and the code of the first row with the key. */
  readonly #slots: Int32Array;
  readonly #rowCount: number;
  /** By row, the code of the next with its key. Absent while all keys differ. */
  #repeats: Int32Array | undefined;

  private constructor(parts: readonly Keys[]) {
    let rows = 0;
    for (const { length } of parts) {
      this.#firstRows.push(rows);
      rows += length;
    }
    this.#parts = parts;
    this.#rowCount = rows;
    const fewestSlots = Math.max(2, 1.5 * rows, Math.min(ROOMY_SLOTS, 16 * rows));
    this.#slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(fewestSlots)));
  }

  static async of(parts: readonly Keys[], yielder: Yielder): Promise<KeyTable> {
    const table = new KeyTable(parts);
    await touchInSteps(bytesOf(table.#slots), yielder);
    // Backwards, so that the rows of one key are chained in their order.
    for (let part = parts.length; part > 0; part--) {
      table.#insert(part);
      await yielder.step();
    }
    return table;
  }

  /** Two numbers for each of `keys` that the source has: its row, and the code of its first source row. */
  find(keys: Keys): number[] {
    const [hashes, slots, found] = [hashesOf(keys, this.#seed), this.#slots, [] as number[]];
    const { length, validity } = keys;
    this.#fetchSlots(hashes);
    const mask = slots.length - 2;
    for (let row = 0; row < length; row++) {
      if (slots[(hashes[row] & mask) + 1] === 0 || (validity && !getBit(validity, row))) continue;
      const code = slots[this.#slotOf(keys, row, hashes[row]) + 1];
      if (code !== 0) found.push(row, code);
    }
    return found;
  }

  sourceRowOf(code: number): number {
    return this.#firstRows[(code >>> KEY_ROW_BITS) - 1] + (code & ROW_MASK);
  }

  /** The code of the next row with the same key, or 0. */
  after(code: number): number {
    return this.#repeats === undefined ? 0 : this.#repeats[this.sourceRowOf(code)];
  }

  get hasRepeats(): boolean {
    return this.#repeats !== undefined;
  }

  /** The next source row with the key of this one, or -1. */
  rowAfter(row: number): number {
    const code = this.#repeats?.[row] ?? 0;
    return code === 0 ? -1 : this.sourceRowOf(code);
  }

  #insert(part: number): void {
    const [keys, slots] = [this.#parts[part - 1], this.#slots];
    const hashes = hashesOf(keys, this.#seed);
    this.#fetchSlots(hashes);
    for (let row = keys.length - 1; row >= 0; row--) {
      if (keys.validity && !getBit(keys.validity, row)) continue;
      const slot = this.#slotOf(keys, row, hashes[row]);
      if (slots[slot + 1] !== 0) {
        this.#repeats ??= new Int32Array(this.#rowCount);
        this.#repeats[this.#firstRows[part - 1] + row] = slots[slot + 1];
      }
      slots[slot] = hashes[row];
      slots[slot + 1] = (part << KEY_ROW_BITS) | row;
    }
  }

  /** Reads that decide nothing can all be under way at once, whereas each probe would wait for its own. */
  #fetchSlots(hashes: Int32Array): void {
    const slots = this.#slots;
    if (slots.length <= 2 * ROOMY_SLOTS) return;
    let sum = 0;
    for (let row = 0; row < hashes.length; row++) sum |= slots[hashes[row] & (slots.length - 2)];
    this.fetched = sum;
  }

  /** That which has the key, or else the empty one where it would go. */
  #slotOf(keys: Keys, row: number, hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const code = slots[slot + 1];
      if (code === 0 || (slots[slot] === hash && this.#holds(code, keys, row))) return slot;
    }
  }

  #holds(code: number, { parts }: Keys, row: number): boolean {
    const own = this.#parts[(code >>> KEY_ROW_BITS) - 1].parts;
    for (let at = 0; at < parts.length; at++) if (!sameBytes(own[at], code & ROW_MASK, parts[at], row)) return false;
    return true;
  }
}
