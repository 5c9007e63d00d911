import { afterMicrotasks } from '../platform/event-loop.js';

/** Whose work the calling thread is doing, and since when. The thread belongs to the process, so this does too. */
let running: { usage: Usage | undefined; since: number } | undefined;

/** The last catalog to have had the thread, and when another did. */
const latest: { usage?: Usage; at: number; otherAt: number } = { at: -Infinity, otherAt: -Infinity };
const RECENT_MS = 30_000;
const JUST_NOW_MS = 1000;
/** The sum of every catalog's `threadMs`. */
let allThreadMs = 0;

/** What one catalog has used since it was opened. */
export class Usage {
  /** On the calling thread. */
  threadMs = 0;
  /** On workers, and in the processes that run its SQL. */
  elsewhereMs = 0;
  storeRequests = 0;
  bytesRead = 0;
  bytesWritten = 0;
  /** False for the account of work that belongs to no catalog, which is nobody's neighbour. */
  readonly isCatalog: boolean;
  readonly #openedAt = performance.now();

  constructor(isCatalog = true) {
    this.isCatalog = isCatalog;
  }

  get cpuMs(): number {
    return this.threadMs + this.elsewhereMs;
  }

  /** With the run that is under way. */
  threadMsAt(now: number): number {
    return this.threadMs + (running?.usage === this ? now - running.since : 0);
  }

  /** A clock that stands still while another catalog's work has the thread. */
  ownClockAt(now: number): number {
    const stoppedAt = running?.usage === undefined || running.usage === this ? now : running.since;
    return stoppedAt - (allThreadMs - this.threadMs);
  }

  /** Whether another catalog of this process has worked of late. */
  get hasNeighbours(): boolean {
    return this.#othersIdleMs < RECENT_MS;
  }

  /** Whether another is at work now, as far as can be told. */
  get hasBusyNeighbours(): boolean {
    return this.isCatalog && this.#othersIdleMs < JUST_NOW_MS;
  }

  /** Work from before this catalog was opened does not count: that is a program that uses one after another. */
  get #othersIdleMs(): number {
    const at = latest.usage === this ? latest.otherAt : latest.at;
    return at > this.#openedAt ? performance.now() - at : Number.POSITIVE_INFINITY;
  }

  /** The calling thread's time is this catalog's from now until another's work starts, or the thread is idle. */
  takeThread(now?: number): void {
    if (running?.usage !== this) handThreadTo(this, now ?? performance.now());
  }

  /** The caller's own code runs next. */
  leaveThread(): void {
    if (running?.usage === this) handThreadTo(undefined, performance.now());
  }

  /** Call it when a store has answered: what runs next is the work that waited for the answer. */
  countRequest(bytesRead = 0, bytesWritten = 0): void {
    this.storeRequests++;
    this.bytesRead += bytesRead;
    this.bytesWritten += bytesWritten;
    this.takeThread();
  }
}

function handThreadTo(usage: Usage | undefined, now: number): void {
  if (running === undefined) afterMicrotasks(endRun);
  else if (running.usage !== undefined) {
    running.usage.threadMs += now - running.since;
    allThreadMs += now - running.since;
  }
  running = { usage, since: now };
  if (!usage?.isCatalog) return;
  if (usage !== latest.usage) latest.otherAt = latest.at;
  latest.usage = usage;
  latest.at = now;
}

function endRun(): void {
  running?.usage?.leaveThread();
  running = undefined;
}
