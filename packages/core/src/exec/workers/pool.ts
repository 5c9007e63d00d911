import { afterDelay, idleTimer } from '../../platform/event-loop.js';
import { TaskWorker } from './worker.js';

/** A catalog's place in the pool. */
export interface Lane {
  /** The most workers that it holds at once. */
  readonly width: number;
  /** True while other catalogs are at work. Their small calls would wait for the system's scheduler if every core were busy. */
  leavesACore(): boolean;
  readonly waiting: Waiter[];
  /** When it was lent each worker that it holds. */
  readonly held: Map<TaskWorker, number>;
  /** The time that it has held workers, as counted against other lanes. */
  chargedMs: number;
}

interface Waiter {
  readonly since: number;
  readonly grant: (worker: TaskWorker | undefined) => void;
}

/** A lane that holds no worker and has waited this long gets a spare one, since others' tasks may run for minutes. */
const PATIENCE_MS = 20;
const MOST_SPARES = 8;
const FIRST_WORKERS = 2;
/** A new worker needs a few tenths of a second to get up to speed, which a service should not pay for each burst of calls. */
const IDLE_MS = 60_000;

/** Lends worker threads to lanes: the next goes to the lane that has had the least time. Idle workers end by themselves. */
export class WorkerPool {
  readonly size: number;
  /** False once threads have turned out to be forbidden, or the pool is closed. */
  hasThreads = true;
  readonly #loadSource: () => Promise<string>;
  readonly #lanes = new Set<Lane>();
  readonly #idle: { readonly worker: TaskWorker; readonly cancelEnd: () => void }[] = [];
  #lent = 0;
  #starting = 0;
  #lastTurn: Promise<void> = Promise.resolve();
  #cancelRecheck: (() => void) | undefined;

  constructor(size: number, loadSource: () => Promise<string>) {
    this.size = size;
    this.#loadSource = loadSource;
  }

  /** Gives `undefined` where there are no threads, or once `signal` aborts. */
  borrow(lane: Lane, signal: AbortSignal | undefined): Promise<TaskWorker | undefined> {
    if (!this.#lanes.has(lane)) this.#join(lane);
    return new Promise((resolve) => {
      const leave = (): void => {
        lane.waiting.splice(lane.waiting.indexOf(waiter), 1);
        resolve(undefined);
        this.#dispatch();
      };
      const grant = (worker: TaskWorker | undefined): void => {
        signal?.removeEventListener('abort', leave);
        resolve(worker);
      };
      const waiter = { since: performance.now(), grant };
      signal?.addEventListener('abort', leave, { once: true });
      lane.waiting.push(waiter);
      this.#dispatch();
    });
  }

  /** Whether a task would find a thread that has started. */
  get isWarm(): boolean {
    return this.hasThreads && this.#lent + this.#idle.length > 0;
  }

  /** Starts the first workers for the tasks to come, and keeps none waiting for them. Gives the loading of their code. */
  warmUp(): Promise<unknown> | undefined {
    if (!this.hasThreads || this.#starting > 0) return undefined;
    for (let count = Math.min(this.size, FIRST_WORKERS); count > 0; count--) void this.#start();
    return this.#loadSource();
  }

  /** Gives the time that the lane held it. */
  giveBack(lane: Lane, worker: TaskWorker): number {
    const heldMs = performance.now() - (lane.held.get(worker) ?? 0);
    lane.held.delete(worker);
    lane.chargedMs += heldMs;
    this.#lent--;
    this.#rest(worker);
    return heldMs;
  }

  /** Tasks under way finish, and later ones get no worker. */
  async close(): Promise<void> {
    this.hasThreads = false;
    const ending = this.#idle.splice(0).map(({ worker }) => worker.end());
    this.#dispatch();
    await Promise.all(ending);
  }

  /** A lane that was idle has saved nothing up, and owes nothing either. */
  #join(lane: Lane): void {
    const others = Array.from(this.#lanes, ({ chargedMs }) => chargedMs);
    lane.chargedMs = others.length === 0 ? 0 : Math.min(...others);
    this.#lanes.add(lane);
  }

  #dispatch(): void {
    const now = performance.now();
    for (let lane = this.#nextLane(now); lane !== undefined; lane = this.#nextLane(now)) {
      const resting = this.#idle.pop();
      if (resting === undefined && this.hasThreads) {
        this.#startWorkers();
        break;
      }
      resting?.cancelEnd();
      if (resting !== undefined && !resting.worker.isAlive) continue;
      if (resting !== undefined) {
        resting.worker.setBusy(true);
        lane.held.set(resting.worker, now);
        this.#lent++;
      }
      lane.waiting.shift()?.grant(resting?.worker);
    }
    let isAnyShutOut = false;
    for (const lane of this.#lanes) {
      if (lane.held.size === 0 && lane.waiting.length === 0) this.#lanes.delete(lane);
      else isAnyShutOut ||= lane.held.size === 0;
    }
    if (isAnyShutOut) this.#cancelRecheck ??= idleTimer(this.#recheck, PATIENCE_MS);
  }

  readonly #recheck = (): void => {
    this.#cancelRecheck = undefined;
    this.#dispatch();
  };

  #nextLane(now: number): Lane | undefined {
    let [next, least]: [Lane | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
    for (const lane of this.#lanes) {
      if (!this.#mayBorrow(lane, now)) continue;
      let charged = lane.chargedMs;
      for (const since of lane.held.values()) charged += now - since + 1;
      if (charged < least) [next, least] = [lane, charged];
    }
    return next;
  }

  #mayBorrow({ waiting, held, width, leavesACore }: Lane, now: number): boolean {
    if (waiting.length === 0) return false;
    const most = held.size > 0 && leavesACore() ? this.size - 1 : this.size;
    if (!this.hasThreads || (held.size < width && this.#lent < most)) return true;
    return held.size === 0 && now - waiting[0].since >= PATIENCE_MS && this.#lent < this.size + MOST_SPARES;
  }

  #startWorkers(): void {
    let wanted = 0;
    for (const { waiting, width, held } of this.#lanes) wanted += Math.min(waiting.length, width - held.size);
    while (this.#starting < Math.max(1, Math.min(wanted, this.size - this.#lent))) void this.#start();
  }

  async #start(): Promise<void> {
    this.#starting++;
    let worker: TaskWorker | undefined;
    try {
      const source = await this.#loadSource();
      // Loading the source and making a thread each take milliseconds, so each gets a turn of its own.
      this.#lastTurn = this.#lastTurn.then(() => new Promise((resume) => afterDelay(resume, 1)));
      await this.#lastTurn;
      worker = new TaskWorker(source);
      await worker.ready;
    } catch {
      // Node's permission model, for one, forbids threads.
    }
    this.#starting--;
    if (!worker?.isAlive) this.hasThreads = false;
    this.#rest(worker);
  }

  #rest(worker: TaskWorker | undefined): void {
    if (worker?.isAlive && this.hasThreads) {
      worker.setBusy(false);
      this.#idle.push({ worker, cancelEnd: idleTimer(() => this.#retire(worker), IDLE_MS) });
    } else {
      void worker?.end();
    }
    this.#dispatch();
  }

  #retire(worker: TaskWorker): void {
    const at = this.#idle.findIndex((resting) => resting.worker === worker);
    if (at >= 0) void this.#idle.splice(at, 1)[0].worker.end();
  }
}
