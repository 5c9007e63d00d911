import { foldToAscii, lowerCase } from './normalise.js';
import type { TokenizerSettings } from './options.js';
import { type StemmerCode, stemmerOf } from './stemmer.js';

/** All that it takes to tokenize, in a form that can be sent to a worker. */
export interface Analysis {
  readonly settings: TokenizerSettings;
  readonly stemmer: StemmerCode | undefined;
  readonly stopWords: readonly string[];
}

/** Gives a word's token, or `undefined` for a stop word. */
export type Analyser = (word: string) => string | undefined;

export function analyserOf({ settings, stemmer, stopWords }: Analysis): Analyser {
  const stem = stemmer && stemmerOf(stemmer);
  const dropped = new Set(stopWords);
  return (word) => {
    let token = settings.lowerCase ? lowerCase(word) : word;
    if (stem !== undefined) token = stem(token);
    if (dropped.has(token)) return undefined;
    return settings.asciiFolding ? foldToAscii(token) : token;
  };
}
