import type { Data } from 'apache-arrow';
import { bitWidthOf, type ColumnBatch, layoutOf } from './data.js';
import { offsetAt } from './offsets.js';
import { sliceBatch } from './slice.js';

/** Cuts a batch into views of at most `maxBytes` each, or of one row where a row is larger. */
export function* splitBatch(batch: ColumnBatch, maxBytes: number): Iterable<ColumnBatch> {
  for (let start = 0; start < batch.length; ) {
    const end = furthestEnd(batch, start, maxBytes);
    yield sliceBatch(batch, start, end);
    start = end;
  }
}

function furthestEnd(batch: ColumnBatch, start: number, maxBytes: number): number {
  const fits = (end: number): boolean => totalBytes(batch.columns, start, end) <= maxBytes;
  if (fits(batch.length)) return batch.length;
  let [low, high] = [start + 1, batch.length];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function totalBytes(columns: readonly Data[], start: number, end: number): number {
  return columns.reduce((size, column) => size + rangeBytes(column, start, end), 0);
}

/** A dictionary's entries do not count, since no cut makes them fewer. */
function rangeBytes(data: Data, start: number, end: number): number {
  const layout = layoutOf(data.type);
  if (layout === 'null') return 0;
  const rows = end - start;
  const validity = data.nullCount > 0 ? Math.ceil(rows / 8) : 0;
  const offsets = (rows + 1) * (data.valueOffsets?.BYTES_PER_ELEMENT ?? 0);
  switch (layout) {
    case 'variable':
      return validity + offsets + offsetAt(data, end) - offsetAt(data, start);
    case 'list':
      return validity + offsets + totalBytes(data.children, offsetAt(data, start), offsetAt(data, end));
    case 'fixedSizeList':
      return validity + totalBytes(data.children, start * data.stride, end * data.stride);
    case 'struct':
      return validity + totalBytes(data.children, start, end);
    case 'dictionary':
      return validity + rows * data.values.BYTES_PER_ELEMENT;
    default:
      return validity + Math.ceil((rows * (bitWidthOf(data.type) ?? 0)) / 8);
  }
}
