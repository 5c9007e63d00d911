import type { Field, Float, Uint8 } from 'apache-arrow';
import type { Yielder } from '../../exec/yielding.js';
import type { VectorDetails } from '../../generated/indices.js';
import type { Metric } from '../vector/distance.js';
import type { Nearest } from '../vector/nearest.js';
import type { UsableVectors } from '../vector/usable.js';
import type { Aim, ByteVectors } from './graph/graph.js';
import type { KernelRunner } from './kernel-runner.js';

/** What the vectors of an index are, and how they compare. */
export interface Space {
  /** For Hamming distance, in bits. */
  readonly dimension: number;
  readonly item: Float | Uint8;
  readonly metric: Metric;
}

/** Vectors, each with the partition that it goes to. */
interface PlacedVectors extends UsableVectors {
  readonly centroids: Float32Array;
  readonly partitions: Uint32Array;
}

/** Rows of one partition. */
export interface CodeRun {
  readonly centroid: Float32Array;
  readonly codes: Uint8Array;
  /** That of the whole partition, and the row in it at which the run starts: a multiple of `RUN_ALIGNMENT`. */
  readonly sketch: Uint8Array | undefined;
  readonly start: number;
  /** Takes distances in a view that the next call overwrites. One past the bound may be less than it really is. */
  take(distances: Float32Array, firstRow: number): void;
}

export const RUN_ALIGNMENT = 32;

/** How `auxiliary.idx` holds the codes of a partition. Without `pack` and `unpack`, its one column has them as they are. */
export interface CodeLayout {
  readonly columns: readonly Field[];
  pack?(codes: Uint8Array, yielder: Yielder): Promise<Uint8Array[]>;
  unpack?(columns: readonly Uint8Array[], yielder: Yielder): Promise<Uint8Array>;
}

/** What a graph needs of the codes under it. */
export interface GraphCodes {
  /** The vectors that the codes of a partition stand for, roughly, to build the graph on. They are a copy. */
  asBytes(codes: Uint8Array, centroid: Float32Array, yielder: Yielder): Promise<ByteVectors>;
  /** Absent where the kernels cannot walk the graph, so that partitions are scanned. */
  readonly walk?: { readonly targetBytes: number; aim(query: Float64Array, centroid: Float32Array): Aim };
}

/** How an index stands for each vector by a code, which in memory is `codeBytes` bytes in a row. */
export interface Quantizer {
  /** As in the name of the index's type. */
  readonly name: 'flat' | 'pq' | 'sq' | 'rq';
  readonly codeBytes: number;
  readonly layout: CodeLayout;
  readonly details: VectorDetails['codes'];
  readonly retainedBytes: number;
  readonly forGraph?: GraphCodes;
  /** Lance's `storage_metadata`, and the global buffers that it names, from number 2 on. */
  stored(): { metadata: object; buffers: Uint8Array[] };
  encode(kernels: KernelRunner, vectors: PlacedVectors): Promise<Uint8Array>;
  /** A smaller form of a partition, which `measure` goes through first to rule most rows out. */
  sketchOf?(codes: Uint8Array, yielder: Yielder): Promise<Uint8Array>;
  /** For cosine, `query` has length 1. Distances are in the units of an exact search. */
  measure(query: Float64Array, runs: readonly CodeRun[], nearest: Nearest): void;
}
