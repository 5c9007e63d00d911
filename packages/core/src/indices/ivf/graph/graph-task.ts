import type { Task } from '../../../exec/executor.js';
import type { Yielder } from '../../../exec/yielding.js';
import { type Graph, type GraphShape, NODES_IN_STEP, rowsOf } from './graph.js';
import { copyInSteps, GraphMemory } from './graph-memory.js';

/** A graph that is being built. A run takes it further, and gives it back. */
export interface GraphWork {
  readonly graph: Graph;
  readonly shape: GraphShape;
  /** A byte for each value of each row. */
  readonly vectors: Uint8Array;
  /** Under the dot product, what to add to each byte. */
  readonly shift: number | undefined;
  /** How many nodes have their links. It is at least 1. */
  readonly linked: number;
  /** How long a run may insert nodes for. */
  readonly sliceMs: number;
  /** Once it is finished: the length of each link, by the bytes, laid out as the links are. */
  readonly distances?: Float32Array;
}

/** The most bytes that the kernels compare between two turns of the event loop. */
const BYTES_IN_STEP = 2e7;

export const graphTask: Task<GraphWork, GraphWork> = {
  name: 'graph',
  async run(work, yielder) {
    const { graph, shape, vectors, shift, sliceMs } = work;
    const rows = rowsOf(graph);
    const dimension = vectors.length / rows;
    const memory = new GraphMemory(graph, dimension, shape.efConstruction, graph.links.byteLength);
    const { kernels } = memory.workspace;
    await copyInSteps(vectors, memory.codes, yielder);
    await copyInSteps(graph.links, memory.links, yielder);
    memory.entry = graph.entry;
    memory.measureBy(shift === undefined ? 'byteGaps' : 'byteProducts', shift);

    const listCost = graph.stride * Math.max(64, dimension);
    const step = Math.ceil(BYTES_IN_STEP / listCost / shape.efConstruction);
    let { linked } = work;
    for (const end = performance.now() + sliceMs; linked < rows && performance.now() < end; await yielder.step()) {
      const next = Math.min(rows, linked + step);
      kernels.insertNodes(memory.address, linked, next, shape.m, shape.efConstruction);
      linked = next;
    }
    const distances =
      linked < rows ? undefined : await finish(memory, shape, Math.ceil(BYTES_IN_STEP / 4 / listCost), yielder);
    await copyInSteps(memory.links, graph.links, yielder);
    return { ...work, graph: { ...graph, entry: memory.entry }, linked, distances };
  },
  buffersOf,
};

export function buffersOf({ graph, vectors, distances }: GraphWork): ArrayBuffer[] {
  return [graph.upper, graph.links, vectors, ...(distances ? [distances] : [])].map(
    ({ buffer }) => buffer as ArrayBuffer,
  );
}

async function finish(memory: GraphMemory, shape: GraphShape, step: number, yielder: Yielder): Promise<Float32Array> {
  await connect(memory, shape, yielder);
  const { workspace, links } = memory;
  const out = workspace.allocate(links.byteLength);
  for (let node = 0, rows = rowsOf(memory); node < rows; node += step) {
    workspace.kernels.sortLinks(memory.address, node, Math.min(rows, node + step), out);
    await yielder.step();
  }
  const distances = new Float32Array(links.length);
  await copyInSteps(workspace.view(out, links.byteLength), distances, yielder);
  return distances;
}

/** Choosing links can leave a node that none leads to. Each such gets one, from the nearest node that has room. */
async function connect(memory: GraphMemory, { m }: GraphShape, yielder: Yielder): Promise<void> {
  const { links, stride, nodes, codes } = memory;
  const rows = rowsOf(memory);
  const [isReached, reached] = [new Uint8Array(rows), new Uint32Array(rows)];
  let [count, followed] = [0, 0];
  const reach = (node: number): void => {
    isReached[node] = 1;
    reached[count++] = node;
  };
  const canLink = (node: number): boolean => isReached[node] === 1 && links[node * stride] < stride - 1;
  reach(memory.entry);
  for (let lost = 0; lost < rows; lost++) {
    for (; followed < count; followed++) {
      if (followed % NODES_IN_STEP === 0) await yielder.step();
      const list = reached[followed] * stride;
      for (let at = list + links[list]; at > list; at--) if (isReached[links[at]] === 0) reach(links[at]);
    }
    if (isReached[lost] === 1) continue;
    const size = memory.workspace.kernels.searchGraph(
      memory.address,
      codes.byteOffset + (lost * codes.length) / rows,
      m,
    );
    const near = Array.from({ length: size }, (_, at) => nodes[2 * at]);
    const from = near.find(canLink) ?? reached.subarray(Math.max(0, count - NODES_IN_STEP), count).findLast(canLink);
    if (from !== undefined) {
      links[from * stride + ++links[from * stride]] = lost;
      reach(lost);
    }
    await yielder.step();
  }
}
