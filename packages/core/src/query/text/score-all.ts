import type { Steps } from '../../exec/steps.js';
import { POSTINGS_IN_STEP, type Postings } from '../../indices/inverted/postings/postings.js';
import { type Cursor, END, type Sink } from './cursor.js';
import type { Phrase } from './phrase.js';

/** The tokens that one word of a query stands for: one, unless it is fuzzy. */
type Alternatives = readonly Cursor[];

/** Scores the documents that have a token of every word, and the phrase if there is one. */
export function* scoreAll(words: readonly Alternatives[], phrase: Phrase | undefined, sink: Sink): Steps<void> {
  const sizeOf = (word: Alternatives): number => word.reduce((sum, { postings }) => sum + postings.documents.length, 0);
  const conjunction = new Conjunction(
    words.toSorted((a, b) => sizeOf(a) - sizeOf(b)),
    phrase,
    sink,
  );
  while (conjunction.goOn()) yield;
}

/** The rarest word leads, and each of the others may send it further. */
class Conjunction {
  readonly #words: readonly Alternatives[];
  readonly #cursors: readonly Cursor[];
  readonly #phrase: Phrase | undefined;
  readonly #sink: Sink;
  /** The most that all tokens but the first can add. */
  readonly #othersBound: number;
  #target = 0;
  #work = 0;

  constructor(words: readonly Alternatives[], phrase: Phrase | undefined, sink: Sink) {
    this.#words = words;
    this.#cursors = words.flat();
    this.#phrase = phrase;
    this.#sink = sink;
    // A query may repeat a word thousands of times.
    const bounds = new Map<Postings, number>();
    this.#othersBound = this.#cursors.slice(1).reduce((sum, cursor) => {
      const bound = bounds.get(cursor.postings) ?? cursor.boundBefore(END);
      bounds.set(cursor.postings, bound);
      return sum + bound;
    }, 0);
  }

  /** Whether there is more to do. */
  goOn(): boolean {
    const words = this.#words;
    const [lead] = words[0];
    for (this.#work = 0; this.#work < POSTINGS_IN_STEP; this.#work += this.#cursors.length) {
      const document = seek(words[0], this.#target);
      if (document === END) return false;
      if (words[0].length === 1 && lead.stretchBound + this.#othersBound <= this.#sink.floor) {
        this.#target = lead.postings.documents[lead.stretchEnd - 1] + 1;
        continue;
      }
      let found = document;
      for (let at = 1; at < words.length && found === document; at++) found = seek(words[at], document);
      if (found === document) this.#offer(document);
      this.#target = Math.max(found, document + 1);
    }
    return true;
  }

  #offer(document: number): void {
    let score = 0;
    for (const cursor of this.#cursors) if (cursor.document === document) score += cursor.score;
    if (score <= this.#sink.floor) return;
    if (this.#phrase !== undefined) this.#work += this.#phrase.cost;
    if (this.#phrase?.isThere() !== false) this.#sink.add(document, score);
  }
}

function seek(word: Alternatives, target: number): number {
  let first = END;
  for (let at = 0; at < word.length; at++) first = Math.min(first, word[at].seek(target));
  return first;
}
