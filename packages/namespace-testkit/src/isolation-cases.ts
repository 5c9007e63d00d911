import { expect, it } from 'vitest';
import { connect } from './fixture.js';
import { expectCode, outcomeOf } from './outcomes.js';
import type { Suite } from './suite.js';

export function isolationCases(suite: Suite): void {
  const { backend } = suite;

  suite.test('keeps tables of the same name in two namespaces apart', async (fixture) => {
    const other = fixture.newNamespaceId();
    await fixture.catalog.createNamespace(other, { parents: true });
    await fixture.catalog.createTable([...other, 't'], [{ label: 'theirs' }]);
    await fixture.create('t', 'ours');
    expect(await fixture.labels(fixture.id('t'))).toEqual(['ours']);
    await fixture.catalog.dropTable(fixture.id('t'));
    expect(await fixture.labels([...other, 't'])).toEqual(['theirs']);
  });

  if (!backend.private) {
    suite.test('shows only what is under its parent', async (fixture) => {
      const outside = [...fixture.newNamespaceId(), 'secret'];
      await fixture.catalog.createNamespace(outside.slice(0, -1), { parents: true });
      await fixture.catalog.createTable(outside, [{ label: 'secret' }]);
      const parent = fixture
        .backendId(fixture.db)
        .join(String(fixture.properties.parent_delimiter ?? fixture.properties.parentDelimiter ?? '.'));
      const tenant = await fixture.another({ parent });
      await tenant.createTable('t', [{ label: 'tenant' }]);
      expect(await tenant.listTables()).toEqual(['t']);
      expect(await fixture.labels(fixture.id('t'))).toEqual(['tenant']);
      for (const id of [
        outside,
        ['..', ...outside],
        [`../${outside.join('/')}`],
        [outside.join('$')],
        [outside.join('.')],
      ]) {
        await expectCode(tenant.openTable(id), 'TableNotFound', 'InvalidInput');
      }
    });
  }

  const createForeignTable = backend.createForeignTable?.bind(backend);
  if (createForeignTable !== undefined) {
    suite.test('neither lists nor touches a table of another format', async (fixture) => {
      const { catalog, db } = fixture;
      const id = fixture.id('foreign');
      const foreign = await createForeignTable(fixture.backendId(id));
      expect(await catalog.listTables(db)).toEqual([]);
      expect(await catalog.tableExists(id)).toBe(false);
      await expectCode(catalog.dropTable(id), 'TableNotFound');
      await expectCode(catalog.deregisterTable(id), 'TableNotFound');
      await expectCode(catalog.renameTable(id, fixture.id('other')), 'TableNotFound');
      await expectCode(catalog.createTable(id, [{ label: 't' }], { writeMode: 'overwrite' }), 'TableAlreadyExists');
      await expectCode(catalog.dropNamespace(db, { cascade: true }), 'NamespaceNotEmpty');
      expect(await foreign.stillExists()).toBe(true);
    });
  }

  for (const [description, outage] of Object.entries(backend.outages ?? {})) {
    it(`reports ${description} as an error, never as absence`, async () => {
      const db = Array.from({ length: backend.depth === 'any' ? 1 : backend.depth }, () => 'db');
      const opening = connect(backend.adapter, await outage.properties());
      // An adapter may meet the outage as it connects.
      if ((await outcomeOf(opening)) !== 'ok') return expectCode(opening, outage.code);
      const { catalog } = await opening;
      try {
        await expectCode(catalog.namespaceExists(db), outage.code);
        await expectCode(catalog.tableExists([...db, 't']), outage.code);
        await expectCode(catalog.listTables(db), outage.code);
        await expectCode(catalog.dropTable([...db, 't'], { ifExists: true }), outage.code);
      } finally {
        await catalog.close();
      }
    });
  }
}
