import type { Yielder } from '../../exec/yielding.js';
import { Assigner } from './assign.js';
import type { KernelRunner } from './kernel-runner.js';

export interface Training {
  readonly kernels: KernelRunner;
  readonly yielder: Yielder;
  readonly maxIterations: number;
  onRound(): void;
}

/** Training ends once a round lowers the loss by less than this share. */
const TOLERANCE = 1e-4;
/** Early rounds move centroids far, and this many rows for each steer them as well as the whole sample would. */
const EARLY_ROWS = 64;
const EARLY_TOLERANCE = 2e-3;
/** For more centroids than this, the rows are first split into groups, since a round costs rows times centroids. */
const MOST_AT_ONCE = 256;
const GROUPS = 16;
const VALUES_IN_STEP = 1 << 18;
/** How far apart the two halves of a split cluster start. */
const NUDGE = 1 / 1024;

/** `vectors` are in random order, and no fewer than `count`. With `byDot`, the centroids have length 1. */
export async function trainCentroids(
  training: Training,
  vectors: Float32Array,
  dimension: number,
  count: number,
  byDot = false,
): Promise<Float32Array> {
  if (count > MOST_AT_ONCE) return trainInGroups(training, vectors, dimension, count, byDot);
  const centroids = vectors.slice(0, count * dimension);
  if (byDot) normalize(centroids, dimension);
  const early = vectors.subarray(0, count * EARLY_ROWS * dimension);
  let rounds = 0;
  const improve = async (rows: Float32Array, tolerance: number, lastRound: number): Promise<void> => {
    for (let before = Number.POSITIVE_INFINITY; rounds < lastRound; ) {
      rounds++;
      const { nearest, loss } = await new Assigner(centroids, 1, dimension, byDot).assign(training.kernels, rows);
      await moveToMeans(centroids, rows, nearest, training.yielder);
      if (byDot) normalize(centroids, dimension);
      training.onRound();
      if (Math.abs(before - loss) <= tolerance * Math.abs(loss)) return;
      before = loss;
    }
  };
  if (early.length * 2 <= vectors.length) await improve(early, EARLY_TOLERANCE, Math.floor(training.maxIterations / 2));
  await improve(vectors, TOLERANCE, training.maxIterations);
  return centroids;
}

/** Each group gets centroids in proportion to its rows. */
async function trainInGroups(
  training: Training,
  vectors: Float32Array,
  dimension: number,
  count: number,
  byDot: boolean,
): Promise<Float32Array> {
  const some = vectors.subarray(0, GROUPS * 1024 * dimension);
  const centres = await trainCentroids(training, some, dimension, GROUPS, byDot);
  const { nearest } = await new Assigner(centres, 1, dimension, byDot).assign(training.kernels, vectors);
  // Rows that are all alike do not split by themselves.
  const largest = Math.max(...countsOf(nearest, GROUPS));
  if (largest > 0.9 * nearest.length) for (let row = 0; row < nearest.length; row++) nearest[row] = row % GROUPS;
  const centroids = new Float32Array(count * dimension);
  let [rowsBefore, made] = [0, 0];
  for (const [group, size] of countsOf(nearest, GROUPS).entries()) {
    rowsBefore += size;
    const share = Math.floor((count * rowsBefore) / nearest.length) - made;
    if (share === 0) continue;
    const members = new Float32Array(size * dimension);
    for (let row = 0, at = 0; at < members.length; row++) {
      if (nearest[row] !== group) continue;
      members.set(vectors.subarray(row * dimension, (row + 1) * dimension), at);
      at += dimension;
      if (at % VALUES_IN_STEP < dimension) await training.yielder.step();
    }
    centroids.set(await trainCentroids(training, members, dimension, share, byDot), made * dimension);
    made += share;
  }
  return centroids;
}

function countsOf(clusters: Uint32Array, count: number): Uint32Array {
  const counts = new Uint32Array(count);
  for (let row = 0; row < clusters.length; row++) counts[clusters[row]]++;
  return counts;
}

/** A centroid that has no rows takes half of those of the one that has most. */
async function moveToMeans(
  centroids: Float32Array,
  vectors: Float32Array,
  nearest: Uint32Array,
  yielder: Yielder,
): Promise<void> {
  const dimension = vectors.length / nearest.length;
  const sums = new Float64Array(centroids.length);
  const step = Math.ceil(VALUES_IN_STEP / dimension);
  for (let start = 0; start < nearest.length; start += step) {
    await yielder.step();
    addUp(sums, vectors.subarray(start * dimension), nearest.subarray(start, start + step), dimension);
  }
  const counts = countsOf(nearest, centroids.length / dimension);
  for (let at = 0; at < sums.length; at++) centroids[at] = sums[at] / counts[Math.floor(at / dimension)];
  for (let empty = counts.indexOf(0); empty >= 0; empty = counts.indexOf(0)) {
    const largest = counts.indexOf(Math.max(...counts));
    counts[empty] = counts[largest] >>> 1;
    counts[largest] -= counts[empty];
    for (let at = 0; at < dimension; at++) {
      const nudge = centroids[largest * dimension + at] * (at % 2 === 0 ? NUDGE : -NUDGE);
      centroids[empty * dimension + at] = centroids[largest * dimension + at] + nudge;
    }
  }
}

function addUp(sums: Float64Array, vectors: Float32Array, nearest: Uint32Array, dimension: number): void {
  for (let row = 0, from = 0; row < nearest.length; row++) {
    for (let to = nearest[row] * dimension, end = to + dimension; to < end; ) sums[to++] += vectors[from++];
  }
}

/** A vector of zeros stays as it is. */
export function normalize(vectors: Float32Array, dimension: number): void {
  for (let start = 0; start < vectors.length; start += dimension) {
    let squares = 0;
    for (let at = start; at < start + dimension; at++) squares += vectors[at] ** 2;
    const norm = Math.sqrt(squares) || 1;
    for (let at = start; at < start + dimension; at++) vectors[at] /= norm;
  }
}
