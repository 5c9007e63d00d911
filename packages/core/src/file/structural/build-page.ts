import { type Data, Type } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import { bitWidthOf, valueBytes } from '../../arrow/data.js';
import { hasLargeOffsets } from '../../arrow/offsets.js';
import { PennonError, unsupported } from '../../errors.js';
import { LayerKind } from '../../generated/encodings_v2_1.js';
import { flatEncoder, flatEncoding } from '../encodings/flat.js';
import { generalEncoder } from '../encodings/general.js';
import { packFixedStructs, packVariableStructs } from '../encodings/packed-struct.js';
import {
  type FixedValues,
  fixedValues,
  type PerValue,
  type VariableValues,
  type VectorValues,
} from '../encodings/values.js';
import { longestValue, variableEncoding } from '../encodings/variable.js';
import { hasWholeByteItems, vectorEncoder, zipVectors } from '../encodings/vector.js';
import { withLevelsAsPositions } from './blob-layout.js';
import {
  chooseDictionary,
  chooseFixed,
  chooseLongStrings,
  chooseShortStrings,
  encodeDictionary,
} from './choose-codec.js';
import { constantPage, valuelessPage } from './constant-writer.js';
import { dictionaryOf, packedFieldsOf, scalarsOf, valuesOf } from './from-arrow.js';
import { fullZipPage } from './full-zip-writer.js';
import type { PageOptions } from './hints.js';
import { describeLayers, type Levels, unravel } from './levels.js';
import { type MiniBlockContent, miniBlockPage } from './mini-block-writer.js';
import type { BuiltPage } from './page.js';
import { fixedBitsOf } from './to-arrow.js';

/** From this size, a value is worth a read of its own. */
const WIDE_VALUE = 256;
/** Two of these fit the largest chunk of format 2.1, even if FSST doubles them. */
const LONGEST_CHUNKED = 4096;

/** The layouts that could hold a page's values. The first that exists and works is used. */
interface Candidates {
  readonly chunked?: MiniBlockContent;
  readonly zipped?: () => PerValue;
}

/** Gives `undefined` if the rows are too sparse for chunks, and `divisible` says that fewer could be tried. */
export function buildPage(levels: Levels, leaf: Data, options: PageOptions, divisible: boolean): BuiltPage | undefined {
  const { version, compressor } = options;
  if (leaf.typeId === Type.Struct && leaf.children.length === 0) return emptyStructPage(levels, version);
  if (leaf.length === 0 || levels.definition?.includes(0) === false) return valuelessPage(levels, version);
  const isScalar = leaf.children.length === 0 && leaf.typeId !== Type.Dictionary;
  const constant =
    isScalar && version === '2.2' ? constantPage(levels, scalarsOf(leaf), options.offsetBits) : undefined;
  if (constant !== undefined) return constant;

  const { chunked, zipped } = candidatesFor(levels, leaf, options);
  if (chunked !== undefined) {
    const encoder = compressor ? generalEncoder(chunked.encoder, compressor) : chunked.encoder;
    const page = miniBlockPage(levels, { ...chunked, encoder }, version);
    if (page !== undefined || divisible) return page;
  }
  if (zipped !== undefined) return fullZipPage(levels, zipped());
  throw unsupported('Lance cannot store a row of this type that is so large, or has so many null or empty lists');
}

function emptyStructPage(levels: Levels, version: PageOptions['version']): BuiltPage {
  if (levels.repetition !== undefined || levels.definition !== undefined) {
    throw unsupported('Lance cannot store a struct with no fields that is null, or is in a list or a null struct');
  }
  return valuelessPage({ ...levels, layers: describeLayers([LayerKind.NULLABLE_ITEM]) }, version);
}

function candidatesFor(levels: Levels, leaf: Data, options: PageOptions): Candidates {
  if (leaf.typeId === Type.Dictionary) return { chunked: encodeDictionary(dictionaryOf(leaf), options) };
  if (leaf.typeId === Type.Struct) return packedCandidates(levels, leaf, options);
  const values = valuesOf(leaf);
  if (values.kind === 'variable') return stringCandidates(levels, values, options);
  const size = (fixedBitsOf(leaf.type) ?? 0) / 8;
  return values.kind === 'fixed'
    ? fixedCandidates(levels, values, options)
    : vectorCandidates(levels, values, size, options);
}

function prefersChunks(usualSize: number, longest: number, options: PageOptions): boolean {
  if (options.layout === undefined) return usualSize < WIDE_VALUE && longest <= LONGEST_CHUNKED;
  return options.layout === 'miniblock' && fitsChunks(longest, options);
}

