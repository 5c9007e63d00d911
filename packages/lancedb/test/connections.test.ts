import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as real from '@lancedb/lancedb';
import { expect, it } from 'vitest';
import * as ours from '../src/index.js';
import { temporaryFolder } from './support.js';

it('shares a folder with the SDK, where a table is only its own folder', async () => {
  const folder = temporaryFolder();
  const [theirs, mine] = [await real.connect(folder), await ours.connect(folder)];
  for (const name of ['a', 'b.v2', 'c']) await mine.createTable(name, [{ id: 1 }]);
  await theirs.createTable('d', [{ id: 1 }]);
  await mine.createTable('d', [{ other: 'x' }], { mode: 'overwrite' });
  await theirs.dropTable('a');
  expect(readdirSync(folder)).toEqual(['b.v2.lance', 'c.lance', 'd.lance']);
  await mine.dropTable('b.v2');
  rmSync(join(folder, 'c.lance'), { recursive: true });
  expect([await mine.tableNames(), await theirs.tableNames()]).toEqual([['d'], ['d']]);
  await theirs.dropTable('d');
  expect(await mine.tableNames()).toEqual([]);
  await expect(mine.openTable('a')).rejects.toThrow("Table 'a' was not found");
});

it("sees another connection's rows after checkoutLatest, and outlives its own", async () => {
  const folder = temporaryFolder();
  const db = await ours.connect(folder);
  const table = await db.createTable('t', [{ id: 1 }]);
  const adding = table.add([{ id: 2 }]);
  db.close();
  await adding;
  await (await (await real.connect(folder)).openTable('t')).add([{ id: 3 }]);
  await table.checkoutLatest();
  expect(await table.countRows()).toBe(3);
});

it('has one winner among racing creates, and existOk gives the others its table', async () => {
  const folder = temporaryFolder();
  const create = async (id) => (await ours.connect(folder)).createTable('t', [{ id }], { existOk: true });
  const tables = await Promise.all([1, 2, 3, 4].map(create));
  const ids = await Promise.all(
    tables.map(async (table) => (await table.query().toArray()).map(({ id }) => id).join()),
  );
  expect(new Set(ids).size).toBe(1);
  expect(await tables[0].version()).toBe(1);
});
