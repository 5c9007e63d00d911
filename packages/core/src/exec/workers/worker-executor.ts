import { throwIfAborted } from '../../errors.js';
import { allowManyListeners } from '../../platform/event-loop.js';
import { untilAborted } from '../abort.js';
import type { Executor, Task, TaskCall } from '../executor.js';
import { Usage } from '../usage.js';
import { loadBundle } from './bundles.js';
import type { Lane, WorkerPool } from './pool.js';

/** Runs one catalog's tasks on the pool's workers, or with `fallback` where there are no threads. */
export class WorkerExecutor implements Executor {
  readonly #usage: Usage;
  readonly #pool: WorkerPool;
  readonly #fallback: Executor;
  readonly #lane: Lane;

  constructor(pool: WorkerPool, fallback: Executor, width: number = pool.size, usage: Usage = new Usage(false)) {
    this.#usage = usage;
    this.#pool = pool;
    this.#fallback = fallback;
    this.#lane = {
      width: Math.min(width, pool.size),
      leavesACore: () => usage.hasBusyNeighbours,
      waiting: [],
      held: new Map(),
      chargedMs: 0,
    };
  }

  get width(): number {
    return this.#pool.hasThreads ? this.#lane.width : this.#fallback.width;
  }

  get holdsCaller(): boolean {
    return !this.#pool.hasThreads;
  }

  async run<Input, Output>(task: Task<Input, Output>, input: Input, call: TaskCall = {}): Promise<Output> {
    const { signal, transfer = [] } = call;
    const bundle = task.bundle && this.#pool.hasThreads ? await loadBundle(task.bundle) : undefined;
    throwIfAborted(signal);
    allowManyListeners(signal);
    const worker = await this.#pool.borrow(this.#lane, signal);
    if (worker === undefined) return this.#fallback.run(task, input, call);
    const interrupt = (): void => worker.interrupt();
    const running = worker.run(task.name, input, transfer, bundle).finally(() => {
      signal?.removeEventListener('abort', interrupt);
      this.#usage.elsewhereMs += this.#pool.giveBack(this.#lane, worker);
      this.#usage.takeThread();
    });
    if (signal?.aborted) interrupt();
    else signal?.addEventListener('abort', interrupt);
    const outcome = await untilAborted(running, signal);
    if ('error' in outcome) throw outcome.error;
    return outcome.output as Output;
  }
}
