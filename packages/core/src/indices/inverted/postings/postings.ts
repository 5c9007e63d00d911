import type { Steps } from '../../../exec/steps.js';

// BM25 gives a token that is `f` times in a document `idf * SATURATION * f / (f + BASE + lengthFactor * length)`.
const [K1, B] = [1.2, 0.75];
export const SATURATION = K1 + 1;
export const BASE = K1 * (1 - B);

/** Postings are pruned in stretches of 2 to this power. */
export const STRETCH_BITS = 6;
export const POSTINGS_IN_STEP = 2 ** 16;

/** The documents of one partition that have one token. All lists are in the order of `documents`, which ascend. */
export interface Postings {
  readonly documents: Uint32Array;
  readonly frequencies: Uint32Array;
  readonly lengths: Uint32Array;
  /**
   * For each stretch, the least `1 / frequency` and the least `length / frequency`. They bound its scores under any
   * statistics, whereas the maxima that are stored hold only for those of their own partition.
   */
  readonly peaks: Float64Array;
}

/** Where a token is in each document of its postings. */
export interface Positions {
  /** One more than there are documents. */
  readonly starts: Uint32Array;
  readonly values: Uint32Array;
}

export function idfOf(having: number, documents: number): number {
  return Math.log(1 + (documents - having + 0.5) / (having + 0.5));
}

export function lengthFactorOf(totalTokens: number, documents: number): number {
  return (K1 * B * documents) / totalTokens;
}

/** The most that `f / (f + BASE + lengthFactor * length)` is in a stretch. */
export function peakOf({ peaks }: Postings, stretch: number, lengthFactor: number): number {
  return 1 / (1 + BASE * peaks[2 * stretch] + lengthFactor * peaks[2 * stretch + 1]);
}

/** One buffer holds all of its lists, which are yet to be filled in. */
export function allocatePostings(count: number): Postings {
  const peakCount = 2 * Math.ceil(count / 2 ** STRETCH_BITS);
  const buffer = new ArrayBuffer(8 * peakCount + 12 * count);
  const list = (at: number): Uint32Array => new Uint32Array(buffer, 8 * peakCount + 4 * at * count, count);
  return { documents: list(0), frequencies: list(1), lengths: list(2), peaks: new Float64Array(buffer, 0, peakCount) };
}

export function sizeOfPostings({ peaks }: Postings): number {
  return 500 + peaks.buffer.byteLength;
}

export function sizeOfPositions({ starts, values }: Positions): number {
  return 400 + starts.byteLength + values.byteLength;
}

/** Fills in the lengths and the peaks, from the lengths of all the partition's documents. */
export function* completePostings(postings: Postings, allLengths: Uint32Array): Steps<Postings> {
  const { length } = postings.documents;
  for (let start = 0; start < length; start += 1 << STRETCH_BITS) {
    completeStretch(postings, allLengths, start, Math.min(length, start + (1 << STRETCH_BITS)));
    if (start > 0 && start % POSTINGS_IN_STEP === 0) yield;
  }
  return postings;
}

function completeStretch(postings: Postings, allLengths: Uint32Array, start: number, end: number): void {
  const { documents, frequencies, lengths, peaks } = postings;
  // On its own, so that the processor can wait for many of these scattered reads at once.
  for (let at = start; at < end; at++) lengths[at] = allLengths[documents[at]];
  let mostFrequent = 0;
  let densest = start;
  for (let at = start; at < end; at++) {
    if (frequencies[at] > mostFrequent) mostFrequent = frequencies[at];
    if (lengths[at] * frequencies[densest] < lengths[densest] * frequencies[at]) densest = at;
  }
  peaks[2 * (start >>> STRETCH_BITS)] = 1 / mostFrequent;
  peaks[2 * (start >>> STRETCH_BITS) + 1] = lengths[densest] / frequencies[densest];
}

export function startsOf({ frequencies }: Postings): Uint32Array {
  const starts = new Uint32Array(frequencies.length + 1);
  for (let at = 0; at < frequencies.length; at++) starts[at + 1] = starts[at] + frequencies[at];
  return starts;
}

/** A length as Lance stores it in a byte: its four highest bits, and how many follow. */
export function codeOfLength(length: number): number {
  const shift = 28 - Math.clz32(length);
  return shift < 0 ? length : ((length >>> shift) & 7) | ((shift + 1) << 3);
}

/** What is left of a length in that byte. Indices with blocks of 256 are scored by this. */
export function roundedLength(length: number): number {
  const shift = Math.max(0, 28 - Math.clz32(length));
  return (length >>> shift) << shift;
}
