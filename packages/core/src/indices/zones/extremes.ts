import { type Data, DataType } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { byteWidthOf, layoutOf, narrowOffsetsOf, validityOf, valueBytes } from '../../arrow/data.js';
import { readerOf } from '../../expr/run/read.js';
import type { Value } from '../../expr/values/value.js';
import { compareBytes } from '../../platform/bytes.js';
import type { Summariser, Summary } from './build.js';

/** The least and the greatest leave out nulls and NaNs. Where other values are there, null says that one is not known. */
export interface Extremes {
  readonly least: Value;
  readonly greatest: Value;
  readonly nulls: number;
  readonly nans: number;
}

type Ordered = number | bigint | boolean;

/** As version 0 stores them: a NaN is the greatest value, and the least too where there is nothing else. */
export function summaryOf({ least, greatest, nulls, nans }: Extremes): Summary {
  return nans === 0 ? [least, greatest, nulls, 0] : [least ?? Number.NaN, Number.NaN, nulls, nans];
}

export class ExtremesFinder implements Summariser {
  readonly #type: DataType;
  #least: Value = null;
  #greatest: Value = null;
  #nulls = 0;
  #nans = 0;

  constructor(type: DataType) {
    this.#type = type;
  }

  over(values: Data): (start: number, end: number) => void {
    const validity = validityOf(values);
    if (layoutOf(values.type) === 'variable' || DataType.isFixedSizeBinary(values.type)) {
      const width = layoutOf(values.type) === 'fixed' ? byteWidthOf(values.type) : 0;
      const offsets =
        width > 0 ? new Int32Array(values.length + 1).map((_, row) => row * width) : narrowOffsetsOf(values);
      return (start, end) => this.#addBytes(valueBytes(values), offsets, validity, start, end);
    }
    const read = readerOf(values) as (row: number) => Ordered | null;
    return (start, end) => this.#addNumbers(read, start, end);
  }

  finish(): Summary {
    let [least, greatest] = [this.#least, this.#greatest];
    // To Lance, -0 is less than 0.
    if (DataType.isFloat(this.#type)) [least, greatest] = [least === 0 ? -0 : least, greatest === 0 ? 0 : greatest];
    const summary = summaryOf({ least, greatest, nulls: this.#nulls, nans: this.#nans });
    [this.#least, this.#greatest, this.#nulls, this.#nans] = [null, null, 0, 0];
    return summary;
  }

  #addNumbers(read: (row: number) => Ordered | null, start: number, end: number): void {
    let [least, greatest] = [this.#least as Ordered | null, this.#greatest as Ordered | null];
    for (let row = start; row < end; row++) {
      const value = read(row);
      if (value === null) this.#nulls++;
      else if (Number.isNaN(value)) this.#nans++;
      else {
        if (least === null || value < least) least = value;
        if (greatest === null || value > greatest) greatest = value;
      }
    }
    [this.#least, this.#greatest] = [least, greatest];
  }

  #addBytes(
    bytes: Uint8Array,
    offsets: Int32Array,
    validity: Uint8Array | undefined,
    start: number,
    end: number,
  ): void {
    let [least, greatest] = [-1, -1];
    for (let row = start; row < end; row++) {
      if (validity !== undefined && !getBit(validity, row)) this.#nulls++;
      else if (least < 0) [least, greatest] = [row, row];
      else if (isLess(bytes, offsets, greatest, row)) greatest = row;
      else if (isLess(bytes, offsets, row, least)) least = row;
    }
    if (least < 0) return;
    const [low, high] = [least, greatest].map((row) => bytes.subarray(offsets[row], offsets[row + 1]));
    if (this.#least === null || compareBytes(low, this.#least as Uint8Array) < 0) this.#least = new Uint8Array(low);
    if (this.#greatest === null || compareBytes(high, this.#greatest as Uint8Array) > 0)
      this.#greatest = new Uint8Array(high);
  }
}

function isLess(bytes: Uint8Array, offsets: Int32Array, a: number, b: number): boolean {
  let [left, right] = [offsets[a], offsets[b]];
  for (; left < offsets[a + 1] && right < offsets[b + 1]; left++, right++)
    if (bytes[left] !== bytes[right]) return bytes[left] < bytes[right];
  return right < offsets[b + 1];
}
