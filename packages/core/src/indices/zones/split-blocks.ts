// Parquet's split-block Bloom filter. A value's hash picks one block of eight words, and one bit in each of those.

const SALTS = Int32Array.of(
  0x47b6137b,
  0x44974d91,
  0x8824ad5b,
  0xa2b7289d,
  0x705495c7,
  0x2df1424b,
  0x9efc4947,
  0x5c6bfb31,
);
export const BLOCK_BYTES = 32;
const MOST_BYTES = 1 << 27;

/** The two halves of a value's XXH64, the lower first. They hold until the next call. */
export type Hasher = (bytes: Uint8Array) => Uint32Array;

let loaded: Promise<Hasher> | undefined;

export function loadHasher(): Promise<Hasher> {
  loaded ??= import('xxhash-wasm').then(async ({ default: start }) => {
    const [{ h64Raw }, hash] = [await start(), new BigUint64Array(1)];
    const halves = new Uint32Array(hash.buffer);
    return (bytes) => {
      hash[0] = h64Raw(bytes);
      return halves;
    };
  });
  return loaded;
}

/** The product is exact, since a filter has at most 2^22 blocks and Lance makes their number a power of two. */
function blockOf(words: Int32Array, high: number): number {
  return 8 * Math.floor((high / 2 ** 32) * (words.length / 8));
}

export function insert(words: Int32Array, low: number, high: number): void {
  const first = blockOf(words, high);
  for (let at = 0; at < 8; at++) words[first + at] |= 1 << (Math.imul(low, SALTS[at]) >>> 27);
}

export function mayHold(words: Int32Array, low: number, high: number): boolean {
  const first = blockOf(words, high);
  for (let at = 0; at < 8; at++)
    if ((words[first + at] & (1 << (Math.imul(low, SALTS[at]) >>> 27))) === 0) return false;
  return true;
}

/** The least power of two at which a filter of `items` values is wrong no more often than `probability`. */
export function filterBytesFor(items: number, probability: number): number {
  let bytes = BLOCK_BYTES;
  while (bytes < MOST_BYTES && falsePositiveRate((items * BLOCK_BYTES) / bytes) > probability) bytes *= 2;
  return bytes;
}

/** The number of values in a block follows Poisson's distribution around `load`. */
function falsePositiveRate(load: number): number {
  if (load > 512) return 1;
  let rate = 0;
  for (let count = 1, chance = Math.exp(-load); count < 750; count++) {
    chance *= load / count;
    rate += chance * (1 - (31 / 32) ** count) ** 8;
  }
  return rate;
}
