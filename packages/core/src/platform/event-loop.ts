import { setMaxListeners } from 'node:events';
import { setImmediate, setTimeout as setRealTimeout } from 'node:timers';
import { setTimeout as wait } from 'node:timers/promises';
import { throwIfAborted } from '../errors.js';

/** Whether calls that have nothing else in common may use one signal. */
export const MAY_SHARE_SIGNALS: boolean = true;

/** Calls back once timers and I/O have had their turn. Promises that one callback settles run before the next. */
export function afterTurn(callback: () => void): void {
  setImmediate(callback);
}

/** Unlike `afterTurn`, it lets the thread sleep. A test's fake timers do not hold it up. */
export function afterDelay(callback: () => void, ms: number): void {
  setRealTimeout(callback, ms);
}

/** A timer that does not keep the process alive. Gives the function that cancels it. */
export function idleTimer(callback: () => void, ms: number): () => void {
  const timer = setTimeout(callback, ms).unref();
  return () => clearTimeout(timer);
}

/** Calls back when no promise is left to settle, before any timer or I/O has its turn. */
export function afterMicrotasks(callback: () => void): void {
  queueMicrotask(() => process.nextTick(callback));
}

/** One call may have many requests waiting on its signal, which Node would report as a leak. */
export function allowManyListeners(signal: AbortSignal | undefined): void {
  if (signal) setMaxListeners(0, signal);
}

/** Throws `Aborted` as soon as `signal` is. */
export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  allowManyListeners(signal);
  if (ms > 0) await wait(ms, undefined, { signal }).catch(() => {});
  throwIfAborted(signal);
}
