import { expect, it } from 'vitest';
import { terminal } from './command.js';

it('loads into a branch, and lists its history with counts', async () => {
  const { ok, write, catalog, rows } = await terminal();
  const table = await catalog.createTable('t', [{ id: 1 }]);
  await table.createBranch('draft');
  write('more.csv', 'id\n2\n');
  await ok('load t more.csv --branch draft');
  const draft = await table.checkout({ branch: 'draft' });
  await draft.withCommitProperties({ by: 'me' }).merge([{ id: 2 }, { id: 3 }], { on: 'id' });
  const history = (await ok('history t --branch draft --limit 2 --format jsonl'))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(history).toMatchObject([
    { version: 2, action: 'WRITE', inserted: 1, properties: null },
    { version: 3, action: 'MERGE', inserted: 1, updated: 1, deleted: 0, properties: '{"by":"me"}' },
  ]);
  expect(await rows('t')).toHaveLength(1);
});

it('streams a change feed through a module', async () => {
  const { ok, run, write, catalog, rows } = await terminal();
  const table = await catalog.createTable('t', [{ id: 1 }, { id: 2 }]);
  write('double.mjs', 'export default (rows) => rows.map((row) => ({ ...row, twice: row.id * 2 }));');
  const stream = 'stream copy t -o trigger=availableNow -o readChangeFeed=true -o upsertOn=id --transform';
  await ok(`${stream} double.mjs`);
  await table.delete({ where: 'id = 1' });
  await ok(`${stream} double.mjs`);
  expect(await rows('copy')).toEqual([{ id: 2, twice: 4 }]);
  expect((await run(`${stream} absent.mjs`)).stderr).toMatch(/--transform cannot load absent.mjs/);
});
