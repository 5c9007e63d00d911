// Runs a program over rows, in windows that fit the processor's cache.
import type { Bound } from '../bound.js';
import { Failure } from '../values/value.js';
import { Frame, NO_ROOM, ROOM_BYTES, SLOT_BYTES, type Slots, State } from '../vectorised/frame.js';
import { deferredAmong } from '../vectorised/load.js';
import { evaluatorOf, type RowFunction } from './evaluate.js';
import type { Program } from './program.js';
import type { Scope } from './scope.js';
import { type Selector, scratchFor } from './selection.js';

const MOST_ROWS = 4096;
const CACHE_BYTES = 256 << 10;
/** With fewer, calling the kernels would cost more than missing the cache does. */
const FEWEST_ROWS = 256;

export class Windows {
  #size = FEWEST_ROWS;

  constructor(private readonly program: Program) {}

  /**
   * Computes the first of `rows`, as many as suit, and gives what `finish` makes of them. Undefined if even one row has
   * no room.
   */
  next<T>(scope: Scope, rows: Uint32Array, finish: (frame: Frame, slots: Slots) => T): T | undefined {
    for (;;) {
      const count = Math.min(this.#size, rows.length);
      const frame = Frame.open(count);
      try {
        const result = finish(frame, this.program({ frame, scope, rows: rows.subarray(0, count), results: new Map() }));
        const rowBytes = frame.usedBytes / count;
        const suiting = Math.max(CACHE_BYTES / rowBytes, Math.min(FEWEST_ROWS, ROOM_BYTES / 4 / rowBytes), 1);
        if (count === this.#size) this.#size = Math.floor(Math.min(suiting, 4 * count, MOST_ROWS));
        return result;
      } catch (error) {
        if (error !== NO_ROOM) throw error;
        this.#size = Math.ceil(count / 8);
        if (count === 1) return undefined;
      }
    }
  }
}

export function programSelector(node: Bound, program: Program, wanted: boolean): Selector {
  const windows = new Windows(program);
  return (scope, rows) => {
    const out = scratchFor(rows);
    let [done, count] = [0, 0];
    let evaluate: RowFunction | undefined;
    let failures: Map<number, Failure> | undefined;
    const isSelected = (row: number): boolean => {
      evaluate ??= evaluatorOf(node, scope);
      const outcome = evaluate(row);
      if (!(outcome instanceof Failure)) return outcome === wanted;
      failures ??= new Map();
      failures.set(row, outcome);
      return true;
    };
    const select = (frame: Frame, slots: Slots): number => {
      const own = frame.copyIn(rows, 4 * done, 4 * (done + frame.count));
      for (const at of deferredAmong(frame, slots)) {
        const slot = slots + at * SLOT_BYTES;
        frame.words[slot / 4] = +(isSelected(rows[done + at]) === wanted);
        frame.bytes[frame.stateAddress(slot)] = State.present;
      }
      const kept = frame.kernels.exprSelect(slots, frame.size, +wanted, own, own);
      out.set(frame.words.subarray(own / 4, own / 4 + kept), count);
      count += kept;
      return frame.count;
    };
    while (done < rows.length) {
      const taken = windows.next(scope, rows.subarray(done), select);
      if (taken === undefined && isSelected(rows[done])) out[count++] = rows[done];
      done += taken ?? 1;
    }
    return { rows: out.slice(0, count), failures };
  };
}
