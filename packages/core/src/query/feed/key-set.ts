// The keys of one side of a join, against which a scan of the other side drops rows that can have no partner.
import { type Data, DataType } from 'apache-arrow';
import { byteWidthOf, dictionaryValuesOf, layoutOf } from '../../arrow/data.js';
import { dictionaryCodesOf } from '../../arrow/dictionary.js';
import { offsetsOf } from '../../arrow/offsets.js';

/**
 * A bit for each hash. It may seem to hold a key that it lacks, and says nothing reliable of nulls. Neighbouring
 * integers get neighbouring bits, so a range of them has no false members. Threads share its memory.
 */
export type KeySet = Int32Array;

const BITS_PER_KEY = 8;
const FEWEST_BITS = 1 << 16;
const MOST_BITS = 1 << 25;
const SPREAD = 0x9e3779b1 | 0;
const SAMPLE_ROWS = 256;
/** Dropping fewer rows saves less than copying the others costs. */
const MOST_USEFUL_SHARE = 0.6;

export function keySetBytes(keys: number): number {
  return Math.min(MOST_BITS, 2 ** Math.ceil(Math.log2(Math.max(FEWEST_BITS, keys * BITS_PER_KEY)))) / 8;
}

export function newKeySet(keys: number): KeySet {
  return new Int32Array(new SharedArrayBuffer(keySetBytes(keys)));
}

/** Keys are text, or integers of up to 64 bits, as dates and times are. Equal signed integers of any widths match. */
export function addKeys(set: KeySet, keys: Data): void {
  const [hashes, mask] = [hashesOf(keys), set.length * 32 - 1];
  const shift = 32 - Math.clz32(mask);
  for (let row = 0; row < hashes.length; row++) {
    const bit = bitOf(hashes[row], shift, mask);
    set[bit >>> 5] |= 1 << bit;
  }
}

/** The rows whose keys may be in the set, or `undefined` if most are. */
export function selectKeys(set: KeySet, keys: Data): Uint32Array | undefined {
  const hashes = hashesOf(keys);
  const step = Math.ceil(hashes.length / SAMPLE_ROWS);
  const isMost = (passed: number, tested: number): boolean => passed > tested * MOST_USEFUL_SHARE;
  if (step > 1 && isMost(keepMembers(set, hashes, step, new Uint32Array(SAMPLE_ROWS)), hashes.length / step))
    return undefined;
  if (passing.length < hashes.length) passing = new Uint32Array(hashes.length);
  const count = keepMembers(set, hashes, 1, passing);
  return count === hashes.length ? undefined : passing.slice(0, count);
}

let passing = new Uint32Array(0);
let hashed = new Int32Array(0);

function keepMembers(set: KeySet, hashes: Int32Array, step: number, rows: Uint32Array): number {
  const mask = set.length * 32 - 1;
  const shift = 32 - Math.clz32(mask);
  let count = 0;
  for (let row = 0; row < hashes.length; row += step) {
    const bit = bitOf(hashes[row], shift, mask);
    rows[count] = row;
    count += (set[bit >>> 5] >>> bit) & 1;
  }
  return count;
}

function bitOf(hash: number, shift: number, mask: number): number {
  return (hash + Math.imul(hash >>> shift, SPREAD)) & mask;
}

/** They last until the next call. */
function hashesOf(keys: Data): Int32Array {
  const { type, length, values } = keys;
  if (DataType.isDictionary(type)) {
    const ofEntries = hashesOf(dictionaryValuesOf(keys)).slice();
    return lookUp(ofEntries, dictionaryCodesOf(keys), room(length));
  }
  if (layoutOf(type) === 'variable') return hashTexts(values, offsetsOf(keys), room(length));
  const { buffer, byteOffset } = values as ArrayBufferView;
  if (byteWidthOf(type) === 8) return hashLongs(new Int32Array(buffer, byteOffset, length * 2), room(length));
  if (values.BYTES_PER_ELEMENT === 4) return new Int32Array(buffer, byteOffset, length);
  const hashes = room(length);
  hashes.set(values.subarray(0, length));
  return hashes;
}

function room(length: number): Int32Array {
  if (hashed.length < length) hashed = new Int32Array(length);
  return hashed.subarray(0, length);
}

function lookUp(ofEntries: Int32Array, codes: Uint32Array, hashes: Int32Array): Int32Array {
  for (let row = 0; row < hashes.length; row++) hashes[row] = ofEntries[codes[row]];
  return hashes;
}

/** One that fits 32 bits is its own hash. */
function hashLongs(words: Int32Array, hashes: Int32Array): Int32Array {
  for (let row = 0; row < hashes.length; row++) {
    const low = words[2 * row];
    hashes[row] = (low + Math.imul(words[2 * row + 1] ^ (low >> 31), SPREAD)) | 0;
  }
  return hashes;
}

function hashTexts(bytes: Uint8Array, offsets: ArrayLike<number>, hashes: Int32Array): Int32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let row = 0; row < hashes.length; row++) {
    const end = offsets[row + 1];
    let [at, hash] = [offsets[row], 0];
    for (; at + 4 <= end; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), SPREAD);
    for (; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ bytes[at], SPREAD);
    hashes[row] = hash;
  }
  return hashes;
}
