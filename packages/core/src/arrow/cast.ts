import { type Data, type DataType, type Dictionary, Field, type FixedSizeList, Null, Struct, Type } from 'apache-arrow';
import { inContext, invalidInput, isPennonError } from '../errors.js';
import { allocateBitmap, countSetBits, fillBits, getBit, intersectValidity, setBitIndices } from './bitmap.js';
import { NULL_REFUSAL } from './builders/builder.js';
import { castLeaf } from './cast-leaf.js';
import { concatData } from './concat.js';
import {
  blankData,
  type ColumnBatch,
  dictionaryData,
  dictionaryIndicesOf,
  dictionaryValuesOf,
  fixedSizeListData,
  layoutOf,
  listData,
  nullData,
  structData,
  validityOf,
  withValidity,
} from './data.js';
import { decodeDictionary, encodeDictionary, logicalValidityOf } from './dictionary.js';
import { FieldNames } from './field-names.js';
import { type Offsets, offsetsOf } from './offsets.js';
import { type ColumnPlace, columnPlace, itemPlace, memberPath, memberPlace, type Place, refuseAt } from './place.js';
import { takeData } from './take.js';
import { entryFieldsOf, sameType, typeName } from './type-name.js';
import { isList } from './types.js';

/** The rows that count. What lies under a null parent may be anything, and is never refused. Undefined means all. */
type Live = Uint8Array | undefined;

/**
 * Converts a column with no loss, or refuses it by column and row. The one exception is a float or a decimal, which is
 * rounded to the nearest float. Inside `type`, nulls are refused where a field is not nullable.
 */
export function castData(data: Data, type: DataType, place: ColumnPlace): Data {
  return cast(data, type, columnPlace(place), undefined);
}

/** Matches columns by name, casts them, and fills the missing ones with nulls. */
export function conformBatch(
  batch: ColumnBatch,
  from: readonly Field[],
  to: readonly Field[],
  firstRow: number,
): ColumnBatch {
  const rows = structData(new Struct([...from]), batch.length, batch.columns);
  const { children } = castData(rows, new Struct([...to]), { column: '', firstRow });
  return { length: batch.length, columns: children };
}

function castField(data: Data, field: Field, place: Place, live: Live): Data {
  const nullRow = field.nullable ? -1 : firstNull(data, live);
  if (nullRow >= 0) throw refuseAt(place, nullRow, NULL_REFUSAL);
  if (data.typeId === Type.Null && !field.nullable) return blankData(field.type, data.length);
  return cast(data, field.type, place, live);
}

function firstNull(data: Data, live: Live): number {
  const validity = logicalValidityOf(data);
  if (!validity) return -1;
  for (let row = 0; row < data.length; row++) if (!getBit(validity, row) && (!live || getBit(live, row))) return row;
  return -1;
}

function cast(data: Data, type: DataType, place: Place, parentLive: Live): Data {
  if (data.typeId === Type.Null) return nullData(type, data.length);
  if (type.typeId === Type.Dictionary) return castToDictionary(data, type as Dictionary, place, parentLive);
  if (data.typeId === Type.Dictionary) return cast(decodeDictionary(data), type, place, parentLive);
  const live = intersectValidity(validityOf(data), parentLive);
  const result = castSameKind(data, type, place, live);
  if (result) return result;
  if (data.length === 0 || (live && countSetBits(live, 0, data.length) === 0)) return nullData(type, data.length);
  const row = live ? setBitIndices(live, data.length)[0] : 0;
  throw refuseAt(place, row, `a value of type ${typeName(data.type)} does not fit ${typeName(type)}`);
}

function castSameKind(data: Data, type: DataType, place: Place, live: Live): Data | undefined {
  switch (type.typeId) {
    case Type.Struct:
      return data.typeId === Type.Struct ? castStruct(data, type, place, live) : undefined;
    case Type.Map:
      return data.typeId === Type.Map ? castList(data, type, place, live) : undefined;
    case Type.List:
    case Type.LargeList:
      return isList(data.type) ? castList(data, type, place, live) : undefined;
    case Type.FixedSizeList:
      return isList(data.type) ? castToFixedSize(data, type as FixedSizeList, place, live) : undefined;
    case Type.LargeBinary:
      return data.typeId === Type.Struct ? castBlob(data, type, place, live) : castLeaf(data, type, place, live);
    default:
      return castLeaf(data, type, place, live);
  }
}

/** Lance hands blobs over as a struct that holds their bytes, or says where those are. So does a lazy scan. */
function castBlob(data: Data, type: DataType, place: Place, live: Live): Data | undefined {
  const names: string[] = data.type.children.map(({ name }: Field) => name);
  const [bytes, uri] = ['data', 'uri'].map((name): Data | undefined => data.children[names.indexOf(name)]);
  if (uri === undefined || !names.every((name) => ['data', 'uri', 'position', 'size'].includes(name))) return undefined;
  const elsewhere = intersectValidity(validityOf(uri), live);
  const row = elsewhere === undefined ? 0 : setBitIndices(elsewhere, data.length)[0];
  if (row < data.length)
    throw refuseAt(place, row, "a blob's location cannot be written, only its bytes. Read them with blobs: 'bytes'");
  return bytes && cast(withValidity(bytes, intersectValidity(validityOf(bytes), validityOf(data))), type, place, live);
}

