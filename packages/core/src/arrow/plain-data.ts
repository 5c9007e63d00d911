// Columns as they cross between threads: buffers and counts, with no class and no type. The other side knows the type.
import { Data, type DataType, type Dictionary, Vector } from 'apache-arrow';
import type { Steps } from '../exec/steps.js';
import { concatBytes } from '../platform/bytes.js';
import { concatData } from './concat.js';
import { bytesOf, dictionaryValuesOf } from './data.js';
import { LaterCopies } from './later-copies.js';

export interface PlainData {
  readonly length: number;
  readonly nullCount: number;
  readonly offsets?: Int32Array | BigInt64Array;
  readonly values?: ArrayBufferView;
  readonly validity?: Uint8Array;
  readonly children: readonly PlainData[];
  readonly dictionary?: PlainData;
}

/** A shorter array may lie in a buffer that others use, as Node's pooled ones do. It costs little to copy. */
const SMALLEST_MOVED_BYTES = 32 << 10;

/**
 * A compact column whose long arrays are still its own buffers. Send it with `movableBuffers`, and never use it again:
 * without that, the whole buffer behind each array is copied. To send a column that is still needed, `cloneData` it first.
 */
export function toPlain(data: Data): PlainData {
  return {
    length: data.length,
    nullCount: data.nullCount,
    offsets: data.valueOffsets && sendable(data.valueOffsets),
    values: data.values && sendable(data.values),
    validity: data.nullCount > 0 && data.nullBitmap ? sendable(data.nullBitmap) : undefined,
    children: data.children.map(toPlain),
    // Batches share a dictionary's entries, so those are never given away.
    dictionary: data.dictionary && copied(toPlain(dictionaryValuesOf(data)), () => true),
  };
}

/** `parts` end to end, in buffers that none of them uses. */
export function* joinToPlain(type: DataType, parts: readonly Data[]): Steps<PlainData> {
  const shared = new Set(ownArraysOf(parts).map(({ buffer }) => buffer));
  const later = new LaterCopies();
  const plain = copied(toPlain(concatData(type, parts, later.join)), ({ buffer }) => shared.has(buffer), later.join);
  yield* later.fill();
  return plain;
}

export function fromPlain(type: DataType, plain: PlainData): Data {
  const { length, nullCount, offsets, values, validity = new Uint8Array(0), dictionary } = plain;
  const children = plain.children.map((child, index) => fromPlain(type.children[index].type, child));
  const entries = dictionary && new Vector([fromPlain((type as Dictionary).dictionary, dictionary)]);
  return new Data(type, 0, length, nullCount, [offsets, values, validity], children, entries);
}

/** As `arraysOf`, before the columns are plain. It leaves out the entries of dictionaries. */
export function ownArraysOf(columns: readonly Data[]): ArrayBufferView[] {
  return columns.flatMap(({ valueOffsets, values, nullBitmap, children }) => [
    ...[valueOffsets, values, nullBitmap].filter((array) => array !== undefined && array !== null),
    ...ownArraysOf(children),
  ]);
}

export function arraysOf(columns: readonly PlainData[]): ArrayBufferView[] {
  return columns.flatMap(({ offsets, values, validity, children, dictionary }) => [
    ...[offsets, values, validity].filter((array) => array !== undefined),
    ...arraysOf(dictionary ? [dictionary] : children),
  ]);
}

/** The buffers to transfer with `arrays`, each once. */
export function movableBuffers(arrays: readonly ArrayBufferView[]): ArrayBuffer[] {
  const long = arrays.filter(({ byteLength }) => byteLength >= SMALLEST_MOVED_BYTES);
  return [...new Set(long.map(({ buffer }) => buffer))].filter((buffer) => buffer instanceof ArrayBuffer);
}

/** The array if its buffer is to be moved, and otherwise a copy that takes no more than its own bytes along. */
export function sendable<View extends ArrayBufferView>(array: View): View {
  const { byteLength, buffer } = array;
  return byteLength >= SMALLEST_MOVED_BYTES || byteLength === buffer.byteLength ? array : copyOf(array);
}

function copied(plain: PlainData, isShared: (array: ArrayBufferView) => boolean, join = concatBytes): PlainData {
  const own = <View extends ArrayBufferView>(array?: View): View | undefined =>
    array && isShared(array) ? copyOf(array, join) : array;
  const children = plain.children.map((child) => copied(child, isShared, join));
  return { ...plain, offsets: own(plain.offsets), values: own(plain.values), validity: own(plain.validity), children };
}

function copyOf<View extends ArrayBufferView>(array: View, join = concatBytes): View {
  const buffer = join([bytesOf(array)]).buffer as ArrayBuffer;
  // A Node buffer's constructor is deprecated, and it is a `Uint8Array` once it has crossed.
  const Kind = array instanceof Uint8Array ? Uint8Array : (array.constructor as new (buffer: ArrayBuffer) => View);
  return new Kind(buffer) as View;
}
