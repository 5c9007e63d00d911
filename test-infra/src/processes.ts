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
  const [state, ...started] = ps('-o', 'stat=', '-o', 'lstart=', '-p', String(pid))[0];
  return state === '' || hasEnded(state) ? undefined : { pid, started: started.join(' ') };
}

export function isRunning(id: ProcessId): boolean {
  return identify(id.pid)?.started === id.started;
}

/** Kills a process that leads its own group, with its children, and waits until all have let go of their ports. */
export async function killProcess(id: ProcessId): Promise<void> {
  if (!isRunning(id)) return;
  process.kill(-id.pid, 'SIGKILL');
  while (isGroupRunning(id.pid)) await sleep(50);
}

function isGroupRunning(leader: number): boolean {
  return ps('-A', '-o', 'pgid=', '-o', 'stat=').some(([group, state]) => Number(group) === leader && !hasEnded(state));
}

/** Linux shows a zombie (Z) once the main thread ends, but files stay open while other threads (l) remain. */
function hasEnded(state: string): boolean {
  return state.startsWith('Z') && !state.includes('l');
}

/** The words of each line. */
function ps(...args: readonly string[]): string[][] {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  const { stdout, error } = spawnSync('ps', args, { encoding: 'utf8', env });
  if (error) throw new Error(`The test services need the ps command: ${error.message}`);
  return stdout.split('\n').map((line) => line.trim().split(/\s+/));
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
