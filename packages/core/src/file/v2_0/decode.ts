import { Binary, type Data, type DataType, type Dictionary, type FixedSizeList, Uint8, Uint64 } from 'apache-arrow';
import { intersectValidity } from '../../arrow/bitmap.js';
import { concatData } from '../../arrow/concat.js';
import {
  bitWidthOf,
  byteSizeOf,
  fixedSizeListData,
  fixedWidthData,
  layoutOf,
  nullData,
  validityOf,
  valueBytes,
  withValidity,
} from '../../arrow/data.js';
import { allocateOffsets } from '../../arrow/offsets.js';
import { takeData } from '../../arrow/take.js';
import { typeName } from '../../arrow/type-name.js';
import { corrupt, PennonError, unsupported } from '../../errors.js';
import type * as Message from '../../generated/encodings_v2_0.js';
import type { Range } from '../../store/object-store.js';
import type { FileSource } from '../data-file.js';
import { fsstDecompress, parseSymbolTable } from '../encodings/fsst.js';
import { scaleRows, totalLength } from '../page-rows.js';
import { BOOL, checkedDictionaryData, checkedVariableData, rowBitsOf } from '../plain-values.js';
import { type EncodingKind, kindOf, required } from './column.js';
import { decodeBitPacked, decodeFastLanes, decodeFlat, type PageSource } from './decode-fixed.js';
import { decodeEnds, endsNeededFor } from './ends.js';

export const BYTE: Uint8 = new Uint8();
export const END: Uint64 = new Uint64();
const BINARY = new Binary();
/** Nulls take no room in the file, so nothing else bounds what a damaged count would allocate. */
const MAX_NULL_BYTES = 2 ** 31;

type Rows = readonly Range[];

/** Decodes `rows` of one node of a page's encoding tree. */
export async function decodeArray(
  from: PageSource,
  encoding: Message.ArrayEncoding | undefined,
  type: DataType,
  rows: Rows,
): Promise<Data> {
  const length = totalLength(rows);
  if (length === 0) return nullData(type, 0);
  const kind = kindOf(encoding);
  const layout = layoutOf(type);
  switch (kind.$case) {
    case 'nullable':
      return decodeNullable(from, kind.value, type, rows);
    case 'flat':
      if (kind.value.bitsPerValue !== bitWidthOf(type)) break;
      return fixedWidthData(type, length, await decodeFlat(from, kind.value, rows));
    case 'bitPacked':
      if (kind.value.valueBits !== bitWidthOf(type)) break;
      return fixedWidthData(type, length, await decodeBitPacked(from, kind.value, rows));
    case 'fastLanes':
      if (kind.value.valueBits !== bitWidthOf(type)) break;
      return fixedWidthData(type, length, await decodeFastLanes(from, kind.value, rows));
    case 'fixedSizeList': {
      const { dimension, items } = kind.value;
      if (layout !== 'fixedSizeList' || dimension !== (type as FixedSizeList).listSize) break;
      const child = await decodeArray(from, items, type.children[0].type, scaleRows(rows, dimension));
      return fixedSizeListData(type, length, child);
    }
    case 'binary':
      if (layout !== 'variable') break;
      return decodeBinary(from, kind.value, type, rows);
    case 'fixedSizeBinary':
      if (layout !== 'variable') break;
      return decodeEqualLengths(from, kind.value, type, rows);
    case 'fsst':
      if (layout !== 'variable') break;
      return decodeFsst(from, kind.value, type, rows);
    case 'dictionary':
      if (layout === 'dictionary') return decodeDictionaryColumn(from, kind.value, type as Dictionary, rows);
      if (layout !== 'variable') break;
      return decodeStringDictionary(from, kind.value, type, rows);
    case 'list':
    case 'struct':
    case 'packedStruct':
      break;
    default:
      throw unsupported(`The encoding '${kind.$case}' is not supported in file format 2.0`);
  }
  throw mismatch(kind, type);
}

export function mismatch(kind: EncodingKind, type: DataType): PennonError {
  return corrupt(`A page's '${kind.$case}' encoding does not fit the type ${typeName(type)}`);
}

