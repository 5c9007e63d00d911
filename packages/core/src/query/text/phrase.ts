import type { Positions } from '../../indices/inverted/postings/postings.js';
import type { Cursor } from './cursor.js';

/** Tests the document that the cursors of a phrase's words are all at. Each word may be up to `slop` further than is due. */
export class Phrase {
  readonly #cursors: readonly Cursor[];
  readonly #positions: readonly Positions[];
  /** Of the words in the query. */
  readonly #places: readonly number[];
  readonly #slop: number;
  readonly #isGreedy: boolean;
  readonly #next: Uint32Array;

  /** In an index Lance tests greedily, which misses some loose phrases of three words or more. So does Pennon, to agree. */
  constructor(cursors: readonly Cursor[], places: readonly number[], slop: number, isIndexed: boolean) {
    this.#cursors = cursors;
    this.#positions = cursors.map(({ positions }) => positions as Positions);
    this.#places = places;
    this.#slop = slop;
    this.#isGreedy = isIndexed || slop === 0;
    this.#next = new Uint32Array(cursors.length);
  }

  /** About how many positions a test goes through. */
  get cost(): number {
    return this.#cursors.reduce((sum, { postings, at }) => sum + postings.frequencies[at], 0);
  }

  isThere(): boolean {
    return this.#isGreedy ? this.#isFoundGreedily() : this.#isReached();
  }

  /** Where two neighbours do not fit, every word moves on past what the pairs up to them rule out. */
  #isFoundGreedily(): boolean {
    const cursors = this.#cursors;
    const next = this.#next;
    for (let word = 0; word < cursors.length; word++) next[word] = this.#positions[word].starts[cursors[word].at];
    for (;;) {
      let least = Number.NEGATIVE_INFINITY;
      let word = 1;
      for (; word < cursors.length; word++) {
        const before = this.#startOf(word - 1);
        const here = this.#startOf(word);
        const fits = before <= here && here <= before + this.#slop;
        if (!fits || this.#slop > 0)
          least = Math.max(least, before > here ? before : Math.max(before + 1, here - this.#slop));
        if (!fits) break;
      }
      if (word === cursors.length) return true;
      for (word = 0; word < cursors.length; word++) {
        const end = this.#positions[word].starts[cursors[word].at + 1];
        while (this.#startOf(word) < least) if (++next[word] === end) return false;
      }
    }
  }

  /** Where the phrase would start, by the word's next position. */
  #startOf(word: number): number {
    return this.#positions[word].values[this.#next[word]] - this.#places[word];
  }

  /** Keeps, word by word, all the positions that the phrase can get to. */
  #isReached(): boolean {
    let reached: ArrayLike<number> = this.#positionsOf(0);
    for (let word = 1; word < this.#cursors.length && reached.length > 0; word++) {
      const further: number[] = [];
      let before = 0;
      for (const position of this.#positionsOf(word)) {
        const latest = position - (this.#places[word] - this.#places[word - 1]);
        while (before < reached.length && reached[before] < latest - this.#slop) before++;
        if (before < reached.length && reached[before] <= latest) further.push(position);
      }
      reached = further;
    }
    return reached.length > 0;
  }

  #positionsOf(word: number): Uint32Array {
    const [{ starts, values }, { at }] = [this.#positions[word], this.#cursors[word]];
    return values.subarray(starts[at], starts[at + 1]);
  }
}
