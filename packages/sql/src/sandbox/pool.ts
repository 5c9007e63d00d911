import { throwIfAborted } from '@pennon/core/adapter';
import type { WorkShare } from '@pennon/core/internal';
import { EngineProcess } from './engine-process.js';
import { MIB } from './protocol.js';
import { Slots } from './slots.js';

const IDLE_MS = 60_000;
/** For a process that holds much memory, or whose priority cannot be raised again. A run of heavy queries still reuses it. */
const WORN_IDLE_MS = 2000;
const WORN_BYTES = 256 * MIB;
const MOST_IDLE = 16;

/** A session. Its processes hold its broadcast tables, and so are its own until it closes. */
export type Owner = object;

interface Idle {
  readonly process: EngineProcess;
  readonly owner: Owner | undefined;
  readonly timer: NodeJS.Timeout;
}

interface Waiter {
  readonly owner: Owner;
  grant(process: EngineProcess): void;
  fail(error: unknown): void;
}

const pools = new WeakMap<WorkShare, Pool>();

export function poolOf(work: WorkShare): Pool {
  const pool = pools.get(work) ?? new Pool(work);
  pools.set(work, pool);
  return pool;
}

/** One catalog's processes. None ever works for another catalog. */
export class Pool {
  readonly work: WorkShare;
  readonly slots: Slots;
  /** Ways to end the queries whose readers have paused, and since when they have. The earliest comes first. */
  readonly paused = new Map<() => void, number>();
  /** The most recently used comes last. */
  readonly #idle: Idle[] = [];
  readonly #starting = new Set<EngineProcess>();
  readonly #waiting = new Set<Waiter>();
  #isClosed = false;

  constructor(work: WorkShare) {
    this.work = work;
    this.slots = new Slots(work);
    work.onClose(() => this.#close());
  }

  /** Starts a process ahead of a session's first query, unless one is to be had. */
  warm(): void {
    if (this.#starting.size > 0 || this.#idle.some(({ owner }) => owner === undefined)) return;
    // Asking makes the start count against the catalog's slice of the event loop, so what follows waits for the next.
    void this.work.loop.pause();
    this.#start();
  }

  /** Gives the first process that comes free or has started. */
  async take(owner: Owner, signal: AbortSignal): Promise<EngineProcess> {
    throwIfAborted(signal);
    const own = this.#idle.findLast((idle) => idle.owner === owner);
    const found = own ?? this.#idle.findLast((idle) => idle.owner === undefined);
    if (found !== undefined) return this.#wake(found).failure ? this.take(owner, signal) : found.process;
    if (this.#starting.size <= this.#waiting.size) {
      // Starting a process holds this thread for milliseconds, and many queries may want one in the same turn.
      const pause = this.work.loop.pause();
      if (pause !== undefined) return pause.then(() => this.take(owner, signal));
      this.#start();
    }
    let leave = (): void => {};
    const process = await new Promise<EngineProcess | undefined>((grant, fail) => {
      const waiter = { owner, grant, fail };
      leave = () => this.#waiting.delete(waiter) && grant(undefined);
      this.#waiting.add(waiter);
      signal.addEventListener('abort', leave);
      for (const starting of this.#starting) starting.keepParentAlive(true);
    }).finally(() => signal.removeEventListener('abort', leave));
    if (process === undefined) throwIfAborted(signal);
    return process as EngineProcess;
  }

  /** Without an owner, it holds nothing of any session's. */
  give(process: EngineProcess, owner: Owner | undefined): void {
    if (process.failure) return;
    process.rest();
    const isWorn = !process.setNiceness(0) || process.grownBy > WORN_BYTES;
    for (const waiter of this.#waiting) {
      if (owner !== undefined && waiter.owner !== owner) continue;
      this.#waiting.delete(waiter);
      waiter.grant(process);
      return;
    }
    if (this.#isClosed && owner === undefined) return void process.end();
    const timer = setTimeout(() => this.#wake(idle).end(), isWorn ? WORN_IDLE_MS : IDLE_MS).unref();
    const idle = { process, owner, timer };
    if (this.#idle.push(idle) > MOST_IDLE) void this.#wake(this.#idle[0]).end();
  }

  /** Takes those of an owner's idle processes that `isWanted` picks. */
  takeIdle(owner: Owner | undefined, isWanted: (process: EngineProcess) => boolean = () => true): EngineProcess[] {
    return this.#idle.filter((idle) => idle.owner === owner && isWanted(idle.process)).map((idle) => this.#wake(idle));
  }

  #wake(idle: Idle): EngineProcess {
    clearTimeout(idle.timer);
    this.#idle.splice(this.#idle.indexOf(idle), 1);
    return idle.process;
  }

  #start(): void {
    const process = new EngineProcess(this.work.usage);
    this.#starting.add(process);
    process.ready.then(
      () => this.#starting.delete(process) && this.give(process, undefined),
      (error: unknown) => {
        this.#starting.delete(process);
        const [waiter] = this.#waiting;
        if (this.#waiting.size > this.#starting.size && this.#waiting.delete(waiter)) waiter.fail(error);
      },
    );
  }

  /** A session that is still open keeps its own. */
  async #close(): Promise<void> {
    this.#isClosed = true;
    const unwanted = [...this.#starting].slice(this.#waiting.size);
    await Promise.all([...unwanted, ...this.takeIdle(undefined)].map((process) => process.end()));
  }
}
