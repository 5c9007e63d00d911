import { Int64 } from 'apache-arrow';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { lanceOpen, lanceRead } from '../support/lancedb.js';
import { columnIn, failure, idsIn, numberedTable, reopen, rowsFrom, testCatalog } from './support.js';

afterEach(() => vi.useRealTimers());

async function threeVersions() {
  const table = await numberedTable(1);
  await table.append(rowsFrom(1, 2));
  await table.append(rowsFrom(2, 3));
  return table;
}

it('lists the history, and reads each version', async () => {
  const table = await threeVersions();
  await table.delete({ where: 'id = 0' });
  const history = await table.history();
  expect(history.map(({ operation, rows }) => `${operation} ${rows}`)).toEqual([
    'Overwrite 1',
    'Append 2',
    'Append 3',
    'Delete 2',
  ]);
  expect(await idsIn(table, { version: 2 })).toEqual([0, 1]);
  await expect(reopen(table, { version: 9 })).rejects.toMatchObject(failure('TableVersionNotFound', /newest is 4/));
  const pinned = await reopen(table, { version: 1 });
  await expect(pinned.append(rowsFrom(5, 6))).rejects.toMatchObject(failure('InvalidInput', /pinned/));
});

describe('tags', () => {
  it('are created, moved, opened and deleted', async () => {
    const table = await threeVersions();
    expect(await table.createTag('now')).toEqual({ name: 'now', version: 3 });
    await table.createTag('first', { version: 1 });
    await table.updateTag('now', { version: 2 });
    expect(await idsIn(await reopen(table, { tag: 'now' }))).toEqual([0, 1]);
    await table.deleteTag('first');
    expect(await table.listTags()).toEqual([{ name: 'now', version: 2 }]);
  });

  it('are shared with Lance', async () => {
    const table = await threeVersions();
    const tags = await (await lanceOpen(table.location)).tags();
    await table.createTag('v1.0', { version: 1 });
    await table.createTag('größe', { version: 3 });
    await tags.create('thé', 2);
    expect(await tags.getVersion('v1.0')).toBe(1);
    expect(await tags.getVersion('größe')).toBe(3);
    expect(await (await reopen(table, { tag: 'thé' })).version()).toBe(2);
    expect((await table.listTags()).map(({ name }) => name)).toEqual(['größe', 'thé', 'v1.0']);
  });

  it('name the cause of each refusal', async () => {
    const table = await threeVersions();
    await table.createTag('a');
    await expect(table.createTag('a', { version: 1 })).rejects.toMatchObject(failure('TableTagAlreadyExists'));
    await expect(table.createTag('b', { version: 9 })).rejects.toMatchObject(failure('TableVersionNotFound'));
    for (const call of [() => table.updateTag('b'), () => table.deleteTag('b'), () => reopen(table, { tag: 'b' })]) {
      await expect(call()).rejects.toMatchObject(failure('TableTagNotFound'));
    }
    for (const name of ['', '..', '../x', 'a/b', 'a b', '.a', 'a.lock']) {
      await expect(table.createTag(name)).rejects.toMatchObject(failure('InvalidInput'));
    }
    await expect(reopen(table, { tag: 'a', version: 1 })).rejects.toMatchObject(failure('InvalidInput'));
    const absent = (await testCatalog()).openPath(`${table.location}2`, { tag: 'a' });
    await expect(absent).rejects.toMatchObject(failure('TableNotFound'));
  });
});

it('opens the version of a time, and refuses where vacuumed versions leave doubt', async () => {
  const day = (number) => new Date(Date.UTC(2030, 0, number));
  vi.useFakeTimers({ toFake: ['Date'], now: day(10) });
  const table = await numberedTable(1);
  for (const number of [20, 30]) {
    vi.setSystemTime(day(number));
    await table.append(rowsFrom(number, number + 1));
  }
  const versionOn = async (number) => (await reopen(table, { asOf: day(number) })).version();
  expect(await Promise.all([10, 19, 20, 29, 31].map(versionOn))).toEqual([1, 1, 2, 2, 3]);
  await expect(versionOn(9)).rejects.toMatchObject(failure('TableVersionNotFound', /created later/));
  await table.createTag('kept', { version: 1 });
  await table.vacuum({ retainVersions: 1 });
  await expect(versionOn(25)).rejects.toMatchObject(failure('TableVersionNotFound', /vacuumed/));
});

describe('restore', () => {
  it('brings back rows, columns and properties as a new version', async () => {
    const table = await threeVersions();
    await table.alterColumn('id', { type: new Int64() });
    await table.setProperties({ later: 'yes' });
    await table.delete({ where: 'true' });
    expect(await table.restore(2)).toEqual({ version: 7 });
    expect(await idsIn(table)).toEqual([0, 1]);
    expect((await table.describe()).properties).toEqual({});
    expect([...(await lanceRead(table.location)).getChild('id')]).toEqual([0, 1]);
    expect(await table.listTags()).toEqual([]);
  });

  it('never hands out a fragment id twice', async () => {
    const table = await threeVersions();
    await table.restore(1);
    await table.append(rowsFrom(5, 6));
    expect(await columnIn(table, '_fragid')).toEqual([0, 3]);
  });
});
