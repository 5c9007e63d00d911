// The library's WebAssembly would be a seventh of all that a page loads, and an edge runtime refuses to compile it. So the
// web has this, which reads and writes the portable format (github.com/RoaringBitmap/RoaringFormatSpec).
import type { Roaring, RoaringBitmap32 } from './roaring-library.js';

const COOKIE_WITH_RUNS = 12347;
const COOKIE_WITHOUT_RUNS = 12346;
const MOST_IN_ARRAY = 4096;
const BITSET_BYTES = 8192;
const BLOCK_VALUES = 65_536;

/** The values that share their upper half. */
class Block {
  readonly words = new Int32Array(BITSET_BYTES / 4);
  count = 0;

  get storedBytes(): number {
    return this.count > MOST_IN_ARRAY ? BITSET_BYTES : 2 * this.count;
  }

  add(low: number): void {
    this.count += 1 - ((this.words[low >> 5] >>> low) & 1);
    this.words[low >> 5] |= 1 << low;
  }

  /** Changes each word that holds some of a range, given the range's bits in it. */
  change(start: number, end: number, to: (word: number, bits: number, at: number) => number): void {
    for (let at = start >> 5; at * 32 < end; at++) {
      const bits = (-1 << Math.max(0, start - at * 32)) & (-1 >>> Math.max(0, at * 32 + 32 - end));
      const word = to(this.words[at], bits, at);
      this.count += onesIn(word) - onesIn(this.words[at]);
      this.words[at] = word;
    }
  }

  copyTo(values: Uint16Array | Uint32Array, first: number, base: number): number {
    let next = first;
    for (let at = 0; next < first + this.count; at++)
      for (let word = this.words[at]; word !== 0; word &= word - 1)
        values[next++] = base + at * 32 + 31 - Math.clz32(word & -word);
    return next;
  }
}

class Bitmap implements RoaringBitmap32 {
  readonly #blocks = new Map<number, Block>();
  /** Until it changes, the size that it was read from, which runs may have made smaller. */
  #bytesRead: number | undefined;

  constructor(values: Uint32Array | readonly number[] = []) {
    this.addMany(values);
  }

  static deserialize(bytes: Uint8Array): Bitmap {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const half = (at: number): number => view.getUint16(at, true);
    const hasRuns = half(0) === COOKIE_WITH_RUNS;
    if (!hasRuns && view.getUint32(0, true) !== COOKIE_WITHOUT_RUNS) throw new Error('it has no Roaring header');
    const count = hasRuns ? half(2) + 1 : view.getUint32(4, true);
    const keys = hasRuns ? 4 + Math.ceil(count / 8) : 8;
    const bitmap = new Bitmap();
    let at = keys + count * (hasRuns && count < 4 ? 4 : 8);
    for (let index = 0; index < count; index++) {
      const [key, size] = [half(keys + 4 * index), half(keys + 4 * index + 2) + 1];
      if (index > 0 && key <= half(keys + 4 * index - 4)) throw new Error('its parts are out of order');
      const block = bitmap.#block(key);
      if (hasRuns && (bytes[4 + (index >> 3)] >> (index & 7)) & 1) {
        const end = at + 2 + 4 * half(at);
        for (at += 2; at < end; at += 4)
          block.change(half(at), Math.min(BLOCK_VALUES, half(at) + half(at + 2) + 1), (word, bits) => word | bits);
      } else if (size > MOST_IN_ARRAY) {
        block.change(0, BLOCK_VALUES, (_, __, word) => view.getInt32(at + 4 * word, true));
        at += BITSET_BYTES;
      } else {
        for (const end = at + 2 * size; at < end; at += 2) block.add(half(at));
      }
      if (block.count !== size) throw new Error('a part has another size than it states');
    }
    bitmap.#bytesRead = at;
    return bitmap;
  }

  get size(): number {
    return [...this.#blocks.values()].reduce((sum, { count }) => sum + count, 0);
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  add(value: number): void {
    this.#block(value >>> 16).add(value & 0xffff);
  }

  addMany(values: Uint32Array | readonly number[]): void {
    for (const value of values) this.add(value);
  }

  orInPlace(other: this): void {
    for (const [key, { words }] of other.#blocks)
      this.#block(key).change(0, BLOCK_VALUES, (word, _, at) => word | words[at]);
  }

  andInPlace(other: this): void {
    for (const key of this.#blocks.keys()) {
      const words = other.#blocks.get(key)?.words;
      this.#block(key).change(0, BLOCK_VALUES, (word, _, at) => word & (words?.[at] ?? 0));
    }
  }

  flipRange(start: number, end: number): this {
    for (let base = start - (start % BLOCK_VALUES); base < end; base += BLOCK_VALUES) {
      const [from, to] = [Math.max(0, start - base), Math.min(BLOCK_VALUES, end - base)];
      this.#block(base / BLOCK_VALUES).change(from, to, (word, bits) => word ^ bits);
    }
    return this;
  }

  maximum(): number {
    const [key, { words }] = this.#inOrder().at(-1) ?? [0, new Block()];
    const at = words.findLastIndex((word) => word !== 0);
    return at < 0 ? 0 : key * BLOCK_VALUES + at * 32 + 31 - Math.clz32(words[at]);
  }

  toUint32Array(): Uint32Array {
    const values = new Uint32Array(this.size);
    this.#inOrder().reduce((next, [key, block]) => block.copyTo(values, next, key * BLOCK_VALUES), 0);
    return values;
  }

  getSerializationSizeInBytes(): number {
    return this.#bytesRead ?? sizeOf(this.#inOrder());
  }

  serialize(): Uint8Array {
    const blocks = this.#inOrder();
    const bytes = new Uint8Array(sizeOf(blocks));
    const header = new Uint32Array(bytes.buffer, 0, 2 + 2 * blocks.length);
    header.set([COOKIE_WITHOUT_RUNS, blocks.length]);
    let at = header.byteLength;
    for (const [index, [key, block]] of blocks.entries()) {
      header[2 + index] = key | ((block.count - 1) << 16);
      header[2 + blocks.length + index] = at;
      if (block.count > MOST_IN_ARRAY) bytes.set(new Uint8Array(block.words.buffer), at);
      else block.copyTo(new Uint16Array(bytes.buffer, at, block.count), 0, 0);
      at += block.storedBytes;
    }
    return bytes;
  }

  /** Runs only save room, and are never written. */
  runOptimize(): void {}

  clear(): void {
    this.#blocks.clear();
    this.#bytesRead = undefined;
  }

  dispose(): void {
    this.clear();
  }

  /** For a change. */
  #block(key: number): Block {
    this.#bytesRead = undefined;
    let block = this.#blocks.get(key);
    if (block === undefined) {
      block = new Block();
      this.#blocks.set(key, block);
    }
    return block;
  }

  #inOrder(): [key: number, block: Block][] {
    return [...this.#blocks].filter(([, { count }]) => count > 0).sort(([a], [b]) => a - b);
  }
}

function sizeOf(blocks: readonly [number, Block][]): number {
  return blocks.reduce((sum, [, block]) => sum + 8 + block.storedBytes, 8);
}

function onesIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export async function startRoaring(): Promise<Roaring> {
  return { RoaringBitmap32: Bitmap };
}