function castStruct(data: Data, type: DataType, place: Place, live: Live): Data {
  const sources = matchMembers(data, type, place.column);
  const children = type.children.map((field, index) =>
    castField(sources.get(index) ?? nullData(new Null(), data.length), field, memberPlace(place, field.name), live),
  );
  return structData(type, data.length, children, validityOf(data));
}

/** The members of `data`, by their position in `type`. */
function matchMembers(data: Data, type: DataType, path: string): Map<number, Data> {
  const given: Field[] = data.type.children;
  const isInOrder =
    given.length === type.children.length && given.every(({ name }, i) => name === type.children[i].name);
  if (isInOrder) return new Map(data.children.entries());
  const names = new FieldNames(type.children);
  const sources = new Map<number, Data>();
  given.forEach(({ name }, position) => {
    const index = names.indexOf(name);
    if (index === undefined || sources.has(index)) {
      const reason = index === undefined ? names.whyUnknown(name) : 'the column is given twice';
      throw invalidInput(`Column '${memberPath(path, name)}': ${reason}`);
    }
    sources.set(index, data.children[position]);
  });
  return sources;
}

function castList(data: Data, type: DataType, place: Place, live: Live): Data {
  const offsets = listOffsetsOf(data);
  const startOf = (row: number): number => offsets[row];
  const [child] = data.children;
  const where = itemPlace(place, data.length, startOf);
  const itemsLive = liveItems(live, data.length, startOf);
  const items =
    type.typeId === Type.Map
      ? castEntries(child, type, where, itemsLive)
      : castField(child, type.children[0], where, itemsLive);
  return listData(type, data.length, offsets, items, validityOf(data));
}

/** Keys and values go by position, since writers name them differently. */
function castEntries(entries: Data, mapType: DataType, place: Place, live: Live): Data {
  const nullRow = firstNull(entries, live);
  if (nullRow >= 0) throw refuseAt(place, nullRow, 'a map has a null entry');
  const [key, value] = entryFieldsOf(mapType);
  const keys = castField(entries.children[0], new Field(key.name, key.type, false), memberPlace(place, 'key'), live);
  const values = castField(entries.children[1], value, memberPlace(place, 'value'), live);
  return structData(mapType.children[0].type, entries.length, [keys, values]);
}

function listOffsetsOf(data: Data): Offsets {
  if (layoutOf(data.type) === 'list') return offsetsOf(data);
  return Float64Array.from({ length: data.length + 1 }, (_, row) => row * data.stride);
}

function liveItems(live: Live, length: number, startOf: (row: number) => number): Live {
  if (!live) return undefined;
  const items = allocateBitmap(startOf(length));
  for (let row = 0; row < length; row++) if (getBit(live, row)) fillBits(items, startOf(row), startOf(row + 1));
  return items;
}

function castToFixedSize(data: Data, type: FixedSizeList, place: Place, live: Live): Data {
  const { length } = data;
  const startOf = (row: number): number => row * type.listSize;
  const isSized = data.typeId === Type.FixedSizeList && data.stride === type.listSize;
  const source = isSized ? data.children[0] : itemsOfSize(data, type, place, live);
  const items = castField(
    source,
    type.children[0],
    itemPlace(place, length, startOf),
    liveItems(live, length, startOf),
  );
  return fixedSizeListData(type, length, items, validityOf(data));
}

/** The items of lists that must all have one length. Null lists, which have none, get blank ones. */
function itemsOfSize(data: Data, type: FixedSizeList, place: Place, live: Live): Data {
  const offsets = listOffsetsOf(data);
  const size = type.listSize;
  let isEven = true;
  for (let row = 0; row < data.length; row++) {
    const found = offsets[row + 1] - offsets[row];
    if (found === size) continue;
    isEven = false;
    if (live && !getBit(live, row)) continue;
    throw refuseAt(place, row, `a list does not fit ${typeName(type)}: its length is ${found}, not ${size}`);
  }
  const [items] = data.children;
  if (isEven) return items;
  const indices = new Uint32Array(data.length * size);
  for (let row = 0; row < data.length; row++) {
    const start = offsets[row + 1] - offsets[row] === size ? offsets[row] : items.length;
    for (let i = 0; i < size; i++) indices[row * size + i] = start + i;
  }
  return takeData(concatData(items.type, [items, blankData(items.type, size)]), indices);
}

function castToDictionary(data: Data, type: Dictionary, place: Place, live: Live): Data {
  if (sameType(data.type, type) && !type.dictionary.children) {
    return dictionaryData(type, dictionaryIndicesOf(data), dictionaryValuesOf(data));
  }
  const values = cast(data, type.dictionary, place, live);
  try {
    return encodeDictionary(type, values);
  } catch (error) {
    throw isPennonError(error, 'ResourceExhausted') ? inContext(`Column '${place.column}'`, error) : error;
  }
}
