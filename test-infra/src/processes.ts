import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** Ids are reused, so a process is known by its id and its start time together. */
export interface ProcessId {
  readonly pid: number;
  readonly started: string;
}

/** Undefined if no such process runs. */
export function identify(pid: number): ProcessId | undefined {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  const { stdout, error } = spawnSync('ps', ['-o', 'stat=', '-o', 'lstart=', '-p', String(pid)], {
    encoding: 'utf8',
    env,
  });
  if (error) throw new Error(`The test services need the ps command: ${error.message}`);
  const [state, ...started] = stdout.trim().split(/\s+/);
  return state === '' || state.startsWith('Z') ? undefined : { pid, started: started.join(' ') };
}

export function isRunning(id: ProcessId): boolean {
  return identify(id.pid)?.started === id.started;
}

/** Kills a process that leads its own group, with its children, and waits until it is gone. */
export async function killProcess(id: ProcessId): Promise<void> {
  if (isRunning(id)) process.kill(-id.pid, 'SIGKILL');
  while (isRunning(id)) await sleep(50);
}

/** Runs a command to its end. A failure carries the last of its output. */
export async function runCommand(command: string, args: readonly string[], cwd: string): Promise<void> {
  const child = spawn(command, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk: Buffer) => {
      output = (output + chunk.toString()).slice(-4000);
    });
  }
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${output}`);
}
