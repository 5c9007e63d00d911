import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  ascending,
  before,
  failure,
  filesIn,
  idsIn,
  numberedTable,
  reopen,
  rowsFrom,
  tablePath,
  testCatalog,
} from './support.js';

const EVERYTHING = { retainVersions: 1, deleteUnverified: true };

async function branched(name = 'try') {
  const main = await numberedTable(4);
  await main.createBranch(name);
  return { main, branch: await main.checkout({ branch: name }) };
}

describe('a branch', () => {
  it('takes every kind of change, and the main branch sees none', async () => {
    const main = await numberedTable(4);
    await main.createIndex({ column: 'id', type: 'btree' });
    await main.delete({ where: 'id = 0' });
    const stored = filesIn(main.location);
    expect(await main.createBranch('team/try')).toMatchObject({ name: 'team/try', parentVersion: 3 });
    const branch = await main.checkout({ branch: 'team/try' });
    expect([branch.branch, main.branch, await branch.version()]).toEqual(['team/try', undefined, 3]);
    await branch.append(rowsFrom(4, 6));
    await branch.update({ where: 'id = 1', set: { id: '10' } });
    await branch.addColumns({ set: { twice: 'id * 2' } });
    await branch.optimize();
    await branch.updateIndices();
    await branch.vacuum(EVERYTHING);
    const reopened = await reopen(main, { branch: 'team/try' });
    expect(await idsIn(reopened, { where: 'id > 2 AND twice > 0' })).toEqual([3, 4, 5, 10]);
    expect(await idsIn(await reopened.checkout({ branch: 'main' }))).toEqual([1, 2, 3]);
    expect(filesIn(main.location).filter((file) => !/^(tree|_refs)/.test(file))).toEqual(stored);
  });

  it('keeps what it needs through a vacuum of each ancestor, until it is dropped', async () => {
    const { main, branch } = await branched();
    await branch.append(rowsFrom(4, 5));
    await branch.createBranch('child');
    await branch.append(rowsFrom(5, 6));
    await branch.createTag('kept');
    for (const table of [main, branch, main, branch]) await table.overwrite(rowsFrom(9, 10));
    await main.vacuum(EVERYTHING);
    expect((await branch.vacuum({ ...EVERYTHING, dryRun: true })).removedFiles).toBeGreaterThan(2);
    expect((await branch.vacuum(EVERYTHING)).keptVersions).toEqual([
      { version: 2, reason: 'branched' },
      { version: 3, reason: 'tagged' },
      { version: 5, reason: 'newest' },
    ]);
    expect(await idsIn(await reopen(main, { branch: 'child' }))).toEqual([0, 1, 2, 3, 4]);
    expect(await idsIn(await reopen(main, { tag: 'kept' }))).toEqual([0, 1, 2, 3, 4, 5]);

    const needed = failure('InvalidTableState', /branch 'child', tag 'kept'/);
    await expect(main.deleteBranch('try')).rejects.toMatchObject(needed);
    await main.deleteTag('kept');
    await main.deleteBranch('child');
    await branch.deleteBranch('try');
    await main.vacuum(EVERYTHING);
    expect(filesIn(main.location).filter((file) => !file.endsWith('newest_version_note'))).toHaveLength(3);
  });

  it("follows its table's folder to another place, and so do its clones", async () => {
    const { main, branch } = await branched();
    await branch.append(rowsFrom(4, 5));
    await branch.createBranch('team/child');
    const [catalog, moved] = [await testCatalog(), tablePath()];
    renameSync(main.location, moved);
    const child = await catalog.openPath(moved, { branch: 'team/child' });
    const clone = await catalog.clonePath(child, tablePath());
    await clone.createBranch('try');
    for (const table of [child, clone, await clone.checkout({ branch: 'try' })])
      expect(await idsIn(table)).toEqual([0, 1, 2, 3, 4]);
    expect((await clone.describe()).borrowsFrom).toEqual([moved, join(moved, 'tree/try')]);
  });

  it('is dropped without those whose names begin with its own', async () => {
    const { main, branch } = await branched('team/try');
    await main.createBranch('team');
    await branch.append(rowsFrom(4, 5));
    await (await main.checkout({ branch: 'team' })).vacuum(EVERYTHING);
    await main.deleteBranch('team');
    expect(await idsIn(await reopen(main, { branch: 'team/try' }))).toEqual([0, 1, 2, 3, 4]);
  });

  it('begins afresh under a name that was used before', async () => {
    const { main, branch } = await branched();
    await branch.append(rowsFrom(4, 5));
    rmSync(join(main.location, '_refs/branches/try.json'));
    await main.createBranch('try');
    expect(await idsIn(await main.checkout({ branch: 'try' }))).toEqual([0, 1, 2, 3]);
  });

  it('has one winner among racing creators', async () => {
    const main = await numberedTable(1);
    await main.append(rowsFrom(1, 2));
    const racing = [1, 2, 1, 2].map(async (version) => (await reopen(main)).createBranch('try', { version }));
    const won = (await Promise.allSettled(racing)).filter(({ status }) => status === 'fulfilled');
    expect(won).toHaveLength(1);
    expect(await (await main.checkout({ branch: 'try' })).countRows()).toBe(won[0].value.parentVersion);
  });

  it('is not made from a version that a vacuum takes meanwhile', async () => {
    const main = await numberedTable(1);
    await main.overwrite(rowsFrom(1, 2));
    const rival = await reopen(main);
    before(
      main,
      ({ method, path }) => method === 'put' && path.endsWith('try.json'),
      () => rival.vacuum(EVERYTHING),
    );
    await expect(main.createBranch('try', { version: 1 })).rejects.toMatchObject(failure('TableVersionNotFound'));
    expect(await main.listBranches()).toEqual([]);
  });

  it('stays if it is branched from as it is dropped', async () => {
    const { main } = await branched();
    const rival = await reopen(main, { branch: 'try' });
    before(
      main,
      ({ method, path }) => method === 'put' && path.endsWith('try.json'),
      () => rival.createBranch('late'),
    );
    await expect(main.deleteBranch('try')).rejects.toMatchObject(failure('InvalidTableState', /late/));
    expect(await (await reopen(main, { branch: 'try' })).countRows()).toBe(4);
  });

  it('can be dropped again after an interrupted drop', async () => {
    const { main } = await branched();
    const file = join(main.location, '_refs/branches/try.json');
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file)), metadata: { 'pennon.dropping': 'true' } }));
    await expect(main.checkout({ branch: 'try' })).rejects.toMatchObject(failure('TableVersionNotFound', /again/));
    await main.deleteBranch('try');
    expect(await main.listBranches()).toEqual([]);
  });

  it.each(['main', 'try', 'a/data', 'a/_versions', '../x', 'x.lock', '', 'é'.repeat(30)])(
    'cannot be %j',
    async (name) => {
      const { main } = await branched();
      await expect(main.createBranch(name)).rejects.toMatchObject(failure('InvalidInput'));
      expect(await main.listBranches()).toHaveLength(1);
    },
  );
});

