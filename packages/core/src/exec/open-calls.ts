import { PennonError } from '../errors.js';
import { allowManyListeners, MAY_SHARE_SIGNALS } from '../platform/event-loop.js';

/** Time to remove half-written files. A call that takes longer waits on a server, and closing its store ends it. */
const CLEAN_UP_MS = 3000;

/** The calls of one catalog that write, or that wait on its backend or the user's code. Closing the catalog ends them. */
export class OpenCalls {
  readonly #shared = MAY_SHARE_SIGNALS ? new AbortController() : undefined;
  readonly #own = new Set<AbortController>();
  #running = 0;
  readonly #background = new Set<Promise<void>>();
  #onIdle: (() => void) | undefined;
  #ended = false;

  constructor() {
    allowManyListeners(this.#shared?.signal);
  }

  /** Runs `work` with `options`, whose signal now also aborts, with `Closed`, when the catalog closes. */
  async run<Options extends { readonly signal?: AbortSignal }, T>(
    options: Options,
    work: (options: Options & { readonly signal: AbortSignal }) => Promise<T>,
  ): Promise<T> {
    if (this.#ended) throw closed();
    const given = options?.signal;
    // Making a signal costs a good part of what opening a table does, so calls that bring none share one.
    const call = (given === undefined && this.#shared) || new AbortController();
    const follow = (): void => call.abort(given?.reason);
    if (call !== this.#shared) {
      allowManyListeners(call.signal);
      if (given instanceof AbortSignal) allowManyListeners(given);
      given?.addEventListener('abort', follow);
      if (given?.aborted) follow();
      this.#own.add(call);
    }
    this.#running++;
    try {
      return await work({ ...options, signal: call.signal });
    } finally {
      given?.removeEventListener('abort', follow);
      this.#own.delete(call);
      if (--this.#running === 0) this.#onIdle?.();
    }
  }

  /** For work that no caller waits for, and that never fails. `end` lets it finish. */
  finishBeforeEnd(work: Promise<void>): void {
    this.#background.add(work);
    void work.then(() => this.#background.delete(work));
  }

  /** Resolves once the calls have cleaned up after themselves, for which they need the stores still open. */
  async end(): Promise<void> {
    this.#ended = true;
    await this.#abortAll();
    while (this.#background.size > 0) await Promise.all(this.#background);
  }

  async #abortAll(): Promise<void> {
    if (this.#running === 0) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, CLEAN_UP_MS);
      this.#onIdle = (): void => {
        clearTimeout(timer);
        resolve();
      };
      for (const call of [this.#shared, ...this.#own]) call?.abort(closed());
    });
  }
}

function closed(): PennonError {
  return new PennonError('Closed', 'The catalog is closed');
}
