import { setMaxListeners } from 'node:events';
import type { Glue } from '@aws-sdk/client-glue';
import { type NamespaceCall, PennonError, throwIfAborted } from '@pennon/core/adapter';
import { backoff } from '@pennon/core/internal';
import { AwsFailure, failureOf } from './aws-errors.js';
import { createSdkClient } from './sdk-client.js';
import type { GlueSettings } from './settings.js';

const RETRY_SCALE = { firstMs: 100, maxMs: 10_000 };

/** Sends one request. `common` goes in its input, and `options` after that. */
export type Send<T> = (glue: Glue, common: { CatalogId?: string }, options: { abortSignal: AbortSignal }) => Promise<T>;

/** Sends requests to Glue, each within its timeout, and repeats those that are safe to repeat. */
export class Requests {
  readonly #settings: GlueSettings;
  readonly #running = new Set<AbortController>();
  readonly #glue: Glue;
  #closed = false;

  constructor(settings: GlueSettings) {
    this.#settings = settings;
    this.#glue = createSdkClient(settings);
  }

  /** `action` is Glue's name for the request. All but those that begin with `Get` are changes. */
  async send<T>(action: string, send: Send<T>, { signal }: NamespaceCall): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.#attempt(action, send, signal);
      } catch (error) {
        this.#checkOpen(signal);
        const failure = failureOf(error, `Glue's ${action}`);
        if (!failure.harmless && !action.startsWith('Get')) {
          throw new PennonError('CommitOutcomeUnknown', `${failure.message}. It is not known whether it took effect`);
        }
        // An update names the version that it replaces, so after a conflict it would only fail again.
        const stale = action === 'UpdateTable' && failure.code === 'ConcurrentModification';
        if (!failure.retryable || stale || attempt === this.#settings.maxRetries) throw failure;
      }
      await this.#interruptibly(signal, (stop) => backoff(attempt, stop.signal, RETRY_SCALE)).catch(() =>
        this.#checkOpen(signal),
      );
    }
  }

  close(): void {
    this.#closed = true;
    for (const task of this.#running) task.abort();
    this.#glue.destroy();
  }

  async #attempt<T>(action: string, send: Send<T>, signal: AbortSignal | undefined): Promise<T> {
    const { timeout, catalogId } = this.#settings;
    let timer: NodeJS.Timeout | undefined;
    let harmless = true;
    try {
      return await this.#interruptibly(signal, async (stop) => {
        const message = `Glue's ${action}: no answer in ${timeout} ms (timeout)`;
        timer = setTimeout(() => stop.abort(new AwsFailure('ServiceUnavailable', message, harmless)), timeout);
        await this.#glue.config.credentials();
        harmless = false;
        return send(this.#glue, { CatalogId: catalogId }, { abortSignal: stop.signal });
      });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Ends at once on the signal or `close`, even while the SDK looks for credentials, which it cannot be told to stop. */
  async #interruptibly<T>(signal: AbortSignal | undefined, task: (stop: AbortController) => Promise<T>): Promise<T> {
    this.#checkOpen(signal);
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    if (signal) setMaxListeners(0, signal);
    signal?.addEventListener('abort', abort);
    this.#running.add(stop);
    try {
      return await new Promise<T>((resolve, reject) => {
        stop.signal.addEventListener('abort', () => reject(stop.signal.reason));
        task(stop).then(resolve, reject);
      });
    } finally {
      signal?.removeEventListener('abort', abort);
      this.#running.delete(stop);
    }
  }

  #checkOpen(signal: AbortSignal | undefined): void {
    if (this.#closed) throw new PennonError('Closed', 'The catalog is closed');
    throwIfAborted(signal);
  }
}
