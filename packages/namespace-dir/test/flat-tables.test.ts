import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { labelsOf, open, rows, temporaryRoot } from './support.js';

const codesOf = async (calls) => (await Promise.allSettled(calls)).map((outcome) => outcome.reason?.code ?? 'ok');
const rivals = async (root, count) =>
  (await Promise.all(Array.from({ length: count }, () => open(root)))).map(({ catalog }) => catalog);

it('creates nothing by reading, or by a change that is refused', async () => {
  const root = join(temporaryRoot(), 'lake');
  const { catalog } = await open(root);
  expect([await catalog.listTables(), await catalog.listNamespaces(), await catalog.tableExists('t')]).toEqual([
    [],
    [],
    false,
  ]);
  await catalog.dropTable('t', { ifExists: true });
  await expect(catalog.createTable('db.t', rows('a'))).rejects.toMatchObject({ code: 'NamespaceNotFound' });
  expect(existsSync(root)).toBe(false);
});

it("lays out folders as Lance does, and leaves none of a dropped table's", async () => {
  const { catalog, root } = await open();
  await catalog.createNamespace('db');
  await catalog.createTable('db.t', rows('a'));
  await catalog.createTable('flat', rows('b'));
  expect(readdirSync(root).sort()).toEqual(
    expect.arrayContaining([expect.stringMatching(/^[\da-f]{8}_db\$t$/), 'flat.lance']),
  );
  await catalog.dropTable('db.t');
  await catalog.dropTable('flat');
  expect(readdirSync(root)).toEqual(['__manifest']);
});

it('follows folders that come and go without a word to the manifest', async () => {
  const { catalog, root } = await open();
  await catalog.createTable('known', rows('a'));
  await catalog.createPath(join(root, 'copied.lance'), rows('b'));
  mkdirSync(join(root, 'failed.lance/data'), { recursive: true });
  writeFileSync(join(root, 'file.lance'), '');
  expect(await catalog.listTables()).toEqual(['copied', 'known']);
  rmSync(join(root, 'known.lance'), { recursive: true });
  expect([await catalog.listTables(), await catalog.tableExists('known')]).toEqual([['copied'], false]);
  await catalog.createTable('known', rows('c'));
  await catalog.createTable('failed', rows('d'));
  await catalog.dropTable('copied');
  expect(readdirSync(root).sort()).toEqual(['__manifest', 'failed.lance', 'file.lance', 'known.lance']);
});

it.each(['a.b', 'a$b', 'a%24b', 'a#b', 'a b', 'é', '__manifest'])('keeps %s in a folder of that name', async (name) => {
  const { catalog, root } = await open();
  await catalog.createTable([name], rows(name));
  expect([await catalog.listTables(), await labelsOf(catalog.openPath(join(root, `${name}.lance`)))]).toEqual([
    [name],
    [name],
  ]);
});

it.each(['a/b', '../a', 'a\\b', 'x'.repeat(250)])('refuses %s, which cannot be a folder', async (name) => {
  const outer = temporaryRoot();
  const { catalog } = await open(join(outer, 'lake'));
  await catalog.createPath(join(outer, 'a.lance'), rows('outside'));
  await expect(catalog.createTable([name], rows('a'))).rejects.toMatchObject({ code: 'InvalidInput' });
  await expect(catalog.dropTable([name])).rejects.toMatchObject({ code: 'TableNotFound' });
  expect(readdirSync(outer)).toEqual(['a.lance']);
});

it('renames a flat table away and back, and never lets its old name return', async () => {
  const { catalog, root } = await open();
  const marker = join(root, 'a.lance/.lance-deregistered');
  await catalog.createPath(join(root, 'a.lance'), rows('old'));
  await catalog.renameTable('a', 'b');
  expect([await catalog.listTables(), await catalog.tableExists('a'), existsSync(marker)]).toEqual([
    ['b'],
    false,
    true,
  ]);
  await catalog.createTable('a', rows('new'));
  expect([await labelsOf(catalog.openTable('a')), await labelsOf(catalog.openTable('b'))]).toEqual([['new'], ['old']]);
  await catalog.dropTable('a');
  await catalog.renameTable('b', 'a');
  expect([await catalog.listTables(), existsSync(marker)]).toEqual([['a'], false]);
  await catalog.deregisterTable('a');
  expect([await catalog.listTables(), existsSync(marker)]).toEqual([[], true]);
  await catalog.registerTable('a', 'a.lance');
  expect([await labelsOf(catalog.openTable('a')), existsSync(marker)]).toEqual([['old'], false]);
});

