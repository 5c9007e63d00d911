import * as real from '@lancedb/lancedb';
import { startServer } from '@pennon/server';
import { createBucket } from '@pennon/test-infra';
import { expect, it, onTestFinished } from 'vitest';
import * as ours from '../src/index.js';
import { temporaryFolder } from './support.js';

const camelCase = (key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

it('shares tables in S3 with the SDK, by the same options', async () => {
  const { root, storage } = await createBucket();
  const storageOptions = Object.fromEntries(Object.entries(storage).map(([key, value]) => [camelCase(key), value]));
  const [theirs, mine] = await Promise.all([real, ours].map((sdk) => sdk.connect(root, { storageOptions })));
  await mine.createTable('t', [{ id: 1, vector: [1, 0] }]);
  await (await theirs.openTable('t')).add([{ id: 2, vector: [0, 1] }]);
  const table = await mine.openTable('t', [], { storageOptions: { timeout: '50s' } });
  expect((await table.search([0, 2]).limit(1).toArray())[0].id).toBe(2);
  await table.delete('id = 1');
  expect(await (await theirs.openTable('t')).countRows()).toBe(1);
  await mine.dropTable('t');
  expect([await theirs.tableNames(), await mine.tableNames()]).toEqual([[], []]);
});

it('reaches the namespaces and tables of a REST catalog', async () => {
  const tenants = { acme: { keys: ['a-key-for-this-test-only'], catalog: { impl: 'dir', root: temporaryFolder() } } };
  const server = await startServer({ port: 0, tenants });
  onTestFinished(() => server.close());
  const db = await ours.connectNamespace('rest', { uri: server.url, headers: { 'x-api-key': tenants.acme.keys[0] } });
  await db.createNamespace(['shop']);
  await (await db.createTable('a', [{ id: 1 }], ['shop'])).add([{ id: 2 }]);
  await db.renameTable('a', 'b', { namespacePath: ['shop'] });
  expect(await db.tableNames(['shop'])).toEqual(['b']);
  expect(await (await db.openTable('b', ['shop'])).countRows()).toBe(2);
});
