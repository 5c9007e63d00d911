import type { Steps } from '../../../exec/steps.js';
import { ByteWriter } from '../bytes.js';
import {
  COMMON_BYTES,
  FINAL,
  type Key,
  LEAF,
  MOST_EDGES_UNINDEXED,
  ONE_EDGE,
  ONE_EDGE_TO_PREVIOUS,
  VERSION,
} from './layout.js';

const KEYS_IN_STEP = 4096;
const BYTES_IN_STEP = 2 ** 18;
/** Beyond this, the endings that are met are no longer remembered. */
const MOST_SHARED = 2 ** 20;
const COMMON_CODES = Uint8Array.from({ length: 256 }, (_, byte) => COMMON_BYTES.indexOf(String.fromCharCode(byte)) + 1);
const CRC32C = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

/** A merge sort, since `sort` cannot be put aside. */
export function* sortKeys(keys: readonly Key[]): Steps<Key[]> {
  if (keys.length <= KEYS_IN_STEP) return keys.toSorted();
  const half = keys.length >>> 1;
  const [left, right] = [yield* sortKeys(keys.slice(0, half)), yield* sortKeys(keys.slice(half))];
  const sorted: Key[] = [];
  for (let a = 0, b = 0; sorted.length < keys.length; ) {
    sorted.push(b === right.length || (a < left.length && left[a] < right[b]) ? left[a++] : right[b++]);
    if (sorted.length % KEYS_IN_STEP === 0) yield;
  }
  return sorted;
}

/** `keys` are ascending, and each gets its place among them as its id. */
export function* writeDictionary(keys: readonly Key[]): Steps<Uint8Array<ArrayBuffer>> {
  const graph = new GraphWriter();
  for (let id = 0; id < keys.length; id++) {
    graph.add(keys[id], id);
    if (id % KEYS_IN_STEP === KEYS_IN_STEP - 1) yield;
  }
  const root = graph.finish();
  const { out } = graph;
  out.uint(keys.length, 8);
  out.uint(root, 8);
  let crc = -1;
  for (let at = 0; at < out.length; at += BYTES_IN_STEP) {
    crc = checksumAfter(crc, out.bytes.subarray(at, at + BYTES_IN_STEP));
    yield;
  }
  out.uint((((~crc >>> 15) | (~crc << 17)) + 0xa282ead8) >>> 0, 4);
  return out.bytes.slice();
}

function checksumAfter(before: number, bytes: Uint8Array): number {
  let crc = before;
  for (let at = 0; at < bytes.length; at++) crc = CRC32C[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return crc;
}

interface Edge {
  readonly byte: number;
  readonly output: number;
  readonly target: number;
}

/** Writes each node once no later key can pass through it. Only endings without branches are shared. */
class GraphWriter {
  readonly out = new ByteWriter();
  #key: Key = '';
  /** For each node on the path of the last key: the id of the first key through it, and where its edges start. */
  readonly #firstIds = [0];
  readonly #edgeStarts = [0];
  readonly #isFinal = [false];
  readonly #edges: Edge[] = [];
  /** Nodes with one edge, by its byte and then its target. */
  readonly #shared: (Map<number, number> | undefined)[] = new Array(256).fill(undefined);
  #sharedCount = 0;

  constructor() {
    this.out.uint(VERSION, 8);
    this.out.uint(0, 8);
  }

  add(key: Key, id: number): void {
    let common = 0;
    while (common < this.#key.length && key.charCodeAt(common) === this.#key.charCodeAt(common)) common++;
    this.#closeBeyond(common);
    for (let depth = common + 1; depth <= key.length; depth++) {
      this.#firstIds[depth] = id;
      this.#edgeStarts[depth] = this.#edges.length;
      this.#isFinal[depth] = false;
    }
    this.#isFinal[key.length] = true;
    this.#key = key;
  }

  /** Gives the root. */
  finish(): number {
    this.#closeBeyond(0);
    return this.#close(0);
  }

  #closeBeyond(kept: number): void {
    for (let depth = this.#key.length; depth > kept; depth--) {
      const target = this.#close(depth);
      const output = this.#firstIds[depth] - this.#firstIds[depth - 1];
      this.#edges.push({ byte: this.#key.charCodeAt(depth - 1), output, target });
    }
  }

  #close(depth: number): number {
    const edges = this.#edges;
    const start = this.#edgeStarts[depth];
    const isFinal = this.#isFinal[depth];
    if (isFinal && edges.length === start) return LEAF;
    if (isFinal || edges.length !== start + 1) return this.#writeBranch(edges.splice(start), isFinal);
    const { byte, target } = edges.pop() as Edge;
    this.#shared[byte] ??= new Map();
    let node = this.#shared[byte].get(target);
    if (node !== undefined) return node;
    node = this.#writeLink(byte, target);
    if (this.#sharedCount++ < MOST_SHARED) this.#shared[byte].set(target, node);
    return node;
  }

  /** Its edge has no output, since the same keys pass through both of its ends. */
  #writeLink(byte: number, target: number): number {
    const { out } = this;
    const followsTarget = target === out.length - 1;
    if (!followsTarget) {
      const distance = distanceOf(out.length, target);
      out.uint(distance, sizeOf(distance));
      out.byte(sizeOf(distance) << 4);
    }
    if (COMMON_CODES[byte] === 0) out.byte(byte);
    out.byte((followsTarget ? ONE_EDGE_TO_PREVIOUS : ONE_EDGE) | COMMON_CODES[byte]);
    return out.length - 1;
  }

  #writeBranch(edges: readonly Edge[], isFinal: boolean): number {
    const { out } = this;
    const { length } = edges;
    const start = out.length;
    let farthest = 0;
    for (let at = 0; at < length; at++) farthest = Math.max(farthest, distanceOf(start, edges[at].target));
    const distanceSize = sizeOf(farthest);
    const outputSize = sizeOf(edges.at(-1)?.output ?? 0);
    if (isFinal) out.uint(0, outputSize);
    for (let at = length - 1; at >= 0; at--) out.uint(edges[at].output, outputSize);
    for (let at = length - 1; at >= 0; at--) out.uint(distanceOf(start, edges[at].target), distanceSize);
    for (let at = length - 1; at >= 0; at--) out.byte(edges[at].byte);
    for (let byte = 0, edge = 0; byte < 256 && length > MOST_EDGES_UNINDEXED; byte++)
      out.byte(edges[edge]?.byte === byte ? edge++ : 255);
    out.byte((distanceSize << 4) | outputSize);
    const isCountApart = length === 0 || length > 63;
    if (isCountApart) out.byte(length === 256 ? 1 : length);
    out.byte((isFinal ? FINAL : 0) | (isCountApart ? 0 : length));
    return out.length - 1;
  }
}

function distanceOf(start: number, target: number): number {
  return target === LEAF ? 0 : start - target;
}

function sizeOf(value: number): number {
  return Math.max(1, (39 - Math.clz32(value)) >>> 3);
}
