// V8 runs a full collection for every few megabytes of buffers that a thread gains, though a result that is being gathered
// has nothing to free. That was half the time of a large scan. So the thread gains the whole amount at once, as buffers that
// are never touched and so take no memory, and gives one up for each that it really gains.
import { allocateUnzeroed, freeBuffers } from '../platform/bytes.js';
import type { Executor, Task } from './executor.js';

const PIECE_BYTES = 2 << 20;
const MOST_PIECES = 512;
/** A smaller result sets off too few collections to matter. */
const SMALLEST_BYTES = 16 << 20;

/** On a worker, since making many buffers sets off collections too. */
export const creditTask: Task<number, ArrayBuffer[]> = {
  name: 'credit',
  run: (count) => Array.from({ length: count }, () => allocateUnzeroed(PIECE_BYTES)),
  buffersOf: (pieces) => pieces,
};

export class CollectorCredit {
  readonly #executor: Executor;
  #pieces: ArrayBuffer[] = [];
  #gained = 0;
  #owed = 0;
  #state: 'idle' | 'asking' | 'ended' = 'idle';

  constructor(executor: Executor) {
    this.#executor = executor;
  }

  /** `shareDone` is how much of the whole result has now come, if that is known. */
  gain(bytes: number, shareDone = 0.5): void {
    this.#gained += bytes;
    this.#owed = this.#pieces.length === 0 ? 0 : this.#owed + bytes;
    const count = Math.floor(this.#owed / PIECE_BYTES);
    this.#owed -= count * PIECE_BYTES;
    freeBuffers(this.#pieces.splice(0, count));
    const toCome = this.#gained / shareDone - this.#gained;
    if (this.#pieces.length === 0 && this.#state === 'idle' && Math.min(this.#gained, toCome) >= SMALLEST_BYTES)
      void this.#ask(Math.min(MOST_PIECES, Math.ceil(toCome / PIECE_BYTES)));
  }

  end(): void {
    this.#state = 'ended';
    freeBuffers(this.#pieces.splice(0));
  }

  async #ask(count: number): Promise<void> {
    if (this.#executor.holdsCaller) return;
    this.#state = 'asking';
    // Where address space is short there is no credit, and only time is lost.
    const pieces = await this.#executor.run(creditTask, count).catch(() => undefined);
    if (this.#state === 'asking' && pieces !== undefined) [this.#pieces, this.#state] = [pieces, 'idle'];
    else freeBuffers(pieces ?? []);
  }
}
