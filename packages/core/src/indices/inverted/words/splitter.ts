// Finds words in UTF-8, without making a string of any.
import { icuWords } from './icu.js';
import type { TokenizerSettings } from './options.js';

const [UNKNOWN, IN_WORD, BETWEEN] = [0, 1, 2];
const LETTER_OR_DIGIT = /[\p{Alphabetic}\p{N}]/u;
const SIMPLE_BYTES = classesOfBytes((character) => (character < '\x80' ? classOf(character) : UNKNOWN));
const WHITESPACE_BYTES = classesOfBytes((character) => (' \t\n\f\r'.includes(character) ? BETWEEN : IN_WORD));
/** By code point, filled in as they are met. */
let classes: Uint8Array | undefined;

function classesOfBytes(classify: (character: string) => number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => classify(String.fromCharCode(byte)));
}

function classOf(character: string): number {
  return LETTER_OR_DIGIT.test(character) ? IN_WORD : BETWEEN;
}

/** The bytes that a character takes. */
export function widthOf(firstByte: number): number {
  return firstByte < 0xc0 ? 1 : firstByte < 0xe0 ? 2 : firstByte < 0xf0 ? 3 : 4;
}

function classAt(bytes: Uint8Array, at: number): number {
  const width = widthOf(bytes[at]);
  let point = bytes[at] & (0x7f >> width);
  for (let next = 1; next < width; next++) point = (point << 6) | (bytes[at + next] & 0x3f);
  if (width === 1 || point > 0x10ffff) return BETWEEN;
  classes ??= new Uint8Array(0x110000);
  if (classes[point] === UNKNOWN) classes[point] = classOf(String.fromCodePoint(point));
  return classes[point];
}

/** Goes through the words of one text after another. Those that are too long are left out, but keep their positions. */
export abstract class Splitter {
  /** The bytes of the word that `next` found. */
  start = 0;
  end = 0;
  position = -1;
  protected textEnd = 0;
  protected readonly bytes: Uint8Array;
  readonly #tooLong: number;

  constructor(bytes: Uint8Array, { maxTokenLength }: TokenizerSettings) {
    this.bytes = bytes;
    this.#tooLong = maxTokenLength ?? bytes.length + 1;
  }

  open(start: number, end: number): void {
    this.start = start;
    this.end = start;
    this.textEnd = end;
    this.position = -1;
  }

  next(): boolean {
    while (this.find()) if (this.end - this.start < this.#tooLong) return true;
    return false;
  }

  protected abstract find(): boolean;
}

class WordSplitter extends Splitter {
  readonly #classes: Uint8Array;

  constructor(bytes: Uint8Array, settings: TokenizerSettings) {
    super(bytes, settings);
    this.#classes = settings.baseTokenizer === 'simple' ? SIMPLE_BYTES : WHITESPACE_BYTES;
  }

  protected find(): boolean {
    const start = this.#skip(this.end, BETWEEN);
    if (start >= this.textEnd) return false;
    this.start = start;
    this.end = Math.min(this.#skip(start, IN_WORD), this.textEnd);
    this.position++;
    return true;
  }

  #skip(from: number, skipped: number): number {
    const { bytes, textEnd } = this;
    const known = this.#classes;
    let at = from;
    while (at < textEnd) {
      const found = known[bytes[at]];
      if (found === skipped) at++;
      else if (found === UNKNOWN && classAt(bytes, at) === skipped) at += widthOf(bytes[at]);
      else break;
    }
    return at;
  }
}

class WholeSplitter extends Splitter {
  protected find(): boolean {
    this.end = this.textEnd;
    return ++this.position === 0;
  }
}

class NgramSplitter extends Splitter {
  readonly #settings: TokenizerSettings;
  #characters = 0;

  constructor(bytes: Uint8Array, settings: TokenizerSettings) {
    super(bytes, settings);
    this.#settings = settings;
  }

  protected find(): boolean {
    const { bytes, textEnd } = this;
    const { minNgramLength, maxNgramLength, prefixOnly } = this.#settings;
    if (this.position === -1) this.#characters = 0;
    // Lance gives every n-gram this position.
    this.position = 0;
    if (this.#characters === maxNgramLength || this.end >= textEnd) {
      if (prefixOnly || this.start >= textEnd) return false;
      this.start += widthOf(bytes[this.start]);
      this.end = this.start;
      this.#characters = 0;
    }
    do {
      if (this.end >= textEnd) return false;
      this.end = Math.min(textEnd, this.end + widthOf(bytes[this.end]));
    } while (++this.#characters < minNgramLength);
    return true;
  }
}

/** Unicode's word boundaries, with the dictionaries of the runtime's ICU for scripts that have no spaces. */
class IcuSplitter extends Splitter {
  readonly #splitsFurther: boolean;
  #words: Iterator<readonly [number, number]> | undefined;

  constructor(bytes: Uint8Array, settings: TokenizerSettings) {
    super(bytes, settings);
    this.#splitsFurther = settings.baseTokenizer === 'icu/split';
  }

  protected find(): boolean {
    if (this.position === -1) this.#words = icuWords(this.bytes, this.start, this.textEnd, this.#splitsFurther);
    const word = this.#words?.next().value;
    if (word === undefined) return false;
    [this.start, this.end] = word;
    this.position++;
    return true;
  }
}

export function splitterOf(bytes: Uint8Array, settings: TokenizerSettings): Splitter {
  if (settings.baseTokenizer.startsWith('icu')) return new IcuSplitter(bytes, settings);
  if (settings.baseTokenizer === 'raw') return new WholeSplitter(bytes, settings);
  return settings.baseTokenizer === 'ngram' ? new NgramSplitter(bytes, settings) : new WordSplitter(bytes, settings);
}
