import { collectPages } from '@pennon/core/adapter';
import { expect } from 'vitest';
import { expectCode, expectOneWinner, outcomeOf } from './outcomes.js';
import type { Suite } from './suite.js';

export function tableCases(suite: Suite): void {
  suite.test('creates, lists, opens and appends to a table', async (fixture) => {
    const { catalog } = fixture;
    expect(await catalog.tableExists(fixture.id('t'))).toBe(false);
    await (await fixture.create('t', 'first')).append([{ label: 'second' }]);
    expect(await catalog.tableExists(fixture.id('t'))).toBe(true);
    expect(await catalog.listTables(fixture.db)).toEqual(['t']);
    const [rival] = await fixture.rivals(1);
    expect(await fixture.labels(fixture.id('t'), rival)).toEqual(['first', 'second']);
    expect(await (await catalog.openTable(fixture.id('t'), { version: 1 })).countRows()).toBe(1);
  });

  suite.test('says that a missing table is missing', async (fixture) => {
    const { catalog } = fixture;
    const id = fixture.id('missing');
    await expectCode(catalog.openTable(id), 'TableNotFound');
    await expectCode(catalog.dropTable(id), 'TableNotFound');
    await expectCode(catalog.deregisterTable(id), 'TableNotFound');
    await catalog.dropTable(id, { ifExists: true });
    expect(await catalog.tableExists([...fixture.newNamespaceId(), 't'])).toBe(false);
  });

  suite.test('gives each name once, whatever the page size', async (fixture) => {
    const names = ['t1', 't2', 't3', 't4', 't5'];
    for (const name of names) await fixture.create(name);
    const given: string[] = [];
    await collectPages(async (pageToken) => {
      const page = await fixture.main.namespace.listTables(fixture.backendId(fixture.db), { pageToken, limit: 2 });
      expect(page.names.length).toBeLessThanOrEqual(2);
      given.push(...page.names);
      return page;
    });
    expect(given.sort()).toEqual(names);
  });

  suite.test('ends an aborted call', async (fixture) => {
    const { namespace } = fixture.main;
    const call = { signal: AbortSignal.abort() };
    await expectCode(namespace.listTables(fixture.backendId(fixture.db), call), 'Aborted');
    await expectCode(namespace.declareTable(fixture.backendId(fixture.id('t')), call), 'Aborted');
    expect(await fixture.catalog.listTables(fixture.db)).toEqual([]);
  });

  suite.test('appends through the namespace, if it can', async (fixture) => {
    const table = await fixture.create('t', 'first');
    expect(fixture.main.namespace.insertIntoTable !== undefined).toBe(suite.backend.inserts);
    const append = table.append([{ label: 'second' }], { useNamespaceInsert: true });
    await (suite.backend.inserts ? append : expectCode(append, 'Unsupported'));
    expect(await fixture.labels(fixture.id('t'))).toEqual(suite.backend.inserts ? ['first', 'second'] : ['first']);
  });

  removalCases(suite);
  renameCases(suite);
}

