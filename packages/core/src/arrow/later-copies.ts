import type { Steps } from '../exec/steps.js';
import { allocateUnzeroed, concatBytes } from '../platform/bytes.js';

/** Fresh memory fills at about a millisecond for this much. */
const BYTES_IN_STEP = 1 << 20;

/** Joins bytes in two goes: the memory at once, so that columns can be built around it, and its contents in steps. */
export class LaterCopies {
  readonly #waiting: { readonly parts: readonly Uint8Array[]; readonly target: Uint8Array }[] = [];

  /** As `concatBytes`, but a long result holds anything until `fill` has run. */
  readonly join = (parts: readonly Uint8Array[]): Uint8Array => {
    const length = parts.reduce((size, part) => size + part.length, 0);
    if (length <= BYTES_IN_STEP) return concatBytes(parts);
    const target = new Uint8Array(allocateUnzeroed(length));
    this.#waiting.push({ parts, target });
    return target;
  };

  *fill(): Steps<void> {
    for (const { parts, target } of this.#waiting.splice(0)) {
      let [at, pauseAt] = [0, 0];
      for (const part of parts) {
        for (let start = 0; start < part.length; start += BYTES_IN_STEP) {
          if (at >= pauseAt) {
            pauseAt = at + BYTES_IN_STEP;
            yield;
          }
          const piece = part.subarray(start, start + BYTES_IN_STEP);
          target.set(piece, at);
          at += piece.length;
        }
      }
    }
  }
}
