import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { useService } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { terminal } from './command.js';

it('runs sql on Spark, and leaves its session to the next run', async () => {
  const { folder: cache } = await terminal();
  const { ok, fails } = await terminal({ XDG_CACHE_HOME: cache });
  const remote = ['sql', '--remote', await useService('spark'), '--format', 'csv'];
  const kept = () => readdirSync(join(cache, 'pennon', 'spark-sessions'));
  expect(await ok([...remote, "SELECT version() LIKE '4.%' AS spark"])).toBe('spark\ntrue\n');
  const first = kept();
  await fails([...remote, 'SELECT 1 / 0'], 'DIVIDE_BY_ZERO');
  expect([first.length, kept()]).toEqual([1, first]);
  await fails([...remote, '--threads', '2', 'SELECT 1'], 'limits the embedded engine');
  await fails(['sql', '--remote', 'localhost', 'SELECT 1'], 'sc://HOST:PORT');
});
