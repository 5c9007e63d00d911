import type { Data, DataType } from 'apache-arrow';
import { nullData } from '../arrow/data.js';
import { takeData } from '../arrow/take.js';
import { dataOf } from './byte-values.js';
import { endOfEquals, type Rows, sameBytes } from './rows.js';

/** Rows that follow one another in a sort's order. Either all are null, or none is. */
export class SortedBlock {
  readonly length: number;
  readonly #type: DataType;
  readonly #rows: Rows;
  readonly #continues: boolean;

  /** `before` is the last block's. */
  constructor(type: DataType, rows: Rows, before: Rows | undefined) {
    this.length = rows.length;
    this.#type = type;
    this.#rows = rows;
    this.#continues = before?.areNull === rows.areNull && sameBytes(before, before.length - 1, rows, 0);
  }

  get areNull(): boolean {
    return this.#rows.areNull;
  }

  /** Whether the row has the value of the one before it, which may be in the last block. */
  repeats(row: number): boolean {
    return row === 0 ? this.#continues : sameBytes(this.#rows, row - 1, this.#rows, row);
  }

  /** The first row after `row` that has another value, or the block's length. */
  endOfEquals(row: number): number {
    return endOfEquals(this.#rows, row);
  }

  /** Two halves for each row, in a buffer that holds nothing else and is the caller's to change. */
  ids(): Uint32Array {
    const { ids } = this.#rows;
    return ids.byteLength === ids.buffer.byteLength ? ids : ids.slice();
  }

  /** Default: all, as a view. */
  values(rows?: ArrayLike<number>): Data {
    if (this.areNull) return nullData(this.#type, rows?.length ?? this.length);
    const all = dataOf(this.#type, this.#rows);
    return rows === undefined ? all : takeData(all, Uint32Array.from(rows));
  }
}
