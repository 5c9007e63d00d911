import type { Data } from 'apache-arrow';
import { getBit } from '../arrow/bitmap.js';
import { listData, validityOf, variableData } from '../arrow/data.js';
import { allocateOffsets, offsetsOf } from '../arrow/offsets.js';
import { takeData } from '../arrow/take.js';

/** Arrow lets a null list or string cover items or bytes, which mean nothing. This drops them. */
export function withEmptyNulls(data: Data): Data {
  const validity = validityOf(data);
  if (!validity) return data;
  const { type, length } = data;
  const given = offsetsOf(data);
  const offsets = allocateOffsets(type, length, given[length]);
  for (let row = 0; row < length; row++) {
    offsets[row + 1] = offsets[row] + (getBit(validity, row) ? given[row + 1] - given[row] : 0);
  }
  if (offsets[length] === given[length]) return data;
  const validRows = Uint32Array.from({ length }, (_, row) => row).filter((row) => getBit(validity, row));
  const kept = takeData(data, validRows);
  if (kept.children.length > 0) return listData(type, length, offsets, kept.children[0], validity);
  return variableData(type, length, offsets, kept.values, validity);
}
