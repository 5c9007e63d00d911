import { mapInSteps } from '../../exec/map-in-steps.js';
import type { RowIds } from '../../indices/segment/segment-files.js';
import { NEIGHBOUR_BYTES, Nearest } from '../../indices/vector/nearest.js';
import type { RowMask } from '../row-mask.js';
import type { Part, SearchRun } from './gather.js';

/** Rows by their positions, best first. */
export interface Ranking {
  readonly positions: Float64Array;
  readonly scores: Float32Array;
}

/** Keeps the best of the keys that it is offered in ascending order. */
export interface Ranker {
  /** No score up to this can enter. */
  readonly floor: number;
  offer(key: number, score: number): void;
}

/** A document's key is its part's number times this, plus its own. */
export const PART_SPAN = 2 ** 30;
/** For more rows than this, all of a part's ids are read at once. */
const FEW_ROWS = 256;

/** The documents of one column, and the rows that they are. */
export class Documents {
  readonly parts: readonly Part[];
  readonly #run: SearchRun;
  readonly #passing: RowMask | undefined;

  constructor(run: SearchRun, parts: readonly Part[], passing: RowMask | undefined) {
    this.parts = parts;
    this.#run = run;
    this.#passing = passing;
  }

  /** Gives the position of a key, or -1 for a row that is gone or that fails the filter. */
  async locator(): Promise<(key: number) => number> {
    const load = ({ rows, postings }: Part): Promise<RowIds> | RowIds =>
      postings.size === 0 ? new Uint32Array(0) : rows.ids();
    const ids = await mapInSteps(this.parts, this.#run.yielder, load);
    return (key) => {
      const part = Math.floor(key / PART_SPAN);
      return this.#locate(part, ids[part], key - part * PART_SPAN);
    };
  }

  /** Where every document is likely to be a row that counts, only the ids of the best are read. */
  async best(count: number, offerAll: (ranker: Ranker) => Promise<void>): Promise<Ranking> {
    if (count <= FEW_ROWS && !this.#passing && !this.parts.some(({ hasDeletions }) => hasDeletions)) {
      const { positions: keys, scores } = await bestOf(this.#run, count, offerAll);
      const positions = await Promise.all(Array.from(keys, (key) => this.#readPosition(key)));
      if (!positions.includes(-1)) return { positions: new Float64Array(positions), scores };
    }
    const locate = await this.locator();
    const { positions: keys, scores } = await bestOf(this.#run, count, offerAll, (key) => locate(key) >= 0);
    return { positions: keys.map(locate), scores };
  }

  async #readPosition(key: number): Promise<number> {
    const part = Math.floor(key / PART_SPAN);
    return this.#locate(part, await this.parts[part].rows.idOf(key - part * PART_SPAN), 0);
  }

  #locate(part: number, ids: RowIds, at: number): number {
    const position = this.parts[part].locator.find(ids[2 * at], ids[2 * at + 1]);
    return position >= 0 && this.#passing?.has(position) === false ? -1 : position;
  }
}

/** Of two with one score the lower key wins, so that pages of one answer fit together. */
export async function bestOf(
  { hold, yielder }: SearchRun,
  count: number,
  offerAll: (ranker: Ranker) => Promise<void>,
  counts?: (key: number) => boolean,
): Promise<Ranking> {
  const best = new Nearest(count);
  const ranker = {
    floor: Number.NEGATIVE_INFINITY,
    offer(key: number, score: number): void {
      if (counts?.(key) === false) return;
      if (!best.isFull) hold.grow(NEIGHBOUR_BYTES);
      best.offer(-Math.fround(score), key);
      ranker.floor = -best.bound;
    },
  };
  await offerAll(ranker);
  const { keys, distances } = await best.sorted(yielder);
  return { positions: keys, scores: distances.map((distance) => 0 - distance) };
}
