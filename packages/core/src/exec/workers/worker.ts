import { messageOf, PennonError } from '../../errors.js';
import { idleTimer } from '../../platform/event-loop.js';
import { startThread, type Thread } from '../../platform/threads.js';
import type { TaskBundle } from './bundles.js';
import type { TaskRequest, WorkerReply } from './protocol.js';

/** How long a task that was told to stop may go on before its thread is ended. */
const GRACE_MS = 100;

type Outcome = { readonly output: unknown } | { readonly error: PennonError };

/** One thread, which runs one task at a time. */
export class TaskWorker {
  /** Settles once it can take tasks, with false if it never will. */
  readonly ready: Promise<boolean>;
  isAlive = true;
  readonly #thread: Thread;
  readonly #stop = new Int32Array(new SharedArrayBuffer(4));
  readonly #sentBundles = new Set<number>();
  #settle: ((outcome: Outcome) => void) | undefined;
  #cancelGrace: (() => void) | undefined;

  /** Throws where threads are forbidden. */
  constructor(source: string) {
    let setReady: (isReady: boolean) => void;
    this.ready = new Promise((resolve) => {
      setReady = resolve;
    });
    this.#thread = startThread(source, {
      onMessage: (message) => {
        const reply = message as WorkerReply;
        if (reply.kind === 'ready') setReady(true);
        else
          this.#finish(reply.kind === 'output' ? reply : { error: new PennonError(reply.code, reply.message, reply) });
      },
      onEnd: (cause, isOutOfMemory) => {
        this.isAlive = false;
        setReady(false);
        const error = isOutOfMemory
          ? new PennonError('ResourceExhausted', 'The work ran out of memory. Ask for less at once', { cause })
          : new PennonError('Internal', `A worker ended during its task: ${messageOf(cause)}`, { cause });
        this.#finish({ error });
      },
    });
  }

  /** Settles only when the thread is free again, or gone. */
  run(name: string, input: unknown, transfer: readonly ArrayBuffer[], from?: TaskBundle): Promise<Outcome> {
    return new Promise((resolve) => {
      this.#settle = resolve;
      Atomics.store(this.#stop, 0, 0);
      try {
        const bundle = from && this.#sentBundles.has(from.id) ? { id: from.id } : from;
        this.#thread.send({ name, input, bundle, stop: this.#stop } satisfies TaskRequest, transfer);
        if (from) this.#sentBundles.add(from.id);
      } catch (cause) {
        this.#finish({ error: new PennonError('Internal', `The input of ${name} is not plain data`, { cause }) });
      }
    });
  }

  /** Asks the task to stop, and ends the thread if it does not. */
  interrupt(): void {
    if (this.#settle === undefined) return;
    Atomics.store(this.#stop, 0, 1);
    this.#cancelGrace ??= idleTimer(() => this.end(), GRACE_MS);
  }

  setBusy(busy: boolean): void {
    this.#thread.setBusy(busy);
  }

  end(): Promise<void> {
    this.isAlive = false;
    return this.#thread.end();
  }

  #finish(outcome: Outcome): void {
    const settle = this.#settle;
    this.#cancelGrace?.();
    this.#settle = this.#cancelGrace = undefined;
    settle?.(outcome);
  }
}
