// The one way to yield. Awaiting a settled promise lets no timer or socket run, so long work asks its catalog's share of
// the event loop whether it has time left.
import { throwIfAborted } from '../errors.js';
import { afterDelay, afterTurn } from '../platform/event-loop.js';
import { Usage } from './usage.js';

/** How long all the work of one catalog may hold one turn of the event loop. A turn costs a few microseconds. */
const SLICE_MS = 3;
/** While no other catalog is at work. */
const LONE_SLICE_MS = 10;
/** While it also keeps other cores busy, which takes time from this thread too. */
const SHORT_SLICE_MS = 0.75;
/** The time on other cores that counts against it, which is how long its slices stay short afterwards. */
const MOST_ELSEWHERE_MS = 500;
const REST_MS = 2;
const MOST_OWED_MS = 60;
/** What a catalog with little to do saves up. Its small calls then end in one turn, and wait for no slice of a busy one. */
const MOST_SAVED_MS = LONE_SLICE_MS - SLICE_MS;

/**
 * One catalog's share of the event loop. However many calls it has under way, together they get one slice of each turn.
 * A step that overruns is paid for with the next slices. Those turns are empty, and so nearly free, unless others have work.
 * A slice is timed by a clock of its own, so the work of others in the same turn takes nothing from it.
 */
export class LoopShare {
  #sliceStart: number | undefined;
  readonly #waiting: (() => void)[] = [];
  readonly #usage: Usage;
  #usedBeforeMs = 0;
  /** Below zero, it is saved. */
  #owedMs = 0;
  #idleSince = performance.now();
  #sliceMs = SLICE_MS;
  #elsewhereBeforeMs = 0;
  #shortUntil = 0;
  /** How many of the waiters are left until the rest ends. */
  #resting = 0;
  #standingAside: Promise<void> | undefined;

  constructor(usage: Usage = new Usage()) {
    this.#usage = usage;
  }

  /** What to await before the next stretch of work, if anything. */
  pause(now: number = performance.now()): Promise<void> | undefined {
    if (this.#standingAside !== undefined) return this.#standingAside.then(() => this.pause());
    if (this.#hasTime(now)) return undefined;
    this.#queueOne();
    return new Promise((resume) => this.#waiting.push(resume));
  }

  /** Loading a module takes dozens of turns of the event loop, and so a long time if each of them has a slice of work. */
  standAsideFor(loading: Promise<unknown>): void {
    const end = (): void => {
      this.#standingAside = undefined;
    };
    this.#standingAside = loading.then(end, end);
  }

  #hasTime(now: number): boolean {
    const clock = this.#usage.ownClockAt(now);
    if (this.#sliceStart === undefined) {
      this.#sliceStart = clock;
      this.#measureOutSlice(now);
      afterTurn(this.#endSlice);
    }
    const hasTime = clock - this.#sliceStart <= this.#sliceMs - this.#owedMs;
    if (hasTime) this.#usage.takeThread(now);
    return hasTime;
  }

  #measureOutSlice(now: number): void {
    const { hasNeighbours } = this.#usage;
    const elsewhereMs = this.#usage.elsewhereMs - this.#elsewhereBeforeMs;
    this.#elsewhereBeforeMs += elsewhereMs;
    this.#shortUntil = Math.min(now + MOST_ELSEWHERE_MS, Math.max(now, this.#shortUntil) + elsewhereMs);
    if (!hasNeighbours) this.#sliceMs = LONE_SLICE_MS;
    else this.#sliceMs = this.#shortUntil - now > SLICE_MS ? SHORT_SLICE_MS : SLICE_MS;
    const earnedMs = this.#waiting.length === 0 ? (now - this.#idleSince) / 2 : 0;
    this.#owedMs = Math.max(this.#sliceMs === SLICE_MS ? -MOST_SAVED_MS : 0, this.#owedMs - earnedMs);
    this.#usedBeforeMs = this.#usage.threadMsAt(now);
  }

  readonly #endSlice = (): void => {
    this.#idleSince = performance.now();
    const usedMs = this.#usage.threadMsAt(this.#idleSince) - this.#usedBeforeMs;
    this.#owedMs = Math.min(MOST_OWED_MS, this.#owedMs + usedMs - this.#sliceMs);
    this.#sliceStart = undefined;
  };

  /** Each waiter has a callback of its own, so the work of those before it has run by the time that it is weighed. */
  readonly #admitOne = (): void => {
    if (this.#hasTime(performance.now())) this.#waiting.shift()?.();
    else this.#queueOne();
  };

  /** With every core busy, the system runs a thread at once only if it also sleeps. So short slices are spaced out. */
  #queueOne(): void {
    if (this.#sliceMs !== SHORT_SLICE_MS) afterTurn(this.#admitOne);
    else if (this.#resting++ === 0) afterDelay(this.#endRest, REST_MS);
  }

  readonly #endRest = (): void => {
    for (; this.#resting > 0; this.#resting--) afterTurn(this.#admitOne);
  };
}

/** Awaited between the steps of a long loop. It lets other work run when that is due, and throws once the call is aborted. */
export interface Yielder {
  step(): Promise<void>;
}

/** For work that belongs to no catalog. */
export const COMMON_LOOP_SHARE: LoopShare = new LoopShare(new Usage(false));

export function yielderFor(signal?: AbortSignal, share: LoopShare = COMMON_LOOP_SHARE): Yielder {
  return {
    async step() {
      const pause = share.pause();
      if (pause !== undefined) await pause;
      throwIfAborted(signal);
    },
  };
}
