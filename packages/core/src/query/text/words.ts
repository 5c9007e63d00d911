import { invalidInput } from '../../errors.js';
import type { Steps } from '../../exec/steps.js';
import type { Dictionary } from '../../indices/inverted/dictionary/dictionary.js';
import { type FuzzyWord, tokensNear } from '../../indices/inverted/dictionary/fuzzy.js';
import { type Key, keyOf } from '../../indices/inverted/dictionary/layout.js';
import type { Token } from '../../indices/inverted/words/tokenizer.js';
import type { Leaf } from './clauses.js';

/** Comparing a word with a token takes the product of their lengths. */
const LONGEST_FUZZY_WORD = 1024;

interface Word extends FuzzyWord {
  readonly position: number;
  /** What the dictionaries so far have near it. */
  readonly near: Set<Key>;
}

/** The words of a leaf, and the tokens that they stand for. */
export class LeafWords {
  readonly leaf: Leaf;
  readonly words: readonly Word[];
  #chosen: Key[][] | undefined;

  constructor(leaf: Leaf, tokens: readonly Token[]) {
    this.leaf = leaf;
    const { fuzziness, prefixLength } = leaf;
    if (fuzziness !== 0 && tokens.some(({ text }) => text.length > LONGEST_FUZZY_WORD))
      throw invalidInput(`A fuzzy word can have at most ${LONGEST_FUZZY_WORD} characters`);
    this.words = tokens.map(({ text, position }) => {
      const edits = fuzziness === 'auto' ? usualEditsOf([...text].length) : fuzziness;
      return { key: keyOf(text), position, edits, prefixLength, near: new Set() };
    });
  }

  /** Gives every token of the dictionary that may be among those of `chosen` in the end. */
  *lookIn(dictionary: Dictionary): Steps<Key[]> {
    if (this.leaf.fuzziness === 0) return this.words.map(({ key }) => key);
    const { maxExpansions } = this.leaf;
    const found: Key[] = [];
    for (const word of this.words) {
      for (const key of yield* tokensNear(dictionary, word, maxExpansions - found.length)) {
        word.near.add(key);
        found.push(key);
      }
      yield;
    }
    return found;
  }

  /**
   * For each word, once every dictionary has been looked in. As in Lance, fuzzy words take the first tokens in the order
   * of their bytes, while expansions are left.
   */
  chosen(): Key[][] {
    let left = this.leaf.maxExpansions;
    this.#chosen ??= this.words.map(({ key, near }) => {
      if (this.leaf.fuzziness === 0) return [key];
      const keys = [...near].sort().slice(0, left);
      left -= keys.length;
      return keys;
    });
    return this.#chosen;
  }
}

function usualEditsOf(characters: number): number {
  return characters < 3 ? 0 : characters < 6 ? 1 : 2;
}
