import { PennonError } from '@pennon/core';
import type { MemoryHold } from '@pennon/core/internal';
import type { EngineProcess } from './engine-process.js';
import type { Owner, Pool } from './pool.js';
import { MIB } from './protocol.js';
import type { Slot } from './slots.js';

/** How long a cancelled query has to stop by itself, before its process is ended. */
const GRACE_MS = 200;
/** A reader that takes longer over a batch gives up its slot meanwhile. */
const PAUSE_MS = 200;
/** Each holds a process. Further ones keep their slots, so that new queries wait, until the first counts as abandoned. */
const MOST_PAUSED = 32;
const ABANDONED_MS = 5000;
/** Room beyond the limit, for batches on their way in and out, and for garbage. */
const HEADROOM = 128 * MIB;

interface LeaseTerms {
  readonly owner: Owner;
  readonly memoryLimit: number | undefined;
  readonly folder: string | undefined;
  /** Aborting it, with a `PennonError` as the reason, cancels the work. */
  readonly stop: AbortController;
}

/** One query's hold on a slot and a process. */
export class Lease {
  readonly process: EngineProcess;
  readonly stop: AbortController;
  /** Settles once the process is back in its pool, or has gone. */
  readonly ended: Promise<void>;
  readonly #pool: Pool;
  readonly #terms: LeaseTerms;
  readonly #ceiling: number;
  readonly #memory: MemoryHold;
  readonly #asked = new Set<Promise<unknown>>();
  #slot: Slot | undefined;
  #pauseTimer: NodeJS.Timeout | undefined;

  private constructor(pool: Pool, terms: LeaseTerms, slot: Slot, process: EngineProcess) {
    this.process = process;
    this.stop = terms.stop;
    this.#pool = pool;
    this.#terms = terms;
    const limit = Math.min(terms.memoryLimit ?? Number.POSITIVE_INFINITY, pool.work.memory.limit);
    this.#ceiling = limit + limit / 4 + HEADROOM;
    this.#memory = pool.work.memory.hold('The query');
    this.#occupy(slot);
    process.onGrowth = () => this.#countMemory();
    this.ended = new Promise((resolve) => {
      // Later than the other listeners, which ask the child to stop.
      const end = (): void => queueMicrotask(() => resolve(this.#end()));
      if (terms.stop.signal.aborted) end();
      else terms.stop.signal.addEventListener('abort', end);
    });
  }

  static async take(pool: Pool, terms: LeaseTerms): Promise<Lease> {
    const slot = await pool.slots.take(terms.stop.signal);
    try {
      return new Lease(pool, terms, slot, await pool.take(terms.owner, terms.stop.signal));
    } catch (error) {
      slot.release();
      throw error;
    }
  }

  /** Fails at once when the work is cancelled. */
  async ask<Output>(operation: string, input?: unknown): Promise<Output> {
    const { signal } = this.stop;
    this.#resume();
    if (this.#slot === undefined && !signal.aborted)
      await this.#pool.slots.take(signal).then(
        (slot) => (signal.aborted ? slot.release() : this.#occupy(slot)),
        () => undefined,
      );
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      signal.addEventListener('abort', abort);
      this.tell<Output>(operation, input)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', abort));
    });
  }

  /** Also for a listener of `stop`. The process goes to no other query until it has answered. */
  tell<Output>(operation: string, input?: unknown): Promise<Output> {
    const answer = this.process.ask<Output>({ operation, input, ceiling: this.#ceiling, folder: this.#terms.folder });
    const settled: Promise<unknown> = answer.catch(() => undefined).then(() => this.#asked.delete(settled));
    this.#asked.add(settled);
    return answer;
  }

  /** For memory that the work needs in this process. It is released when the lease ends. */
  hold(purpose: string): MemoryHold {
    const hold = this.#pool.work.memory.hold(purpose);
    void this.ended.then(() => hold.release());
    return hold;
  }

  /** The reader has the next move, and may never make it. */
  pause(): void {
    if (this.stop.signal.aborted) return;
    this.#pauseTimer = setTimeout(() => {
      const { paused } = this.#pool;
      const [[evict, since] = []] = paused;
      if (paused.size >= MOST_PAUSED && performance.now() - (since as number) > ABANDONED_MS) evict?.();
      if (paused.size >= MOST_PAUSED) return this.pause();
      paused.set(this.#evict, performance.now());
      this.#vacate();
    }, PAUSE_MS).unref();
  }

  end(): void {
    this.stop.abort(FINISHED);
  }

  /** Work that was stopped fails for the reason that it was stopped, whatever noticed first. */
  causeOf(error: unknown): unknown {
    const { aborted, reason } = this.stop.signal;
    return aborted && reason !== FINISHED ? reason : error;
  }

  readonly #evict = (): void => {
    const message = `The result was left half read, and a catalog keeps only ${MOST_PAUSED} such results. Read each to its end, or leave its loop`;
    this.stop.abort(new PennonError('ResourceExhausted', message));
  };

  #resume(): void {
    clearTimeout(this.#pauseTimer);
    this.#pool.paused.delete(this.#evict);
  }

  #occupy(slot: Slot): void {
    this.#slot = slot;
    slot.begin((niceness) => this.process.setNiceness(Math.max(niceness, this.process.niceness)));
  }

  #vacate(): void {
    this.#slot?.release();
    this.#slot = undefined;
  }

  /** What is within the headroom counts only where the catalog can spare it. */
  #countMemory(): void {
    const [memory, { grownBy }] = [this.#memory, this.process];
    memory.release();
    try {
      const needed = grownBy - HEADROOM;
      if (needed > 0) memory.grow(needed);
      memory.tryGrow(grownBy - memory.bytes);
    } catch (error) {
      void this.process.end(error as PennonError);
    }
  }

  async #end(): Promise<void> {
    const { process } = this;
    this.#resume();
    if (this.#asked.size > 0) {
      const timer = setTimeout(() => process.end(), GRACE_MS);
      while (this.#asked.size > 0) await Promise.all(this.#asked);
      clearTimeout(timer);
    }
    process.onGrowth = undefined;
    this.#memory.release();
    // What it has kept would leave the next query too little room.
    if (process.grownBy > this.#ceiling - HEADROOM / 2) void process.end();
    this.#pool.give(process, this.#terms.owner);
    this.#vacate();
    if (process.failure) await process.ended;
  }
}

const FINISHED = new PennonError('Aborted', 'The query has ended');
