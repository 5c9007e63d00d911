import { type Data, type Dictionary, Type } from 'apache-arrow';
import { allocateBitmap, getBit, setBit } from '../../arrow/bitmap.js';
import { bitWidthOf, dictionaryValuesOf, narrowOffsetsOf, validityOf, valueBytes } from '../../arrow/data.js';
import { codedData, dictionaryCapacity, dictionaryCodesOf, logicalValidityOf } from '../../arrow/dictionary.js';
import { takeData } from '../../arrow/take.js';
import { invalidInput } from '../../errors.js';
import {
  type FixedValues,
  fixedValues,
  type VariableValues,
  type VectorValues,
  variableValues,
} from '../encodings/values.js';

/** A dictionary up to this long is written whole, since unused entries may be the categories of a data frame. */
const SMALL_DICTIONARY = 4096;

/** A view of any leaf but a packed struct, a dictionary and the Null type. */
export function valuesOf(data: Data): FixedValues | VariableValues | VectorValues {
  if (data.typeId !== Type.FixedSizeList) return scalarsOf(data);
  const [items] = data.children;
  return {
    kind: 'vector',
    length: data.length,
    dimension: data.stride,
    itemValidity: validityOf(items),
    items: valuesOf(items),
  };
}

export function scalarsOf(data: Data): FixedValues | VariableValues {
  const bits = bitWidthOf(data.type);
  return bits === undefined
    ? variableValues(narrowOffsetsOf(data), valueBytes(data))
    : fixedValues(data.length, bits, valueBytes(data));
}

/** A packed struct has nowhere to put the nulls of its fields. `validity` is that of the struct and its ancestors. */
export function packedFieldsOf(struct: Data, validity: Uint8Array | undefined): ReturnType<typeof valuesOf>[] {
  return struct.children.map((field, index) => {
    if (hasNull(field, validity, 1)) {
      throw invalidInput(
        `The field '${struct.type.children[index].name}' has a null, which a packed struct cannot hold`,
      );
    }
    return withoutItemValidity(valuesOf(field));
  });
}

function hasNull(data: Data, rowValidity: Uint8Array | undefined, slotsPerRow: number): boolean {
  const validity = validityOf(data);
  for (let slot = 0; validity !== undefined && slot < data.length; slot++) {
    if (!getBit(validity, slot) && (!rowValidity || getBit(rowValidity, Math.floor(slot / slotsPerRow)))) return true;
  }
  return data.children.some((items) => hasNull(items, rowValidity, slotsPerRow * data.stride));
}

function withoutItemValidity(values: ReturnType<typeof valuesOf>): ReturnType<typeof valuesOf> {
  if (values.kind !== 'vector') return values;
  const items = values.items.kind === 'vector' ? withoutItemValidity(values.items) : values.items;
  return { ...values, itemValidity: undefined, items };
}

/** An Arrow dictionary column's indices and entries. Null entries are dropped, as the levels tell of them. */
export function dictionaryOf(data: Data): { indices: FixedValues; entries: FixedValues | VariableValues } {
  const type = data.type as Dictionary;
  const codes = dictionaryCodesOf(data);
  let entries = dictionaryValuesOf(data);
  if (entries.length > Math.min(SMALL_DICTIONARY, dictionaryCapacity(type)) || entries.nullCount > 0) {
    entries = takeData(entries, renumberUsed(codes, logicalValidityOf(data), entries.length));
  }
  const indices = valueBytes(codedData(type, codes, undefined, entries));
  return { indices: fixedValues(data.length, type.indices.bitWidth, indices), entries: scalarsOf(entries) };
}

/** Rewrites `codes` to count only the entries in use, in their order, and gives those entries. */
function renumberUsed(codes: Uint32Array, validity: Uint8Array | undefined, entryCount: number): Uint32Array {
  const used = allocateBitmap(entryCount);
  for (let row = 0; row < codes.length; row++) if (!validity || getBit(validity, row)) setBit(used, codes[row]);
  const renumbered = new Uint32Array(entryCount);
  const kept: number[] = [];
  for (let entry = 0; entry < entryCount; entry++) if (getBit(used, entry)) renumbered[entry] = kept.push(entry) - 1;
  for (let row = 0; row < codes.length; row++) codes[row] = renumbered[codes[row]];
  return Uint32Array.from(kept);
}
