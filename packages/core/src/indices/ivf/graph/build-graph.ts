import type { Executor } from '../../../exec/executor.js';
import type { Yielder } from '../../../exec/yielding.js';
import {
  type ByteVectors,
  type Graph,
  type GraphShape,
  levelOf,
  linkCountOf,
  listOf,
  NODES_IN_STEP,
  rowsOf,
  strideOf,
  upperOf,
} from './graph.js';
import { buffersOf, type GraphWork, graphTask } from './graph-task.js';

/** A worker is given back this often, so that other catalogs get their turn. A larger graph takes longer to hand over. */
const SLICE_MS = 400;
const BYTES_PER_SLICE_MS = 40_000;
/** Past this, the shift dwarfs the bytes. */
const MOST_SHIFT = 4096;

/** An older graph of a partition's first rows. */
export interface OldGraph {
  readonly graph: Graph;
  /** The number that each of its nodes has now, or -1. They keep their order. */
  readonly numbers: Int32Array;
  readonly kept: number;
}

export interface BuiltGraph {
  readonly graph: Graph;
  /** A link's length is `start + factor * distances[its place in the links]`. */
  readonly distances: Float32Array;
  readonly start: number;
  readonly factor: number;
}

export interface GraphBuild {
  readonly shape: GraphShape;
  readonly byDot: boolean;
  readonly executor: Executor;
  readonly yielder: Yielder;
  readonly signal: AbortSignal | undefined;
}

/** Over one or more rows. The same rows give the same graph on any executor. */
export async function buildGraph(
  { shape, byDot, executor, yielder, signal }: GraphBuild,
  rows: number,
  { bytes, start, unit }: ByteVectors,
  old: OldGraph | undefined,
): Promise<BuiltGraph> {
  const graph = await startOf(shape, rows, old, yielder);
  const sliceMs = Math.max(SLICE_MS, (bytes.length + graph.links.byteLength) / BYTES_PER_SLICE_MS);
  let work: GraphWork = {
    graph,
    shape,
    vectors: bytes,
    shift: byDot ? Math.max(-MOST_SHIFT, Math.min(MOST_SHIFT, Math.round(start / unit) || 0)) : undefined,
    linked: old?.kept ?? 1,
    sliceMs: executor.holdsCaller ? Number.POSITIVE_INFINITY : sliceMs,
  };
  while (work.distances === undefined)
    work = await executor.run(graphTask, work, { signal, transfer: buffersOf(work) });
  return { graph: work.graph, distances: work.distances, start: Number(byDot), factor: unit ** 2 };
}

/** Each level has one in `m` of the nodes of the one below. */
function drawnLevel({ m, maxLevel }: GraphShape, node: number): number {
  let hash = Math.imul(node + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  const uniform = (((hash ^ (hash >>> 13)) >>> 0) + 1) / 2 ** 32;
  return Math.min(maxLevel - 1, Math.floor(-Math.log(uniform) / Math.log(Math.max(2, m))));
}

async function startOf(shape: GraphShape, rows: number, old: OldGraph | undefined, yielder: Yielder): Promise<Graph> {
  const levels = new Uint8Array(old?.kept ?? 0);
  let entry = 0;
  for (let node = 0; old !== undefined && node < old.numbers.length; node++) {
    const number = old.numbers[node];
    if (number < 0) continue;
    levels[number] = Math.min(shape.maxLevel - 1, levelOf(old.graph, node));
    if (levels[number] > levels[entry]) entry = number;
  }
  const levelFor = (node: number): number => (node < levels.length ? levels[node] : drawnLevel(shape, node));
  const [stride, upper] = [strideOf(shape), await upperOf(rows, levelFor, yielder)];
  const graph = { stride, upper, links: new Uint32Array(linkCountOf({ stride, upper })), entry };
  for (let node = 0; old !== undefined && node < rowsOf(old.graph); node++) {
    if (node % (NODES_IN_STEP / 8) === 0) await yielder.step();
    const number = old.numbers[node];
    for (let level = 0; number >= 0 && level <= levels[number]; level++) keepLinks(old, node, level, graph);
  }
  return graph;
}

/** A link to a row that is gone goes on to the nearest of that row's own links, so that the paths through it survive. */
function keepLinks({ graph: before, numbers }: OldGraph, node: number, level: number, graph: Graph): void {
  const [from, list] = [listOf(before, node, level), listOf(graph, numbers[node], level)];
  const { links } = graph;
  const add = (other: number): void => {
    links[list + ++links[list]] = numbers[other];
  };
  const end = from + before.links[from];
  for (let at = from + 1; at <= end; at++) if (numbers[before.links[at]] >= 0) add(before.links[at]);
  for (let at = from + 1; at <= end; at++) {
    if (numbers[before.links[at]] >= 0) continue;
    const [gone, linked] = [listOf(before, before.links[at], level), links.subarray(list + 1, list + 1 + links[list])];
    const next = before.links
      .subarray(gone + 1, gone + 1 + before.links[gone])
      .find((other) => other !== node && numbers[other] >= 0 && !linked.includes(numbers[other]));
    if (next !== undefined) add(next);
  }
}
