import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Job, Run, Side } from '../../engines/case.js';
import { CASES } from './cases.js';

const COMMAND = fileURLToPath(new URL('../../../../cli/bin/pennon.js', import.meta.url));
const PRINT_PEAK = new URL('./print-peak.js', import.meta.url).href;

async function load({ data, scratch, parameters: file }: Job<string>): Promise<Run> {
  const args = ['-c', `root=${scratch}`, 'load', join(scratch, 't.lance'), join(data, 'files', file)];
  return async () => {
    const { stdout } = await promisify(execFile)(process.execPath, ['--import', PRINT_PEAK, COMMAND, ...args]);
    return Object.assign(() => undefined, { childPeakMiB: Number(stdout.trim().split('\n').at(-1)) });
  };
}

export const side: Side<typeof CASES> = Object.fromEntries(Object.keys(CASES).map((name) => [name, load]));
