// V8 runs a full collection for every few megabytes of buffers that a thread gains, though a result that is being gathered
// has nothing to free. That was half the time of a large scan. So the thread gains much at once, as buffers that are never
// touched and so take no memory, and gives one up for each that it really gains.
import { allocateAtOnce, freeBuffers } from '../platform/buffers.js';

const PIECE_BYTES = 4 << 20;
const MOST_PIECES = 128;
/** A smaller result sets off too few collections to matter. */
const SMALLEST_BYTES = 16 << 20;

export class CollectorCredit {
  #pieces: ArrayBuffer[] = [];
  #gained = 0;
  #owed = 0;

  /** `shareDone` is how much of the whole result has now come, if that is known. */
  gain(bytes: number, shareDone = 0.5): void {
    this.#gained += bytes;
    this.#owed = this.#pieces.length === 0 ? 0 : this.#owed + bytes;
    const count = Math.floor(this.#owed / PIECE_BYTES);
    this.#owed -= count * PIECE_BYTES;
    freeBuffers(this.#pieces.splice(0, count));
    const toCome = this.#gained / shareDone - this.#gained;
    if (this.#pieces.length === 0 && Math.min(this.#gained, toCome) >= SMALLEST_BYTES)
      this.#pieces = allocateAtOnce(Math.min(MOST_PIECES, Math.ceil(toCome / PIECE_BYTES)), PIECE_BYTES);
  }

  end(): void {
    freeBuffers(this.#pieces.splice(0));
  }
}
