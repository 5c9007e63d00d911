// Spark's seeded random values: Java's Random over a xorshift generator, as the first partition sees them.
import { hashBytes } from '@pennon/core/internal/primitives';
import { checkedLength, type Kernel, type Kernels, refuse, type Value } from './kernel.js';

const LETTERS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const SCALA_ARRAY_SEED = 0x3c074a61;
/** Nothing tells a kernel that its query has ended, so the sequences that were used longest ago are dropped. */
const MOST_SEQUENCES = 100_000;

class Sequence {
  #low: number;
  #high: number;
  #spareGaussian: number | undefined;

  constructor(seed: bigint) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(seed);
    this.#low = hashBytes(bytes, 0, bytes.length, SCALA_ARRAY_SEED) | 0;
    this.#high = hashBytes(bytes, 0, bytes.length, this.#low) | 0;
  }

  /** The low half of the 64 bits, after shifts by 21, -35 and 4. */
  int(): number {
    this.#high ^= (this.#high << 21) | (this.#low >>> 11);
    this.#low ^= this.#low << 21;
    this.#low ^= this.#high >>> 3;
    this.#high ^= (this.#high << 4) | (this.#low >>> 28);
    this.#low ^= this.#low << 4;
    return this.#low;
  }

  double(): number {
    return ((this.int() & (2 ** 26 - 1)) * 2 ** 27 + (this.int() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** The polar method makes two at a time. */
  gaussian(): number {
    const spare = this.#spareGaussian;
    this.#spareGaussian = undefined;
    while (spare === undefined) {
      const [x, y] = [2 * this.double() - 1, 2 * this.double() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareGaussian = y * factor;
      return x * factor;
    }
    return spare;
  }

  text(length: number): string {
    if (length < 0) refuse('randstr takes a length of 0 or more');
    const bytes = Buffer.alloc(checkedLength(length));
    for (let at = 0; at < length; at++) bytes[at] = LETTERS.charCodeAt(Math.abs(this.int() % LETTERS.length));
    return bytes.toString('latin1');
  }
}

/** `use` stands for one call in one run of a query. */
function seeded(next: (sequence: Sequence, length: number) => Value): Kernel {
  return {
    takesNulls: true,
    isVolatile: true,
    create() {
      const sequences = new Map<string, Sequence>();
      let last: { use: string; sequence: Sequence } | undefined;
      return (use: string, seed: bigint | null, length: number | null) => {
        if (last?.use !== use) {
          last = { use, sequence: sequences.get(use) ?? new Sequence(seed ?? 0n) };
          sequences.delete(use);
          sequences.set(use, last.sequence);
          if (sequences.size > MOST_SEQUENCES) sequences.delete(sequences.keys().next().value as string);
        }
        return next(last.sequence, length ?? 0);
      };
    },
  };
}

export const RANDOM_KERNELS: Kernels = {
  seeded_rand: seeded((sequence) => sequence.double()),
  seeded_randn: seeded((sequence) => sequence.gaussian()),
  seeded_randstr: seeded((sequence, length) => sequence.text(length)),
};
