import type { Data } from 'apache-arrow';
import { corrupt } from '../errors.js';
import { isAscii, isUtf8 } from '../platform/bytes.js';
import { getBit } from './bitmap.js';
import { dictionaryValuesOf, validityOf } from './data.js';
import { dictionaryCodesOf } from './dictionary.js';
import { type Offsets, offsetsOf } from './offsets.js';
import { shiftOffsets } from './shift-offsets.js';
import { isText } from './types.js';

export function checkOffsets(offsets: Offsets): Offsets {
  if (offsets[0] >= 0 && shiftOffsets(offsets, 0)) return offsets;
  let previous = 0;
  for (let i = 0; i < offsets.length; i++) {
    if (offsets[i] < previous) throw corrupt(`Offset ${i} is ${offsets[i]}, which is below ${previous}`);
    previous = offsets[i];
  }
  return offsets;
}

/** Passes binaries through. */
export function checkUtf8(data: Data): Data {
  const row = isText(data.type) ? firstInvalidUtf8(data) : -1;
  if (row >= 0) throw corrupt(`Value ${row} of the batch is not valid UTF-8`);
  return data;
}

export function checkUtf8Within(data: Data): void {
  checkUtf8(data).children.forEach(checkUtf8Within);
}

/** The first row of a string or binary column that is neither null nor UTF-8, or -1. */
function firstInvalidUtf8(data: Data): number {
  const bytes: Uint8Array = data.values;
  if (isAscii(bytes)) return -1;
  const offsets = offsetsOf(data);
  if (isUtf8(bytes) && !splitsCharacter(bytes, offsets)) return -1;
  const validity = validityOf(data);
  for (let row = 0; row < data.length; row++) {
    if ((!validity || getBit(validity, row)) && !isUtf8(bytes.subarray(offsets[row], offsets[row + 1]))) return row;
  }
  return -1;
}

function splitsCharacter(bytes: Uint8Array, offsets: Offsets): boolean {
  for (let i = 1; offsets[i] < bytes.length; i++) if ((bytes[offsets[i]] & 0xc0) === 0x80) return true;
  return false;
}

export function checkDictionaryIndices(data: Data): Data {
  const size = dictionaryValuesOf(data).length;
  const codes = dictionaryCodesOf(data);
  const validity = validityOf(data);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] < size || (validity && !getBit(validity, row))) continue;
    throw corrupt(`Value ${row} of the batch is entry ${data.values[row]} of a dictionary that has ${size}`);
  }
  return data;
}
