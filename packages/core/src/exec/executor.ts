import { inContext, isPennonError, type PennonError, throwIfAborted } from '../errors.js';
import type { Abortable } from './call.js';
import { type LoopShare, type Yielder, yielderFor } from './yielding.js';

/**
 * A whole piece of work whose input and output are plain data, so that it can run on any thread. It keeps nothing from
 * one run to the next, and is given no credentials. To run on workers, it must be listed in `worker.ts`, or bring
 * its `bundle`.
 */
export interface Task<Input, Output> {
  readonly name: string;
  run(input: Input, yielder: Yielder): Output | Promise<Output>;
  /** The buffers that only the output uses. They are moved to the caller's thread, where the rest is copied. */
  buffersOf?(output: Output): ArrayBuffer[];
  /**
   * For a task of another package: gives the text of a CommonJS module that exports this task, and requires only Node's
   * own modules. A worker evaluates it once, for all the tasks that share this function.
   */
  readonly bundle?: () => Promise<string>;
}

export interface TaskCall extends Abortable {
  /** Buffers of the input that the caller gives up, so that they need not be copied. */
  readonly transfer?: readonly ArrayBuffer[];
}

/** Where tasks run. Every executor gives the same answers and the same errors, which are `PennonError`s. */
export interface Executor {
  /** How many tasks it runs at once. */
  readonly width: number;
  /** Whether a task holds the calling thread while it runs, and so must be short or yield. */
  readonly holdsCaller: boolean;
  run<Input, Output>(task: Task<Input, Output>, input: Input, call?: TaskCall): Promise<Output>;
}

/** Runs tasks on the calling thread, within a catalog's share of the event loop. */
export class StepExecutor implements Executor {
  readonly width = 1;
  readonly holdsCaller = true;
  readonly #share: LoopShare;

  constructor(share: LoopShare) {
    this.#share = share;
  }

  async run<Input, Output>(task: Task<Input, Output>, input: Input, call: TaskCall = {}): Promise<Output> {
    const yielder = yielderFor(call.signal, this.#share);
    await yielder.step();
    // Tasks that began together have all passed that step before the first of them runs.
    const pause = this.#share.pause();
    if (pause !== undefined) await pause.then(() => throwIfAborted(call.signal));
    try {
      return await task.run(input, yielder);
    } catch (error) {
      throw taskError(task.name, error);
    }
  }
}

export function taskError(name: string, error: unknown): PennonError {
  return isPennonError(error) ? error : inContext(`Task ${name} failed`, error);
}
