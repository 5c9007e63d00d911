// The columns of a partition's `invert.lance`, in Lance's formats 2 (blocks of 128) and 3 (blocks of 256).
import type { Steps } from '../../../exec/steps.js';
import { ByteWriter, bitsNeededBy } from '../bytes.js';
import {
  BASE,
  codeOfLength,
  idfOf,
  lengthFactorOf,
  POSTINGS_IN_STEP,
  roundedLength,
  SATURATION,
} from '../postings/postings.js';
import type { Inverted } from './invert.js';

/** Lists of binaries, one list for each token. */
export interface BlockLists {
  readonly listOffsets: Int32Array<ArrayBuffer>;
  readonly offsets: Int32Array<ArrayBuffer>;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface EncodedPostings {
  readonly postings: BlockLists;
  readonly impacts: BlockLists;
  /** In blocks as the postings are. */
  readonly positions: BlockLists | undefined;
  readonly maxScores: Float32Array<ArrayBuffer>;
  readonly counts: Uint32Array<ArrayBuffer>;
}

const POSITION_GROUP = 128;
/** After the impacts of a token's blocks come those of its blocks in groups of so many. */
const BLOCKS_IN_GROUP = 32;

export function* encodePostings(inverted: Inverted, blockSize: number): Steps<EncodedPostings> {
  const { starts, lengths } = inverted;
  const tokens = starts.length - 1;
  const encoder = new BlockEncoder(inverted, blockSize);
  const [maxScores, counts] = [new Float32Array(tokens), new Uint32Array(tokens)];
  for (let token = 0, due = POSTINGS_IN_STEP; token < tokens; token++) {
    const end = starts[token + 1];
    counts[token] = end - starts[token];
    const weight = SATURATION * idfOf(counts[token], lengths.length);
    for (let start = starts[token]; start < end; start += blockSize) {
      maxScores[token] = Math.max(maxScores[token], encoder.block(start, Math.min(end, start + blockSize), weight));
      if (start < due) continue;
      due = start + POSTINGS_IN_STEP;
      yield;
    }
    encoder.endToken(starts[token], end);
  }
  const [postings, impacts, positions] = encoder.lists.map((list) => list.finish());
  return { postings, impacts, positions, maxScores, counts };
}

class ListWriter {
  readonly out = new ByteWriter();
  readonly #offsets = [0];
  readonly #listOffsets = [0];

  endBlock(): void {
    this.#offsets.push(this.out.length);
  }

