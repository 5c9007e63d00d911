// Ranks what could be the next round's symbols. Each page trains anew, so this makes no string or object for a candidate
// that is not asked for.
import { ESCAPE, MAX_SYMBOL_BYTES } from './fsst-table.js';
import type { ByteStrings } from './fsst-windows.js';

/** An escape takes two bytes and the decoder's slow path, so a lone byte is worth more than its length. */
const SINGLE_BYTE_WEIGHT = 8;
/** A token is a byte's value, or this plus a symbol's code. */
const FIRST_SYMBOL_TOKEN = 256;
const TOKEN_BITS = 9;
const TOKENS = 1 << TOKEN_BITS;
/** A sample has fewer than 2^15 bytes. Each makes at most two pairs, and a candidate occurs at least twice. */
const MOST_PAIRS = 1 << 16;
const MOST_CANDIDATES = 1 << 15;

/** One for the thread, since clearing it costs less than making it. A ranking lasts until the next begins. */
export class Candidates {
  readonly #singles = new Uint32Array(TOKENS);
  /** By the first token, shifted, and the second. */
  readonly #pairs = new Uint16Array(TOKENS * TOKENS);
  readonly #seenPairs = new Int32Array(MOST_PAIRS);
  /** The bytes of each token and then of each candidate, padded with zeros, and a spare place to build one in. */
  readonly #texts = new DataView(new ArrayBuffer((TOKENS + MOST_CANDIDATES + 2) * MAX_SYMBOL_BYTES));
  readonly #lengths = new Uint8Array(TOKENS + MOST_CANDIDATES);
  readonly #gains = new Float64Array(MOST_CANDIDATES);
  /** A hash table of candidates, by their places in `#texts`. */
  readonly #slots = new Uint16Array(2 * MOST_CANDIDATES);
  #count = 0;

  /** Best first: the tokens of `encoded`, and with `join` the neighbours among them that occur `minCount` times. */
  *ranked(encoded: ByteStrings, symbols: readonly string[], minCount: number, join: boolean): Generator<string> {
    this.#setTokens(symbols);
    this.#credit(this.#countTokens(encoded), minCount, join);
    // Of equal gains, the earlier candidate is to come last in the ascending order.
    const keys = this.#gains.subarray(0, this.#count);
    for (let at = 0; at < keys.length; at++) keys[at] = (keys[at] + 1) * MOST_CANDIDATES - 1 - at;
    keys.sort();
    for (let rank = keys.length - 1; rank >= 0; rank--) {
      const place = TOKENS + MOST_CANDIDATES - 1 - (keys[rank] % MOST_CANDIDATES);
      let text = '';
      for (let at = 0; at < this.#lengths[place]; at++)
        text += String.fromCharCode(this.#texts.getUint8(place * MAX_SYMBOL_BYTES + at));
      yield text;
    }
  }

  #setTokens(symbols: readonly string[]): void {
    const bytes = new Uint8Array(this.#texts.buffer).fill(0, 0, TOKENS * MAX_SYMBOL_BYTES);
    for (let byte = 0; byte < FIRST_SYMBOL_TOKEN; byte++) bytes[byte * MAX_SYMBOL_BYTES] = byte;
    this.#lengths.fill(1, 0, FIRST_SYMBOL_TOKEN);
    for (let code = 0; code < symbols.length; code++) {
      const token = FIRST_SYMBOL_TOKEN + code;
      this.#lengths[token] = symbols[code].length;
      for (let at = 0; at < symbols[code].length; at++)
        bytes[token * MAX_SYMBOL_BYTES + at] = symbols[code].charCodeAt(at);
    }
  }

  /**
   * A long symbol also counts as its first byte, so that a symbol may grow by one byte as well as by a whole neighbour.
   * Gives the number of distinct pairs.
   */
  #countTokens({ offsets, bytes }: ByteStrings): number {
    const [singles, pairs, seenPairs, texts, lengths] = [
      this.#singles.fill(0),
      this.#pairs,
      this.#seenPairs,
      this.#texts,
      this.#lengths,
    ];
    let seen = 0;
    for (let value = 1, at = 0; value < offsets.length; value++) {
      for (let previous = -1, end = offsets[value]; at < end; ) {
        const code = bytes[at++];
        const first = code === ESCAPE ? bytes[at++] : texts.getUint8((FIRST_SYMBOL_TOKEN + code) * MAX_SYMBOL_BYTES);
        const whole = code !== ESCAPE && lengths[FIRST_SYMBOL_TOKEN + code] > 1 ? FIRST_SYMBOL_TOKEN + code : first;
        for (let token = first; ; token = whole) {
          singles[token]++;
          const pair = (previous << TOKEN_BITS) | token;
          if (previous >= 0 && pairs[pair]++ === 0) seenPairs[seen++] = pair;
          if (token === whole) break;
        }
        previous = whole;
      }
    }
    return seen;
  }

  #credit(seen: number, minCount: number, join: boolean): void {
    const [singles, pairs, lengths] = [this.#singles, this.#pairs, this.#lengths];
    this.#slots.fill(0);
    this.#count = 0;
    for (let token = 0; token < TOKENS; token++)
      if (singles[token] >= (lengths[token] === 1 ? 1 : minCount)) this.#add(token, -1, singles[token]);
    for (let at = 0; at < seen; at++) {
      const pair = this.#seenPairs[at];
      const first = pair >> TOKEN_BITS;
      if (join && pairs[pair] >= minCount && lengths[first] < MAX_SYMBOL_BYTES)
        this.#add(first, pair & (TOKENS - 1), pairs[pair]);
      pairs[pair] = 0;
    }
  }

  /** Credits the text of one token, or of two. Several pairs can spell the same. */
  #add(first: number, second: number, count: number): void {
    const texts = this.#texts;
    const lengths = this.#lengths;
    const fresh = TOKENS + this.#count;
    const start = fresh * MAX_SYMBOL_BYTES;
    copyText(texts, first * MAX_SYMBOL_BYTES, start);
    if (second >= 0) copyText(texts, second * MAX_SYMBOL_BYTES, start + lengths[first]);
    const length = Math.min(MAX_SYMBOL_BYTES, lengths[first] + (second >= 0 ? lengths[second] : 0));
    const low = texts.getInt32(start, true);
    const high = texts.getInt32(start + 4, true);
    let slot = Math.imul(Math.imul(low, 0x85ebca6b) ^ high ^ length, 0x9e3779b1) >>> 16;
    let place = this.#slots[slot];
    for (; place !== 0; place = this.#slots[slot]) {
      const at = place * MAX_SYMBOL_BYTES;
      if (lengths[place] === length && texts.getInt32(at, true) === low && texts.getInt32(at + 4, true) === high) break;
      slot = (slot + 1) & 0xffff;
    }
    if (place === 0) {
      place = this.#slots[slot] = fresh;
      lengths[fresh] = length;
      this.#gains[this.#count++] = 0;
    }
    this.#gains[place - TOKENS] += count * (length === 1 ? SINGLE_BYTE_WEIGHT : length);
  }
}

function copyText(texts: DataView, from: number, to: number): void {
  texts.setInt32(to, texts.getInt32(from, true), true);
  texts.setInt32(to + 4, texts.getInt32(from + 4, true), true);
}