it('restores by tag and by time, within one branch', async () => {
  const { main, branch } = await branched();
  await main.createTag('good');
  await branch.createTag('aside');
  await new Promise((resolve) => setTimeout(resolve, 3));
  await main.delete({ where: 'id > 0' });
  const [, { timestamp }] = await main.history();
  await new Promise((resolve) => setTimeout(resolve, 3));
  await main.restore({ tag: 'good' });
  expect(await main.countRows()).toBe(4);
  await main.restore({ asOf: timestamp });
  expect(await main.countRows()).toBe(1);
  await expect(main.restore({ tag: 'aside' })).rejects.toMatchObject(failure('InvalidInput', /on branch 'try'/));
  await expect(main.restore({})).rejects.toMatchObject(failure('InvalidInput'));
});

describe('a shallow clone', () => {
  it('copies no data, and changes apart from its source', async () => {
    const [catalog, source] = [await testCatalog(), await numberedTable(3)];
    await source.createTag('three');
    await source.delete({ where: 'id = 0' });
    const stored = filesIn(source.location);
    const clone = await catalog.clonePath(source, tablePath());
    expect(filesIn(clone.location)).toHaveLength(2);
    await clone.merge(rowsFrom(2, 4), { on: 'id' });
    const second = await catalog.clonePath(clone, tablePath());
    expect(ascending(await idsIn(second))).toEqual([1, 2, 3]);
    expect(await idsIn(await catalog.clonePath(source, tablePath(), { tag: 'three' }))).toEqual([0, 1, 2]);
    await clone.optimize({ deletedShare: 0 });
    await clone.vacuum(EVERYTHING);
    expect(filesIn(source.location)).toEqual(stored);
    await expect(catalog.clonePath(source, clone.location)).rejects.toMatchObject(failure('TableAlreadyExists'));
    expect(await (await catalog.clonePath(source, clone.location, { ifNotExists: true })).countRows()).toBe(3);
  });

  it('names its source when that has lost a file', async () => {
    const source = await numberedTable(3);
    const clone = await (await testCatalog()).clonePath(source, tablePath());
    await source.overwrite(rowsFrom(5, 6));
    await source.vacuum(EVERYTHING);
    await expect(idsIn(clone)).rejects.toMatchObject(
      failure('ObjectNotFound', /borrows .* vacuumed, moved or dropped/),
    );
  });
});

describe('history', () => {
  it('says what each commit did, to how many rows, and with which properties', async () => {
    const table = await numberedTable(4, { commitProperties: { by: 'setup' } });
    const job = table.withCommitProperties({ job: 'nightly' });
    await Promise.all([job.append(rowsFrom(4, 6)), table.append(rowsFrom(6, 8))]);
    await job.withCommitProperties({ run: '7' }).merge(rowsFrom(7, 10), { on: 'id' });
    await table.merge(rowsFrom(0, 1), { on: 'id', whenMatched: 'delete' });
    await table.update({ where: 'id < 3', set: { text: "'x'" } });
    await table.delete({ where: 'id > 6' });
    await table.optimize();
    await table.restore(1);
    const history = await table.history();
    expect(history.map(({ action, counts }) => [action, ...Object.values(counts ?? {})].join(' '))).toEqual([
      ...['CREATE TABLE 4 0 0', 'WRITE 2 0 0', 'WRITE 2 0 0', 'MERGE 2 1 0', 'MERGE 0 0 1', 'UPDATE 0 2 0'],
      ...['DELETE 0 0 3', 'OPTIMIZE 0 0 0', 'RESTORE'],
    ]);
    const noted = history.flatMap(({ properties }) => properties ?? []);
    expect(noted).toEqual([{ by: 'setup' }, { job: 'nightly' }, { job: 'nightly', run: '7' }]);
    expect(await table.history({ limit: 2 })).toEqual(history.slice(-2));
    expect(await table.history({ limit: 0 })).toEqual([]);
  });

  it.each([{ n: 1 }, { 'pennon.change': 'x' }, 'text', { big: 'x'.repeat(1 << 20) }])(
    'refuses bad properties %#',
    async (given) => {
      const table = await numberedTable(1);
      expect(() => table.withCommitProperties(given)).toThrow(/propert/);
    },
  );
});
