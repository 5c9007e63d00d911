import { type Data, type DataType, type Dictionary, type FixedSizeList, Type } from 'apache-arrow';
import { filledBitmap, getBit } from '../../arrow/bitmap.js';
import { concatData } from '../../arrow/concat.js';
import {
  bitWidthOf,
  dictionaryValuesOf,
  fixedWidthData,
  layoutOf,
  narrowOffsetsOf,
  nullData,
  validityOf,
  valueBytes,
} from '../../arrow/data.js';
import { codedData, dictionaryCodesOf } from '../../arrow/dictionary.js';
import { offsetsOf } from '../../arrow/offsets.js';
import {
  type ArrayEncoding,
  type BufferRef,
  BufferRef_Owner,
  type Flat_Compression,
  type Nullable,
} from '../../generated/encodings_v2_0.js';
import { fsstCompress } from '../encodings/fsst.js';
import { boundsOf } from '../page-rows.js';
import { BOOL, joinBytes, plainBytes } from '../plain-values.js';
import { compressBuffer } from './compression.js';
import { type Extents, encodeEnds } from './ends.js';
import { packRows } from './packed-struct.js';
import { buildStringDictionary } from './string-dictionary.js';

type Bytes = readonly Uint8Array[];

/** Builds the encoding tree of one page, and collects the buffers that it points at. */
export class PageEncoder {
  readonly buffers: Bytes[] = [];

