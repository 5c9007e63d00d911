// A key is read as a series of digits, each as much of it as a double holds exactly. Most rows are told apart by the first.
import { type Data, DataType } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { alignedBytes, bitWidthOf, layoutOf, validityOf, valueBytes } from '../../arrow/data.js';
import { offsetsOf } from '../../arrow/offsets.js';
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
  if (layoutOf(data.type) === 'variable') readByteDigits(data, place, sign, rows, into);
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
function readByteDigits(data: Data, place: number, sign: number, rows: Uint32Array, into: Float64Array): void {
  const [bytes, offsets] = [valueBytes(data), offsetsOf(data)];
  for (let at = 0; at < rows.length; at++) {
    const start = offsets[rows[at]] + place * DIGIT_BYTES;
    const left = offsets[rows[at] + 1] - start;
    let digit = 0;
    if (left >= DIGIT_BYTES) {
      const high = (bytes[start] << 16) | (bytes[start + 1] << 8) | bytes[start + 2];
      digit = high * 2 ** 24 + ((bytes[start + 3] << 16) | (bytes[start + 4] << 8) | bytes[start + 5]);
    } else for (let byte = 0; byte < DIGIT_BYTES; byte++) digit = digit * 256 + (byte < left ? bytes[start + byte] : 0);
    into[at] = sign * (digit * 8 + (left > DIGIT_BYTES ? DIGIT_BYTES + 1 : left));
  }
}
