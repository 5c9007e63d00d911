// Short decimals as plain integers, which is how query engines keep them.
import { type Data, DataType, Int16, Int32, Int64 } from 'apache-arrow';
import { bytesOf, fixedWidthData, validityOf } from './data.js';
import type { Selection } from './selection.js';
import { takeSelection } from './take.js';

/** The integers that hold the unscaled values of a decimal of up to 18 digits. */
export function unscaledTypeOf(type: DataType): DataType | undefined {
  if (!DataType.isDecimal(type) || type.bitWidth !== 128 || type.precision > 18) return undefined;
  if (type.scale < 0 || type.scale > type.precision) return undefined;
  return type.precision > 9 ? new Int64() : type.precision > 4 ? new Int32() : new Int16();
}

/** Any other column keeps its type. With `rows`, it gives only those. */
export function unscaled(data: Data, rows?: Selection): Data {
  const type = unscaledTypeOf(data.type);
  const indices = type?.ArrayType === BigInt64Array && data.nullCount === 0 ? rows?.indices : undefined;
  if (rows !== undefined && indices === undefined) return unscaled(takeSelection(data, rows));
  if (type === undefined) return data;
  const length = indices?.length ?? data.length;
  const words = data.values as Uint32Array;
  const values = new type.ArrayType(length);
  if (values instanceof BigInt64Array) {
    const { buffer, byteOffset } = words.byteOffset % 8 === 0 ? words : words.slice();
    const halves = new BigInt64Array(buffer, byteOffset, data.length * 2);
    if (indices === undefined) copyLowHalves(halves, values);
    else gatherLowHalves(halves, indices, values);
  } else for (let row = 0; row < length; row++) values[row] = words[row * 4];
  return fixedWidthData(type, length, bytesOf(values), validityOf(data));
}

/** V8 moves these without making bigints of them, nearly three times as fast as pairs of words. */
function copyLowHalves(halves: BigInt64Array, target: BigInt64Array): void {
  const { length } = target;
  for (let row = 0; row < length; row++) target[row] = halves[row * 2];
}

function gatherLowHalves(halves: BigInt64Array, indices: Uint32Array, target: BigInt64Array): void {
  const { length } = target;
  for (let row = 0; row < length; row++) target[row] = halves[indices[row] * 2];
}
