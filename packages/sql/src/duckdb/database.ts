import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { MessageChannel, Worker } from 'node:worker_threads';
import { PennonError } from '@pennon/core';
import { Limiter, messageOf, throwIfAborted, untilAborted } from '@pennon/core/internal';
import { type Feed, Feeder } from './feeder.js';
import type { EngineLimits } from './limits.js';
import type { Job, Reply, Request, WireBatch, WorkerSetup } from './protocol.js';

export interface Task extends Omit<Job, 'scans'> {
  readonly feeds: readonly Feed[];
  /** Turns DuckDB's message into our error. */
  explain(message: string): PennonError;
}

const POOL_SIZE = Number(process.env.UV_THREADPOOL_SIZE ?? 4);
/**
 * A call into DuckDB holds a thread of Node's pool while it waits for rows, and reading those rows needs one too. The
 * pool belongs to the process, so the count of those that DuckDB may hold must as well.
 */
const poolThreads = new Limiter(Math.max(1, POOL_SIZE - 1));

/** One DuckDB, in a worker of its own. */
export class Database {
  readonly #worker: Worker;
  readonly #feeder: Feeder;
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  /** Each job's way to stop, and the promise that it has. */
  readonly #jobs = new Map<number, { stop: AbortController; finish(): Promise<void> }>();
  #failure: PennonError | undefined;
  #nextId = 0;

  constructor({ memoryLimit, spillLimit, threads }: EngineLimits, folder: string) {
    if (!(POOL_SIZE >= 2)) throw new PennonError('Unsupported', 'SQL needs a UV_THREADPOOL_SIZE of at least 2');
    const { port1, port2 } = new MessageChannel();
    const bell = new Int32Array(new SharedArrayBuffer(4));
    const config = {
      threads: String(threads),
      memory_limit: `${memoryLimit}B`,
      temp_directory: folder,

      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      allow_persistent_secrets: 'false',
      max_expression_depth: '2000',
    };
    this.#feeder = new Feeder(port1, bell);
    // The process's own flags, such as --input-type or a loader, are not for the worker.
    this.#worker = new Worker(workerFile(), {
      workerData: { config, spillLimit, port: port2, bell } satisfies WorkerSetup,
      transferList: [port2],
      execArgv: [],
    });
    this.#worker.on('message', (reply: Reply) => this.#settle(reply));
    this.#worker.on('error', (error) => this.#fail(`DuckDB could not run: ${messageOf(error)}`, error));
    this.#worker.on('exit', () => this.#fail('DuckDB has stopped'));
    this.#worker.unref();
  }

  /** After a fault of its own, DuckDB refuses all further work. */
  get isBroken(): boolean {
    return this.#failure !== undefined;
  }

  async *run({ feeds, explain, ...job }: Task, signal: AbortSignal | undefined): AsyncGenerator<readonly WireBatch[]> {
    throwIfAborted(signal);
    const [id, stop] = [this.#nextId++, new AbortController()];
    const abort = (): void =>
      stop.abort(new PennonError('Aborted', 'The query was cancelled', { cause: signal?.reason }));
    let pending: Promise<unknown> = Promise.resolve();
    let finishing: Promise<void> | undefined;
    const finish = (): Promise<void> => {
      finishing ??= (async () => {
        await pending.catch(() => undefined);
        await poolThreads.run(() => this.#ask({ op: 'finish', id }));
        this.#feeder.remove(feeds);
        this.#jobs.delete(id);
      })();
      return finishing;
    };
    this.#jobs.set(id, { stop, finish });
    this.#feeder.add(feeds, stop);
    signal?.addEventListener('abort', abort);
    stop.signal.addEventListener('abort', () => {
      this.#worker.postMessage({ op: 'interrupt', id } satisfies Request);
      // The reader may be paused, and never come back.
      void finish();
    });
    try {
      const scans = feeds.map(({ read: _, ...shape }) => shape);
      for (let request: Request = { op: 'start', id, job: { ...job, scans } }; ; request = { op: 'fetch', id }) {
        const step: Promise<Reply | undefined> = poolThreads.run(async () =>
          stop.signal.aborted ? undefined : this.#ask(request),
        );
        pending = step;
        const reply = await untilAborted(step, stop.signal).catch(() => undefined);
        if (reply === undefined || stop.signal.aborted) throw stop.signal.reason;
        if (reply.error !== undefined) throw this.#errorOf(reply.error, explain);
        if (reply.batches.length > 0) yield reply.batches;
        if (reply.done) return;
        if (stop.signal.aborted) throw stop.signal.reason;
      }
    } finally {
      signal?.removeEventListener('abort', abort);
      stop.abort();
    }
  }

  async close(): Promise<void> {
    const jobs = [...this.#jobs.values()];
    for (const { stop } of jobs) stop.abort(new PennonError('Closed', 'The SQL session was closed'));
    await Promise.all(jobs.map(({ finish }) => finish()));
    if (this.#worker.threadId < 0) return;
    const exited = once(this.#worker, 'exit').catch(() => undefined);
    await this.#ask({ op: 'close', id: this.#nextId++ });
    this.#worker.ref();
    await exited;
  }

  #errorOf(message: string, explain: Task['explain']): PennonError {
    if (this.#worker.threadId < 0 || message === this.#failure?.message) return this.#failure ?? explain(message);
    const error = explain(message);
    if (/^(INTERNAL|FATAL) Error/.test(message)) this.#failure = error;
    return error;
  }

  /** The process stays alive only while an answer is due. */
  #ask(request: Request): Promise<Reply> {
    if (this.#worker.threadId < 0)
      return Promise.resolve({ id: request.id, batches: [], done: true, error: 'DuckDB has stopped' });
    this.#worker.ref();
    this.#worker.postMessage(request);
    return new Promise((resolve) => this.#waiting.set(request.id, resolve));
  }

  #settle(reply: Reply): void {
    this.#waiting.get(reply.id)?.(reply);
    this.#waiting.delete(reply.id);
    if (this.#waiting.size === 0) this.#worker.unref();
  }

  #fail(message: string, cause?: unknown): void {
    this.#failure ??= new PennonError('Internal', message, { cause });
    for (const id of this.#waiting.keys()) this.#settle({ id, batches: [], done: true, error: this.#failure.message });
  }
}

/** By way of `dist`, which is also right when the tests run this file from `src`. */
function workerFile(): URL {
  const path = '../../dist/duckdb/worker/main.js';
  const file = import.meta.url?.startsWith('file:') ? new URL(path, import.meta.url) : undefined;
  if (file !== undefined && existsSync(file)) return file;
  throw new PennonError(
    'Unsupported',
    "@pennon/sql cannot be bundled, since it runs DuckDB's native library in a worker. Mark it and the other @pennon packages as external",
  );
}
