// The graph of one partition of an HNSW index. Its nodes are the partition's rows.
import type { Yielder } from '../../../exec/yielding.js';

export interface GraphShape {
  /** A node has up to this many links at each level, and twice as many at the lowest. */
  readonly m: number;
  /** How many candidates its links are chosen from. */
  readonly efConstruction: number;
  /** How many levels there may be. */
  readonly maxLevel: number;
}

/** Plain data, laid out as `Graph` in assembly/graph.ts says. */
export interface Graph {
  /** The length of a list, with its count. */
  readonly stride: number;
  readonly upper: Uint32Array;
  readonly links: Uint32Array;
  /** A node of the top level. */
  readonly entry: number;
}

/** Vectors whose every value is `start + unit * byte`. */
export interface ByteVectors {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly unit: number;
}

/** How the kernels measure a code from a target. */
export const GAUGES = ['byteGaps', 'byteProducts', 'weights', 'table', 'l2', 'dot', 'cosine'] as const;
export type Gauge = (typeof GAUGES)[number];

/** A query, ready for a walk. A distance is `start + factor * what the gauge gives`. */
export interface Aim {
  readonly gauge: Gauge;
  readonly target: Uint8Array;
  readonly start: number;
  readonly factor: number;
}

export const MOST_LINKS = 512;
export const MOST_LEVELS = 64;
export const NODES_IN_STEP = 4096;

export function strideOf({ m }: GraphShape): number {
  return 2 * m + 1;
}

export function rowsOf({ upper }: Pick<Graph, 'upper'>): number {
  return upper.length - 1;
}

export function levelOf({ upper }: Pick<Graph, 'upper'>, node: number): number {
  return upper[node + 1] - upper[node];
}

/** Where in `links` a node's list starts. */
export function listOf({ stride, upper }: Graph, node: number, level: number): number {
  return stride * (level === 0 ? node : upper.length + upper[node] + level - 2);
}

export function linkCountOf({ stride, upper }: Pick<Graph, 'stride' | 'upper'>): number {
  return stride * (upper.length - 1 + upper[upper.length - 1]);
}

/** About what the links of so many rows take. */
export function graphBytesOf(shape: GraphShape, rows: number): number {
  return 4 * rows * (2 + (strideOf(shape) * shape.m) / Math.max(1, shape.m - 1));
}

/** The `upper` of nodes with these levels. */
export async function upperOf(
  rows: number,
  levelFor: (node: number) => number,
  yielder: Yielder,
): Promise<Uint32Array> {
  const upper = new Uint32Array(rows + 1);
  for (let node = 0; node < rows; node++) {
    if (node % (16 * NODES_IN_STEP) === 0) await yielder.step();
    upper[node + 1] = upper[node] + levelFor(node);
  }
  return upper;
}