async function decodeNullable(from: PageSource, nullable: Message.Nullable, type: DataType, rows: Rows): Promise<Data> {
  const nulls = required(nullable.nulls, 'the description of its nulls');
  if (nulls.$case === 'none') return decodeArray(from, nulls.value.values, type, rows);
  if (nulls.$case === 'all') return allNull(type, totalLength(rows));
  const [validity, values] = await Promise.all([
    decodeArray(from, nulls.value.validity, BOOL, rows),
    decodeArray(from, nulls.value.values, type, rows),
  ]);
  return withValidity(values, intersectValidity(valueBytes(validity), validityOf(values)));
}

function allNull(type: DataType, length: number): Data {
  if (length * Math.max(1, (rowBitsOf(type) ?? 64) / 8) <= MAX_NULL_BYTES) return nullData(type, length);
  throw new PennonError('ResourceExhausted', `${length} nulls of ${typeName(type)} are too many for one batch`);
}

async function decodeBinary(from: PageSource, binary: Message.Binary, type: DataType, rows: Rows): Promise<Data> {
  const ends = await decodeArray(from, binary.ends, END, endsNeededFor(rows));
  const { offsets, validity, items } = decodeEnds(type, ends, rows, binary.nullAdjustment);
  return checkedVariableData(type, offsets, valueBytes(await decodeArray(from, binary.bytes, BYTE, items)), validity);
}

async function decodeEqualLengths(
  from: PageSource,
  { bytes, byteWidth }: Message.FixedSizeBinary,
  type: DataType,
  rows: Rows,
): Promise<Data> {
  const values = await decodeArray(from, asBytes(bytes), BYTE, scaleRows(rows, byteWidth));
  const length = totalLength(rows);
  const offsets = allocateOffsets(type, length, length * byteWidth);
  for (let row = 1; row <= length; row++) offsets[row] = row * byteWidth;
  return checkedVariableData(type, offsets, valueBytes(values));
}

/** The flat node under `fixedSizeBinary` is addressed by the byte, whatever width it declares. */
function asBytes(encoding: Message.ArrayEncoding | undefined): Message.ArrayEncoding {
  const kind = kindOf(encoding);
  if (kind.$case === 'flat') return { kind: { $case: 'flat', value: { ...kind.value, bitsPerValue: 8 } } };
  if (kind.$case === 'nullable' && kind.value.nulls?.$case === 'none') return asBytes(kind.value.nulls.value.values);
  throw mismatch(kind, BYTE);
}

async function decodeFsst(from: PageSource, fsst: Message.Fsst, type: DataType, rows: Rows): Promise<Data> {
  const table = parseSymbolTable(fsst.symbolTable);
  const packed = await decodeArray(from, fsst.binary, BINARY, rows);
  const { offsets, bytes } = fsstDecompress(table, packed.valueOffsets, valueBytes(packed));
  return checkedVariableData(type, offsets, bytes, validityOf(packed));
}

async function decodeDictionaryColumn(
  from: PageSource,
  dictionary: Message.Dictionary,
  type: Dictionary,
  rows: Rows,
): Promise<Data> {
  const [indices, entries] = await Promise.all([
    decodeArray(from, dictionary.indices, type.indices, rows),
    cachedEntries(from, dictionary, type.dictionary, 0),
  ]);
  return checkedDictionaryData(type, indices, entries);
}

async function decodeStringDictionary(
  from: PageSource,
  dictionary: Message.Dictionary,
  type: DataType,
  rows: Rows,
): Promise<Data> {
  const [indices, entries] = await Promise.all([
    decodeArray(from, dictionary.indices, BYTE, rows),
    cachedEntries(from, dictionary, type, 1),
  ]);
  const codes = new Uint32Array(valueBytes(indices));
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] >= entries.length) throw corrupt(`An index points outside a dictionary of ${entries.length} values`);
  }
  return takeData(entries, codes);
}

async function cachedEntries(
  { source, page }: PageSource,
  { items, itemCount }: Message.Dictionary,
  type: DataType,
  leadingNulls: number,
): Promise<Data> {
  const key = `${page.key}/entries`;
  const copying: FileSource = {
    ...source,
    read: async (ranges) => (await source.read(ranges)).map((bytes) => new Uint8Array(bytes)),
  };
  const load = async (): Promise<Data> => {
    // The longer key keeps a dictionary within a dictionary from waiting on itself.
    const from = { source: copying, page: { ...page, key } };
    const entries = await decodeArray(from, items, type, [{ start: 0, end: itemCount }]);
    return concatData(type, [nullData(type, leadingNulls), entries]);
  };
  return source.cached(`${key}/${typeName(type)}`, load, byteSizeOf);
}