  repeatBlock(): void {
    this.out.repeatFrom(this.#offsets[this.#offsets.length - 2]);
    this.endBlock();
  }

  endList(): void {
    this.#listOffsets.push(this.#offsets.length - 1);
  }

  finish(): BlockLists {
    const listOffsets = new Int32Array(this.#listOffsets);
    const offsets = new Int32Array(this.#offsets);
    return { listOffsets, offsets, bytes: this.out.bytes };
  }
}

class BlockEncoder {
  readonly lists: readonly ListWriter[];
  readonly #inverted: Inverted;
  readonly #blockSize: number;
  readonly #lengthFactor: number;
  readonly #gaps = new Uint32Array(256);
  /** The highest frequency for each code of a length. All 0 between uses. */
  readonly #frequencyByCode = new Uint32Array(256);
  #nextPosition = 0;

  constructor(inverted: Inverted, blockSize: number) {
    this.lists = Array.from({ length: inverted.positions === undefined ? 2 : 3 }, () => new ListWriter());
    this.#inverted = inverted;
    this.#blockSize = blockSize;
    this.#lengthFactor = lengthFactorOf(inverted.totalTokens, inverted.lengths.length);
  }

  /** Gives its best score. */
  block(start: number, end: number, weight: number): number {
    const { documents, frequencies, positions } = this.#inverted;
    const { out } = this.lists[0];
    const size = end - start;
    const gaps = this.#gaps;
    // A little high, since Lance prunes by it and rounds its own scores at every step.
    const best = weight * this.#peakOf(start, end) * (1 + 1e-6);
    if (this.#blockSize === 128) out.float(best);
    for (let at = 1; at < size; at++) gaps[at] = documents[start + at] - documents[start + at - 1];
    if (size === this.#blockSize) {
      gaps[0] = 0;
      out.uint(documents[start], 4);
      writeGroup(out, gaps, 0, size);
      writeGroup(out, frequencies, start, size, size === 256);
    } else {
      gaps[0] = documents[start];
      for (let at = 0; at < size; at++) out.varint(gaps[at]);
      for (let at = start; at < end; at++) out.varint(frequencies[at]);
    }
    this.lists[0].endBlock();
    this.#writeImpacts(start, end);
    if (positions !== undefined) this.#writePositions(positions, start, end);
    return best;
  }

  endToken(start: number, end: number): void {
    const group = BLOCKS_IN_GROUP * this.#blockSize;
    if (end - start <= this.#blockSize) this.lists[1].repeatBlock();
    else for (let at = start; at < end; at += group) this.#writeImpacts(at, Math.min(end, at + group));
    for (let at = 0; at < this.lists.length; at++) this.lists[at].endList();
  }

  /** The last document, and the pairs of a frequency and a length that no other pair beats on both. */
  #writeImpacts(start: number, end: number): void {
    const { documents, frequencies, lengths } = this.#inverted;
    const { out } = this.lists[1];
    const byCode = this.#frequencyByCode;
    let least = 255;
    let most = 0;
    let pairs = 0;
    for (let at = start; at < end; at++) {
      const code = codeOfLength(lengths[documents[at]]);
      byCode[code] = Math.max(byCode[code], frequencies[at]);
      least = Math.min(least, code);
      most = Math.max(most, code);
    }
    for (let code = least, highest = 0; code <= most; code++) {
      if (byCode[code] > highest) pairs++;
      else byCode[code] = 0;
      highest = Math.max(highest, byCode[code]);
    }
    out.varint(documents[end - 1]);
    out.varint(pairs);
    for (let code = least, lastCode = 0, lastFrequency = 0; code <= most; code++) {
      if (byCode[code] === 0) continue;
      const skipsCodes = code - lastCode !== 1;
      out.varint(2 * (byCode[code] - lastFrequency - 1) + Number(skipsCodes));
      if (skipsCodes) out.byte(code - lastCode);
      lastCode = code;
      lastFrequency = byCode[code];
      byCode[code] = 0;
    }
    this.lists[1].endBlock();
  }

  #peakOf(start: number, end: number): number {
    const { documents, frequencies, lengths } = this.#inverted;
    let peak = 0;
    for (let at = start; at < end; at++) {
      const length = this.#blockSize === 256 ? roundedLength(lengths[documents[at]]) : lengths[documents[at]];
      peak = Math.max(peak, frequencies[at] / (frequencies[at] + BASE + this.#lengthFactor * length));
    }
    return peak;
  }

  /** It turns the positions into gaps where they are. */
  #writePositions(positions: Uint32Array, start: number, end: number): void {
    const { frequencies } = this.#inverted;
    const { out } = this.lists[2];
    let at = this.#nextPosition;
    let next = this.#nextPosition;
    for (let posting = start; posting < end; next += frequencies[posting++])
      for (let last = next + frequencies[posting] - 1; last > next; last--) positions[last] -= positions[last - 1];
    for (; at + POSITION_GROUP <= next; at += POSITION_GROUP) writeGroup(out, positions, at, POSITION_GROUP);
    for (; at < next; at++) out.varint(positions[at]);
    this.#nextPosition = next;
    this.lists[2].endBlock();
  }
}

function writeGroup(out: ByteWriter, values: Uint32Array, start: number, size: number, countsExceptions = false): void {
  const width = bitsNeededBy(values, start, size);
  out.byte(width);
  if (countsExceptions) out.byte(0);
  out.packed(values, start, size, width);
}
