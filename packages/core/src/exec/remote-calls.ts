import { PennonError, throwIfAborted } from '../errors.js';
import { allowManyListeners } from '../platform/event-loop.js';
import { Retries, type RetryPolicy } from './retry.js';

/** How an adapter's calls to its backend are limited and repeated. */
export interface CallPolicy extends RetryPolicy {
  /** For one attempt, with the failure that it then ends in. */
  readonly timeout?: { readonly ms: number; failure(): Error };
}

/** Calls to a server that end at once on their signal, their timeout or `close`, even where an SDK cannot be stopped. */
export class RemoteCalls {
  readonly #running = new Set<AbortController>();
  #closed = false;

  /** As `retry`. Each attempt gets a signal of its own. */
  async run<T>(
    policy: CallPolicy,
    signal: AbortSignal | undefined,
    attempt: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    for (const retries = new Retries(policy); ; ) {
      try {
        return await this.#interruptibly(signal, attempt, policy.timeout);
      } catch (failure) {
        await this.#interruptibly(signal, (stop) => retries.after(failure, stop));
      }
    }
  }

  /** Throws `Closed` or `Aborted`. */
  checkOpen(signal: AbortSignal | undefined): void {
    if (this.#closed) throw new PennonError('Closed', 'The catalog is closed');
    throwIfAborted(signal);
  }

  /** Refuses further calls, which then throw `Closed`. */
  close(): void {
    this.#closed = true;
    for (const call of this.#running) call.abort();
  }

  async #interruptibly<T>(
    signal: AbortSignal | undefined,
    task: (signal: AbortSignal) => Promise<T>,
    timeout?: CallPolicy['timeout'],
  ): Promise<T> {
    this.checkOpen(signal);
    const call = new AbortController();
    const abort = (): void => call.abort();
    const timer = timeout && setTimeout(() => call.abort(timeout.failure()), timeout.ms);
    allowManyListeners(signal);
    signal?.addEventListener('abort', abort);
    this.#running.add(call);
    try {
      return await new Promise<T>((resolve, reject) => {
        call.signal.addEventListener('abort', () => reject(call.signal.reason));
        task(call.signal).then(resolve, reject);
      });
    } catch (error) {
      this.checkOpen(signal);
      throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      this.#running.delete(call);
    }
  }
}
