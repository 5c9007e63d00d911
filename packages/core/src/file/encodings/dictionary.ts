import { bytesOf } from '../../arrow/data.js';
import { corrupt } from '../../errors.js';
import { viewOf } from '../bytes.js';
import {
  allocate,
  allocateOffsets,
  checkBufferSize,
  copyBytes,
  type FixedValues,
  fixedValues,
  type Values,
  type VariableValues,
  variableValues,
} from './values.js';
import { int32sOf, wordBits, wordsOf } from './words.js';

/** If nearly all of this many leading values differ, a dictionary is not worth building. */
const TRIAL_LENGTH = 4096;
const TRIAL_MAX_DISTINCT = 4000;
const MULTIPLIER = 0x9e3779b1;

export interface Dictionary {
  /** 32 bits each. */
  readonly indices: FixedValues;
  readonly entries: FixedValues | VariableValues;
}

/** Indices of any width as 32-bit numbers. One that does not fit becomes one that no dictionary has. */
export function codesOf({ length, bits, bytes }: FixedValues): Uint32Array {
  const words = wordsOf(bytes, wordBits(bits, 'A dictionary index'));
  if (bits === 32) return new Uint32Array(words.buffer, words.byteOffset, length);
  if (bits < 32) return new Uint32Array(words);
  return new Uint32Array(length).map((_, index) => (words[index * 2 + 1] === 0 ? words[index * 2] : -1));
}

export function outsideDictionary(): Error {
  return corrupt('An index is outside its dictionary');
}

export function lookUp(entries: Values, codes: Uint32Array): Values {
  if (entries.kind === 'variable') return lookUpVariable(entries, codes);
  if (entries.kind === 'fixed' && entries.bits % 32 === 0) return lookUpWords(entries, codes);
  throw corrupt('A dictionary holds neither strings nor whole words');
}

function lookUpWords({ length, bits, bytes }: FixedValues, codes: Uint32Array): FixedValues {
  const stride = bits / 32;
  const entries = int32sOf(bytes);
  const output = allocate(codes.length * stride * 4);
  const words = int32sOf(output);
  for (let index = 0, to = 0; index < codes.length; index++) {
    const code = codes[index];
    if (code >= length) throw outsideDictionary();
    for (let from = code * stride, end = from + stride; from < end; from++) words[to++] = entries[from];
  }
  return fixedValues(codes.length, bits, output);
}

function lookUpVariable({ length, offsets, bytes }: VariableValues, codes: Uint32Array): VariableValues {
  const newOffsets = allocateOffsets(codes.length);
  let size = 0;
  for (let index = 0; index < codes.length; index++) {
    const code = codes[index];
    if (code >= length) throw outsideDictionary();
    size += offsets[code + 1] - offsets[code];
    newOffsets[index + 1] = size;
  }
  checkBufferSize(size);
  const output = allocate(size);
  for (let index = 0; index < codes.length; index++) {
    copyBytes(bytes, offsets[codes[index]], offsets[codes[index] + 1], output, newOffsets[index]);
  }
  return variableValues(newOffsets, output);
}

/** Gives `undefined` if there are over `maxEntries` distinct values. Fixed ones must be whole 32-bit words. */
export function buildDictionary(values: FixedValues | VariableValues, maxEntries: number): Dictionary | undefined {
  const codes = int32sOf(allocate(values.length * 4));
  const firstRows =
    values.kind === 'fixed' ? numberWords(values, maxEntries, codes) : numberStrings(values, maxEntries, codes);
  if (firstRows === undefined) return undefined;
  const entries = values.kind === 'fixed' ? lookUpWords(values, firstRows) : lookUpVariable(values, firstRows);
  return { indices: fixedValues(values.length, 32, bytesOf(codes)), entries };
}

/** An open-addressed table at most half full, whose slots hold an entry's number plus one. */
function createSlots(maxEntries: number): { slots: Int32Array; shift: number } {
  const shift = Math.clz32(maxEntries) - 1;
  return { slots: new Int32Array(2 ** (32 - shift)), shift };
}

function isHopeless(count: number, row: number, maxEntries: number): boolean {
  return count === maxEntries || (count === TRIAL_MAX_DISTINCT && row < TRIAL_LENGTH);
}

function numberWords(
  { length, bits, bytes }: FixedValues,
  maxEntries: number,
  codes: Int32Array,
): Uint32Array | undefined {
  const { slots, shift } = createSlots(maxEntries);
  const firstRows = new Uint32Array(maxEntries);
  const words = int32sOf(bytes);
  const stride = bits / 32;
  let count = 0;
  for (let row = 0; row < length; row++) {
    const start = row * stride;
    let hash = 0;
    for (let word = 0; word < stride; word++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[start + word], MULTIPLIER);
    let slot = hash >>> shift;
    while (slots[slot] !== 0 && !sameWords(words, start, firstRows[slots[slot] - 1] * stride, stride)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] === 0) {
      if (isHopeless(count, row, maxEntries)) return undefined;
      firstRows[count++] = row;
      slots[slot] = count;
    }
    codes[row] = slots[slot] - 1;
  }
  return firstRows.subarray(0, count);
}

function sameWords(words: Int32Array, first: number, second: number, count: number): boolean {
  for (let word = 0; word < count; word++) if (words[first + word] !== words[second + word]) return false;
  return true;
}

function numberStrings(
  { length, offsets, bytes }: VariableValues,
  maxEntries: number,
  codes: Int32Array,
): Uint32Array | undefined {
  const { slots, shift } = createSlots(maxEntries);
  const firstRows = new Uint32Array(maxEntries);
  const view = viewOf(bytes);
  let count = 0;
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    let slot = hashBytes(view, start, size) >>> shift;
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const other = firstRows[slots[slot] - 1];
      if (offsets[other + 1] - offsets[other] === size && sameBytes(view, start, offsets[other], size)) break;
    }
    if (slots[slot] === 0) {
      if (isHopeless(count, row, maxEntries)) return undefined;
      firstRows[count++] = row;
      slots[slot] = count;
    }
    codes[row] = slots[slot] - 1;
  }
  return firstRows.subarray(0, count);
}

function hashBytes(view: DataView, start: number, size: number): number {
  let hash = size << 24;
  let at = 0;
  for (; at + 4 <= size; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(start + at, true), MULTIPLIER);
  for (; at < size; at++) hash = Math.imul(hash ^ view.getUint8(start + at), MULTIPLIER);
  return hash;
}

function sameBytes(view: DataView, first: number, second: number, size: number): boolean {
  let at = 0;
  for (; at + 4 <= size; at += 4)
    if (view.getInt32(first + at, true) !== view.getInt32(second + at, true)) return false;
  for (; at < size; at++) if (view.getUint8(first + at) !== view.getUint8(second + at)) return false;
  return true;
}
