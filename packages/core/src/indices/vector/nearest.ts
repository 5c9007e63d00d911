import type { Yielder } from '../../exec/yielding.js';

const ROWS_IN_STEP = 4096;
/** What `Nearest` takes for each row: in arrays that grow by half at a time, and then sorted. */
export const NEIGHBOUR_BYTES = 40;

export interface Neighbours {
  /** Nearest first. */
  readonly keys: Float64Array;
  readonly distances: Float32Array;
}

/** From `lower`, up to but not including `upper`. */
export interface DistanceRange {
  readonly lower?: number;
  readonly upper?: number;
}

/** Keeps the `k` nearest of what it is offered. Of two at one distance the lower key wins, so answers repeat. */
export class Nearest {
  /** Nothing farther than this can enter. Test it first: `distance <= bound` also turns NaN away. */
  bound: number;
  readonly k: number;
  /** Nothing nearer than this can enter. */
  readonly lower: number;
  readonly #upper: number | undefined;
  // A heap with the farthest on top.
  readonly #distances: number[] = [];
  readonly #keys: number[] = [];

  constructor(k: number, { lower = Number.NEGATIVE_INFINITY, upper }: DistanceRange = {}) {
    this.bound = upper ?? Number.POSITIVE_INFINITY;
    this.k = k;
    this.lower = lower;
    this.#upper = upper;
  }

  get isFull(): boolean {
    return this.#keys.length >= this.k;
  }

  offer(distance: number, key: number): void {
    if (distance < this.lower || distance === this.#upper) return;
    if (!this.isFull) this.#rise(distance, key);
    else if (this.k > 0 && this.#isFarther(0, distance, key)) this.#sink(distance, key);
    if (this.isFull) this.bound = this.#distances[0] ?? Number.NEGATIVE_INFINITY;
  }

  /** It uses up what it holds. */
  async sorted(yielder: Yielder): Promise<Neighbours> {
    const { length } = this.#keys;
    const [keys, distances] = [new Float64Array(length), new Float32Array(length)];
    for (let at = length - 1; at >= 0; at--) {
      keys[at] = this.#keys[0];
      distances[at] = this.#distances[0];
      const [distance = 0, key = 0] = [this.#distances.pop(), this.#keys.pop()];
      if (at > 0) this.#sink(distance, key);
      if (at % ROWS_IN_STEP === ROWS_IN_STEP - 1) await yielder.step();
    }
    return { keys, distances };
  }

  #isFarther(at: number, distance: number, key: number): boolean {
    return this.#distances[at] > distance || (this.#distances[at] === distance && this.#keys[at] > key);
  }

  #put(at: number, distance: number, key: number): void {
    this.#distances[at] = distance;
    this.#keys[at] = key;
  }

  #rise(distance: number, key: number): void {
    let at = this.#keys.length;
    for (let parent = (at - 1) >> 1; at > 0 && !this.#isFarther(parent, distance, key); parent = (at - 1) >> 1) {
      this.#put(at, this.#distances[parent], this.#keys[parent]);
      at = parent;
    }
    this.#put(at, distance, key);
  }

  #sink(distance: number, key: number): void {
    const { length } = this.#keys;
    let at = 0;
    for (let child = 1; child < length; child = 2 * at + 1) {
      if (child + 1 < length && this.#isFarther(child + 1, this.#distances[child], this.#keys[child])) child++;
      if (!this.#isFarther(child, distance, key)) break;
      this.#put(at, this.#distances[child], this.#keys[child]);
      at = child;
    }
    this.#put(at, distance, key);
  }
}
