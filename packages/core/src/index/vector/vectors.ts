import { type Data, DataType, type FixedSizeList } from 'apache-arrow';
import { clearBit, filledBitmap, getBit, intersectValidity } from '../../arrow/bitmap.js';
import { validityOf } from '../../arrow/data.js';
import type { Floats } from './distance.js';

export function isVectorType(type: DataType): type is FixedSizeList {
  return DataType.isFixedSizeList(type) && type.listSize > 0 && DataType.isFloat(type.children[0].type);
}

export function floatsOf(vectors: Data): Floats {
  return vectors.children[0].values;
}

/** The rows that are not null and have no null item. Absent if that is all of them. */
export function wholeVectorsOf(vectors: Data): Uint8Array | undefined {
  const items = validityOf(vectors.children[0]);
  if (items === undefined) return validityOf(vectors);
  const { listSize } = vectors.type as FixedSizeList;
  const whole = filledBitmap(vectors.length);
  for (let item = 0; item < vectors.length * listSize; item++) {
    if (!getBit(items, item)) clearBit(whole, Math.floor(item / listSize));
  }
  return intersectValidity(validityOf(vectors), whole);
}
