import type { Data } from 'apache-arrow';
import type { Yielder } from '../../exec/yielding.js';
import { goesOn, readDigits } from './digits.js';
import type { Direction } from './key-bytes.js';

const ROWS_IN_STEP = 1 << 15;

/** Finds the rows of a batch that come first, without sorting it. Later digits and keys are read only for rows that tie. */
export class FirstRows {
  readonly #directions: readonly Direction[];
  readonly #yielder: Yielder;
  #digits = new Float64Array(0);
  #tied = new Uint32Array(0);

  constructor(directions: readonly Direction[], yielder: Yielder) {
    this.#directions = directions;
    this.#yielder = yielder;
  }

  /** `count` rows, ascending. It is at least 1 and less than there are. Of equal rows, the earlier are taken. */
  async of(keys: readonly Data[], count: number): Promise<Uint32Array> {
    const [{ length }] = keys;
    if (this.#tied.length < length) [this.#digits, this.#tied] = [new Float64Array(length), new Uint32Array(length)];
    const choice = new Choice(count, this.#tied.subarray(0, length));
    for (let key = 0; key < keys.length && !choice.isMade; key++) {
      const [data, direction] = [keys[key], this.#directions[key]];
      for (let place = 0; !choice.isMade; place++) {
        const digits = this.#digits.subarray(0, choice.tied.length);
        readDigits(data, direction, place, choice.tied, digits);
        const bound = await nthLeast(digits, choice.wanted, this.#yielder);
        choice.split(digits, bound);
        if (!goesOn(data.type, place, bound)) break;
      }
    }
    return choice.rows();
  }
}

/** The rows that are surely among the first, and those that tie for the places that are left. */
class Choice {
  tied: Uint32Array;
  wanted: number;
  readonly #chosen: Uint32Array;

  constructor(count: number, room: Uint32Array) {
    for (let row = 0; row < room.length; row++) room[row] = row;
    this.tied = room;
    this.wanted = count;
    this.#chosen = new Uint32Array(count);
  }

  get isMade(): boolean {
    return this.tied.length === this.wanted;
  }

  split(digits: Float64Array, bound: number): void {
    const [tied, chosen] = [this.tied, this.#chosen];
    let [next, left] = [chosen.length - this.wanted, 0];
    for (let at = 0; at < digits.length; at++) {
      if (digits[at] > bound) continue;
      if (digits[at] < bound) chosen[next++] = tied[at];
      else tied[left++] = tied[at];
    }
    this.wanted = chosen.length - next;
    this.tied = tied.subarray(0, left);
  }

  rows(): Uint32Array {
    this.#chosen.set(this.tied.subarray(0, this.wanted), this.#chosen.length - this.wanted);
    return this.#chosen.sort();
  }
}

/** The greatest of the `count` least, which a heap holds with that one on top. */
async function nthLeast(values: Float64Array, count: number, yielder: Yielder): Promise<number> {
  const heap = new Float64Array(count).fill(Number.POSITIVE_INFINITY);
  // Values that fall, as those of "newest first" do, would each enter the heap.
  if (values[0] > values[values.length - 1]) {
    for (let end = values.length; end > 0; end -= ROWS_IN_STEP) {
      offer(heap, values, end - 1, Math.max(0, end - ROWS_IN_STEP) - 1, -1);
      await yielder.step();
    }
  } else {
    for (let start = 0; start < values.length; start += ROWS_IN_STEP) {
      offer(heap, values, start, Math.min(values.length, start + ROWS_IN_STEP), 1);
      await yielder.step();
    }
  }
  return heap[0];
}

function offer(heap: Float64Array, values: Float64Array, start: number, stop: number, step: number): void {
  for (let at = start; at !== stop; at += step) {
    const value = values[at];
    if (value >= heap[0]) continue;
    let slot = 0;
    for (let child = 1; child < heap.length; child = 2 * slot + 1) {
      if (child + 1 < heap.length && heap[child + 1] > heap[child]) child++;
      if (heap[child] <= value) break;
      heap[slot] = heap[child];
      slot = child;
    }
    heap[slot] = value;
  }
}
