import { expect } from 'vitest';
import { expectCode, outcomeOf } from './outcomes.js';
import type { Suite } from './suite.js';

/** Names that a delimiter, an escape, a path, a URL, a pattern or a query would confuse with each other. */
const AWKWARD_NAMES = [
  ...['a', 'a_b', 'axb', 'a.b', 'a$b', 'a%24b', 'a%b', 'a#b', 'a?b', 'a/b', 'a\\b', 'a b', 'a+b', 'a*', 'a|b', 'a@b'],
  ...['.', '..', '../a', "o'b", 'a"b', 'a`b', 'é', '表', '😀', '__proto__', 'x'.repeat(300)],
];

export function nameCases(suite: Suite): void {
  suite.test('reaches exactly the table of an awkward name, or refuses the name', async (fixture) => {
    const accepted: string[] = [];
    for (const name of AWKWARD_NAMES) {
      const outcome = await outcomeOf(fixture.create(name));
      expect(['ok', 'InvalidInput'], name).toContain(outcome);
      if (outcome === 'ok') accepted.push(name);
    }
    expect(accepted).toEqual(expect.arrayContaining(['a', 'a_b', 'axb']));
    expect(await fixture.catalog.listTables(fixture.db)).toEqual([...accepted].sort());
    for (const name of accepted) {
      expect(await fixture.labels(fixture.id(name))).toEqual([name]);
      await fixture.catalog.dropTable(fixture.id(name));
    }
    expect(await fixture.catalog.listTables(fixture.db)).toEqual([]);
  });

  suite.test('never takes one name with a delimiter for two names', async (fixture) => {
    const { catalog, db } = fixture;
    await fixture.create('t');
    for (const delimiter of ['$', '.', '/', '#', '%24']) {
      const joined = [...db.slice(0, -1), `${db.at(-1)}${delimiter}t`];
      await expectCode(catalog.openTable(joined), 'TableNotFound', 'InvalidInput');
      await expectCode(catalog.dropTable(joined), 'TableNotFound', 'NamespaceNotFound', 'InvalidInput');
    }
    expect(await fixture.labels(fixture.id('t'))).toEqual(['t']);
  });

  if (suite.backend.foldsCase) {
    suite.test('finds a table by any spelling, and keeps the case of its columns', async (fixture) => {
      const { catalog, db } = fixture;
      await catalog.createTable(fixture.id('MyTable'), [{ userId: 'u' }]);
      const shouted = [...db, 'MyTable'].map((name) => name.toUpperCase());
      expect(await (await catalog.openTable(shouted)).scan().toArray()).toEqual([{ userId: 'u' }]);
      expect(await catalog.listTables(db)).toEqual(['mytable']);
      await expectCode(fixture.create('MYTABLE'), 'TableAlreadyExists');
    });
  } else {
    suite.test('tells names apart by case', async (fixture) => {
      await fixture.create('MyTable');
      expect(await fixture.catalog.tableExists(fixture.id('mytable'))).toBe(false);
      await fixture.create('mytable');
      expect(await fixture.labels(fixture.id('MyTable'))).toEqual(['MyTable']);
      expect(await fixture.catalog.listTables(fixture.db)).toEqual(['MyTable', 'mytable']);
    });
  }
}
