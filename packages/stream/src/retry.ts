import { isPennonError, PennonError } from '@pennon/core';
import { backoff, messageOf, throwIfAborted } from '@pennon/core/internal';
import { pause } from './time.js';

export interface RetryPolicy {
  readonly maxRetries: number;
  readonly retryDelay: number;
}

interface Retrying extends RetryPolicy {
  /** Starts the message of a lasting failure. */
  readonly what: string;
  readonly signal: AbortSignal | undefined;
  readonly isFinal?: (error: unknown) => boolean;
  readonly onRetry: (attempt: number, error: unknown) => void;
}

const LONGEST_DELAY_MS = 60_000;

/** An error's `retryAfterMs` is waited on top of the backoff. */
export async function withRetries<T>(task: () => Promise<T>, retrying: Retrying): Promise<T> {
  const { what, maxRetries, retryDelay, signal, isFinal, onRetry } = retrying;
  for (let attempt = 1; ; attempt++) {
    throwIfAborted(signal);
    try {
      return await task();
    } catch (cause) {
      throwIfAborted(signal);
      if (attempt > maxRetries || isFinal?.(cause)) {
        const message = `${what} failed${attempt > 1 ? ` ${attempt} times` : ''}: ${messageOf(cause)}`;
        throw new PennonError(isPennonError(cause) ? cause.code : 'Internal', message, { cause });
      }
      onRetry(attempt, cause);
      const asked = Number((cause as { retryAfterMs?: unknown } | null)?.retryAfterMs) || 0;
      await pause(Math.min(asked, 10 * LONGEST_DELAY_MS), signal);
      await backoff(attempt - 1, signal, { firstMs: retryDelay, maxMs: LONGEST_DELAY_MS });
    }
  }
}
