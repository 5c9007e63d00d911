import { inContext, isPennonError } from '../../errors.js';
import { Limiter } from '../../exec/limiter.js';
import { type CallPolicy, RemoteCalls } from '../../exec/remote-calls.js';
import type { Usage } from '../../exec/usage.js';
import { HttpClient } from '../../platform/http/client.js';
import { BrokenDownload, timedOut } from '../../platform/http/exchange.js';
import type { ObjectWriter } from '../object-store.js';
import { mayHaveActed, RequestFailure } from '../store-errors.js';
import type { RequestPolicy } from './request-policy.js';

/** What all stores of one catalog share. A store that keeps to it owns nothing that needs closing. */
export class Network {
  /** What it sends and receives is counted for the catalog. */
  readonly http: HttpClient;
  /** Holds reads in flight to `io_threads`. */
  readonly reads: Limiter;
  /** Holds parts in flight to `upload_concurrency`. */
  readonly uploads: Limiter;
  /** Writers that would leave something on the server if they were cut off. Closing aborts them first. */
  readonly writers: Set<ObjectWriter> = new Set();
  readonly #calls = new RemoteCalls();

  /** @internal */
  constructor(ioThreads: number, uploadConcurrency: number, usage: Usage) {
    this.http = new HttpClient({ keyPrefix: 'storage.', onExchange: usage.countRequest.bind(usage) });
    this.reads = new Limiter(ioThreads);
    this.uploads = new Limiter(uploadConcurrency);
  }

  /** Repeats `attempt` while it throws a `PennonError` that is `retryable`. Errors begin with `what`. */
  async call<T>(
    what: string,
    policy: RequestPolicy,
    signal: AbortSignal | undefined,
    attempt: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const outcomes: (boolean | undefined)[] = [];
    try {
      return await this.#calls.run(callPolicyOf(policy), signal, (stop) => {
        // An attempt that is cut off never says what became of it.
        const index = outcomes.push(true) - 1;
        return attempt(stop).catch((error: unknown) => {
          if (!stop.aborted) outcomes[index] = mayHaveActed(error);
          throw error;
        });
      });
    } catch (error) {
      this.checkOpen(signal);
      if (isPennonError(error, 'ObjectNotFound', 'ObjectAlreadyExists', 'CorruptData')) throw error;
      const failure = inContext(outcomes.length > 1 ? `${what}, after ${outcomes.length} attempts` : what, error, 'Io');
      const acted = outcomes.includes(true);
      if (!acted && outcomes.includes(undefined)) throw failure;
      throw new RequestFailure(failure.code, failure.message, acted, error);
    }
  }

  /** Throws `Closed` or `Aborted`. */
  checkOpen(signal: AbortSignal | undefined): void {
    this.#calls.checkOpen(signal);
  }

  /** @internal */
  async close(): Promise<void> {
    while (this.writers.size > 0) await Promise.all([...this.writers].map((writer) => writer.abort()));
    this.#calls.close();
    this.http.close();
  }
}

function callPolicyOf(policy: RequestPolicy): CallPolicy {
  const { retryForMs, timeoutMs: ms } = policy;
  let { retries, downloadRetries, throttledRetries = 0 } = policy;
  return {
    retries: retries + downloadRetries + throttledRetries,
    firstMs: 100,
    maxMs: 15_000,
    forMs: retryForMs,
    retryIf(error) {
      if (!isPennonError(error) || !error.retryable) return false;
      if (error.code === 'Throttling' && throttledRetries-- > 0) return true;
      return (error instanceof BrokenDownload && downloadRetries-- > 0) || retries-- > 0;
    },
    timeout: ms === undefined ? undefined : { ms, failure: () => timedOut('not done', ms, 'storage.timeout') },
  };
}
