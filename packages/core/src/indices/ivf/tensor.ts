import { DataType, Precision } from 'apache-arrow';
import { alignedBytes, bytesOf } from '../../arrow/data.js';
import { halvesToFloats, numberToHalf } from '../../arrow/half-float.js';
import { corrupt } from '../../errors.js';
import type { Tensor } from '../../generated/indices.js';
import type { VectorValues } from '../vector/distance.js';
import { bitsAsFloats, floatsAsBits } from '../vector/usable.js';
import type { Space } from './quantizer.js';

type Item = Space['item'];

/** In the order of a tensor's item types, from 1. */
const ARRAYS = [Uint16Array, Float32Array, Float64Array, Uint8Array];
const BITS = 3;

function numberOf(item: Item): number {
  return DataType.isFloat(item) ? item.precision : BITS;
}

function viewAs(number: number, bytes: Uint8Array): VectorValues {
  const Values = ARRAYS[number];
  const { buffer, byteOffset, length } = alignedBytes(bytes, Values.BYTES_PER_ELEMENT);
  return new Values(buffer as ArrayBuffer, byteOffset, length / Values.BYTES_PER_ELEMENT);
}

export function viewValues(item: Item, bytes: Uint8Array): VectorValues {
  return viewAs(numberOf(item), bytes);
}

/** A copy. */
export function widen(values: VectorValues): Float32Array {
  if (values instanceof Uint8Array) return bitsAsFloats(values);
  return values instanceof Uint16Array ? halvesToFloats(values) : new Float32Array(values);
}

function narrow(values: Float32Array, item: Item): VectorValues {
  if (!DataType.isFloat(item)) return floatsAsBits(values);
  if (item.precision === Precision.HALF) return new Uint16Array(values.map(numberToHalf));
  return item.precision === Precision.DOUBLE ? new Float64Array(values) : values;
}

/** The values as they will be once stored. Lance keeps centroids in the type of the column's items. */
export function roundTo(item: Item, values: Float32Array): Float32Array {
  return [Precision.HALF, BITS].includes(numberOf(item)) ? widen(narrow(values, item)) : values;
}

export function toTensor(item: Item, values: Float32Array, dimension: number): Tensor {
  const [stored, rows] = [narrow(values, item), values.length / dimension];
  return { itemType: numberOf(item) + 1, shape: [rows, stored.length / rows], values: bytesOf(stored) };
}

export function fromTensor(tensor: Tensor | undefined, length: number): Float32Array {
  const number = (tensor?.itemType ?? 0) - 1;
  const width = number === BITS ? 1 / 8 : ARRAYS[number]?.BYTES_PER_ELEMENT;
  if (!width || tensor?.values.length !== length * width) throw corrupt(`A tensor does not hold ${length} values`);
  return widen(viewAs(number, tensor.values));
}
