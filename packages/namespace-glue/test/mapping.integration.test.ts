import { createBucket, runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { ACCOUNT, askGlue, codeOf, labelsOf, open, temporaryRoot, uniqueName } from './support.js';

it("keeps a database's description and location, and puts its tables there", async () => {
  const { catalog } = await open({ root: undefined });
  const [db, bare, location] = [uniqueName(), uniqueName(), temporaryRoot()];
  const properties = { description: 'Sales', location, team: 'data' };
  await catalog.createNamespace(db, { properties });
  expect(await catalog.describeNamespace(db)).toEqual({ properties });
  const { Database } = await askGlue('GetDatabase', { Name: db });
  expect(Database).toMatchObject({ Description: 'Sales', LocationUri: location, Parameters: { team: 'data' } });
  expect((await catalog.createTable([db, 't'], [{ label: 't' }])).location).toContain(`${location}/`);
  await catalog.createNamespace(bare);
  expect(await catalog.describeNamespace(bare)).toEqual({ properties: {} });
});

it('keeps every folder under the root, whatever a database is called', async () => {
  const { catalog, root } = await open();
  const db = `../${uniqueName()}`;
  expect(await codeOf(catalog.createNamespace([db], { properties: { location: `${root}/..` } }))).toBe('InvalidInput');
  await catalog.createNamespace([db]);
  expect((await catalog.createTable([db, '../t'], [{ label: 't' }])).location).toMatch(
    new RegExp(`^${root}/[^/.][^/]+/[^/]+$`),
  );
});

it('registers only a folder that holds a table', async () => {
  const { catalog, root } = await open();
  const db = uniqueName();
  await catalog.createNamespace(db);
  await expect(catalog.registerTable([db, 't'], root)).rejects.toThrow('No Lance table is at');
});

it("shares tables with Lance's own adapter", async () => {
  const { properties, storage } = await createBucket();
  const { catalog, proxy } = await open(properties);
  const db = uniqueName();
  await catalog.createNamespace(db);
  await catalog.createTable([db, 'ours'], [{ label: 'from Pennon' }]);
  const code = `
    import lance_namespace as ns, lance_namespace_impls
    namespace = ns.connect("glue", input["glue"])
    db, storage = input["db"], input["storage"]
    declared = namespace.declare_table(ns.DeclareTableRequest(id=[db, "theirs"]))
    lance.write_dataset(pa.table({"label": ["from Python"]}), declared.location, storage_options=storage)
    location = namespace.describe_table(ns.DescribeTableRequest(id=[db, "ours"])).location
    names = namespace.list_tables(ns.ListTablesRequest(id=[db])).tables
    result = [sorted(names), lance.dataset(location, storage_options=storage).to_table().to_pylist()]
  `;
  const { root: _, ...storageKeys } = properties;
  const input = { db, storage, glue: { ...ACCOUNT, ...storageKeys, endpoint: proxy.url } };
  expect(await runPython(code, input, 'lance-adapters')).toEqual([['ours', 'theirs'], [{ label: 'from Pennon' }]]);
  expect(await catalog.listTables(db)).toEqual(['ours', 'theirs']);
  expect(await labelsOf(catalog.openTable([db, 'theirs']))).toEqual(['from Python']);
});
