import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';
import { ESCAPE, MAX_SYMBOL_BYTES, writeSymbol } from './fsst-table.js';
import { type ByteStrings, countAtMost, TRANSCODER_BYTES, Transcoder } from './fsst-windows.js';

const SAMPLE_BYTES = 24 * 1024;
const SAMPLE_PIECE_BYTES = 256;
/** One training round for each: how often a candidate must occur. Early rounds take chances, later ones do not. */
const MIN_COUNTS = [2, 2, 3, 3, 4, 4];
/** An escape takes two bytes and the decoder's slow path, so a lone byte is worth more than its length. */
const SINGLE_BYTE_WEIGHT = 8;
/** While training, a token is a byte's value, or this plus a symbol's code. */
const FIRST_SYMBOL_TOKEN = 256;
const TOKEN_BITS = 9;

/** Learns symbols and encodes with them. A symbol is a string with one character a byte. It borrows the workspace. */
export class FsstEncoder {
  symbols: readonly string[] = [];
  private readonly space = Workspace.open(2 * TRANSCODER_BYTES);
  private readonly matcher = this.space.allocate(this.space.kernels.fsstMatcherBytes());
  private readonly room = this.space.allocate(WINDOW_BYTES + MAX_SYMBOL_BYTES);
  private readonly symbolAddress = this.space.allocate(MAX_SYMBOL_BYTES);
  private readonly transcoder = new Transcoder(this.space);

  /** Each round encodes a sample, and keeps the symbols, and the joins of neighbouring symbols, that cover most of it. */
  train(values: ByteStrings): void {
    const sample = drawSample(values);
    let best = { symbols: this.symbols, size: Infinity };
    this.adopt([]);
    let encoded = this.encode(sample);
    for (const [round, minCount] of MIN_COUNTS.entries()) {
      this.adopt(rankCandidates(encoded, this.symbols, minCount, round < MIN_COUNTS.length - 1));
      encoded = this.encode(sample);
      if (encoded.bytes.length < best.size) best = { symbols: this.symbols, size: encoded.bytes.length };
    }
    this.adopt(best.symbols);
  }

  encode(values: ByteStrings): ByteStrings {
    return this.transcoder.run(values, (...window) =>
      this.space.kernels.fsstEncode(this.matcher, this.room, ...window),
    );
  }

  /** Takes the first candidates that the matcher has a place for. */
  private adopt(candidates: readonly string[]): void {
    const { kernels, bytes } = this.space;
    const symbols: string[] = [];
    kernels.fsstClearMatcher(this.matcher);
    for (const symbol of candidates) {
      if (symbols.length === ESCAPE) break;
      writeSymbol(symbol, bytes, this.symbolAddress);
      if (kernels.fsstAddSymbol(this.matcher, this.symbolAddress, symbol.length, symbols.length)) symbols.push(symbol);
    }
    this.symbols = symbols;
  }
}

/** Pieces of values from all over the input. Steps of the golden ratio spread evenly, and follow no period in the data. */
function drawSample({ offsets, bytes }: ByteStrings): ByteStrings {
  const total = offsets[offsets.length - 1] - offsets[0];
  const sample = new Uint8Array(SAMPLE_BYTES + SAMPLE_PIECE_BYTES);
  const ends = [0];
  for (let size = 0; size < SAMPLE_BYTES; ) {
    const position = offsets[0] + Math.floor(((ends.length * 0.618033988749895) % 1) * total);
    const next = countAtMost(offsets, position);
    const start = position - ((position - offsets[next - 1]) % SAMPLE_PIECE_BYTES);
    const end = Math.min(offsets[next], start + SAMPLE_PIECE_BYTES);
    for (let at = start; at < end; at++) sample[size++] = bytes[at];
    ends.push(size);
  }
  return { offsets: Int32Array.from(ends), bytes: sample };
}

/** Candidates for the next table, best first. */
function rankCandidates(encoded: ByteStrings, symbols: readonly string[], minCount: number, join: boolean): string[] {
  const textOf = (token: number): string =>
    token < FIRST_SYMBOL_TOKEN ? String.fromCharCode(token) : symbols[token - FIRST_SYMBOL_TOKEN];
  const gains = new Map<string, number>();
  const credit = (text: string, count: number): void => {
    const weight = text.length === 1 ? SINGLE_BYTE_WEIGHT : text.length;
    if (text.length === 1 || count >= minCount) gains.set(text, (gains.get(text) ?? 0) + count * weight);
  };
  const { singles, pairs, seenPairs } = countTokens(encoded, symbols);
  singles.forEach((count, token) => {
    if (count > 0) credit(textOf(token), count);
  });
  for (const pair of join ? seenPairs : []) {
    if (pairs[pair] < minCount) continue;
    const first = textOf(pair >> TOKEN_BITS);
    const second = textOf(pair & ((1 << TOKEN_BITS) - 1));
    if (first.length < MAX_SYMBOL_BYTES) credit((first + second).slice(0, MAX_SYMBOL_BYTES), pairs[pair]);
  }
  return [...gains].sort((a, b) => b[1] - a[1]).map(([text]) => text);
}

interface TokenCounts {
  singles: Uint32Array;
  /** By the first token, shifted, and the second. */
  pairs: Uint16Array;
  seenPairs: number[];
}

/** A long symbol also counts as its first byte, so that a symbol may grow by one byte as well as by a whole neighbour. */
function countTokens({ offsets, bytes }: ByteStrings, symbols: readonly string[]): TokenCounts {
  const singles = new Uint32Array(1 << TOKEN_BITS);
  const pairs = new Uint16Array(1 << (2 * TOKEN_BITS));
  const seenPairs: number[] = [];
  const firstBytes = Uint8Array.from(symbols, (symbol) => symbol.charCodeAt(0));
  const lengths = Uint8Array.from(symbols, (symbol) => symbol.length);
  const count = (previous: number, token: number): void => {
    singles[token]++;
    const pair = (previous << TOKEN_BITS) | token;
    if (previous >= 0 && pairs[pair]++ === 0) seenPairs.push(pair);
  };
  for (let value = 1, at = 0; value < offsets.length; value++) {
    for (let previous = -1; at < offsets[value]; ) {
      const code = bytes[at++];
      let token = code === ESCAPE ? bytes[at++] : firstBytes[code];
      count(previous, token);
      if (code !== ESCAPE && lengths[code] > 1) {
        token = FIRST_SYMBOL_TOKEN + code;
        count(previous, token);
      }
      previous = token;
    }
  }
  return { singles, pairs, seenPairs };
}
