import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { cacheFile } from './folders.js';
import { type Instance, startInstance, stopInstance } from './instance.js';
import { withLock } from './lock.js';
import { isRunning, type ProcessId } from './processes.js';
import { addressOf, type ServiceName, variableOf } from './recipes.js';

/** Holds the test run's own process, for its workers to name as the user of a service. */
export const RUN_VARIABLE = 'PENNON_TEST_RUN';

interface SharedInstance extends Instance {
  /** Started outside a test run, so that only `services stop` ends it. */
  readonly kept: boolean;
  readonly runs: readonly ProcessId[];
}

/**
 * The address of a service that all tests share: from its environment variable, else of the running instance, else of
 * a new one, which ends with the last test run that uses it. Use names of your own in it, and never kill it.
 */
export async function useService(name: ServiceName): Promise<string> {
  const given = process.env[variableOf(name)];
  if (given) return given;
  const run = process.env[RUN_VARIABLE];
  return addressOf(name, (await startShared(name, run ? (JSON.parse(run) as ProcessId) : undefined)).port);
}

export function findShared(name: ServiceName): SharedInstance | undefined {
  const shared = readRecord(name);
  return shared && isRunning(shared.process) ? shared : undefined;
}

export function startShared(name: ServiceName, run?: ProcessId): Promise<Instance> {
  return withLock(name, async () => {
    if (!findShared(name)) await forget(name);
    const shared = readRecord(name) ?? { ...(await startInstance(name)), kept: false, runs: [] };
    const others = shared.runs.filter((other) => other.pid !== run?.pid);
    writeRecord(name, run ? { ...shared, runs: [...others, run] } : { ...shared, kept: true });
    return shared;
  });
}

export function stopShared(name: ServiceName): Promise<void> {
  return withLock(name, () => forget(name));
}

/** Stops the service if `run` was the last to need it. */
export async function leaveShared(name: ServiceName, run: ProcessId): Promise<void> {
  if (!readRecord(name)?.runs.some((other) => other.pid === run.pid)) return;
  await withLock(name, async () => {
    const shared = readRecord(name);
    if (!shared) return;
    const runs = shared.runs.filter((other) => other.pid !== run.pid && isRunning(other));
    if (shared.kept || runs.length > 0) writeRecord(name, { ...shared, runs });
    else await forget(name);
  });
}

async function forget(name: ServiceName): Promise<void> {
  const shared = readRecord(name);
  if (shared) await stopInstance(shared);
  rmSync(recordFile(name), { force: true });
}

function recordFile(name: ServiceName): string {
  return cacheFile('running', `${name}.json`);
}

function readRecord(name: ServiceName): SharedInstance | undefined {
  const file = recordFile(name);
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as SharedInstance) : undefined;
}

function writeRecord(name: ServiceName, shared: SharedInstance): void {
  mkdirSync(cacheFile('running'), { recursive: true });
  writeFileSync(`${recordFile(name)}.new`, JSON.stringify(shared));
  renameSync(`${recordFile(name)}.new`, recordFile(name));
}
