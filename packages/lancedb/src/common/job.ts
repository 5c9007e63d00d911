import { notOffered } from './errors.js';

/** Why a job of LanceDB Cloud failed. */
export interface JobFailureInfo {
  phase?: string;
  message?: string;
  retryable?: boolean;
}

/** Work that goes on in this process after the call that began it has returned. */
export class Job {
  /** Only the jobs of LanceDB Cloud have one. */
  readonly id: string | null = null;
  readonly #stopper = new AbortController();
  readonly #done: Promise<unknown>;
  #status: 'running' | 'finished' | 'failed' | 'cancelled' = 'running';

  /** @internal */
  constructor(work: (signal: AbortSignal) => Promise<unknown>) {
    const { signal } = this.#stopper;
    this.#done = work(signal);
    this.#done.then(
      () => {
        this.#status = 'finished';
      },
      () => {
        this.#status = signal.aborted ? 'cancelled' : 'failed';
      },
    );
  }

  async status(): Promise<string> {
    return this.#status;
  }

  /** Fails as the work did. */
  async wait(): Promise<void> {
    await this.#done;
  }

  /** Returns once the work has ended, in whichever way. */
  async cancel(): Promise<void> {
    this.#stopper.abort();
    await Promise.allSettled([this.#done]);
  }

  async refresh(): Promise<void> {
    throw notOffered('The job records of LanceDB Cloud', 'Use status()');
  }

  async events(_options?: object): Promise<never> {
    throw notOffered('The job records of LanceDB Cloud', 'Use status()');
  }
}