it('frees the folder of a declared table that is given up', async () => {
  const { catalog, namespace, root } = await open();
  await namespace.declareTable(['t'], {});
  expect(readdirSync(join(root, 't.lance'))).toEqual(['.lance-reserved']);
  await catalog.deregisterTable('t');
  expect((await catalog.createTable('t', rows('a'))).location).toBe(join(root, 't.lance'));
});

it('keeps one space of names for tables and namespaces', async () => {
  const { catalog } = await open();
  await catalog.createNamespace('db');
  await catalog.createTable('t', rows('a'));
  await expect(catalog.createTable('db', rows('a'))).rejects.toThrow('A namespace is already called db');
  await expect(catalog.createNamespace('t', { ifNotExists: true })).rejects.toThrow('A table is already called t');
});

it('registers only a table of its own, under its root', async () => {
  const outer = temporaryRoot();
  const { catalog, root } = await open(join(outer, 'lake'));
  await catalog.createTable('t', rows('a'));
  await catalog.createPath(join(outer, 'lake2/x'), rows('outside'));
  await catalog.createPath(join(root, 'in/x y'), rows('inside'));
  const refused = [
    join(outer, 'lake2/x'),
    '../lake2/x',
    root,
    '.',
    '__manifest',
    't.lance',
    './t.lance/',
    'memory://lake/x',
  ];
  expect(await codesOf(refused.map((location) => catalog.registerTable('u', location)))).toEqual(
    refused.map(() => 'InvalidInput'),
  );
  await expect(catalog.registerTable('u', 'in')).rejects.toThrow('No Lance table is at');
  await catalog.registerTable('u', `file://${root}/in/x%20y`);
  expect(await labelsOf(catalog.openTable('u'))).toEqual(['inside']);
});

it("keeps what is not Lance's when it drops a table", async () => {
  const { catalog, root } = await open();
  await catalog.createTable('t', rows('a'));
  writeFileSync(join(root, 't.lance/notes.txt'), 'mine');
  await catalog.dropTable('t');
  expect([await catalog.listTables(), readdirSync(join(root, 't.lance'))]).toEqual([[], ['notes.txt']]);
});

it('lets one of several racing callers create a flat table, and one drop it', async () => {
  const catalogs = await rivals(temporaryRoot(), 5);
  for (let round = 0; round < 5; round++) {
    const creates = await codesOf(catalogs.map((catalog, index) => catalog.createTable('t', rows(`by ${index}`))));
    expect([...creates].sort()).toEqual([...Array(4).fill('TableAlreadyExists'), 'ok']);
    expect(await labelsOf(catalogs[0].openTable('t'))).toEqual([`by ${creates.indexOf('ok')}`]);
    expect((await codesOf(catalogs.map((catalog) => catalog.dropTable('t')))).sort()).toEqual([
      ...Array(4).fill('TableNotFound'),
      'ok',
    ]);
  }
});

it('never both drops and renames a table', async () => {
  const root = temporaryRoot();
  const catalogs = await rivals(root, 2);
  for (let round = 0; round < 10; round++) {
    await catalogs[0].createPath(join(root, `t${round}.lance`), rows('a'));
    const [drop, rename] = await codesOf([
      catalogs[0].dropTable(`t${round}`),
      catalogs[round % 2].renameTable(`t${round}`, `u${round}`),
    ]);
    expect([drop, rename].sort()).toEqual(['TableNotFound', 'ok']);
    expect([await catalogs[0].tableExists(`t${round}`), await catalogs[0].tableExists(`u${round}`)]).toEqual([
      false,
      rename === 'ok',
    ]);
  }
});
