import { bytesOf } from '../../../arrow/data.js';
import type { Yielder } from '../../../exec/yielding.js';
import { Workspace } from '../../../wasm/workspace.js';
import { GAUGES, type Gauge, type Graph, linkCountOf, rowsOf } from './graph.js';

/** The fields of `Graph` in assembly/graph.ts that change, by their place among its 14. */
const [ENTRY, GAUGE, SHIFT, FIELDS] = [9, 10, 11, 14];
const BYTES_IN_STEP = 2 << 20;

/** A graph and its codes, in WebAssembly memory of their own: a walk touches too little of them to repay copying them in. */
export class GraphMemory implements Graph {
  readonly workspace: Workspace;
  /** What the kernels take. */
  readonly address: number;
  readonly stride: number;
  readonly upper: Uint32Array;
  readonly links: Uint32Array;
  readonly codes: Uint8Array;
  /** What `searchGraph` found: nodes at the even places of the one, and their distances at the odd places of the other. */
  readonly nodes: Uint32Array;
  readonly distances: Float32Array;
  readonly #fields: Int32Array;

  /** It has no codes and no links yet. `width` is that of the widest beam, and `otherBytes` is left for the caller. */
  constructor(graph: Pick<Graph, 'stride' | 'upper'>, codeBytes: number, width: number, otherBytes: number) {
    const { stride, upper } = graph;
    const rows = rowsOf(graph);
    const sizes = [rows * codeBytes, 4 * linkCountOf(graph), upper.byteLength, 4 * rows, 8 * width, 8 * stride];
    const workspace = Workspace.own(sizes.reduce((sum, size) => sum + size, otherBytes));
    const [codes, links, upperAt, visits, beam, spare] = sizes.map((size) => workspace.allocate(size));
    const { buffer } = workspace.bytes;
    this.workspace = workspace;
    this.address = workspace.allocate(4 * FIELDS);
    this.stride = stride;
    this.upper = new Uint32Array(buffer, upperAt, upper.length);
    this.upper.set(upper);
    this.links = new Uint32Array(buffer, links, linkCountOf(graph));
    this.codes = workspace.view(codes, rows * codeBytes);
    this.nodes = new Uint32Array(buffer, beam, 2 * width);
    this.distances = new Float32Array(buffer, beam, 2 * width);
    this.#fields = new Int32Array(buffer, this.address, FIELDS);
    this.#fields.set([rows, codes, codeBytes, links, 4 * stride, upperAt, visits, beam, spare]);
  }

  get entry(): number {
    return this.#fields[ENTRY];
  }

  set entry(node: number) {
    this.#fields[ENTRY] = node;
  }

  measureBy(gauge: Gauge, shift = 0): void {
    this.#fields[GAUGE] = GAUGES.indexOf(gauge);
    this.#fields[SHIFT] = shift;
  }
}

export async function copyInSteps(source: ArrayBufferView, target: ArrayBufferView, yielder: Yielder): Promise<void> {
  const [from, to] = [bytesOf(source), bytesOf(target)];
  for (let start = 0; start < from.length; start += BYTES_IN_STEP) {
    await yielder.step();
    to.set(from.subarray(start, start + BYTES_IN_STEP), start);
  }
}
