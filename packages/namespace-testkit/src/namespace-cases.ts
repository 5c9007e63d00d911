import { expect } from 'vitest';
import { expectCode, expectOneWinner } from './outcomes.js';
import type { Suite } from './suite.js';

export function namespaceCases(suite: Suite): void {
  suite.test('creates, lists, describes and drops a namespace', async (fixture) => {
    const { catalog } = fixture;
    const id = fixture.newNamespaceId();
    expect(await catalog.namespaceExists(id)).toBe(false);
    await catalog.createNamespace(id, { parents: true, properties: { team: "O'Brien & søn" } });
    expect(await catalog.namespaceExists(id)).toBe(true);
    expect(await catalog.listNamespaces(id.slice(0, -1))).toContain(id.at(-1));
    expect((await catalog.describeNamespace(id)).properties).toMatchObject({ team: "O'Brien & søn" });
    expect([await catalog.listNamespaces(id), await catalog.listTables(id)]).toEqual([[], []]);
    await catalog.dropNamespace(id);
    expect(await catalog.namespaceExists(id)).toBe(false);
    expect(await catalog.listNamespaces(id.slice(0, -1))).not.toContain(id.at(-1));
  });

  suite.test('refuses a namespace that exists, and keeps its properties', async (fixture) => {
    const { catalog } = fixture;
    const id = fixture.newNamespaceId();
    await catalog.createNamespace(id, { parents: true, properties: { round: '1' } });
    await expectCode(catalog.createNamespace(id, { properties: { round: '2' } }), 'NamespaceAlreadyExists');
    await catalog.createNamespace(id, { properties: { round: '3' }, ifNotExists: true });
    expect((await catalog.describeNamespace(id)).properties.round).toBe('1');
  });

  suite.test('says that a missing namespace cannot be described or dropped', async (fixture) => {
    const id = fixture.newNamespaceId();
    await expectCode(fixture.catalog.describeNamespace(id), 'NamespaceNotFound');
    await expectCode(fixture.catalog.dropNamespace(id), 'NamespaceNotFound');
    await fixture.catalog.dropNamespace(id, { ifExists: true });
  });

  suite.test('does not list a missing namespace as empty', async (fixture) => {
    const id = fixture.newNamespaceId();
    await expectCode(fixture.catalog.listTables(id), 'NamespaceNotFound');
    await expectCode(fixture.catalog.listNamespaces(id), 'NamespaceNotFound');
  });

  suite.test('drops a namespace with tables only on cascade', async (fixture) => {
    const { catalog, db } = fixture;
    await fixture.create('t');
    const location = await fixture.locationOf(fixture.id('t'));
    await expectCode(catalog.dropNamespace(db), 'NamespaceNotEmpty');
    expect(await fixture.labels(fixture.id('t'))).toEqual(['t']);
    await catalog.dropNamespace(db, { cascade: true });
    expect(await catalog.namespaceExists(db)).toBe(false);
    expect(await fixture.countFiles(location)).toBe(0);
  });

  suite.test('keeps the files of a deregistered table when its namespace is dropped', async (fixture) => {
    await fixture.create('t');
    const location = await fixture.locationOf(fixture.id('t'));
    await fixture.catalog.deregisterTable(fixture.id('t'));
    await fixture.catalog.dropNamespace(fixture.db);
    expect(await (await fixture.catalog.openPath(location)).scan().toArray()).toEqual([{ label: 't' }]);
  });

  suite.test('lets one of several racing callers create a namespace', async (fixture) => {
    const id = fixture.newNamespaceId();
    const calls = (await fixture.rivals(4)).map((catalog, index) =>
      catalog.createNamespace(id, { parents: true, properties: { by: String(index) } }),
    );
    const winner = await expectOneWinner(calls, 'NamespaceAlreadyExists');
    expect((await fixture.catalog.describeNamespace(id)).properties.by).toBe(String(winner));
  });

  if (suite.backend.depth === 'any') nestedCases(suite);
  else fixedDepthCases(suite);
}

function nestedCases(suite: Suite): void {
  suite.test('nests namespaces, and lists one level at a time', async (fixture) => {
    const { catalog, db } = fixture;
    const deep = [...db, 'a', 'b'];
    await expectCode(catalog.createNamespace(deep), 'NamespaceNotFound');
    await catalog.createNamespace(deep, { parents: true });
    await catalog.createNamespace([...db, 'ab']);
    await catalog.createTable([...deep, 't'], [{ label: 'deep' }]);
    expect(await catalog.listNamespaces(db)).toEqual(['a', 'ab']);
    expect(await catalog.listNamespaces([...db, 'a'])).toEqual(['b']);
    expect([await catalog.listTables([...db, 'a']), await catalog.listTables(deep)]).toEqual([[], ['t']]);
    await expectCode(catalog.dropNamespace([...db, 'a']), 'NamespaceNotEmpty');
    await catalog.dropNamespace([...db, 'a'], { cascade: true });
    expect(await catalog.listNamespaces(db)).toEqual(['ab']);
  });

  suite.test('never takes a table for a namespace, or the reverse', async (fixture) => {
    const { catalog } = fixture;
    await fixture.create('t');
    await catalog.createNamespace(fixture.id('n'));
    expect(await catalog.namespaceExists(fixture.id('t'))).toBe(false);
    expect(await catalog.tableExists(fixture.id('n'))).toBe(false);
    await expectCode(catalog.dropNamespace(fixture.id('t')), 'NamespaceNotFound');
    await expectCode(catalog.dropTable(fixture.id('n')), 'TableNotFound');
    expect([await catalog.listNamespaces(fixture.db), await catalog.listTables(fixture.db)]).toEqual([['n'], ['t']]);
  });
}

function fixedDepthCases(suite: Suite): void {
  suite.test('refuses ids of another depth', async (fixture) => {
    const { catalog, db } = fixture;
    await expectCode(catalog.createNamespace([...db, 'deeper']), 'InvalidInput');
    await expectCode(
      catalog.createTable([...db, 'deeper', 't'], [{ label: 't' }]),
      'InvalidInput',
      'NamespaceNotFound',
    );
    await expectCode(catalog.createTable([...db.slice(0, -1), 't'], [{ label: 't' }]), 'InvalidInput');
    expect(await catalog.listTables(db)).toEqual([]);
    expect(await catalog.listTables(db.slice(0, -1))).toEqual([]);
  });
}
