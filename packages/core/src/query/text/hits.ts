import type { MemoryHold } from '../../exec/memory.js';
import type { Steps } from '../../exec/steps.js';
import { countBelow } from '../../indices/segment/locator.js';

const ROWS_IN_STEP = 2 ** 16;
const HIT_BYTES = 16;

/** Rows and their scores, in the order of their positions. The keys of documents may stand in for those. */
export class Hits {
  length = 0;
  positions: Float64Array = new Float64Array(8);
  scores: Float64Array = new Float64Array(8);
  readonly hold: MemoryHold;

  constructor(hold: MemoryHold) {
    this.hold = hold;
    hold.grow(HIT_BYTES * this.positions.length);
  }

  push(position: number, score: number): void {
    if (this.length === this.positions.length) this.reserve(4 * this.length);
    this.positions[this.length] = position;
    this.scores[this.length++] = score;
  }

  reserve(capacity: number): void {
    const { positions, scores } = this;
    if (capacity <= positions.length) return;
    this.hold.grow(HIT_BYTES * (capacity - positions.length));
    this.positions = new Float64Array(capacity);
    this.scores = new Float64Array(capacity);
    this.positions.set(positions);
    this.scores.set(scores);
  }

  /** Its positions from `start` up to `end`. */
  between(start: number, end: number): Float64Array {
    const positions = this.positions.subarray(0, this.length);
    return positions.subarray(countBelow(positions, start), countBelow(positions, end));
  }

  release(): void {
    this.hold.shrink(HIT_BYTES * this.positions.length);
  }
}

/** What becomes of the rows that only the first of two lists has, that only the second has, and that both have. */
export interface Combination {
  readonly keepsFirst: boolean;
  readonly keepsSecond: boolean;
  readonly both: ((first: number, second: number) => number) | undefined;
}

export const BEST: Combination = { keepsFirst: true, keepsSecond: true, both: Math.max };

/** It uses up both lists. */
export function* combine(first: Hits, second: Hits, combination: Combination): Steps<Hits> {
  const { keepsFirst, keepsSecond } = combination;
  if (first.length === 0 || second.length === 0) {
    const isFirstLeft = second.length === 0 ? keepsFirst : !keepsSecond;
    (isFirstLeft ? second : first).release();
    return isFirstLeft ? first : second;
  }
  const merge = { first, second, inFirst: 0, inSecond: 0, result: new Hits(first.hold) };
  merge.result.reserve(keepsFirst ? first.length + (keepsSecond ? second.length : 0) : 0);
  while (mergeMore(merge, combination)) yield;
  first.release();
  second.release();
  return merge.result;
}

interface Merge {
  readonly first: Hits;
  readonly second: Hits;
  readonly result: Hits;
  inFirst: number;
  inSecond: number;
}

function mergeMore(merge: Merge, { keepsFirst, keepsSecond, both }: Combination): boolean {
  const { first, second, result } = merge;
  let { inFirst, inSecond } = merge;
  for (let left = ROWS_IN_STEP; left > 0; left--) {
    const a = inFirst < first.length ? first.positions[inFirst] : Number.POSITIVE_INFINITY;
    const b = inSecond < second.length ? second.positions[inSecond] : Number.POSITIVE_INFINITY;
    if (a < b && keepsFirst) result.push(a, first.scores[inFirst]);
    else if (b < a && keepsSecond) result.push(b, second.scores[inSecond]);
    else if (a === b && a === Number.POSITIVE_INFINITY) return false;
    else if (a === b && both !== undefined) result.push(a, both(first.scores[inFirst], second.scores[inSecond]));
    if (a <= b) inFirst++;
    if (b <= a) inSecond++;
  }
  Object.assign(merge, { inFirst, inSecond });
  return true;
}

/** In pairs, and those in pairs, so that no row is copied often. There is at least one list. */
function* combineAll(lists: readonly Hits[], combination: Combination): Steps<Hits> {
  if (lists.length === 1) return lists[0];
  const half = lists.length >>> 1;
  const first = yield* combineAll(lists.slice(0, half), combination);
  const second = yield* combineAll(lists.slice(half), combination);
  if (lists.length > 64) yield;
  return yield* combine(first, second, combination);
}

/** Takes rows in any order. An index gives them in a few ascending runs, as a rule. */
export class HitCollector {
  readonly #runs: Hits[];
  #run: Hits;
  #last = -1;

  constructor(hold: MemoryHold) {
    this.#run = new Hits(hold);
    this.#runs = [this.#run];
  }

  add(position: number, score: number): void {
    if (position <= this.#last) {
      this.#run = new Hits(this.#run.hold);
      this.#runs.push(this.#run);
    }
    this.#last = position;
    this.#run.push(position, score);
  }

  /** A row that came twice keeps its better score. */
  finish(): Steps<Hits> {
    return combineAll(this.#runs, BEST);
  }
}
