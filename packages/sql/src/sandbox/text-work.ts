import { type Context, createContext, Script } from 'node:vm';
import { isPennonError } from '@pennon/core';
import { inContext, invalidInput } from '@pennon/core/adapter';
import type { Yielder } from '@pennon/core/internal';
import { withinEffort } from '../syntax/effort.js';
import { canStartChildren } from './engine-process.js';
import type { Lease } from './lease.js';
import type { Sandbox } from './sandbox.js';

/**
 * Work on the text of a statement. Its input and output are plain data, and its output holds no syntax tree, which would
 * take as long to receive as to make. To run in a child, it must be listed in `text-tasks.ts`.
 */
export interface TextTask<Input, Output> {
  readonly name: string;
  run(input: Input): Output;
}

export interface TextRequest {
  readonly name: string;
  readonly input: unknown;
}

/** Work this small is quick even where it is quadratic. A time limit would cost more than it does. */
const SMALL_UNITS = 2000;
const INLINE_MS = 20;
/** A longer text would not be done in that time. */
const MOST_INLINE_LENGTH = 100_000;
/** A text this short may have been unlucky, or have met code that was not yet compiled. */
const MOST_RETRIED_LENGTH = 40_000;
const CALL = new Script('work()');
let timed: Context | undefined;

/** Runs a session's text tasks: on the calling thread while they are quick, and in a child process otherwise. */
export class TextWork {
  constructor(private readonly sandbox: Sandbox) {}

  /** For the steps between tasks. */
  yielder(signal: AbortSignal | undefined): Yielder {
    return this.sandbox.tenant.work.yielder(signal);
  }

  /** `length` is that of the text in `input`. */
  run<Input, Output>(
    task: TextTask<Input, Output>,
    input: Input,
    length: number,
    signal: AbortSignal | undefined,
  ): Promise<Output> {
    return this.#run(task, input, length, signal, (request) => this.sandbox.run('text', request, signal));
  }

  /** For a query that has a process already, and so must not wait for another. */
  runOn<Input, Output>(lease: Lease, task: TextTask<Input, Output>, input: Input, length: number): Promise<Output> {
    return this.#run(task, input, length, lease.stop.signal, (request) => lease.ask('text', request));
  }

  async #run<Input, Output>(
    task: TextTask<Input, Output>,
    input: Input,
    length: number,
    signal: AbortSignal | undefined,
    inChild: (request: TextRequest) => Promise<Output>,
  ): Promise<Output> {
    const yielder = this.yielder(signal);
    for (let tries = length <= MOST_RETRIED_LENGTH ? 2 : 1; tries > 0; tries--) {
      await yielder.step();
      // Statements that began together have all passed that step before the first of them is read.
      const pause = this.sandbox.tenant.work.loop.pause();
      if (pause !== undefined) await pause;
      const done = atOnce(length, () => runTask(task, input));
      if (done !== undefined) return done.value;
    }
    await yielder.step();
    if (!canStartChildren()) return runTask(task, input);
    const output = await inChild({ name: task.name, input }).catch((error: unknown) => {
      throw isPennonError(error) ? error : inContext('The statement could not be read', error);
    });
    await yielder.step();
    return output;
  }
}

/** Undefined if the work is too long for the calling thread. */
export function atOnce<T>(length: number, work: () => T): { value: T } | undefined {
  if (length > MOST_INLINE_LENGTH) return undefined;
  return (length < 4 * SMALL_UNITS ? withinEffort(SMALL_UNITS, work) : undefined) ?? withinTime(work);
}

function withinTime<T>(work: () => T): { value: T } | undefined {
  timed ??= createContext({});
  timed.work = work;
  try {
    return { value: CALL.runInContext(timed, { timeout: INLINE_MS, displayErrors: false }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    timed.work = undefined;
  }
}

export function runTask<Input, Output>(task: TextTask<Input, Output>, input: Input): Output {
  try {
    return task.run(input);
  } catch (error) {
    const isPastEngine = error instanceof RangeError && /call stack|Invalid (string|array) length/.test(error.message);
    throw isPastEngine ? invalidInput('The statement is too large, or is nested too deeply') : error;
  }
}
