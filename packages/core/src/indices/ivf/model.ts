import type { FixedSizeList } from 'apache-arrow';
import { isDeepStrictEqual } from '../../platform/values.js';
import type { Metric } from '../vector/distance.js';
import { Assigner } from './assign.js';
import { flatQuantizer } from './flat-quantizer.js';
import type { GraphShape } from './graph/graph.js';
import { type Training, trainCentroids } from './kmeans.js';
import type { ProductShape } from './product-layout.js';
import { productQuantizer, subtractCentroids, trainCodebook } from './product-quantizer.js';
import type { Quantizer, Space } from './quantizer.js';
import { rabitQuantizer, rotationBytesOf } from './rabit/rabit-quantizer.js';
import { randomNumbers } from './random.js';
import { findBounds, scalarQuantizer } from './scalar-quantizer.js';
import { roundTo } from './tensor.js';

export const VECTOR_INDEX_TYPES = [
  ...(['ivf_flat', 'ivf_pq', 'ivf_sq', 'ivf_rq'] as const),
  ...(['ivf_hnsw_flat', 'ivf_hnsw_pq', 'ivf_hnsw_sq'] as const),
] as const;

export type VectorIndexType = (typeof VECTOR_INDEX_TYPES)[number];

/** What training learns: the partition that a vector goes to, and its code. */
export interface Model {
  readonly space: Space;
  readonly centroids: Float32Array;
  readonly quantizer: Quantizer;
  /** For the HNSW types. */
  readonly graph: GraphShape | undefined;
}

export interface ModelDesign {
  readonly codes: Quantizer['name'];
  readonly graph: GraphShape | undefined;
  readonly space: Space;
  readonly partitions: number;
  /** Each for its own kind of codes. */
  readonly product: ProductShape | undefined;
  readonly rabitBits: number | undefined;
  /** Rows to train on for each centroid. */
  readonly sampleRate: number;
}

const VALUES_IN_STEP = 1 << 18;

/** How many rows training can use. */
export function sampleSizeOf({ codes, partitions, product, sampleRate }: ModelDesign): number {
  return sampleRate * Math.max(partitions, codes === 'flat' || codes === 'rq' ? 0 : 2 ** (product?.bits ?? 8));
}

/** `sample` is in random order, and is used up. */
export async function trainModel(training: Training, design: ModelDesign, sample: Float32Array): Promise<Model> {
  const { space, graph, partitions, sampleRate } = design;
  const { dimension, item, metric } = space;
  const rows = sample.subarray(0, partitions * sampleRate * dimension);
  const centroids = roundTo(item, await trainCentroids(training, rows, dimension, partitions, metric === 'dot'));
  return { space, centroids, graph, quantizer: await trainQuantizer(training, design, sample, centroids) };
}

async function trainQuantizer(
  training: Training,
  { codes, space, product, rabitBits, sampleRate }: ModelDesign,
  sample: Float32Array,
  centroids: Float32Array,
): Promise<Quantizer> {
  const { dimension, metric } = space;
  if (codes === 'flat') return flatQuantizer(space);
  if (rabitBits !== undefined) {
    const random = randomNumbers(3);
    return rabitQuantizer(
      space,
      rabitBits,
      Uint8Array.from({ length: rotationBytesOf(dimension) }, () => 256 * random()),
    );
  }
  if (product === undefined) return scalarQuantizer(space, await findBounds(sample, training.yielder));
  const rows = sample.subarray(0, 2 ** product.bits * sampleRate * dimension);
  if (metric !== 'dot') {
    const { nearest } = await new Assigner(centroids, 1, dimension, false).assign(training.kernels, rows);
    for (let start = 0, step = Math.ceil(VALUES_IN_STEP / dimension); start < nearest.length; start += step) {
      await training.yielder.step();
      const some = rows.subarray(start * dimension, (start + step) * dimension);
      subtractCentroids(some, centroids, nearest.subarray(start, start + step));
    }
  }
  return productQuantizer(space, product, await trainCodebook(training, space, product, rows));
}

export function spaceOf({ listSize, valueType }: FixedSizeList, metric: Metric): Space {
  return { dimension: metric === 'hamming' ? 8 * listSize : listSize, item: valueType as Space['item'], metric };
}

export function typeOf({ graph, quantizer }: Model): string {
  return `ivf_${graph ? 'hnsw_' : ''}${quantizer.name}`;
}

export function codeNameOf(type: VectorIndexType): Quantizer['name'] {
  return type.slice(type.lastIndexOf('_') + 1) as Quantizer['name'];
}

/** Lance's `index_version` for an index with such codes. */
export function versionOf(codes: Quantizer['name']): number {
  return codes === 'rq' ? 2 : 1;
}

export function centroidOf({ centroids, space: { dimension } }: Model, partition: number): Float32Array {
  return centroids.subarray(partition * dimension, (partition + 1) * dimension);
}

export function partitionCountOf({ centroids, space }: Model): number {
  return centroids.length / space.dimension;
}

/** Whether the codes of one mean the same under the other. */
export function sameModel(a: Model, b: Model): boolean {
  const summaryOf = ({ space, centroids, quantizer }: Model): unknown => [space.metric, centroids, quantizer.stored()];
  return a === b || isDeepStrictEqual(summaryOf(a), summaryOf(b));
}
