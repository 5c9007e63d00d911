// A key is read as a series of digits, each as much of it as a double holds exactly. Most rows are told apart by the first.
import { type Data, DataType } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { alignedBytes, bitWidthOf, layoutOf, validityOf, valueBytes } from '../../arrow/data.js';
import { type Offsets, offsetsOf } from '../../arrow/offsets.js';
import { viewOf } from '../../file/bytes.js';
import { type Direction, isUnsigned } from './key-bytes.js';

const DIGIT_BYTES = 6;
const LOW_BITS = 11;

/** Whether `readDigits` takes it as it is. Any other key is turned into bytes first. */
export function hasDigits(type: DataType): boolean {
  const bits = DataType.isFixedSizeBinary(type) ? undefined : bitWidthOf(type);
  return bits === 32 || bits === 64 || layoutOf(type) === 'variable';
}

/** Whether rows that agree on `digit`, and on those before it, can still differ in this key. */
export function goesOn(type: DataType, place: number, digit: number): boolean {
  if (!Number.isFinite(digit)) return false;
  return layoutOf(type) === 'variable' ? Math.abs(digit) % 8 > DIGIT_BYTES : place === 0 && bitWidthOf(type) === 64;
}

/** Gives each of `rows` its digit at `place`. The least belongs to the row that comes first. */
export function readDigits(data: Data, order: Direction, place: number, rows: Uint32Array, into: Float64Array): void {
  const sign = order.descending ? -1 : 1;
  if (layoutOf(data.type) === 'variable')
    readByteDigits(viewOf(valueBytes(data)), offsetsOf(data), place * DIGIT_BYTES, sign, rows, into);
  else readNumberDigits(data, place, sign, rows, into);
  const validity = validityOf(data);
  if (validity === undefined) return;
  const nullDigit = order.nullsFirst ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  for (let at = 0; at < rows.length; at++) if (!getBit(validity, rows[at])) into[at] = nullDigit;
}

function readNumberDigits(data: Data, place: number, sign: number, rows: Uint32Array, into: Float64Array): void {
  const { buffer, byteOffset, length } = alignedBytes(valueBytes(data), 4);
  const words = new Int32Array(buffer, byteOffset, length / 4);
  // The bits of a negative float count backwards.
  const backwards = DataType.isFloat(data.type) ? -1 : 0;
  const topBit = isUnsigned(data.type) ? 1 << 31 : 0;
  if (bitWidthOf(data.type) === 32) {
    for (let at = 0; at < rows.length; at++) {
      const word = words[rows[at]];
      into[at] = sign * (word ^ topBit ^ (((word >> 31) & backwards) >>> 1));
    }
    return;
  }
  for (let at = 0; at < rows.length; at++) {
    const high = words[2 * rows[at] + 1];
    const flip = (high >> 31) & backwards;
    const low = words[2 * rows[at]] ^ flip;
    into[at] =
      place === 0
        ? sign * ((high ^ topBit ^ (flip >>> 1)) * (1 << (32 - LOW_BITS)) + (low >>> LOW_BITS))
        : sign * (low & ((1 << LOW_BITS) - 1));
  }
}

/** Six bytes, and below them how many are left: seven stands for more. */
function readByteDigits(
  view: DataView,
  offsets: Offsets,
  skipped: number,
  sign: number,
  rows: Uint32Array,
  into: Float64Array,
): void {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const start = offsets[row] + skipped;
    const left = offsets[row + 1] - start;
    into[at] =
      left > DIGIT_BYTES
        ? sign * (view.getUint32(start) * 0x80000 + ((view.getUint16(start + 4) << 3) | 7))
        : sign * lastDigit(view, start, left);
  }
}

function lastDigit(view: DataView, start: number, left: number): number {
  let high = 0;
  let low = 0;
  for (let byte = 0; byte < 3; byte++) {
    high = (high << 8) | (byte < left ? view.getUint8(start + byte) : 0);
    low = (low << 8) | (byte + 3 < left ? view.getUint8(start + byte + 3) : 0);
  }
  return high * 0x8000000 + ((low << 3) | left);
}
