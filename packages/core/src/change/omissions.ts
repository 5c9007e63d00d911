import { allocateBitmap, fillBits, getBit, setBit } from '../arrow/bitmap.js';
import type { ColumnBatch } from '../arrow/data.js';

/** Which columns each row of a source left out: a bit for each row, for only those columns that some row lacks. */
export class Omissions {
  readonly #byColumn = new Map<number, Uint8Array>();
  #rows = 0;
  #width = 0;

  add({ length, columns, leftOut }: ColumnBatch): void {
    const first = this.#rows;
    this.#rows += length;
    // The rows before a new column's arrival left it out.
    for (; this.#width < columns.length; this.#width++) if (first > 0) fillBits(this.#withRoom(this.#width), 0, first);
    leftOut?.forEach((marks, column) => {
      if (!marks?.includes(1)) return;
      const bits = this.#withRoom(column);
      for (let row = 0; row < length; row++) if (marks[row]) setBit(bits, first + row);
    });
  }

  /** The columns that some row left out. */
  get columns(): number[] {
    return [...this.#byColumn.keys()];
  }

  has(column: number, row: number): boolean {
    const bits = this.#byColumn.get(column);
    return bits !== undefined && row >= 0 && row < bits.length * 8 && getBit(bits, row);
  }

  /** 1 for each of `rows` that left the column out. Undefined if none did. */
  among(column: number, rows: ArrayLike<number>): Uint8Array | undefined {
    if (!this.#byColumn.has(column)) return undefined;
    const marks = Uint8Array.from(rows, (row) => Number(this.has(column, row)));
    return marks.includes(1) ? marks : undefined;
  }

  #withRoom(column: number): Uint8Array {
    const bits = this.#byColumn.get(column);
    if (bits !== undefined && bits.length * 8 >= this.#rows) return bits;
    const grown = allocateBitmap(this.#rows * 2);
    grown.set(bits ?? []);
    this.#byColumn.set(column, grown);
    return grown;
  }
}
