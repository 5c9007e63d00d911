// The one way to try again.
import { isPennonError, throwIfAborted } from '../errors.js';
import { sleep } from '../platform/event-loop.js';

interface BackoffScale {
  /** The longest first wait. It doubles with each retry. */
  readonly firstMs: number;
  /** The longest wait between two attempts, in milliseconds. */
  readonly maxMs: number;
}

/** How often a failed call is tried again, and how long it waits before that. */
export interface RetryPolicy extends BackoffScale {
  /** How many attempts may follow the first. */
  readonly retries: number;
  /** No failure that comes later than this is retried. Default: no limit. */
  readonly forMs?: number;
  /** Default: a `PennonError` that is `retryable`. */
  retryIf?(failure: unknown): boolean;
  /** A wait on top of the backoff, such as a server asks for. */
  extraWaitMs?(failure: unknown): number;
  /** Hears of each failure that will be retried, and how many attempts have been made. */
  onRetry?(failure: unknown, attempts: number): void;
}

/** Runs `attempt` until it succeeds. Throws its last failure once `policy` allows no more, or `Aborted`. */
export async function retry<T>(
  policy: RetryPolicy,
  signal: AbortSignal | undefined,
  attempt: () => Promise<T>,
): Promise<T> {
  for (const retries = new Retries(policy); ; ) {
    throwIfAborted(signal);
    try {
      return await attempt();
    } catch (failure) {
      await retries.after(failure, signal);
    }
  }
}

/** The retries of one piece of work, for a loop of which only a part is retried, or that starts afresh on progress. */
export class Retries {
  readonly #policy: RetryPolicy;
  readonly #deadline: number;
  #count = 0;

  constructor(policy: RetryPolicy) {
    this.#policy = policy;
    this.#deadline = Date.now() + (policy.forMs ?? Number.POSITIVE_INFINITY);
  }

  /** Waits until the next attempt is due, or throws `failure` if there is to be none. */
  async after(failure: unknown, signal: AbortSignal | undefined): Promise<void> {
    const policy = this.#policy;
    if (this.#count >= policy.retries || Date.now() >= this.#deadline) throw failure;
    if (!(policy.retryIf?.(failure) ?? (isPennonError(failure) && failure.retryable))) throw failure;
    policy.onRetry?.(failure, this.#count + 1);
    await sleep(policy.extraWaitMs?.(failure) ?? 0, signal);
    await backoff(this.#count++, signal, policy);
  }
}

/** Sleeps before retry number `count`, from 0, for a random time so that rivals drift apart. */
export function backoff(count: number, signal: AbortSignal | undefined, scale: BackoffScale): Promise<void> {
  const ceiling = Math.min(scale.maxMs, scale.firstMs * 2 ** count);
  return sleep(ceiling * (0.25 + 0.75 * Math.random()), signal);
}
