import { getBit } from '../../arrow/bitmap.js';
import type { Task } from '../../exec/executor.js';
import { viewOf } from '../../file/bytes.js';
import { encodeText, textBytesOf } from '../../platform/bytes.js';
import { foldEachToAscii, lowerCase } from '../inverted/words/normalise.js';
import { containerBytesFor, MOST_LISTED } from '../sets/containers.js';
import { type Entries, HEADER_BYTES, writeHeader } from './entries.js';
import { BASE, DIGITS, FOLDED_DIGITS, NULL_TOKEN, TOKEN_COUNT } from './trigrams.js';

export interface Texts {
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
  readonly validity: Uint8Array | undefined;
  readonly ids: Uint32Array;
}

const STEP_BYTES = 1 << 17;

/** For each run of rows whose ids belong to one container, and each token in them, that container. */
export const trigramTask: Task<Texts, Entries> = {
  name: 'trigrams',
  async run(texts, yielder) {
    const { offsets, ids } = texts;
    const rows = offsets.length - 1;
    const postings = new Postings(texts);
    for (let start = 0, row = 0, stepAt = STEP_BYTES; row < rows; ) {
      postings.add(row++);
      if (row === rows || ids[2 * row + 1] !== ids[2 * start + 1] || ids[2 * row] >>> 16 !== ids[2 * start] >>> 16) {
        postings.flush(start, row);
        start = row;
      }
      if (offsets[row] + 8 * row < stepAt) continue;
      stepAt = offsets[row] + 8 * row + STEP_BYTES;
      await yielder.step();
    }
    return postings.entries();
  },
  buffersOf: ({ offsets, bytes }) => [offsets.buffer as ArrayBuffer, bytes.buffer as ArrayBuffer],
};

/** A counting sort of rows by token. Tokens go by their numbers in the order of appearance, which keeps the tables small. */
class Postings {
  readonly #texts: Texts;
  /** For each token, its number and 1. */
  readonly #numbers = new Uint32Array(TOKEN_COUNT);
  #tokens: number[] = [];
  #counts = new Uint32Array(1024);
  #lastRows = new Int32Array(1024);
  /** The numbers of each row's distinct tokens, and where each row ends among them. */
  #stream: Uint32Array;
  #length = 0;
  readonly #ends: Uint32Array;
  readonly #offsets: number[] = [0];
  #output = new Uint8Array(0);

  constructor(texts: Texts) {
    this.#texts = texts;
    this.#stream = new Uint32Array(texts.bytes.length + 1);
    this.#ends = new Uint32Array(texts.offsets.length);
  }

  add(row: number): void {
    const { offsets, bytes, validity } = this.#texts;
    const [start, end] = [offsets[row], offsets[row + 1]];
    if (validity !== undefined && !getBit(validity, row)) {
      this.#reserve(1);
      this.#note(NULL_TOKEN, row);
    } else if (isAscii(bytes, start, end)) this.#addTokens(bytes, start, end, DIGITS, row);
    else {
      const folded = encodeText(foldEachToAscii(lowerCase(textBytesOf(bytes).toString('utf8', start, end))));
      this.#addTokens(folded, 0, folded.length, FOLDED_DIGITS, row);
    }
    this.#ends[row] = this.#length;
  }

  /** Of the rows that were added since the last time. */
  flush(start: number, end: number): void {
    const { ids } = this.#texts;
    const [tokens, counts, stream, offsets] = [this.#tokens, this.#counts, this.#stream, this.#offsets];
    const first = offsets.length - 1;
    for (let at = 0; at < tokens.length; at++)
      offsets.push(offsets[first + at] + HEADER_BYTES + containerBytesFor(counts[at]));
    const size = offsets[offsets.length - 1];
    if (size > this.#output.length)
      this.#output = copyInto(new Uint8Array(first === 0 ? size : 2 * size), this.#output);
    const [view, words] = [viewOf(this.#output), new Uint16Array(this.#output.buffer)];
    // Where a list's next value goes, in words. For a bitmap it is the complement of where that starts.
    const places = this.#lastRows;
    for (let at = 0; at < tokens.length; at++) {
      writeHeader(view, offsets[first + at], tokens[at], ids[2 * start + 1], ids[2 * start] >>> 16, counts[at]);
      const place = (offsets[first + at] + HEADER_BYTES) / 2;
      places[at] = counts[at] > MOST_LISTED ? ~place : place;
      this.#numbers[tokens[at]] = 0;
    }
    for (let row = start, at = 0; row < end; row++) {
      const low = ids[2 * row] & 0xffff;
      for (const stop = this.#ends[row]; at < stop; at++) {
        const place = places[stream[at]];
        if (place < 0) words[~place + (low >>> 4)] |= 1 << (low & 15);
        else words[places[stream[at]]++] = low;
      }
    }
    [this.#tokens, this.#length] = [[], 0];
  }

  entries(): Entries {
    const offsets = Int32Array.from(this.#offsets);
    return { offsets, bytes: this.#output.subarray(0, offsets[offsets.length - 1]) };
  }

  #addTokens(bytes: Uint8Array, start: number, end: number, digits: Int16Array, row: number): void {
    this.#reserve(Math.min(end - start, TOKEN_COUNT));
    for (let at = start, first = -1, second = -1; at < end; at++) {
      const third = digits[bytes[at]];
      if ((first | second | third) >= 0) this.#note((first * BASE + second) * BASE + third, row);
      first = second;
      second = third;
    }
  }

  #note(token: number, row: number): void {
    const number = (this.#numbers[token] || this.#enter(token)) - 1;
    if (this.#lastRows[number] === row) return;
    this.#lastRows[number] = row;
    this.#counts[number]++;
    this.#stream[this.#length++] = number;
  }

  #enter(token: number): number {
    const number = this.#tokens.push(token) - 1;
    if (number === this.#counts.length) {
      this.#counts = copyInto(new Uint32Array(2 * number), this.#counts);
      this.#lastRows = copyInto(new Int32Array(2 * number), this.#lastRows);
    }
    this.#counts[number] = 0;
    this.#lastRows[number] = -1;
    this.#numbers[token] = number + 1;
    return number + 1;
  }

  #reserve(count: number): void {
    if (this.#length + count > this.#stream.length)
      this.#stream = copyInto(new Uint32Array(2 * (this.#length + count)), this.#stream);
  }
}

function copyInto<T extends Uint8Array | Uint32Array | Int32Array>(larger: T, values: ArrayLike<number>): T {
  larger.set(values);
  return larger;
}

function isAscii(bytes: Uint8Array, start: number, end: number): boolean {
  let all = 0;
  for (let at = start; at < end; at++) all |= bytes[at];
  return all < 0x80;
}
