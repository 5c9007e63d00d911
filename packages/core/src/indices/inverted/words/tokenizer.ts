import { onFirstUse } from '../../../exec/on-first-use.js';
import type { Steps } from '../../../exec/steps.js';
import { encodeText } from '../../../platform/bytes.js';
import { type Analyser, type Analysis, analyserOf } from './analyser.js';
import { type TokenizerSettings, tokenizerSettingsOf } from './options.js';
import { splitterOf } from './splitter.js';
import type { StemmerCode } from './stemmer.js';

export interface Token {
  readonly text: string;
  /** Counted in words from 0, with those that were dropped. */
  readonly position: number;
}

/** What Lance does where no index says otherwise. */
export const SPLIT_ONLY: TokenizerSettings = tokenizerSettingsOf({
  maxTokenLength: null,
  lowerCase: false,
  stem: false,
  removeStopWords: false,
  asciiFolding: false,
});

const TOKENS_IN_STEP = 1024;

const loadStemmers = onFirstUse(async () => {
  const { compileStemmers, STEMMER_NUMBERS } = await import('../../../wasm/stemmers-module.js');
  const module = await compileStemmers();
  return new Map(Object.entries(STEMMER_NUMBERS).map(([name, language]) => [name, { module, language }]));
});
const tokenizers = new WeakMap<TokenizerSettings, Promise<Tokenizer>>();

/** For queries and other short texts. Columns go through `invert`. */
export class Tokenizer {
  readonly analysis: Analysis;
  #analyse: Analyser | undefined;

  private constructor(analysis: Analysis) {
    this.analysis = analysis;
  }

  static of(settings: TokenizerSettings): Promise<Tokenizer> {
    let loading = tokenizers.get(settings);
    if (loading === undefined) {
      loading = Promise.all([stemmerFor(settings), stopWordsFor(settings)]).then(
        ([stemmer, stopWords]) => new Tokenizer({ settings, stemmer, stopWords }),
      );
      tokenizers.set(settings, loading);
    }
    return loading;
  }

  *tokenize(text: string): Steps<Token[]> {
    this.#analyse ??= analyserOf(this.analysis);
    const bytes = encodeText(text);
    const words = splitterOf(bytes, this.analysis.settings);
    const tokens: Token[] = [];
    words.open(0, bytes.length);
    for (let count = 1; words.next(); count++) {
      const token = this.#analyse(bytes.toString('utf8', words.start, words.end));
      if (token !== undefined) tokens.push({ text: token, position: words.position });
      if (count % TOKENS_IN_STEP === 0) yield;
    }
    return tokens;
  }
}

async function stemmerFor({ stem, language }: TokenizerSettings): Promise<StemmerCode | undefined> {
  return stem ? (await loadStemmers()).get(language) : undefined;
}

async function stopWordsFor(settings: TokenizerSettings): Promise<readonly string[]> {
  if (!settings.removeStopWords) return [];
  return settings.customStopWords ?? (await import('./stop-words.js')).STOP_WORDS[settings.language].split(/\s+/);
}
