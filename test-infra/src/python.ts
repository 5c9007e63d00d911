import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { sourceFile } from './folders.js';
import { install, pythonPackages } from './install.js';

export const PYTHON_ENVIRONMENTS = ['pylance', 'lance-adapters', 'spark', 'bench', 'tpch', 'files'] as const;

export type PythonEnvironment = (typeof PYTHON_ENVIRONMENTS)[number];

/**
 * Runs Python with `lance`, `pa` (pyarrow) and `input` defined, and gives what the code assigns to `result`.
 * Both travel as JSON; a value that JSON lacks comes back as its `str`. The code may be indented as a whole.
 */
export async function runPython<T = unknown>(
  code: string,
  input?: unknown,
  environment: PythonEnvironment = 'pylance',
): Promise<T> {
  const python = join(await install(pythonPackages(environment)), 'bin', 'python');
  const env = { LANCE_LOG: 'error', ...process.env, AWS_EC2_METADATA_DISABLED: 'true' };
  const child = spawn(python, [sourceFile('python', 'run.py')], { env, stdio: ['pipe', 'inherit', 'pipe', 'pipe'] });
  // If Python ends before it has read this, its own error says more.
  child.stdin?.on('error', () => {}).end(JSON.stringify({ code, input }));
  const [errors, result, [status, signal]] = await Promise.all([
    text(child.stdio[2] as Readable),
    text(child.stdio[3] as Readable),
    once(child, 'close'),
  ]);
  if (status !== 0) throw new Error(`Python ended with ${status ?? signal}:\n${errors}`);
  return JSON.parse(result) as T;
}
