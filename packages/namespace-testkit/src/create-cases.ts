import { expect } from 'vitest';
import { expectCode, expectOneWinner } from './outcomes.js';
import type { Suite } from './suite.js';

async function* failingRows(): AsyncGenerator<{ label: string }> {
  for (let row = 0; row < 2000; row++) yield { label: `row ${row}` };
  throw new Error('The source broke');
}

export function createCases(suite: Suite): void {
  suite.test('refuses a table that exists, unless told to overwrite', async (fixture) => {
    await fixture.create('t', 'first');
    await expectCode(fixture.create('t', 'second'), 'TableAlreadyExists');
    expect(await fixture.labels(fixture.id('t'))).toEqual(['first']);
    await fixture.catalog.createTable(fixture.id('t'), [{ label: 'third' }], { writeMode: 'overwrite' });
    expect(await fixture.labels(fixture.id('t'))).toEqual(['third']);
  });

  suite.test('refuses a table in a missing namespace', async (fixture) => {
    const id = [...fixture.newNamespaceId(), 't'];
    await expectCode(fixture.catalog.createTable(id, [{ label: 't' }]), 'NamespaceNotFound');
  });

  suite.test('leaves the name usable after a create that fails halfway', async (fixture) => {
    const { catalog } = fixture;
    await expect(catalog.createTable(fixture.id('t'), failingRows(), { maxRowsPerFile: 500 })).rejects.toThrow('broke');
    expect(await catalog.listTables(fixture.db)).toEqual([]);
    await fixture.create('t');
    expect(await fixture.labels(fixture.id('t'))).toEqual(['t']);
  });

  suite.test('declares a name once, and lets a later create fill it', async (fixture) => {
    const { namespace, catalog } = fixture.main;
    const id = fixture.id('t');
    const declared = await namespace.declareTable(fixture.backendId(id), { properties: { team: 'data' } });
    await expectCode(namespace.declareTable(fixture.backendId(id), {}), 'TableAlreadyExists');
    expect((await namespace.describeTable(fixture.backendId(id), {})).properties).toMatchObject({ team: 'data' });
    expect(await catalog.listTables(fixture.db)).toEqual(['t']);
    expect(await catalog.tableExists(id)).toBe(false);
    await fixture.create('t');
    expect(await (await catalog.openPath(declared.location)).countRows()).toBe(1);
  });

  suite.test('drops a table that was only declared', async (fixture) => {
    const { namespace, catalog } = fixture.main;
    const { location } = await namespace.declareTable(fixture.backendId(fixture.id('t')), {});
    await catalog.dropTable(fixture.id('t'));
    expect(await catalog.listTables(fixture.db)).toEqual([]);
    expect(await fixture.countFiles(location)).toBe(0);
  });

  suite.test('lets one of several racing callers create a table, and keeps its rows', async (fixture) => {
    const id = fixture.id('t');
    const calls = (await fixture.rivals(5)).map((catalog, index) =>
      catalog.createTable(id, [{ label: `by ${index}` }]),
    );
    const winner = await expectOneWinner(calls, 'TableAlreadyExists');
    expect(await fixture.labels(id)).toEqual([`by ${winner}`]);
  });

  suite.test('gives the same table to all who race to create it if it does not exist', async (fixture) => {
    const id = fixture.id('t');
    const calls = (await fixture.rivals(4)).map(async (catalog, index) => {
      const table = await catalog.createTable(id, [{ label: `from ${index}` }], { ifNotExists: true });
      return (await table.scan().toArray()).map(({ label }) => label);
    });
    const seen = await Promise.all(calls);
    const labels = await fixture.labels(id);
    expect(labels).toHaveLength(1);
    expect(seen).toEqual(calls.map(() => labels));
  });

  suite.test('keeps the table of a rival when a slower create fails', async (fixture) => {
    const id = fixture.id('t');
    const [rival] = await fixture.rivals(1);
    async function* overtaken(): AsyncGenerator<{ label: string }> {
      await rival.createTable(id, [{ label: 'rival' }]);
      yield* failingRows();
    }
    await expect(fixture.catalog.createTable(id, overtaken())).rejects.toThrow('broke');
    expect(await fixture.labels(id)).toEqual(['rival']);
  });

  suite.test('creates many tables at once', async (fixture) => {
    const names = Array.from({ length: 12 }, (_, index) => `t${index + 10}`);
    const rivals = await fixture.rivals(3);
    await Promise.all(names.map((label, index) => rivals[index % 3].createTable(fixture.id(label), [{ label }])));
    expect(await fixture.catalog.listTables(fixture.db)).toEqual(names);
    expect((await Promise.all(names.map((name) => fixture.labels(fixture.id(name))))).flat()).toEqual(names);
  });
}
