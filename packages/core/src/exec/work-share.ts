import { machineMemory } from '../platform/memory.js';
import { coreCount } from '../platform/threads.js';
import { type Executor, StepExecutor } from './executor.js';
import { Limiter } from './limiter.js';
import { MemoryBudget } from './memory.js';
import { Usage } from './usage.js';
import { WorkerPool } from './workers/pool.js';
import { WorkerExecutor } from './workers/worker-executor.js';
import { LoopShare, type Yielder, yielderFor } from './yielding.js';

/** The cores belong to the process, so all catalogs share one pool. It starts no thread until a task comes. */
const POOL = new WorkerPool(coreCount(), async () =>
  (await import('../generated/worker-source.js')).loadWorkerSource(),
);
const BYTES_WORTH_A_HOP = 512 << 10;
/** A call that does less never waits for a worker, which may be busy with another catalog's. */
const SMALL_CALL_BYTES = 2 << 20;
/** Starting workers and warming up their JIT costs a few tenths of a second. One such call repays it, or many smaller ones. */
const WORTH_THREADS = { inOneCall: 32 << 20, inAll: 64 << 20 };
/** Of all catalogs, since they share the workers. */
let bytesWhileCold = 0;

export interface WorkLimits {
  readonly memoryLimit?: number;
  readonly maxConcurrency?: number;
}

/** One catalog's share of the machine. */
export class WorkShare {
  /** As the user set them. */
  readonly limits: WorkLimits;
  readonly usage: Usage = new Usage();
  readonly memory: MemoryBudget;
  /** The most that it runs at once of each kind of heavy work: tasks on workers, SQL statements, and `jobs`. */
  readonly concurrency: number;
  /** Calls that rewrite or index a table. None may wait for its caller's rows, or for another job, while it runs. */
  readonly jobs: Limiter;
  /** Batches that its scans are reading and decoding. */
  readonly reads: Limiter;
  readonly loop: LoopShare = new LoopShare(this.usage);
  /** For small tasks, since a hop to another thread would cost more than they do. */
  readonly inSteps: Executor = new StepExecutor(this.loop);
  readonly onWorkers: Executor;
  readonly #closers: (() => Promise<void>)[] = [];

  constructor(limits: WorkLimits = {}) {
    this.limits = limits;
    this.memory = new MemoryBudget(limits.memoryLimit ?? Math.floor(machineMemory() / 2));
    this.concurrency = limits.maxConcurrency ?? Math.max(16, 2 * POOL.size);
    this.jobs = new Limiter(this.concurrency);
    this.reads = new Limiter(4 * this.concurrency);
    this.onWorkers = new WorkerExecutor(POOL, this.inSteps, this.concurrency, this.usage);
  }

  /** For what another package keeps for the catalog, such as the processes that run its SQL. */
  onClose(release: () => Promise<void>): void {
    this.#closers.push(release);
  }

  async close(): Promise<void> {
    await Promise.all(this.#closers.splice(0).map((release) => release()));
  }

  /**
   * Whether a piece of `bytes`, which this thread could also do, should go to a worker. With it, its call has come to
   * `bytesSoFar`. While no worker runs, work stays here until there has been enough to repay starting one, and until it is up.
   * Beside other catalogs it waits for a worker instead, since its first steps here would be long ones.
   */
  prefersWorkers(bytes: number, bytesSoFar: number): boolean {
    if (bytes < BYTES_WORTH_A_HOP || bytesSoFar < SMALL_CALL_BYTES) return false;
    if (POOL.isWarm || (POOL.hasThreads && this.usage.hasNeighbours)) return true;
    bytesWhileCold += bytes;
    if (bytesSoFar < WORTH_THREADS.inOneCall && bytesWhileCold < WORTH_THREADS.inAll) return false;
    bytesWhileCold = 0;
    const loading = POOL.warmUp();
    if (loading !== undefined) this.loop.standAsideFor(loading);
    return false;
  }

  yielder(signal?: AbortSignal): Yielder {
    return yielderFor(signal, this.loop);
  }
}
