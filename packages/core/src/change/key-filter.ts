import { getBit } from '../arrow/bitmap.js';
import { hashesOf, type Keys, newSeed } from './merge-keys.js';

export interface PlainKeyFilter {
  /** A power of two of them. */
  readonly bits: Uint8Array;
  readonly seed: number;
}

/** A bit for the hash of each key that it was given. Of other keys it lets only a few pass, and it passes no null. */
export class KeyFilter implements PlainKeyFilter {
  readonly bits: Uint8Array;
  readonly seed: number;

  constructor({ bits, seed }: PlainKeyFilter) {
    this.bits = bits;
    this.seed = seed;
  }

  static within(mostBytes: number): KeyFilter {
    return new KeyFilter({ bits: new Uint8Array(2 ** Math.floor(Math.log2(Math.max(1, mostBytes)))), seed: newSeed() });
  }

  add(keys: Keys): void {
    const [hashes, { bits }] = [hashesOf(keys, this.seed), this];
    for (let row = 0; row < keys.length; row++) bits[(hashes[row] >>> 3) & (bits.length - 1)] |= 1 << (hashes[row] & 7);
  }

  passing(keys: Keys): Uint32Array {
    const [hashes, { bits }, { length, validity }] = [hashesOf(keys, this.seed), this, keys];
    const mask = bits.length - 1;
    let count = 0;
    // The rows take the place of the hashes that have been looked at.
    for (let row = 0; row < length; row++) {
      const hash = hashes[row];
      if ((bits[(hash >>> 3) & mask] >> (hash & 7)) & 1 && (!validity || getBit(validity, row))) hashes[count++] = row;
    }
    return new Uint32Array(hashes.subarray(0, count));
  }
}
