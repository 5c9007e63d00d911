import { notOffered } from './errors.js';

/** Why a job of LanceDB Cloud failed. */
export interface JobFailureInfo {
  /** The step at which the job failed. */
  phase?: string;
  /** The cause, in words. */
  message?: string;
  /** Whether running it again may succeed. */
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

  /** One of `running`, `finished`, `failed` and `cancelled`. */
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

  /** Always throws, since only LanceDB Cloud keeps records of jobs. Use `status`. */
  async refresh(): Promise<void> {
    throw notOffered('The job records of LanceDB Cloud', 'Use status()');
  }

  /** Always throws, since only LanceDB Cloud keeps records of jobs. Use `status`. */
  async events(_options?: object): Promise<never> {
    throw notOffered('The job records of LanceDB Cloud', 'Use status()');
  }
}
