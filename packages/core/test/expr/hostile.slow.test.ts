import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { FUNCTIONS } from '../../src/expr/functions/registry.js';
import { temporaryFolder } from '../store/support.js';

const PROCESS = fileURLToPath(new URL('./hostile-process.js', import.meta.url));
const ROUNDS = Number(process.env.PENNON_HOSTILE_ROUNDS ?? 1);
const TIME_CAP_MS = 110_000 * ROUNDS;
const NAMED = ['answer', 'Aborted', 'InvalidInput', 'ResourceExhausted', 'Unsupported'];

it('ends a dear call of every function in an answer or a named error, and serves a second tenant meanwhile', {
  timeout: TIME_CAP_MS + 5000,
}, async () => {
  const byDefinition = new Map([...FUNCTIONS].map(([name, definition]) => [definition, name]));
  const functions = [...byDefinition].map(([{ minArgs, maxArgs }, name]) => [name, minArgs, Math.min(maxArgs, 9)]);
  const job = JSON.stringify({ functions, seed: 17, rounds: ROUNDS, folder: temporaryFolder() });
  const { stdout } = await promisify(execFile)(process.execPath, ['--max-old-space-size=512', PROCESS, job], {
    timeout: TIME_CAP_MS,
    maxBuffer: 1 << 26,
  });
  const { outcomes, uncalled, served, longestWaitMs, rows } = JSON.parse(stdout);
  if (process.env.PENNON_HOSTILE_ROUNDS) console.log({ calls: outcomes.length, served, longestWaitMs });
  expect(uncalled).toEqual([]);
  expect(outcomes.filter(([, outcome]) => !NAMED.includes(outcome))).toEqual([]);
  expect(outcomes.map(([, outcome]) => outcome)).toEqual(expect.arrayContaining(['answer', 'Aborted']));
  expect(served).toBeGreaterThan(outcomes.length);
  expect(rows).toBe(200);
});
