import { expect, it } from 'vitest';
import { serve } from './support.js';

it('a client clones and branches a table', async () => {
  const catalog = await (await serve()).acme.catalog();
  const table = await catalog.createTable('t', [{ id: 1 }]);
  await table.createBranch('b');
  await (await table.checkout({ branch: 'b' })).append([{ id: 2 }], { useNamespaceInsert: true });
  const clone = await catalog.cloneTable('t', 'c', { branch: 'b' });
  expect([await table.countRows(), await clone.countRows()]).toEqual([1, 2]);
});

it('where the server manages versions, a client refuses both and leaves no name behind', async () => {
  const catalog = await (await serve({}, { managedVersions: true })).acme.catalog();
  const table = await catalog.createTable('t', [{ id: 1 }]);
  for (const call of [() => table.createBranch('b'), () => catalog.cloneTable('t', 'c')])
    await expect(call()).rejects.toMatchObject({ code: 'Unsupported', message: expect.stringMatching(/manages/) });
  expect(await catalog.listTables()).toEqual(['t']);
});
