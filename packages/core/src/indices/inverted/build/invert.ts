import { release } from '../../../arrow/release.js';
import type { Steps } from '../../../exec/steps.js';
import { sortKeys, writeDictionary } from '../dictionary/write.js';
import type { Analysis } from '../words/analyser.js';
import { type Splitter, splitterOf } from '../words/splitter.js';
import { STOP_WORD, Vocabulary } from './vocabulary.js';

/** The texts of some rows, one after another. */
export interface Texts {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly ends: Int32Array<ArrayBuffer>;
  /** The low and then the high half of each row's id. */
  readonly ids: Uint32Array<ArrayBuffer>;
}

export interface Inversion {
  readonly texts: Texts;
  readonly analysis: Analysis;
  readonly withPosition: boolean;
}

/** A partition in memory. Its documents are the texts that have a token. */
export interface Inverted {
  readonly ids: Uint32Array<ArrayBuffer>;
  readonly lengths: Uint32Array<ArrayBuffer>;
  readonly totalTokens: number;
  readonly dictionary: Uint8Array<ArrayBuffer>;
  /** Of all the tokens in the dictionary. */
  readonly tokenBytes: number;
  /** Where the postings of each token start, and where the last end. Likewise for the positions. */
  readonly starts: Uint32Array<ArrayBuffer>;
  readonly positionStarts: Uint32Array<ArrayBuffer>;
  readonly documents: Uint32Array<ArrayBuffer>;
  readonly frequencies: Uint32Array<ArrayBuffer>;
  readonly positions: Uint32Array<ArrayBuffer> | undefined;
}

const TOKENS_IN_STEP = 2 ** 15;
const NEW_WORDS_IN_STEP = 512;

/** Lists every token in the order of the text, and then deals them out by a counting sort. It uses up the texts. */
export function* invert(inversion: Inversion): Steps<Inverted> {
  const stream = new TokenStream(inversion);
  while (stream.readMore()) yield;
  release(inversion.texts.bytes);
  const { numbers } = stream.vocabulary;
  const keys = yield* sortKeys([...numbers.keys()]);
  const dealer = new Dealer(stream, keys.length);
  let tokenBytes = 0;
  for (let id = 0; id < keys.length; id++) {
    dealer.place(numbers.get(keys[id]) as number, id);
    tokenBytes += keys[id].length;
    if (id % TOKENS_IN_STEP === TOKENS_IN_STEP - 1) yield;
  }
  const { starts, positionStarts } = dealer;
  const [documents, frequencies] = [new Uint32Array(starts[keys.length]), new Uint32Array(starts[keys.length])];
  const positions = inversion.withPosition ? new Uint32Array(stream.length) : undefined;
  while (dealer.dealMore(documents, frequencies, positions)) yield;
  release(stream.tokens, stream.positions ?? stream.tokens);
  return {
    ids: stream.ids.slice(0, 2 * stream.documents),
    lengths: stream.lengths.slice(0, stream.documents),
    totalTokens: stream.length,
    dictionary: yield* writeDictionary(keys),
    ...{ tokenBytes, starts, positionStarts, documents, frequencies, positions },
  };
}

/** What is counted for each token: the last document that had it plus 1, how many have it, and how often it occurs. */
const COUNTERS = 3;

class TokenStream {
  readonly vocabulary: Vocabulary;
  readonly ids: Uint32Array<ArrayBuffer>;
  readonly lengths: Uint32Array<ArrayBuffer>;
  documents = 0;
  length = 0;
  tokens: Uint32Array;
  positions: Uint32Array | undefined;
  counters: Uint32Array = new Uint32Array(1024 * COUNTERS);
  readonly #texts: Texts;
  readonly #words: Splitter;
  #row = 0;