function fitsChunks(longest: number, { version }: PageOptions): boolean {
  return version === '2.2' || longest <= LONGEST_CHUNKED;
}

/** With no levels and nothing to compress, a full-zip page is the Arrow buffer itself: it is written and read with no copy. */
export function prefersBare(
  { repetition, definition }: Pick<Levels, 'repetition' | 'definition'>,
  options: PageOptions,
): boolean {
  return !repetition && !definition && options.layout === undefined && options.compressor === undefined;
}

function fixedCandidates(levels: Levels, values: FixedValues, options: PageOptions): Candidates {
  const zipped = (): PerValue => zipScalars(values.bits === 1 ? bytePerBoolean(values) : values);
  if (!prefersChunks(values.bits / 8, values.bits / 8, options)) return { zipped };
  const chunked = chooseFixed(values, options);
  const isFlat = chunked.encoder.encoding.codec?.$case === 'flat' && chunked.dictionary === undefined;
  return isFlat && values.bits > 1 && prefersBare(levels, options) ? { zipped } : { chunked, zipped };
}

function zipScalars(stored: FixedValues): PerValue {
  return { encoding: flatEncoding(stored.bits), stored, lengthBits: 0 };
}

function bytePerBoolean({ length, bytes }: FixedValues): FixedValues {
  return fixedValues(
    length,
    8,
    new Uint8Array(length).map((_, index) => Number(getBit(bytes, index))),
  );
}

function stringCandidates(levels: Levels, values: VariableValues, options: PageOptions): Candidates {
  const zipped = (): PerValue => chooseLongStrings(values, levels.definition !== undefined, options);
  if (options.layout === 'fullzip') return { zipped };
  const size = values.bytes.length;
  const average = size / values.length;
  const dictionary = chooseDictionary(values, size + values.offsets.byteLength, options);
  if (dictionary !== undefined) return { chunked: dictionary, zipped };
  return prefersChunks(average, longestValue(values), options)
    ? { chunked: chooseShortStrings(values, options), zipped }
    : { zipped };
}

function vectorCandidates(levels: Levels, values: VectorValues, size: number, options: PageOptions): Candidates {
  const chunked = { count: values.length, encoder: vectorEncoder(values) };
  if (!hasWholeByteItems(values)) return fitsChunks(size, options) ? { chunked } : {};
  const zipped = (): PerValue => zipVectors(values);
  const isBare = chunked.encoder.bufferCount === 1 && prefersBare(levels, options);
  return !isBare && prefersChunks(size, size, options) ? { chunked, zipped } : { zipped };
}

function packedCandidates(levels: Levels, struct: Data, options: PageOptions): Candidates {
  const fields = packedFieldsOf(struct, unravel([levels], 0, false).validity).map((values, index): PerValue => {
    if (values.kind !== 'variable') return values.kind === 'fixed' ? zipScalars(values) : zipVectors(values);
    const lengthBits = hasLargeOffsets(struct.children[index].type) ? 64 : 32;
    return { encoding: variableEncoding(lengthBits), stored: values, lengthBits };
  });
  // Lance reads a fixed-size list only from the form that describes each field.
  const fixed = fields.flatMap(({ encoding, stored }) =>
    stored.kind === 'fixed' && encoding.codec?.$case === 'flat' ? [stored] : [],
  );
  if (fixed.length < fields.length) return { zipped: () => packVariableStructs(struct.length, fields) };
  const packed = packFixedStructs(fixed);
  const chunked = { count: struct.length, encoder: { ...flatEncoder(packed.stored), encoding: packed.encoding } };
  return fitsChunks(packed.stored.bits / 8, options) ? { chunked, zipped: () => packed } : { zipped: () => packed };
}

export function buildBlobPage(levels: Levels, descriptors: Data, { version }: PageOptions): BuiltPage {
  const { length, children } = descriptors;
  const fields = children.map((child) => fixedValues(length, bitWidthOf(child.type) ?? 0, valueBytes(child)));
  const packed = packFixedStructs(withLevelsAsPositions({ kind: 'struct', length, fields }, levels));
  const plain = {
    layers: describeLayers([LayerKind.ITEM]),
    count: length,
    repetition: undefined,
    definition: undefined,
  };
  const inner = miniBlockPage(
    plain,
    { count: length, encoder: { ...flatEncoder(packed.stored), encoding: packed.encoding } },
    version,
  );
  if (inner === undefined) throw new PennonError('Internal', 'Blob descriptors did not fit their chunks');
  const value = { descriptors: inner.layout, layers: levels.layers.map(({ kind }) => kind) };
  return { layout: { layout: { $case: 'blob', value } }, buffers: inner.buffers };
}
