import type { Steps } from '../../exec/steps.js';
import { encodeText } from '../../platform/bytes.js';
import { NODES_IN_STEP } from '../syntax/source.js';
import type { Value } from '../values/value.js';

/** So that nobody can choose members whose hashes collide. */
const SEED = (Math.random() * 2 ** 32) | 0;
/** A small set has a sparse table, so that most misses end at an empty place. */
const SPARSE_PLACES = 1 << 15;

const known = new WeakMap<ReadonlySet<Value>, ByteSet>();

/** Text is held as UTF-8, and an integer or a boolean as its slot. A long list is hashed once, however many share it. */
export function* byteSetOf(values: ReadonlySet<Value>): Steps<ByteSet> {
  let set = known.get(values);
  if (set !== undefined) return set;
  set = new ByteSet(values.size);
  let added = 0;
  for (const value of values) {
    const bytes = toBytes(value);
    if (bytes !== undefined) set.add(bytes);
    if (++added % NODES_IN_STEP === 0) yield;
  }
  known.set(values, set);
  return set;
}

const slot = new DataView(new ArrayBuffer(8));
const slotBytes = new Uint8Array(slot.buffer);

function toBytes(value: Value): Uint8Array | undefined {
  if (typeof value === 'string') return encodeText(value);
  if (value instanceof Uint8Array) return value;
  const integer = BigInt(value as number);
  slot.setBigInt64(0, integer, true);
  return slot.getBigInt64(0, true) === integer ? slotBytes : undefined;
}

/** A hash set that is probed with a range of a column's bytes. */
export class ByteSet {
  /** For each place, a hash and its member's number from 1. */
  readonly #table: Int32Array;
  readonly #ends: Int32Array;
  #bytes = new Uint8Array(256);
  #view = new DataView(this.#bytes.buffer);
  #count = 0;
  #longest = 0;

  constructor(size: number) {
    const places = Math.max(1.5 * size, Math.min(16 * size, SPARSE_PLACES), 64);
    this.#table = new Int32Array(2 * 2 ** Math.ceil(Math.log2(places)));
    this.#ends = new Int32Array(size + 1);
  }

  get size(): number {
    return this.#count;
  }

  get members(): { readonly offsets: Int32Array; readonly view: DataView } {
    return { offsets: this.#ends.subarray(0, this.#count + 1), view: this.#view };
  }

  add(member: Uint8Array): void {
    const start = this.#ends[this.#count];
    const end = start + member.length;
    if (end > this.#bytes.length) {
      const smaller = this.#bytes;
      this.#bytes = new Uint8Array(Math.ceil(1.5 * end));
      this.#bytes.set(smaller);
      this.#view = new DataView(this.#bytes.buffer);
    }
    this.#bytes.set(member, start);
    this.#ends[++this.#count] = end;
    this.#longest = Math.max(this.#longest, member.length);
    const [table, hash] = [this.#table, hashOf(this.#view, start, end)];
    let place = (hash << 1) & (table.length - 1);
    while (table[place + 1] !== 0) place = (place + 2) & (table.length - 1);
    table[place] = hash;
    table[place + 1] = this.#count;
  }

  has(view: DataView, start: number, end: number): boolean {
    if (end - start > this.#longest) return false;
    const table = this.#table;
    const hash = hashOf(view, start, end);
    for (
      let place = (hash << 1) & (table.length - 1);
      table[place + 1] !== 0;
      place = (place + 2) & (table.length - 1)
    ) {
      if (table[place] !== hash) continue;
      const first = this.#ends[table[place + 1] - 1];
      const isAsLong = this.#ends[table[place + 1]] - first === end - start;
      if (isAsLong && sameBytes(view, start, this.#view, first, end - start)) return true;
    }
    return false;
  }
}

/** Four bytes at a time. The last four may overlap those before. */
function hashOf(view: DataView, start: number, end: number): number {
  let state = SEED ^ (end - start);
  if (end - start < 4) {
    for (let at = start; at < end; at++) state = (state << 8) ^ view.getUint8(at);
    return mix(mix(state));
  }
  for (let at = start; at < end - 4; at += 4) state = mix(state ^ view.getInt32(at, true));
  return mix(mix(state ^ view.getInt32(end - 4, true)));
}

function mix(state: number): number {
  const product = Math.imul(state, 0x9e3779b1 | 0);
  return product ^ (product >>> 15);
}

/** From the end, where keys with a common prefix differ. */
export function sameBytes(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  let left = length;
  for (; left >= 4; left -= 4)
    if (a.getInt32(aStart + left - 4, true) !== b.getInt32(bStart + left - 4, true)) return false;
  for (; left > 0; left--) if (a.getUint8(aStart + left - 1) !== b.getUint8(bStart + left - 1)) return false;
  return true;
}
