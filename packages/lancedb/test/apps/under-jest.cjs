const { mkdtempSync, writeFileSync } = require('node:fs');
const lancedb = require('@lancedb/lancedb');
const core = require('@pennon/core');
const arrow = require('apache-arrow');

jest.setTimeout(300_000);

test("the application's Arrow goes in and comes out", () => require('./own-arrow.cjs')(arrow, lancedb, core));

test('a table on disk is indexed, changed, searched and compacted', async () => {
  const db = await lancedb.connect(mkdtempSync('jest-'));
  const rows = Array.from({ length: 70_000 }, (_, id) => ({
    id,
    text: `running row${id}`,
    tags: [`t${id % 3}`],
    vector: Float32Array.from({ length: 128 }, (_, at) => (at === 0 ? id : at)),
  }));
  // So large that worker threads take part.
  const table = await db.createTable('t', rows);
  await table.delete('id % 2 = 1');
  await table.createIndex('text', { config: lancedb.Index.fts() });
  await table.createIndex('vector', { config: lancedb.Index.ivfFlat({ numPartitions: 2 }) });
  await table.createIndex('tags', { config: lancedb.Index.labelList() });
  await table.mergeInsert('id').whenNotMatchedInsertAll().execute(rows.slice(0, 2));
  await table.optimize({ cleanupOlderThan: new Date() });
  expect((await table.search('row42').toArray())[0].id).toBe(42);
  expect((await table.search(rows[500].vector).where("array_has(tags, 't2')").toArray())[0].id).toBe(500);
  expect((await table.query().orderBy({ columnName: 'id', ascending: false }).toArray())[0].id).toBe(69_998);
  await expect(db.openTable('missing')).rejects.toBeInstanceOf(core.PennonError);
});

test('SQL reads a file', async () => {
  writeFileSync('jest.csv', 'name,people\nOslo,717710\n');
  const catalog = await core.openCatalog({ impl: 'dir', root: mkdtempSync('jest-') });
  const session = require('@pennon/sql').openSql(catalog, { allowPaths: true });
  await session.sql('CREATE TABLE cities AS SELECT * FROM csv.`jest.csv`');
  expect(await (await session.sql('SELECT name FROM cities')).toArray()).toEqual([{ name: 'Oslo' }]);
  await session.close();
  await catalog.close();
});

test.each(process.env.LIBRARIES.split(' '))('%s loads', (name) => {
  expect(Object.keys(require(name))).not.toHaveLength(0);
});
