import { type Data, type DataType, type Float, type Int, Precision, Type } from 'apache-arrow';
import { halvesToFloats } from './half-float.js';

export const WORD = 2 ** 32;

export type NumberArray =
  Int8Array | Int16Array | Int32Array | Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;
export type NumericArray = NumberArray | BigInt64Array | BigUint64Array;

export function isNumeric(type: DataType): boolean {
  return type.typeId === Type.Int || type.typeId === Type.Float;
}

export function isHalfFloat(type: DataType): boolean {
  return type.typeId === Type.Float && (type as Float).precision === Precision.HALF;
}

/** The values of an integer or float column. Half floats cost a copy. */
export function numericValuesOf(data: Data): NumericArray {
  return isHalfFloat(data.type) ? halvesToFloats(data.values) : data.values;
}

/** The integers of a type that a number can hold exactly. */
export function safeRangeOf({ isSigned, bitWidth }: Pick<Int, 'isSigned' | 'bitWidth'>): [min: number, max: number] {
  if (bitWidth === 64) return [isSigned ? Number.MIN_SAFE_INTEGER : 0, Number.MAX_SAFE_INTEGER];
  return isSigned ? [-(2 ** (bitWidth - 1)), 2 ** (bitWidth - 1) - 1] : [0, 2 ** bitWidth - 1];
}

/** 64-bit integers as doubles, with no BigInt. One that is not a safe integer comes out rounded, and still unsafe. */
export function int64sToNumbers(values: BigInt64Array | BigUint64Array): Float64Array {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const isSigned = values instanceof BigInt64Array;
  const numbers = new Float64Array(values.length);
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = (isSigned ? words[2 * i + 1] : words[2 * i + 1] >>> 0) * WORD + (words[2 * i] >>> 0);
  }
  return numbers;
}

/** Stores a safe integer as the two words of a 64-bit one. */
export function storeInt64(words: Int32Array, index: number, value: number): void {
  words[2 * index] = value;
  words[2 * index + 1] = Math.floor(value / WORD);
}
