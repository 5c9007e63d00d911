import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { install } from './install.js';
import { freePorts, isListening } from './ports.js';
import { identify, isRunning, killProcess, type ProcessId } from './processes.js';
import { addressOf, type Command, RECIPES, type Recipe, type ServiceName } from './recipes.js';

/** A started service, as plain JSON. */
export interface Instance {
  readonly port: number;
  readonly folder: string;
  readonly process: ProcessId;
}

/** A service that belongs to one test. */
export interface Service {
  readonly address: string;
  readonly port: number;
  /** Its working folder, with `service.log`. */
  readonly folder: string;
  /** Ends it as a crash would. */
  kill(): Promise<void>;
  /** Starts it again on the same port and folder, killing it first if it runs. What it held in memory is gone. */
  restart(): Promise<void>;
  /** Ends it and removes its folder. */
  stop(): Promise<void>;
}

interface Extras {
  readonly args?: readonly string[];
  readonly coreSite?: Readonly<Record<string, string>>;
}

const START_TIMEOUT_MS = 240_000;

/** Starts a private instance, which the test must stop. `args` are JVM options; `coreSite` holds Hadoop settings. */
export async function startService(
  name: ServiceName,
  args: readonly string[] = [],
  coreSite: Readonly<Record<string, string>> = {},
): Promise<Service> {
  let instance = await startInstance(name, { args, coreSite });
  const { port, folder } = instance;
  const kill = (): Promise<void> => killProcess(instance.process);
  const restart = async (): Promise<void> => {
    await kill();
    instance = await launch(name, port, folder, { args, coreSite });
  };
  return { address: addressOf(name, port), port, folder, kill, restart, stop: () => stopInstance(instance) };
}

export async function startInstance(name: ServiceName, extras: Extras = {}): Promise<Instance> {
  const recipe: Recipe = RECIPES[name];
  await install(recipe.software);
  return launch(name, await freePorts(recipe.ports ?? 1), mkdtempSync(join(tmpdir(), `pennon-${name}-`)), extras);
}

/** Its data goes with it, so there is nothing to shut down gently for. */
export async function stopInstance(instance: Instance): Promise<void> {
  await killProcess(instance.process);
  rmSync(instance.folder, { recursive: true, force: true });
}

async function launch(name: ServiceName, port: number, folder: string, extras: Extras): Promise<Instance> {
  const recipe: Recipe = RECIPES[name];
  const installed = await install(recipe.software);
  const command = recipe.prepare({ installed, folder, port, args: extras.args ?? [], coreSite: extras.coreSite ?? {} });
  const logFile = join(folder, 'service.log');
  const id = await spawnDetached(command, folder, logFile);
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (id && isRunning(id) && Date.now() < deadline) {
    const ready = recipe.ready ? recipe.ready.test(readFileSync(logFile, 'utf8')) : await isListening(port);
    if (ready) return { port, folder, process: id };
    await sleep(250);
  }
  if (id) await killProcess(id);
  throw new Error(`${name} did not start. The end of ${logFile}:\n${readFileSync(logFile, 'utf8').slice(-3000)}`);
}

async function spawnDetached(command: Command, cwd: string, logFile: string): Promise<ProcessId | undefined> {
  const log = openSync(logFile, 'w');
  const env = { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', PYTHONUNBUFFERED: '1', ...command.env };
  const child = spawn(command.program, command.args, { cwd, env, detached: true, stdio: ['ignore', log, log] });
  closeSync(log);
  await once(child, 'spawn');
  child.unref();
  return child.pid === undefined ? undefined : identify(child.pid);
}
