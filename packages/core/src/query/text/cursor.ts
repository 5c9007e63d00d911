import { BASE, type Positions, type Postings, peakOf, STRETCH_BITS } from '../../indices/inverted/postings/postings.js';

/** After every document. */
export const END = 2 ** 30 - 1;

/** Takes the documents of one partition as they are scored, in ascending order. */
export interface Sink {
  /** No score up to this is of any use. It only rises. */
  floor: number;
  add(document: number, score: number): void;
}

/** A place in the postings of one token of a query. It only moves forwards. */
export class Cursor {
  at = 0;
  /** The most that it can add to the score of the documents in question. */
  bound = 0;
  readonly postings: Postings;
  readonly positions: Positions | undefined;
  /** What a document's score approaches, the more often it has the token. */
  readonly weight: number;
  readonly lengthFactor: number;

  constructor(postings: Postings, positions: Positions | undefined, weight: number, lengthFactor: number) {
    this.postings = postings;
    this.positions = positions;
    this.weight = weight;
    this.lengthFactor = lengthFactor;
  }

  get document(): number {
    const { documents } = this.postings;
    return this.at < documents.length ? documents[this.at] : END;
  }

  get score(): number {
    const frequency = this.postings.frequencies[this.at];
    return (this.weight * frequency) / (frequency + BASE + this.lengthFactor * this.postings.lengths[this.at]);
  }

  /** Goes to the first document that is not before `target`, and gives it. */
  seek(target: number): number {
    const { documents } = this.postings;
    let low = this.at;
    let step = 1;
    for (; low + step <= documents.length && documents[low + step - 1] < target; step *= 2) low += step;
    for (let high = Math.min(documents.length, low + step - 1); low < high; ) {
      const middle = (low + high) >>> 1;
      if (documents[middle] < target) low = middle + 1;
      else high = middle;
    }
    this.at = low;
    return low < documents.length ? documents[low] : END;
  }

  /** Of the stretch that it is in. */
  get stretchBound(): number {
    return this.weight * peakOf(this.postings, this.at >>> STRETCH_BITS, this.lengthFactor);
  }

  get stretchEnd(): number {
    return Math.min(this.postings.documents.length, ((this.at >>> STRETCH_BITS) + 1) << STRETCH_BITS);
  }

  /** Sets `bound` for the documents from its own up to `end`. */
  boundBefore(end: number): number {
    const { postings, lengthFactor } = this;
    const { documents } = postings;
    let peak = 0;
    for (let at = this.at; at < documents.length && documents[at] < end; at = (at | ((1 << STRETCH_BITS) - 1)) + 1)
      peak = Math.max(peak, peakOf(postings, at >>> STRETCH_BITS, lengthFactor));
    this.bound = this.weight * peak;
    return this.bound;
  }
}