  constructor({ texts, analysis, withPosition }: Inversion) {
    this.vocabulary = new Vocabulary(texts.bytes, analysis);
    this.ids = new Uint32Array(texts.ids.length);
    this.lengths = new Uint32Array(texts.ends.length);
    this.tokens = new Uint32Array(16 + (texts.bytes.length >>> 3));
    this.positions = withPosition ? new Uint32Array(this.tokens.length) : undefined;
    this.#texts = texts;
    this.#words = splitterOf(texts.bytes, analysis.settings);
    this.#words.open(0, texts.ends[0] ?? 0);
  }

  /** Whether there is more. */
  readMore(): boolean {
    const words = this.#words;
    const { vocabulary } = this;
    const mostWords = vocabulary.words + NEW_WORDS_IN_STEP;
    for (let left = TOKENS_IN_STEP; this.#row < this.lengths.length; left--) {
      if (left === 0 || vocabulary.words === mostWords) return true;
      if (words.next()) this.#add(vocabulary.numberOf(words.start, words.end));
      else this.#nextRow();
    }
    return false;
  }

  #add(token: number): void {
    if (token === STOP_WORD) return;
    if (this.length === this.tokens.length) {
      this.tokens = doubled(this.tokens);
      this.positions &&= doubled(this.positions);
    }
    if (this.positions !== undefined) this.positions[this.length] = this.#words.position;
    this.tokens[this.length++] = token;
    this.lengths[this.documents]++;
    const at = COUNTERS * token;
    if (at === this.counters.length) this.counters = doubled(this.counters);
    const { counters } = this;
    if (counters[at] !== this.documents + 1) counters[at + 1]++;
    counters[at] = this.documents + 1;
    counters[at + 2]++;
  }

  #nextRow(): void {
    const { ends, ids } = this.#texts;
    const row = this.#row++;
    if (this.lengths[this.documents] > 0) {
      this.ids[2 * this.documents] = ids[2 * row];
      this.ids[2 * this.documents++ + 1] = ids[2 * row + 1];
    }
    if (row + 1 < ends.length) this.#words.open(ends[row], ends[row + 1]);
  }
}

/** It takes over the stream's counters, for the last document of each token, its last posting and its next position. */
class Dealer {
  readonly starts: Uint32Array<ArrayBuffer>;
  readonly positionStarts: Uint32Array<ArrayBuffer>;
  readonly #stream: TokenStream;
  #next = 0;
  #document = -1;
  #documentEnd = 0;

  constructor(stream: TokenStream, tokens: number) {
    this.starts = new Uint32Array(tokens + 1);
    this.positionStarts = new Uint32Array(tokens + 1);
    this.#stream = stream;
  }

  /** Called in the order of the ids. */
  place(token: number, id: number): void {
    const { counters } = this.#stream;
    const at = COUNTERS * token;
    this.starts[id + 1] = this.starts[id] + counters[at + 1];
    this.positionStarts[id + 1] = this.positionStarts[id] + counters[at + 2];
    counters[at] = 0;
    counters[at + 1] = this.starts[id];
    counters[at + 2] = this.positionStarts[id];
  }

  dealMore(documents: Uint32Array, frequencies: Uint32Array, positions: Uint32Array | undefined): boolean {
    const { tokens, counters, lengths, length, positions: inOrder } = this.#stream;
    const end = Math.min(length, this.#next + TOKENS_IN_STEP);
    for (let next = this.#next; next < end; next++) {
      if (next === this.#documentEnd) this.#documentEnd += lengths[++this.#document];
      const at = COUNTERS * tokens[next];
      if (counters[at] !== this.#document + 1) documents[counters[at + 1]++] = this.#document;
      counters[at] = this.#document + 1;
      frequencies[counters[at + 1] - 1]++;
      if (positions !== undefined && inOrder !== undefined) positions[counters[at + 2]++] = inOrder[next];
    }
    this.#next = end;
    return end < length;
  }
}

function doubled(values: Uint32Array): Uint32Array {
  const larger = new Uint32Array(2 * values.length);
  larger.set(values);
  release(values);
  return larger;
}