function removalCases(suite: Suite): void {
  suite.test('drops a table with its files, and no others', async (fixture) => {
    await fixture.create('t');
    await fixture.create('t2');
    const location = await fixture.locationOf(fixture.id('t'));
    expect(await fixture.countFiles(location)).toBeGreaterThan(0);
    await fixture.catalog.dropTable(fixture.id('t'));
    expect(await fixture.countFiles(location)).toBe(0);
    expect(await fixture.catalog.listTables(fixture.db)).toEqual(['t2']);
    expect(await fixture.labels(fixture.id('t2'))).toEqual(['t2']);
  });

  suite.test('shows the new rows after another catalog drops and re-creates a table', async (fixture) => {
    const id = fixture.id('t');
    await fixture.create('t', 'old');
    expect(await fixture.labels(id)).toEqual(['old']);
    const [rival] = await fixture.rivals(1);
    await rival.dropTable(id);
    await rival.createTable(id, [{ label: 'new' }]);
    expect(await fixture.labels(id)).toEqual(['new']);
  });

  suite.test('lets one of several racing callers drop a table', async (fixture) => {
    await fixture.create('t');
    const calls = (await fixture.rivals(4)).map((catalog) => catalog.dropTable(fixture.id('t')));
    if (suite.backend.sharesDrops) {
      const outcomes = await Promise.all(calls.map(outcomeOf));
      expect(new Set(outcomes).add('TableNotFound')).toEqual(new Set(['ok', 'TableNotFound']));
    } else await expectOneWinner(calls, 'TableNotFound');
    expect(await fixture.catalog.listTables(fixture.db)).toEqual([]);
  });

  suite.test('keeps the files of a deregistered table, also when its name is used again', async (fixture) => {
    const id = fixture.id('t');
    await fixture.create('t', 'old');
    const location = await fixture.locationOf(id);
    await fixture.catalog.deregisterTable(id);
    expect(await fixture.catalog.listTables(fixture.db)).toEqual([]);
    await fixture.create('t', 'new');
    expect(await fixture.labels(id)).toEqual(['new']);
    await fixture.catalog.dropTable(id);
    expect(await (await fixture.catalog.openPath(location)).scan().toArray()).toEqual([{ label: 'old' }]);
  });

  suite.test('registers a table under a free name only', async (fixture) => {
    await fixture.create('t');
    await fixture.create('taken');
    const location = await fixture.locationOf(fixture.id('t'));
    await fixture.catalog.deregisterTable(fixture.id('t'));
    await expectCode(fixture.register(fixture.id('taken'), location), 'TableAlreadyExists');
    await expectCode(fixture.register([...fixture.newNamespaceId(), 't'], location), 'NamespaceNotFound');
    await fixture.register(fixture.id('back'), location);
    expect(await fixture.labels(fixture.id('back'))).toEqual(['t']);
    expect(await fixture.labels(fixture.id('taken'))).toEqual(['taken']);
  });
}

function renameCases(suite: Suite): void {
  suite.test('renames a table, and frees its old name', async (fixture) => {
    await fixture.create('a', 'old');
    await fixture.catalog.renameTable(fixture.id('a'), fixture.id('b'));
    expect(await fixture.catalog.listTables(fixture.db)).toEqual(['b']);
    await fixture.create('a', 'new');
    expect(await fixture.labels(fixture.id('a'))).toEqual(['new']);
    await fixture.catalog.dropTable(fixture.id('a'));
    expect(await fixture.labels(fixture.id('b'))).toEqual(['old']);
  });

  suite.test('moves a table to another namespace, where it outlives the first', async (fixture) => {
    const { catalog } = fixture;
    const other = [...fixture.db.slice(0, -1), fixture.newNamespaceId()[0]];
    await catalog.createNamespace(other);
    await fixture.create('t');
    await catalog.renameTable(fixture.id('t'), [...other, 't']);
    await catalog.dropNamespace(fixture.db);
    expect(await fixture.labels([...other, 't'])).toEqual(['t']);
  });

  suite.test('refuses a rename that would lose a table', async (fixture) => {
    const { catalog } = fixture;
    await fixture.create('a');
    await fixture.create('b');
    const nowhere = [...fixture.db.slice(0, -1), fixture.newNamespaceId()[0], 'a'];
    await expectCode(catalog.renameTable(fixture.id('a'), fixture.id('b')), 'TableAlreadyExists');
    await expectCode(catalog.renameTable(fixture.id('missing'), fixture.id('c')), 'TableNotFound');
    await expectCode(catalog.renameTable(fixture.id('a'), nowhere), 'NamespaceNotFound');
    expect([await fixture.labels(fixture.id('a')), await fixture.labels(fixture.id('b'))]).toEqual([['a'], ['b']]);
  });
}
