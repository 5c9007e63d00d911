import { corrupt } from '../../../errors.js';
import {
  COMMON_BYTES,
  FINAL,
  FOOTER_BYTES,
  HEADER_BYTES,
  type Key,
  LEAF,
  MOST_EDGES_UNINDEXED,
  ONE_EDGE,
  ONE_EDGE_TO_PREVIOUS,
  VERSION,
} from './layout.js';

/** The tokens of one partition. They are searched as they are stored. */
export class Dictionary {
  readonly root: number;
  readonly retainedBytes: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    if (bytes.length < HEADER_BYTES + FOOTER_BYTES || bytes[0] !== VERSION) throw damaged();
    this.#bytes = bytes;
    this.root = uintAt(bytes, bytes.length - 12, 8);
    this.retainedBytes = 200 + bytes.length;
  }

  newNode(): DictionaryNode {
    return new DictionaryNode(this.#bytes);
  }

  idOf(key: Key): number | undefined {
    const node = this.newNode().open(this.root);
    let id = 0;
    for (let at = 0; at < key.length; at++) {
      const byte = key.charCodeAt(at);
      let edge = 0;
      while (edge < node.edges && node.byteOf(edge) !== byte) edge++;
      if (edge === node.edges) return undefined;
      id += node.outputOf(edge);
      node.open(node.targetOf(edge));
    }
    return node.isFinal ? id + node.finalOutput : undefined;
  }
}

/** A view of one node, which can be moved to another. Its edges are in the order of their bytes. */
export class DictionaryNode {
  edges = 0;
  isFinal = false;
  readonly #bytes: Uint8Array;
  #soleByte = -1;
  /** Where each of its lists ends, and where the node starts. */
  #bytesEnd = 0;
  #distancesEnd = 0;
  #outputsEnd = 0;
  #start = 0;
  #distanceSize = 0;
  #outputSize = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  open(address: number): this {
    const bytes = this.#bytes;
    if (address === LEAF) {
      this.edges = 0;
      this.isFinal = true;
      this.#outputSize = 0;
      return this;
    }
    const state = bytes[address];
    const low = state & 0x3f;
    const isSole = (state & ONE_EDGE) !== 0;
    let at = low === 0 ? address - 1 : address;
    this.isFinal = !isSole && (state & FINAL) !== 0;
    this.#soleByte = isSole ? (low === 0 ? bytes[at] : COMMON_BYTES.charCodeAt(low - 1)) : -1;
    this.edges = isSole ? 1 : low || (bytes[at] === 1 ? 256 : bytes[at]);
    const sizes = state >= ONE_EDGE_TO_PREVIOUS ? 0 : bytes[--at];
    this.#distanceSize = sizes >>> 4;
    this.#outputSize = sizes & 15;
    this.#bytesEnd = this.edges > MOST_EDGES_UNINDEXED ? at - 256 : at;
    this.#distancesEnd = isSole ? at : this.#bytesEnd - this.edges;
    this.#outputsEnd = this.#distancesEnd - this.edges * this.#distanceSize;
    this.#start = this.#outputsEnd - (this.edges + Number(this.isFinal)) * this.#outputSize;
    if (!(address < bytes.length && this.#start >= HEADER_BYTES)) throw damaged();
    return this;
  }

  get finalOutput(): number {
    return uintAt(this.#bytes, this.#start, this.#outputSize);
  }

  byteOf(edge: number): number {
    return this.#soleByte === -1 ? this.#bytes[this.#bytesEnd - 1 - edge] : this.#soleByte;
  }

  outputOf(edge: number): number {
    return uintAt(this.#bytes, this.#outputsEnd - (edge + 1) * this.#outputSize, this.#outputSize);
  }

  /** It comes before this node, so no walk goes round in a circle. */
  targetOf(edge: number): number {
    const size = this.#distanceSize;
    if (size === 0) return this.#start - 1;
    const distance = uintAt(this.#bytes, this.#distancesEnd - (edge + 1) * size, size);
    return distance === 0 ? LEAF : this.#start - distance;
  }
}

function uintAt(bytes: Uint8Array, start: number, size: number): number {
  let value = 0;
  for (let at = start + size - 1; at >= start; at--) value = value * 256 + bytes[at];
  return value;
}

function damaged(): Error {
  return corrupt('The dictionary of a text index is damaged');
}
