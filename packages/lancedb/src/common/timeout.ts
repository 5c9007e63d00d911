import { isPennonError, PennonError } from '@pennon/core';
import { requireCount } from './errors.js';

/** Runs `work` with a signal that ends it after `timeoutMs`, if that is given. */
export function withTimeout<T>(
  timeoutMs: number | undefined,
  message: string,
  work: (signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  if (timeoutMs === undefined) return work(undefined);
  const signal = requireCount('timeoutMs', timeoutMs) === 0 ? AbortSignal.abort() : AbortSignal.timeout(timeoutMs);
  return work(signal).catch((cause: unknown) => {
    if (!signal.aborted || !isPennonError(cause, 'Aborted')) throw cause;
    throw new PennonError('Aborted', `${message} after ${timeoutMs} ms`, { cause });
  });
}
