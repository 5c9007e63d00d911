import type { Steps } from '../../exec/steps.js';
import { POSTINGS_IN_STEP } from '../../indices/inverted/postings/postings.js';
import type { Cursor, Sink } from './cursor.js';
import type { Phrase } from './phrase.js';

/** The words of a leaf in one part. */
export interface Sought {
  /** For each word that a document must have, the tokens that stand for it. Words of which any will do count as one. */
  readonly words: readonly (readonly Cursor[])[];
  readonly phrase: Phrase | undefined;
}

/** Scores only some documents, which are `keys` less `base`. */
export function* scoreAmong(sought: Sought, keys: Float64Array, base: number, sink: Sink): Steps<void> {
  for (let at = 0; at < keys.length; at = scoreSome(sought, keys, at, base, sink)) if (at > 0) yield;
}

function scoreSome({ words, phrase }: Sought, keys: Float64Array, start: number, base: number, sink: Sink): number {
  let at = start;
  for (let work = 0; at < keys.length && work < POSTINGS_IN_STEP; at++) {
    const document = (keys[at] - base) | 0;
    let score = 0;
    let isFound = true;
    for (let word = 0; word < words.length && isFound; word++) {
      isFound = false;
      work += words[word].length;
      for (const cursor of words[word]) {
        if (cursor.seek(document) !== document) continue;
        score += cursor.score;
        isFound = true;
      }
    }
    if (isFound && phrase !== undefined) work += phrase.cost;
    if (isFound && phrase?.isThere() !== false) sink.add(document, score);
  }
  return at;
}
