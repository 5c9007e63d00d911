import { type Data, DataType, type Dictionary, Type } from 'apache-arrow';
import { allocateBitmap, getBit } from '../../arrow/bitmap.js';
import {
  bitWidthOf,
  dictionaryData,
  fixedSizeListData,
  fixedWidthData,
  layoutOf,
  nullData,
  structData,
  variableData,
} from '../../arrow/data.js';
import { sameType, typeName } from '../../arrow/type-name.js';
import { checkUtf8 } from '../../arrow/validate.js';
import { corrupt } from '../../errors.js';
import { expectFixed } from '../encodings/decoders.js';
import { codesOf, outsideDictionary } from '../encodings/dictionary.js';
import { checkBufferSize, type FixedValues, fixedValues, type Values } from '../encodings/values.js';
import { unravel } from './levels.js';
import type { PageDictionary, PageRows } from './page.js';

/** The leaf values of part of a page, with their nulls. */
export function leafData({ levels, values, dictionary }: PageRows, type: DataType): Data {
  const isPlain = levels.repetition === undefined && levels.definition === undefined;
  const { length, validity } = isPlain ? { length: levels.count, validity: undefined } : unravel([levels], 0, false);
  if (length !== values.length) throw corrupt("A page's levels do not match its values");
  return dictionary !== undefined && DataType.isDictionary(type)
    ? toDictionary(expectFixed(values), dictionary, type, validity)
    : toArrow(values, type, validity);
}

export function toArrow(values: Values, type: DataType, validity?: Uint8Array): Data {
  const { length } = values;
  if (values.kind === 'null') return allNull(type, length);
  if (values.kind === 'fixed') return fromFixed(values, type, validity);
  if (values.kind === 'variable' && layoutOf(type) === 'variable') {
    return checkUtf8(variableData(type, length, values.offsets, values.bytes, validity));
  }
  if (values.kind === 'vector' && DataType.isFixedSizeList(type) && type.listSize === values.dimension) {
    return fixedSizeListData(type, length, toArrow(values.items, type.children[0].type, values.itemValidity), validity);
  }
  if (values.kind === 'struct' && DataType.isStruct(type) && type.children.length === values.fields.length) {
    const children = values.fields.map((field, index) => toArrow(field, type.children[index].type));
    return structData(type, length, children, validity);
  }
  throw mismatch(values, type);
}

function allNull(type: DataType, length: number): Data {
  // Lance writes a struct with no fields this way, and never lets one be null.
  if (DataType.isStruct(type) && type.children.length === 0) return structData(type, length, []);
  checkBufferSize((length * (fixedBitsOf(type) ?? 32)) / 8);
  return nullData(type, length);
}

/** The width of a fixed-width leaf, or of a fixed-size list of them. */
export function fixedBitsOf(type: DataType): number | undefined {
  if (!DataType.isFixedSizeList(type)) return bitWidthOf(type);
  const itemBits = fixedBitsOf(type.children[0].type);
  return itemBits && itemBits * type.listSize;
}

function fromFixed(values: FixedValues, type: DataType, validity?: Uint8Array): Data {
  const { length, bits, bytes } = values;
  if (type.typeId === Type.Bool && bits === 8) return fixedWidthData(type, length, packBooleans(bytes), validity);
  if (bits !== fixedBitsOf(type)) throw mismatch(values, type);
  if (!DataType.isFixedSizeList(type)) return fixedWidthData(type, length, bytes, validity);
  const items = fixedValues(length * type.listSize, bits / type.listSize, bytes);
  return fixedSizeListData(type, length, fromFixed(items, type.children[0].type), validity);
}

function packBooleans(bytes: Uint8Array): Uint8Array {
  const bits = allocateBitmap(bytes.length);
  for (let index = 0; index < bytes.length; index++) bits[index >>> 3] |= (bytes[index] & 1) << (index & 7);
  return bits;
}

function toDictionary(indices: FixedValues, dictionary: PageDictionary, type: Dictionary, validity?: Uint8Array): Data {
  const { entries } = dictionary;
  const codes = codesOf(indices);
  const limit = Math.min(entries.length, 2 ** (type.indices.bitWidth - Number(type.indices.isSigned)));
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] >= limit && (validity === undefined || getBit(validity, row))) throw outsideDictionary();
  }
  if (dictionary.data === undefined || !sameType(dictionary.data.type, type.dictionary)) {
    dictionary.data = toArrow(entries, type.dictionary);
  }
  return dictionaryData(type, fromFixed(indices, type.indices, validity), dictionary.data);
}

function mismatch(values: Values, type: DataType): Error {
  const shape = values.kind === 'fixed' ? `${values.bits}-bit` : values.kind;
  return corrupt(`A page of ${shape} values cannot be of type ${typeName(type)}`);
}
