import type { Data, DataType, Dictionary, Field } from 'apache-arrow';
import { concatBytes } from '../platform/bytes.js';
import { allocateBitmap, copyBits, fillBits, getBit, setBit } from './bitmap.js';
import {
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
import { codedData, dictionaryCapacity, dictionaryCodesOf, distinctValues } from './dictionary.js';
import { allocateOffsets, backwardOffsets, type Offsets, offsetAt, offsetsOf } from './offsets.js';
import { shiftOffsets } from './shift-offsets.js';
import { takeData } from './take.js';

/** Joins columns of `type`, end to end. A single part is returned as it is. `join` is given the bytes of the values. */
export function concatData(type: DataType, allParts: readonly Data[], join: typeof concatBytes = concatBytes): Data {
  const parts = allParts.filter((part) => part.length > 0);
  if (parts.length === 0) return nullData(type, 0);
  if (parts.length === 1) return parts[0];
  const length = sum(parts, (part) => part.length);
  const validity = parts.some(validityOf) ? concatBits(parts, length, validityOf) : undefined;
  const concatChild = (field: Field, index: number): Data =>
    concatData(
      field.type,
      parts.map((part) => part.children[index]),
      join,
    );
  switch (layoutOf(type)) {
    case 'null':
      return nullData(type, length);
    case 'bits':
      return fixedWidthData(type, length, concatBits(parts, length, valueBytes), validity);
    case 'fixed':
      return fixedWidthData(type, length, join(parts.map(valueBytes)), validity);
    case 'variable': {
      const offsets = concatOffsets(type, parts, length);
      return variableData(type, length, offsets, join(parts.map(valueBytes)), validity);
    }
    case 'list':
      return listData(type, length, concatOffsets(type, parts, length), concatChild(type.children[0], 0), validity);
    case 'fixedSizeList':
      return fixedSizeListData(type, length, concatChild(type.children[0], 0), validity);
    case 'struct':
      return structData(type, length, type.children.map(concatChild), validity);
    case 'dictionary':
      return concatDictionaries(type as Dictionary, parts, length, validity);
  }
}

export function concatBatches(fields: readonly { type: DataType }[], batches: readonly ColumnBatch[]): ColumnBatch {
  const columns = fields.map(({ type }, index) =>
    concatData(
      type,
      batches.map((batch) => batch.columns[index]),
    ),
  );
  return { length: sum(batches, (batch) => batch.length), columns };
}

function sum<T>(items: readonly T[], sizeOf: (item: T) => number): number {
  return items.reduce((total, item) => total + sizeOf(item), 0);
}

function concatBits(parts: Data[], length: number, bitsOf: (part: Data) => Uint8Array | undefined): Uint8Array {
  const joined = allocateBitmap(length);
  let at = 0;
  for (const part of parts) {
    const bits = bitsOf(part);
    if (bits) copyBits(bits, 0, joined, at, part.length);
    else fillBits(joined, at, at + part.length);
    at += part.length;
  }
  return joined;
}

function concatOffsets(type: DataType, parts: Data[], length: number): Offsets {
  const total = sum(parts, (part) => offsetAt(part, part.length));
  const joined = allocateOffsets(type, length, total);
  let at = 0;
  for (const part of parts) {
    const offsets = offsetsOf(part);
    if (!shiftOffsets(offsets, joined[at], joined, at + 1)) throw backwardOffsets(type);
    at += offsets.length - 1;
  }
  return joined;
}

function concatDictionaries(type: Dictionary, parts: Data[], length: number, validity: Uint8Array | undefined): Data {
  const starts = new Map<Data, number>();
  let entryCount = 0;
  for (const values of new Set(parts.map(dictionaryValuesOf))) {
    starts.set(values, entryCount);
    entryCount += values.length;
  }
  if (starts.size === 1) {
    return dictionaryData(type, concatData(type.indices, parts.map(dictionaryIndicesOf)), dictionaryValuesOf(parts[0]));
  }

  const codes = new Uint32Array(length);
  let at = 0;
  for (const part of parts) {
    const start = starts.get(dictionaryValuesOf(part)) ?? 0;
    for (const code of dictionaryCodesOf(part)) codes[at++] = start + code;
  }
  const entries = concatData(type.dictionary, [...starts.keys()]);
  let merged = distinctValues(entries);
  // Unused entries are kept where they fit, since they may be the categories of a data frame.
  if (merged.firstRows.length > dictionaryCapacity(type)) {
    merged = distinctValues(entries, usedEntries(codes, validity, entryCount));
  }
  for (let i = 0; i < length; i++) codes[i] = merged.codes[codes[i]] ?? 0;
  return codedData(type, codes, validity, takeData(entries, merged.firstRows));
}

function usedEntries(codes: Uint32Array, validity: Uint8Array | undefined, entryCount: number): Uint8Array {
  const used = allocateBitmap(entryCount);
  for (let i = 0; i < codes.length; i++) if (!validity || getBit(validity, i)) setBit(used, codes[i]);
  return used;
}
