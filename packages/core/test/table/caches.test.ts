import { rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { idsIn, interceptStore, numberedTable, range, rowsFrom, rowsIn, testCatalog } from './support.js';

it('loads a version once, however many open it at once', async () => {
  const { location } = await numberedTable(3);
  const catalog = await testCatalog();
  let loads = 0;
  interceptStore(await catalog.openPath((await numberedTable(1)).location), ({ method }, proceed) => {
    if (method === 'get') loads++;
    return proceed();
  });
  await Promise.all(range(0, 20).map(() => catalog.openPath(location)));
  expect(loads).toBe(1);
});

it('gives no stale rows after another process re-creates a table at the same path and version', async () => {
  const table = await numberedTable(2);
  expect(await idsIn(table)).toEqual([0, 1]);
  rmSync(table.location, { recursive: true });
  await (await testCatalog()).createPath(table.location, rowsFrom(7, 9));
  expect(await idsIn(table)).toEqual([7, 8]);
  expect(await idsIn(table, { version: 1 })).toEqual([7, 8]);
});

it("neither shows nor evicts another tenant's entries, at the same URI and catalog name", async () => {
  const [roomy, tight] = [await testCatalog(), await testCatalog({ dataset_cache_size: '20KB' })];
  await rowsIn(await roomy.createTable('t', rowsFrom(0, 1)));
  const stats = roomy.cacheStats();
  expect(await tight.tableExists('t')).toBe(false);
  for (const id of range(1, 30)) await rowsIn(await tight.createTable(id === 1 ? 't' : `t${id}`, rowsFrom(id, id + 1)));
  expect(tight.cacheStats().dataset.evictions).toBeGreaterThan(0);
  expect(roomy.cacheStats()).toEqual(stats);
  expect([await idsIn(await roomy.openTable('t')), await idsIn(await tight.openTable('t'))]).toEqual([[0], [1]]);
});

it.each([
  ['metadata_cache_size', 'metadata'],
  ['dataset_cache_size', 'dataset'],
])('%s bounds its cache, and reads stay right', async (key, cache) => {
  const { location } = await numberedTable(40, { maxRowsPerFile: 1 });
  const bytesWith = async (properties) => {
    const catalog = await testCatalog(properties);
    expect(await idsIn(await catalog.openPath(location))).toEqual(range(0, 40));
    return catalog.cacheStats()[cache].bytes;
  };
  expect(await bytesWith({})).toBeGreaterThan(20_000);
  expect(await bytesWith({ [key]: 20_000 })).toBeLessThanOrEqual(20_000);
});
