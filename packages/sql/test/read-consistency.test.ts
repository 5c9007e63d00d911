import { openCatalog } from '@pennon/core';
import { expect, it, onTestFinished } from 'vitest';
import { newSession } from './support.js';

it('reads as far behind as its catalog may, but not after REFRESH TABLE, nor to write', async () => {
  const { catalog, run, rows } = await newSession({}, { read_consistency_interval: 'never' });
  const { location } = await catalog.createTable('t', [{ id: 1 }]);
  const other = await openCatalog({ impl: 'dir', root: 'memory://' });
  onTestFinished(() => other.close());
  const theirs = await other.openPath(location);
  const ids = async (table) => (await rows(`SELECT id FROM ${table} ORDER BY id`)).flat();

  await ids('t');
  await theirs.append([{ id: 2 }]);
  expect(await ids('t')).toEqual([1]);
  await run('REFRESH TABLE t');
  expect(await ids('t')).toEqual([1, 2]);
  await theirs.append([{ id: 3 }]);
  await run('CREATE TABLE copy AS SELECT * FROM t');
  expect(await ids('copy')).toEqual([1, 2, 3]);
});
