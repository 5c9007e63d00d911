import type { Data } from 'apache-arrow';
import { PennonError } from '../errors.js';
import { sliceBits } from './bitmap.js';
import {
  byteWidthOf,
  type ColumnBatch,
  dictionaryData,
  dictionaryIndicesOf,
  dictionaryValuesOf,
  fixedSizeListData,
  fixedWidthData,
  layoutOf,
  listData,
  nullData,
  structData,
  validityOf,
  valueBytes,
  variableData,
} from './data.js';
import { offsetAt } from './offsets.js';

/** Rows `start` to `end`, compact. Values are views of the source; offsets and unaligned bits are copied. */
export function sliceData(data: Data, start: number, end: number): Data {
  if (start === 0 && end === data.length) return data;
  if (!(start >= 0 && start <= end && end <= data.length)) {
    throw new PennonError('Internal', `Rows ${start} to ${end} are outside a column of ${data.length} rows`);
  }
  const { type } = data;
  const length = end - start;
  const layout = layoutOf(type);
  if (layout === 'dictionary') {
    return dictionaryData(type, sliceData(dictionaryIndicesOf(data), start, end), dictionaryValuesOf(data));
  }
  const allValidity = validityOf(data);
  const validity = allValidity && sliceBits(allValidity, start, end);
  switch (layout) {
    case 'null':
      return nullData(type, length);
    case 'bits':
      return fixedWidthData(type, length, sliceBits(data.values, start, end), validity);
    case 'fixed': {
      const width = byteWidthOf(type);
      return fixedWidthData(type, length, valueBytes(data).subarray(start * width, end * width), validity);
    }
    case 'variable':
      return variableData(type, length, data.valueOffsets.subarray(start, end + 1), data.values, validity);
    case 'list': {
      const items = sliceData(data.children[0], offsetAt(data, start), offsetAt(data, end));
      return listData(type, length, data.valueOffsets.subarray(start, end + 1), items, validity);
    }
    case 'fixedSizeList': {
      const items = sliceData(data.children[0], start * data.stride, end * data.stride);
      return fixedSizeListData(type, length, items, validity);
    }
    case 'struct': {
      const children = data.children.map((child) => sliceData(child, start, end));
      return structData(type, length, children, validity);
    }
  }
}

export function sliceBatch(batch: ColumnBatch, start: number, end: number): ColumnBatch {
  return { length: end - start, columns: batch.columns.map((column) => sliceData(column, start, end)) };
}
