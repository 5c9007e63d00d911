// Each loop serves one kind of typed array, so that it stays monomorphic, and writes every row before deciding
// whether to keep it, so that it has no branch to mispredict. All return how many rows they put in `out`.

const TOP_BIT = 1 << 31;

/** Keeps the rows that are inside a range, or with `flip` 1 those outside it. Its bounds are as in `selectInt64`. */
export function selectInt32(
  values: Int32Array,
  low: Int32Array,
  span: Int32Array,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  // With their top bits flipped, unsigned words compare as signed ones, which the compiler keeps in registers.
  const first = low[0] ^ TOP_BIT;
  const most = span[0] ^ TOP_BIT;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[count] = row;
    count += +(((values[row] - first) | 0) <= most) ^ flip;
  }
  return count;
}

export function selectFloat32(
  values: Float32Array,
  low: number,
  high: number,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const value = values[row];
    out[count] = row;
    count += (+(value >= low) & +(value <= high)) ^ flip;
  }
  return count;
}

export function selectFloat64(
  values: Float64Array,
  low: number,
  high: number,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const value = values[row];
    out[count] = row;
    count += (+(value >= low) & +(value <= high)) ^ flip;
  }
  return count;
}

/** `low` and `span` are words too. A value is in range when `value - low`, wrapped and unsigned, is at most `span`. */
export function selectInt64(
  words: Int32Array,
  low: Int32Array,
  span: Int32Array,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const low0 = low[0] | 0;
  const low1 = low[1] | 0;
  const span0 = span[0] | 0;
  const span1 = span[1] | 0;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const word0 = words[2 * row];
    const rest0 = (word0 - low0) >>> 0;
    const rest1 = (words[2 * row + 1] - low1 - +(word0 >>> 0 < low0 >>> 0)) >>> 0;
    out[count] = row;
    count += (+(rest1 < span1 >>> 0) | (+(rest1 === span1 >>> 0) & +(rest0 <= span0 >>> 0))) ^ flip;
  }
  return count;
}

/** A range of decimals, as words and as the nearest doubles. */
interface WideRange {
  readonly low: Int32Array;
  readonly span: Int32Array;
  readonly nearLow: number;
  readonly nearHigh: number;
}

/** Nearly every decimal is below 2 ** 52, where comparing doubles is exact. */
export function selectWide(
  words: Int32Array,
  range: WideRange,
  flip: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  const { nearLow, nearHigh } = range;
  const width = range.low.length;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const at = row * width;
    const high = words[at + 1];
    const sign = high >> 31;
    let large = ((high >> 20) ^ sign) | (words[at + 2] ^ sign) | (words[at + 3] ^ sign);
    for (let w = 4; w < width; w++) large |= words[at + w] ^ sign;
    const value = high * 2 ** 32 + (words[at] >>> 0);
    out[count] = row;
    count += (large === 0 ? +(value >= nearLow) & +(value <= nearHigh) : isInside(words, at, range)) ^ flip;
  }
  return count;
}

/** The test of `selectInt64`, on any number of words. */
function isInside(words: Int32Array, at: number, { low, span }: WideRange): number {
  let borrow = 0;
  let inside = 1;
  for (let w = 0; w < low.length; w++) {
    const word = words[at + w];
    const rest = (word - low[w] - borrow) | 0;
    borrow = +(word >>> 0 < low[w] >>> 0) | (+(word === low[w]) & borrow);
    inside = +(rest >>> 0 < span[w] >>> 0) | (+(rest === span[w]) & inside);
  }
  return inside;
}

/** Bits 0, 1 and 2 of `kept` say whether to keep a row where `left` is less, equal and greater. */
export function selectInt32Pairs(
  left: Int32Array,
  right: Int32Array,
  kept: number,
  rows: Uint32Array,
  out: Uint32Array,
): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[count] = row;
    count += (kept >> (+(left[row] >= right[row]) + +(left[row] > right[row]))) & 1;
  }
  return count;
}

/** Keeps the rows whose dictionary entry has a 1 in `kept`. */
export function selectEntries(indices: Int32Array, kept: Uint8Array, rows: Uint32Array, out: Uint32Array): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[count] = row;
    count += kept[indices[row]];
  }
  return count;
}
