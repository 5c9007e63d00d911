import { WINDOW_BYTES, Workspace } from '../../wasm/workspace.js';
import { Candidates } from './fsst-candidates.js';
import { ESCAPE, MAX_SYMBOL_BYTES, writeSymbol } from './fsst-table.js';
import { type ByteStrings, countAtMost, TRANSCODER_BYTES, Transcoder } from './fsst-windows.js';

const SAMPLE_BYTES = 24 * 1024;
const SAMPLE_PIECE_BYTES = 256;
/** One training round for each: how often a candidate must occur. Early rounds take chances, later ones do not. */
const MIN_COUNTS = [2, 2, 3, 3, 4, 4];

let candidates: Candidates | undefined;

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
    candidates ??= new Candidates();
    let best = { symbols: this.symbols, size: Infinity };
    this.adopt([]);
    let encoded = this.encode(sample);
    for (const [round, minCount] of MIN_COUNTS.entries()) {
      this.adopt(candidates.ranked(encoded, this.symbols, minCount, round < MIN_COUNTS.length - 1));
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
  private adopt(ranked: Iterable<string>): void {
    const { kernels, bytes } = this.space;
    const symbols: string[] = [];
    kernels.fsstClearMatcher(this.matcher);
    for (const symbol of ranked) {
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
