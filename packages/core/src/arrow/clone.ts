import { Data } from 'apache-arrow';

/** A column with buffers of its own. A dictionary's entries stay shared. */
export function cloneData(data: Data): Data {
  const buffers = [data.valueOffsets?.slice(), data.values?.slice(), data.nullBitmap?.slice()] as const;
  return new Data(data.type, 0, data.length, data.nullCount, buffers, data.children.map(cloneData), data.dictionary);
}
