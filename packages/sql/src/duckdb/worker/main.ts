// The thread that talks to DuckDB. It loads neither Arrow nor core, so that it starts quickly.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import duckdb, { type Connection, type Result } from '@duckdb/node-bindings';
import type { Job, Reply, Request, WireBatch, WireColumn, WorkerSetup } from '../protocol.js';
import { Scans } from './scans.js';
import { readVector } from './vectors.js';

interface Running {
  readonly job: Job;
  connection?: Connection;
  result?: Result;
  interrupter?: NodeJS.Timeout;
  isDone?: boolean;
}

type Outcome = Omit<Reply, 'id'>;

const REPLY_BYTES = 2 << 20;
const REPLY_MS = 50;
const DONE: Outcome = { batches: [], done: true };

const setup: WorkerSetup = workerData;
const port = parentPort as MessagePort;
const config = duckdb.create_config();
for (const [key, value] of Object.entries(setup.config)) duckdb.set_config(config, key, value);
const database = await duckdb.open(':memory:', config);
const scans = new Scans(setup);
const jobs = new Map<number, Running>();
const kernels = new Set<string>();
const admin = await duckdb.connect(database);
scans.register(admin, Number(setup.config.threads));
if (setup.spillLimit !== undefined) await duckdb.query(admin, `SET max_temp_directory_size = '${setup.spillLimit}B'`);
await duckdb.query(admin, 'SET enable_external_access = false; SET lock_configuration = true');

port.on('message', async (request: Request) => {
  const { id } = request;
  if (request.op === 'interrupt') return interrupt(jobs.get(id));
  const outcome = await answer(request).catch((error: Error): Outcome => ({ ...DONE, error: error.message }));
  port.postMessage({ id, ...outcome } satisfies Reply);
  if (request.op === 'close') port.close();
});

async function answer(request: Request): Promise<Outcome> {
  if (request.op === 'start') return start(request.id, request.job);
  const running = jobs.get(request.id);
  if (request.op === 'close') {
    duckdb.disconnect_sync(admin);
    duckdb.close_sync(database);
  }
  if (running === undefined) return DONE;
  return request.op === 'fetch' ? fetch(running) : finish(request.id, running);
}

async function start(id: number, job: Job): Promise<Outcome> {
  const running: Running = { job };
  jobs.set(id, running);
  scans.add(job.scans);
  for (const use of job.kernels) {
    const { registerKernel } = await import('./functions.js');
    if (!kernels.has(use.id)) registerKernel(admin, use);
    kernels.add(use.id);
  }
  running.connection = await duckdb.connect(database);
  running.result = await duckdb.execute_prepared_streaming(await duckdb.prepare(running.connection, job.sql));
  return fetch(running);
}

async function fetch(running: Running): Promise<Outcome> {
  const [result, batches, until] = [running.result as Result, [] as WireBatch[], performance.now() + REPLY_MS];
  for (let bytes = 0; bytes < REPLY_BYTES && performance.now() < until; ) {
    const chunk = await duckdb.fetch_chunk(result);
    const length = chunk ? duckdb.data_chunk_get_size(chunk) : 0;
    if (!chunk || length === 0) {
      // A failure looks like the end of the rows, but for this.
      if (duckdb.result_return_type(result) === duckdb.ResultType.INVALID) await raiseFailure(running);
      running.isDone = true;
      return { batches, done: true };
    }
    const columns = running.job.types.map((type, at) =>
      readVector(duckdb.data_chunk_get_vector(chunk, at), type, length),
    );
    batches.push({ length, columns });
    bytes += sizeOf(columns);
    // The chunk itself is freed only when it is collected, which its small handle does nothing to hasten.
    duckdb.data_chunk_reset(chunk);
  }
  return { batches, done: false };
}

/** The binding hides the message of a failure in mid-stream. Running the query to its end unstreamed shows it. */
async function raiseFailure({ job, connection, interrupter }: Running): Promise<never> {
  if (interrupter === undefined)
    await duckdb.query(connection as Connection, `SELECT max(hash(COLUMNS(*))) FROM (${job.sql})`);
  throw new Error('The query failed after some of its rows, for a reason that did not recur');
}

function sizeOf(columns: readonly WireColumn[]): number {
  return columns.reduce((sum, { values, length, children }) => sum + (values?.length ?? length) + sizeOf(children), 0);
}

/** Again and again, since DuckDB forgets an interrupt each time that it begins a step. */
function interrupt(running: Running | undefined): void {
  if (running === undefined) return;
  running.interrupter ??= setInterval(() => running.connection && duckdb.interrupt(running.connection), 5);
}

async function finish(id: number, { job, connection, interrupter, isDone }: Running): Promise<Outcome> {
  clearInterval(interrupter);
  jobs.delete(id);
  if (connection !== undefined) {
    // Disconnecting would wait here for tasks that wait for this thread. Another query ends them from elsewhere.
    if (!isDone) {
      duckdb.interrupt(connection);
      await duckdb.query(connection, 'SELECT 1').catch(() => undefined);
    }
    duckdb.disconnect_sync(connection);
  }
  scans.remove(job.scans);
  return DONE;
}
