import type { DataType, FixedSizeList } from 'apache-arrow';
import { invalidInput } from '../../errors.js';
import { requirePositive } from '../../options/counts.js';
import type { Metric } from '../vector/distance.js';
import { isList, metricFor, vectorTypeOf } from '../vector/vectors.js';
import { type GraphShape, MOST_LEVELS, MOST_LINKS } from './graph/graph.js';
import { codeNameOf, type ModelDesign, spaceOf, type VectorIndexType } from './model.js';
import type { ProductShape } from './product-layout.js';
import { MOST_RABIT_BITS } from './rabit/rabit-quantizer.js';

export interface VectorOptions {
  /** Vector indices. Default: `l2`, or `hamming` for vectors of bytes, or `cosine` for lists of vectors. */
  readonly metric?: Metric;
  /** Vector indices. Default: as `targetPartitionSize` says. */
  readonly numPartitions?: number;
  /** Vector indices: about how many vectors to put in a partition. Default: 4,096, or 65,536 with HNSW. */
  readonly targetPartitionSize?: number;
  /** Vector indices: how many rows to train on for each centroid. Default: 256. */
  readonly sampleRate?: number;
  /** Vector indices: the most rounds of training. Default: 50. */
  readonly maxIterations?: number;
  /** The `pq` types: how many codes stand for a vector. It must divide the dimension. Default: one for every 8 values. */
  readonly numSubVectors?: number;
  /** The `pq` types: the bits of a code, 4 or 8, by default 8. `ivf_rq`: the bits of a value, 1 to 9, by default 5. */
  readonly numBits?: number;
  /** HNSW: the most links that a row has at each level, or half of those at the lowest. Default: 20. */
  readonly m?: number;
  /** HNSW: how many candidates those links are chosen from. Default: 150, or `m` if that is more. */
  readonly efConstruction?: number;
  /** HNSW: the most levels. Default: 7. */
  readonly maxLevel?: number;
}

export interface VectorDesign extends ModelDesign {
  readonly maxIterations: number;
}

export const DEFAULT_GRAPH: GraphShape = { m: 20, efConstruction: 150, maxLevel: 7 };
const ROWS_PER_PARTITION = 4096;
/** One worker builds each graph, in memory. */
const ROWS_PER_GRAPH = 65_536;
const MOST_DEFAULT_PARTITIONS = 4096;
const VALUES_PER_PART = 8;
/** Lance builds no graph with fewer links, and so could not extend one. */
const LEAST_LINKS = 4;
const MOST_CANDIDATES = 4096;

/** Checks the options. What it gives takes about how many vectors the table has. */
export function designVectorIndex(
  type: VectorIndexType,
  column: { readonly name: string; readonly type: DataType },
  options: VectorOptions,
): (vectors: number) => VectorDesign {
  const vector = vectorTypeOf(column.type) as FixedSizeList;
  const metric = metricFor(column.name, vector, options.metric) ?? (isList(column.type) ? 'cosine' : 'l2');
  if (isList(column.type) && metric !== 'cosine')
    throw invalidInput(
      `Lance indexes lists of vectors only by 'cosine', not '${metric}'. They can be searched without an index`,
    );
  const [space, codes] = [spaceOf(vector, metric), codeNameOf(type)];
  const graph = type.includes('hnsw') ? designGraph(options) : undefined;
  const { sampleRate = 256, maxIterations = 50 } = options;
  const partitionsFor = designPartitions(options, graph ? ROWS_PER_GRAPH : ROWS_PER_PARTITION);
  const design = {
    codes,
    space,
    graph,
    product: codes === 'pq' ? designProduct(space.dimension, options) : undefined,
    rabitBits: codes === 'rq' ? requireWithin('numBits', options.numBits ?? 5, 1, MOST_RABIT_BITS) : undefined,
    sampleRate: requirePositive('sampleRate', sampleRate),
    maxIterations: requirePositive('maxIterations', maxIterations),
  };
  return (vectors) => ({ ...design, partitions: partitionsFor(vectors) });
}

function designPartitions(
  { numPartitions, targetPartitionSize }: VectorOptions,
  usualSize: number,
): (vectors: number) => number {
  if (numPartitions !== undefined && targetPartitionSize !== undefined)
    throw invalidInput("Give 'numPartitions' or 'targetPartitionSize', not both");
  if (numPartitions !== undefined) requirePositive('numPartitions', numPartitions);
  const size =
    targetPartitionSize === undefined ? usualSize : requirePositive('targetPartitionSize', targetPartitionSize);
  return (vectors) => numPartitions ?? Math.min(MOST_DEFAULT_PARTITIONS, Math.max(1, Math.round(vectors / size)));
}

function designGraph({
  m = DEFAULT_GRAPH.m,
  efConstruction,
  maxLevel = DEFAULT_GRAPH.maxLevel,
}: VectorOptions): GraphShape {
  return {
    m: requireWithin('m', m, LEAST_LINKS, MOST_LINKS),
    efConstruction: requireWithin(
      'efConstruction',
      efConstruction ?? Math.max(m, DEFAULT_GRAPH.efConstruction),
      m,
      MOST_CANDIDATES,
    ),
    maxLevel: requireWithin('maxLevel', maxLevel, 1, MOST_LEVELS),
  };
}

function requireWithin(name: string, value: number, least: number, most: number): number {
  if (requirePositive(name, value) >= least && value <= most) return value;
  throw invalidInput(`'${name}' must be from ${least} to ${most}, not ${value}`);
}

function designProduct(dimension: number, { numSubVectors, numBits: bits = 8 }: VectorOptions): ProductShape {
  if (bits !== 4 && bits !== 8) throw invalidInput(`'numBits' must be 4 or 8, not ${String(bits)}`);
  const fillsBytes = (count: number): boolean => (count * bits) % 8 === 0;
  let fitting = Math.ceil(dimension / VALUES_PER_PART);
  while (fitting < dimension && !(dimension % fitting === 0 && fillsBytes(fitting))) fitting++;
  const parts = requirePositive('numSubVectors', numSubVectors ?? fitting);
  if (dimension % parts !== 0)
    throw invalidInput(`'numSubVectors' must divide the dimension, ${dimension}, and ${parts} does not`);
  if (!fillsBytes(parts)) throw invalidInput(`With codes of 4 bits, 'numSubVectors' must be even, not ${parts}`);
  return { parts, bits };
}
