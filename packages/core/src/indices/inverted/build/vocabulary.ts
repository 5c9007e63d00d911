import { type TextBytes, textBytesOf } from '../../../platform/bytes.js';
import { type Key, keyOf } from '../dictionary/layout.js';
import { type Analyser, type Analysis, analyserOf } from '../words/analyser.js';

/** A slot has a word's hash, where it was first met, its length plus 1 (0 if the slot is free), and its token. */
const SLOT = 4;
export const STOP_WORD = -1;

/** Numbers the tokens of one text. A word is analysed, and becomes a string, only the first time that it is met. */
export class Vocabulary {
  /** In the order of their numbers. */
  readonly numbers: Map<Key, number> = new Map();
  words = 0;
  readonly #text: TextBytes;
  readonly #analyse: Analyser;
  /** So that no one can prepare words that all want one slot. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  #slots = new Int32Array(SLOT * 1024);

  constructor(text: Uint8Array, analysis: Analysis) {
    this.#text = textBytesOf(text);
    this.#analyse = analyserOf(analysis);
  }

  numberOf(start: number, end: number): number {
    const text = this.#text;
    const slots = this.#slots;
    let hash = this.#seed;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ text[at], 0x01000193);
    hash ^= hash >>> 15;
    const mask = slots.length - 1;
    for (let slot = (hash << 2) & mask; ; slot = (slot + SLOT) & mask) {
      if (slots[slot + 2] === 0) return this.#add(slot, hash, start, end);
      if (slots[slot] !== hash || slots[slot + 2] !== end - start + 1) continue;
      let at = start;
      for (let known = slots[slot + 1]; at < end && text[at] === text[known]; known++) at++;
      if (at === end) return slots[slot + 3];
    }
  }

  #add(slot: number, hash: number, start: number, end: number): number {
    const token = this.#analyse(this.#text.toString('utf8', start, end));
    let number = STOP_WORD;
    if (token !== undefined) {
      const key = keyOf(token);
      number = this.numbers.get(key) ?? this.numbers.size;
      this.numbers.set(key, number);
    }
    const slots = this.#slots;
    slots[slot] = hash;
    slots[slot + 1] = start;
    slots[slot + 2] = end - start + 1;
    slots[slot + 3] = number;
    if (++this.words * 2 * SLOT > slots.length) this.#grow();
    return number;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] === 0) continue;
      let to = (old[from] << 2) & mask;
      while (slots[to + 2] !== 0) to = (to + SLOT) & mask;
      for (let at = 0; at < SLOT; at++) slots[to + at] = old[from + at];
    }
    this.#slots = slots;
  }
}
