import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { terminal } from './command.js';

it('verify names the damage and exits with 1, and recover brings the table back', async () => {
  const { catalog, run, ok, rows } = await terminal();
  const table = await catalog.createTable('t', [{ id: 1 }]);
  await table.append([{ id: 2 }]);
  expect(await run('verify t --deep')).toMatchObject({
    code: 0,
    stdout: '',
    stderr: 'pennon: no damage found in 2 versions, up to 2\n',
  });

  const folder = join(table.location, '_versions');
  const newest = join(folder, readdirSync(folder).sort()[0]);
  truncateSync(newest, 0);
  const { code, stdout, stderr } = await run(['verify', table.location, '--format', 'jsonl']);
  expect([code, JSON.parse(stdout)]).toMatchObject([1, { kind: 'manifest', file: newest, newest_version: 2 }]);
  expect(stderr).toMatch(/has 1 damaged file\. The newest whole version is 1 of 2\. `pennon recover`/);

  expect(await ok('recover t')).toMatch(/^Set aside .*_damaged.*\nVersion 3 is a copy of version 1\./);
  expect(await rows('t')).toEqual([{ id: 1 }]);
  await ok('verify t');
});