  /** `parts` are the page's rows. A struct is packed. `compression` is for strings and binaries, as in Lance. */
  async column(type: DataType, parts: readonly Data[], compression?: Flat_Compression): Promise<ArrayEncoding> {
    if (layoutOf(type) !== 'variable') return this.#array(type, parts);
    const dictionary = type.typeId === Type.Utf8 ? buildStringDictionary(parts, lengthOf(parts)) : undefined;
    if (dictionary) {
      const { indices, entries } = dictionary;
      const offsets = Float64Array.from(boundsOf(entries.map((entry) => entry.length)));
      const items = this.#binary([{ offsets, validity: undefined }], entries);
      return dictionaryNode(noNulls(this.#flat(8, [indices])), items, entries.length);
    }
    if (compression?.scheme === 'fsst') return this.#fsst(concatData(type, parts));
    if (compression?.scheme !== 'zstd' && compression?.scheme !== 'lz4') return this.#array(type, parts);
    const bytes = await compressBuffer(compression.scheme, joinBytes(parts.map(valueBytes)), compression.level);
    return this.#binary(parts.map(extentsOf), bytes, compression);
  }

  list(parts: readonly Extents[]): ArrayEncoding {
    const { bytes, nullAdjustment } = encodeEnds(parts);
    const ends = noNulls(this.#flat(64, [bytes]));
    return { kind: { $case: 'list', value: { ends, nullAdjustment, itemCount: nullAdjustment - 1 } } };
  }

  #array(type: DataType, parts: readonly Data[]): ArrayEncoding {
    switch (layoutOf(type)) {
      case 'variable':
        return this.#binary(parts.map(extentsOf), parts.map(valueBytes));
      case 'dictionary':
        return this.#dictionary(concatData(type, parts));
      case 'struct':
        return this.#packed(type, parts);
      default:
        return this.#nullable(type, parts);
    }
  }

  #nullable(type: DataType, parts: readonly Data[]): ArrayEncoding {
    if (parts.every((part) => part.nullCount === part.length)) return nullable({ $case: 'all', value: {} });
    if (!parts.some(validityOf)) return noNulls(this.#fixed(type, parts));
    const bitmaps = parts.map((part) =>
      fixedWidthData(BOOL, part.length, validityOf(part) ?? filledBitmap(part.length)),
    );
    const validity = this.#flat(1, plainBytes(bitmaps));
    return nullable({ $case: 'some', value: { validity, values: this.#fixed(type, parts) } });
  }

  #fixed(type: DataType, parts: readonly Data[]): ArrayEncoding {
    const bits = bitWidthOf(type);
    if (bits !== undefined) return this.#flat(bits, plainBytes(parts));
    const children = parts.map((part) => part.children[0]);
    const items = this.#nullable(type.children[0].type, children);
    return { kind: { $case: 'fixedSizeList', value: { dimension: (type as FixedSizeList).listSize, items } } };
  }

  #binary(extents: readonly Extents[], values: Bytes, compression?: Flat_Compression): ArrayEncoding {
    const { bytes, nullAdjustment } = encodeEnds(extents);
    const ends = noNulls(this.#flat(64, [bytes]));
    return { kind: { $case: 'binary', value: { ends, bytes: this.#flat(8, values, compression), nullAdjustment } } };
  }

  #fsst(data: Data): ArrayEncoding {
    const { symbolTable, offsets, bytes } = fsstCompress(narrowOffsetsOf(data), valueBytes(data));
    const binary = this.#binary([{ offsets, validity: validityOf(data) }], [bytes]);
    return { kind: { $case: 'fsst', value: { binary, symbolTable } } };
  }

  #dictionary(data: Data): ArrayEncoding {
    const type = data.type as Dictionary;
    const stored = withNullsAsEntry(data);
    const entries = dictionaryValuesOf(stored);
    const indices = noNulls(this.#flat(type.indices.bitWidth, [valueBytes(stored)]));
    return dictionaryNode(indices, this.#array(type.dictionary, [entries]), entries.length);
  }

  #packed(type: DataType, parts: readonly Data[]): ArrayEncoding {
    const fields = type.children.map((child) => packedField(child.type));
    return { kind: { $case: 'packedStruct', value: { fields, buffer: this.#add(parts.map(packRows)) } } };
  }

  #flat(bitsPerValue: number, bytes: Bytes, compression?: Flat_Compression): ArrayEncoding {
    return { kind: { $case: 'flat', value: { bitsPerValue, buffer: this.#add(bytes), compression } } };
  }

  #add(bytes: Bytes): BufferRef {
    return { index: this.buffers.push(bytes) - 1, owner: BufferRef_Owner.PAGE };
  }
}

export function extentsOf(data: Data): Extents {
  return { offsets: offsetsOf(data), validity: validityOf(data) };
}

export function lengthOf(parts: readonly Data[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

function nullable(nulls: Nullable['nulls']): ArrayEncoding {
  return { kind: { $case: 'nullable', value: { nulls } } };
}

function noNulls(values: ArrayEncoding): ArrayEncoding {
  return nullable({ $case: 'none', value: { values } });
}

function dictionaryNode(indices: ArrayEncoding, items: ArrayEncoding, itemCount: number): ArrayEncoding {
  return { kind: { $case: 'dictionary', value: { indices, items, itemCount } } };
}

/** Each field is described as if it were alone in the page's first buffer. */
function packedField(type: DataType): ArrayEncoding {
  const bitsPerValue = bitWidthOf(type);
  if (bitsPerValue === undefined) {
    const value = { dimension: (type as FixedSizeList).listSize, items: packedField(type.children[0].type) };
    return noNulls({ kind: { $case: 'fixedSizeList', value } });
  }
  const buffer = { index: 0, owner: BufferRef_Owner.PAGE };
  return noNulls({ kind: { $case: 'flat', value: { bitsPerValue, buffer, compression: undefined } } });
}

/** Indices cannot be null in this format, so null rows point at a null entry. */
function withNullsAsEntry(data: Data): Data {
  const validity = validityOf(data);
  if (!validity) return data;
  const type = data.type as Dictionary;
  const given = dictionaryValuesOf(data);
  const entries = given.nullCount > 0 ? given : concatData(type.dictionary, [given, nullData(type.dictionary, 1)]);
  const entryValidity = validityOf(entries);
  let nullCode = 0;
  while (entryValidity && getBit(entryValidity, nullCode)) nullCode++;
  const codes = dictionaryCodesOf(data);
  for (let row = 0; row < codes.length; row++) if (!getBit(validity, row)) codes[row] = nullCode;
  return codedData(type, codes, undefined, entries);
}
