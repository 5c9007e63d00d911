// Measures rows exactly.
import type { Data } from 'apache-arrow';
import { getBit } from '../../arrow/bitmap.js';
import type { Yielder } from '../../exec/yielding.js';
import { type Metric, measure, type TakeDistances } from '../../indices/vector/distance.js';
import type { Nearest } from '../../indices/vector/nearest.js';
import { flattened, isList, valuesOf, wholeVectorsOf } from '../../indices/vector/vectors.js';

const QUERIES_AT_ONCE = 32;
const MULTIPLICATIONS_IN_STEP = 1 << 23;
/** Offering a row costs about as much as measuring this many values. */
const ROW_COST = 32;

/** What rows are measured from. */
export interface Target {
  readonly metric: Metric;
  readonly vectors: readonly Float64Array[];
}

/** `nearest` has an entry for each of the target's vectors, or just one if the rows are lists of vectors. */
export async function offerRows(
  target: Target,
  rows: Data,
  nearest: readonly Nearest[],
  keyOf: (row: number) => number,
  yielder: Yielder,
): Promise<void> {
  if (isList(rows.type)) return offerLists(target, rows, nearest[0], keyOf, yielder);
  const whole = wholeVectorsOf(rows);
  for (let start = 0; start < target.vectors.length; start += QUERIES_AT_ONCE) {
    await measureInSteps(target, start, rows, yielder, (distances, first, query) => {
      const found = nearest[start + query];
      for (let at = 0; at < distances.length; at++) {
        if (!(distances[at] <= found.bound) || (whole !== undefined && !getBit(whole, first + at))) continue;
        found.offer(distances[at], keyOf(first + at));
      }
    });
  }
}

async function offerLists(
  target: Target,
  lists: Data,
  nearest: Nearest,
  keyOf: (row: number) => number,
  yielder: Yielder,
): Promise<void> {
  const { vectors, owners, whole } = flattened(lists);
  const sums = new Float32Array(lists.length);
  for (let start = 0; start < target.vectors.length; start += QUERIES_AT_ONCE) {
    const least = target.vectors
      .slice(start, start + QUERIES_AT_ONCE)
      .map(() => new Float32Array(lists.length).fill(Number.POSITIVE_INFINITY));
    await measureInSteps(target, start, vectors, yielder, (distances, first, query) => {
      const own = least[query];
      for (let at = 0; at < distances.length; at++) {
        const row = owners[first + at];
        if (distances[at] < own[row] && (whole === undefined || getBit(whole, first + at))) own[row] = distances[at];
      }
    });
    for (const own of least) for (let row = 0; row < sums.length; row++) sums[row] += own[row];
  }
  for (let row = 0; row < sums.length; row++) {
    // A row with no vector is infinitely far.
    if (sums[row] <= nearest.bound && sums[row] < Number.POSITIVE_INFINITY) nearest.offer(sums[row], keyOf(row));
  }
}

/** From as many of the target's vectors as go at once, beginning with that at `start`. */
async function measureInSteps(
  { metric, vectors: all }: Target,
  start: number,
  vectors: Data,
  yielder: Yielder,
  take: TakeDistances,
): Promise<void> {
  const [queries, values] = [all.slice(start, start + QUERIES_AT_ONCE), valuesOf(vectors)];
  const dimension = queries[0].length;
  const step = Math.ceil(MULTIPLICATIONS_IN_STEP / queries.length / (dimension + ROW_COST));
  for (let row = 0; row < vectors.length; row += step) {
    const some = values.subarray(row * dimension, (row + step) * dimension);
    measure(metric, queries, some, (distances, first, query) => take(distances, row + first, query));
    await yielder.step();
  }
}
