import { settleAll } from '../../../exec/limiter.js';
import { Workspace } from '../../../wasm/workspace.js';
import type { Nearest } from '../../vector/nearest.js';
import { widthOf } from '../code-windows.js';
import type { CodeRun, Quantizer, Space } from '../quantizer.js';
import { BLOCK_ROWS, rabitLayout, sketchBlockBytes, sketchOf } from './rabit-layout.js';

export const MOST_RABIT_BITS = 9;
/** About how many multiplications coding one value is worth. */
export const RABIT_COST = 400;
const WINDOW_BYTES = 16_384;
/** How many standard deviations to allow for the rounding of the tables. */
const DEVIATIONS = 4;

/** The rotation has four rounds, each with a random sign for every value. */
export function rotationBytesOf(dimension: number): number {
  return dimension / 2;
}

/** RaBitQ: each value of a rotated residual becomes `bits` bits. See assembly/rabit.ts. */
export function rabitQuantizer(space: Space, bits: number, rotation: Uint8Array, isPacked = true): Quantizer {
  const { dimension, metric } = space;
  const layout = rabitLayout(dimension, bits, isPacked);
  const codeBytes = layout.columns.reduce((sum, column) => sum + widthOf(column), 0);
  const metadata = {
    rotate_mat_position: null,
    fast_rotation_signs: [...rotation],
    rotation_type: 'fast',
    code_dim: dimension,
    num_bits: bits,
    packed: true,
    query_estimator: 'raw_query',
  };
  return {
    name: 'rq',
    codeBytes,
    layout,
    details: { $case: 'rabit', value: { bits } },
    retainedBytes: 9 * rotation.length,
    stored: () => ({ metadata, buffers: [] }),
    async encode(kernels, { vectors, centroids, partitions }) {
      const [codes, own] = [new Uint8Array(partitions.length * codeBytes), new Float32Array(vectors.length)];
      for (let row = 0, at = 0; row < partitions.length; row++) {
        for (let from = partitions[row] * dimension, end = at + dimension; at < end; ) own[at++] = centroids[from++];
      }
      const step = Math.ceil(kernels.jobSize / RABIT_COST / dimension);
      const jobs: Promise<number>[] = [];
      for (let start = 0; start < partitions.length; start += step) {
        const end = Math.min(partitions.length, start + step);
        const inputs = [vectors, own].map((all) => ({ input: all.subarray(start * dimension, end * dimension) }));
        const shape = [end - start, dimension, bits - 1, Number(metric === 'dot'), { input: rotation }];
        const output = codes.subarray(start * codeBytes, end * codeBytes);
        jobs.push(kernels.run('rabitEncode', [...inputs, ...shape, { scratch: 8 * dimension + 64 }, { output }]));
      }
      await settleAll(jobs);
      return codes;
    },
    sketchOf: (codes, yielder) => sketchOf(codes, dimension, codeBytes, yielder),
    measure: (query, runs, nearest) => measureRuns({ space, bits, rotation, codeBytes }, query, runs, nearest),
  };
}

interface RabitShape {
  readonly space: Space;
  readonly bits: number;
  readonly rotation: Uint8Array;
  readonly codeBytes: number;
}

/** Bounds every row by its signs, and measures by all their bits only those that may be near enough. */
function measureRuns(
  { space: { dimension, metric }, bits, rotation, codeBytes }: RabitShape,
  query: Float64Array,
  runs: readonly CodeRun[],
  nearest: Nearest,
): void {
  const blockBytes = sketchBlockBytes(dimension);
  const blocks = Math.ceil(WINDOW_BYTES / blockBytes);
  const workspace = Workspace.open(blocks * (blockBytes + 4 * BLOCK_ROWS) + 9 * dimension + codeBytes);
  const { kernels, bytes } = workspace;
  const floats = (length: number): Float32Array =>
    new Float32Array(bytes.buffer, workspace.allocate(4 * length), length);
  const [rotated, terms, least, one] = [floats(dimension + 8), floats(6), floats(blocks * BLOCK_ROWS), floats(1)];
  const [tablesAt, blocksAt, codeAt] = [4 * dimension, blocks * blockBytes, codeBytes].map((size) =>
    workspace.allocate(size),
  );
  rotated.fill(0).set(query);
  kernels.rabitRotate(rotated.byteOffset, dimension, workspace.copyIn(rotation));
  const unit = kernels.rabitTables(rotated.byteOffset, dimension, tablesAt);
  // Each of the tables is off by up to half a unit. No scale factor is positive, so a larger product is a nearer row.
  const rounding = DEVIATIONS * unit * Math.sqrt(dimension / 4 / 12);
  terms.set([unit, rounding - rotated.reduce((sum, value) => sum + Math.abs(value), 0) / 2]);
  const factor = metric === 'cosine' ? 0.5 : 1;

  for (const { centroid, codes, sketch = new Uint8Array(0), start, take } of runs) {
    const { term, weight, reach } = termsOf(query, centroid, metric === 'dot');
    terms[2] = term;
    terms[3] = bits === 1 ? 0 : reach;
    terms[5] = weight;
    for (let first = 0, rows = codes.length / codeBytes; first < rows; first += least.length) {
      const count = Math.min(least.length, rows - first);
      const [from, filled] = [((start + first) / BLOCK_ROWS) * blockBytes, Math.ceil(count / BLOCK_ROWS)];
      bytes.set(sketch.subarray(from, from + filled * blockBytes), blocksAt);
      let bound = nearest.bound / factor;
      terms[4] = bound;
      if (!kernels.rabitBounds(tablesAt, blocksAt, filled, dimension, terms.byteOffset, least.byteOffset)) continue;
      for (let at = 0; at < count; at++) {
        if (!(least[at] <= bound)) continue;
        bytes.set(codes.subarray((first + at) * codeBytes, (first + at + 1) * codeBytes), codeAt);
        one[0] = factor * (term + kernels.rabitDistance(rotated.byteOffset, codeAt, dimension, bits - 1, weight));
        take(one, first + at);
        bound = nearest.bound / factor;
      }
    }
  }
}

/**
 * Only the product of a residual with the query less `weight` centroids is estimated, so its error grows with the length
 * of that, which is `reach`. The dot product allows any weight, and the best is that of the query's projection.
 */
function termsOf(
  query: Float64Array,
  centroid: Float32Array,
  byDot: boolean,
): { term: number; weight: number; reach: number } {
  let [product, squares, gaps] = [0, 0, 0];
  for (let at = 0; byDot && at < query.length; at++) {
    product += query[at] * centroid[at];
    squares += centroid[at] ** 2;
  }
  const weight = squares > 0 ? product / squares : 1;
  for (let at = 0; at < query.length; at++) gaps += (query[at] - weight * centroid[at]) ** 2;
  return { term: byDot ? 1 - weight - product : gaps, weight, reach: Math.sqrt(gaps) };
}
