import { expect, it } from 'vitest';
import { answer, askGlue, codeOf, labelsOf, on, open, openWithTable, refusal } from './support.js';

const entryOf = async (DatabaseName, Name) => (await askGlue('GetTable', { DatabaseName, Name })).Table;

/** The process dies, as it were, between the two steps of renaming `t` to `u`. */
async function cutShort() {
  const opened = await openWithTable();
  const { catalog, proxy, db } = opened;
  proxy.intercept = on('DeleteTable', 'reset');
  await expect(catalog.renameTable([db, 't'], [db, 'u'])).rejects.toThrow(/or both. If both, deregister one/);
  expect(await catalog.listTables(db)).toEqual(['t', 'u']);
  return opened;
}

it("carries over the fields of another engine's entry", async () => {
  const { catalog, db } = await openWithTable();
  const { Location } = (await entryOf(db, 't')).StorageDescriptor;
  const fields = {
    Description: 'Orders',
    Owner: 'ada',
    Parameters: { table_type: 'lance', team: 'data' },
    StorageDescriptor: { Location, Columns: [{ Name: 'label', Type: 'string', Comment: 'c' }], NumberOfBuckets: 4 },
  };
  await askGlue('UpdateTable', { DatabaseName: db, TableInput: { Name: 't', ...fields } });
  await catalog.renameTable([db, 't'], [db, 'u']);
  const renamed = await entryOf(db, 'u');
  expect(renamed).toMatchObject(fields);
  expect(renamed.Parameters).toEqual(fields.Parameters);
});

it('renames there and back, and a drop then deletes the files', async () => {
  const { catalog, db } = await openWithTable();
  const { location } = await catalog.openTable([db, 't']);
  await catalog.renameTable([db, 't'], [db, 'u']);
  await catalog.renameTable([db, 'u'], [db, 'T']);
  await catalog.createTable([db, 'u'], [{ label: 'u' }]);
  await catalog.dropTable([db, 't']);
  expect(await codeOf(catalog.openPath(location))).toBe('TableNotFound');
  expect(await labelsOf(catalog.openTable([db, 'u']))).toEqual(['u']);
});

it.each([
  ['t', 'u'],
  ['u', 't'],
])('after a crash halfway, dropping %s leaves the rows of %s', async (first, second) => {
  const { catalog, db } = await cutShort();
  const { location } = await catalog.openTable([db, first]);
  await catalog.dropTable([db, first]);
  expect(await labelsOf(catalog.openTable([db, second]))).toEqual(['t']);
  await catalog.dropTable([db, second]);
  expect(await codeOf(catalog.openPath(location))).toBe('TableNotFound');
});

it('gives no third name to a table that has two', async () => {
  const { catalog, db } = await cutShort();
  expect(await codeOf(catalog.renameTable([db, 't'], [db, 'v']))).toBe('ConcurrentModification');
  expect(await codeOf(catalog.renameTable([db, 'u'], [db, 'v']))).toBe('InvalidTableState');
  await catalog.deregisterTable([db, 't']);
  await catalog.renameTable([db, 'u'], [db, 'v']);
  expect(await catalog.listTables(db)).toEqual(['v']);
});

it.each(['UpdateTable', 'CreateTable', 'DeleteTable'])('is undone when %s is refused', async (action) => {
  const { catalog, proxy, db } = await openWithTable();
  proxy.intercept = on(action, refusal('AccessDeniedException'));
  expect(await codeOf(catalog.renameTable([db, 't'], [db, 'u']))).toBe('PermissionDenied');
  expect(await catalog.listTables(db)).toEqual(['t']);
  await catalog.renameTable([db, 't'], [db, 'u']);
  expect(await labelsOf(catalog.openTable([db, 'u']))).toEqual(['t']);
});

it('lets one of several racing renames win', async () => {
  const { catalog, db } = await openWithTable();
  const names = ['a', 'b', 'c', 'c'];
  const outcomes = await Promise.all(names.map((name) => codeOf(catalog.renameTable([db, 't'], [db, name]))));
  expect(outcomes.filter((outcome) => outcome === 'ok')).toHaveLength(1);
  expect(await catalog.listTables(db)).toEqual([names[outcomes.indexOf('ok')]]);
});

it('loses to a drop that comes in between, and leaves no name', async () => {
  const { catalog, proxy, db } = await openWithTable();
  const rival = (await open()).catalog;
  proxy.intercept = on('CreateTable', (forward) => rival.dropTable([db, 't']).then(forward));
  expect(await codeOf(catalog.renameTable([db, 't'], [db, 'u']))).toBe('TableNotFound');
  expect(await catalog.listTables(db)).toEqual([]);
});

it('drops nothing whose mark it cannot read', async () => {
  const { catalog, db } = await openWithTable();
  const Parameters = { table_type: 'lance', 'pennon.rename': '{"version":2}' };
  await askGlue('UpdateTable', { DatabaseName: db, TableInput: { Name: 't', Parameters } });
  expect(await codeOf(catalog.dropTable([db, 't']))).toBe('Unsupported');
  expect(await labelsOf(catalog.openTable([db, 't']))).toEqual(['t']);
});

it('drops a resource link without the files of its target, and does not rename one', async () => {
  const { catalog, proxy, db } = await openWithTable();
  const target = await entryOf(db, 't');
  await askGlue('CreateTable', { DatabaseName: db, TableInput: { Name: 'link' } });
  const asLink = on('GetTable', answer({ Table: { ...target, Name: 'link', TargetTable: { Name: 't' } } }), 2);
  proxy.intercept = (request, forward) => (request.body.includes('"link"') ? asLink(request, forward) : forward());
  expect(await codeOf(catalog.renameTable([db, 'link'], [db, 'u']))).toBe('Unsupported');
  await catalog.dropTable([db, 'link']);
  expect(await entryOf(db, 'link')).toBeUndefined();
  expect(await labelsOf(catalog.openTable([db, 't']))).toEqual(['t']);
});
