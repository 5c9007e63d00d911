import { type Data, DataType } from 'apache-arrow';
import { allocateBitmap, getBit, setBit } from '../arrow/bitmap.js';
import {
  byteWidthOf,
  fixedWidthData,
  layoutOf,
  narrowOffsetsOf,
  nullData,
  valueBytes,
  variableData,
} from '../arrow/data.js';
import type { ByteValues, Order } from './rows.js';

/** Of a column that is not nested, and is no dictionary. A boolean takes a byte, and a null's bytes mean nothing. */
export function byteValuesOf(data: Data): ByteValues {
  const [{ length, type }, bytes] = [data, valueBytes(data)];
  switch (layoutOf(type)) {
    case 'variable':
      return { length, bytes, width: 0, offsets: narrowOffsetsOf(data) };
    case 'bits': {
      const flags = new Uint8Array(length);
      for (let row = 0; row < length; row++) flags[row] = Number(getBit(bytes, row));
      return { length, bytes: flags, width: 1, offsets: undefined };
    }
    default:
      return { length, bytes, width: DataType.isNull(type) ? 0 : byteWidthOf(type), offsets: undefined };
  }
}

/** A view, with no nulls. */
export function dataOf(type: DataType, { length, bytes, offsets }: ByteValues): Data {
  if (length === 0) return nullData(type, 0);
  if (offsets !== undefined) return variableData(type, length, offsets, bytes);
  if (!DataType.isBool(type)) return fixedWidthData(type, length, bytes);
  const bits = allocateBitmap(length);
  for (let row = 0; row < length; row++) if (bytes[row]) setBit(bits, row);
  return fixedWidthData(type, length, bits);
}

export function orderOf(type: DataType): Order {
  if (layoutOf(type) !== 'fixed' || DataType.isFixedSizeBinary(type)) return 'bytes';
  if (DataType.isFloat(type)) return 'float';
  return DataType.isInt(type) && !type.isSigned ? 'unsigned' : 'signed';
}
