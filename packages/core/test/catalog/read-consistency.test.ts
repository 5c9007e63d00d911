import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../store/support.js';
import { failure, idsIn, interceptStore, rowsFrom, testCatalog } from '../table/support.js';

/** `own` remembers, and `other` stands for another process. */
async function twoCatalogs(interval = 'never') {
  const root = temporaryFolder();
  const [own, other] = [await testCatalog({ root, read_consistency_interval: interval }), await testCatalog({ root })];
  const theirs = await other.createTable('t', rowsFrom(0, 2));
  return { own, other, theirs, ours: await own.openTable('t') };
}

describe('read_consistency_interval', () => {
  it('opens and reads with no request for a version', async () => {
    const { own, ours } = await twoCatalogs();
    await ours.take([0]);
    const calls = [];
    interceptStore(ours, ({ method }, proceed) => calls.push(method) && proceed());
    const table = await own.openTable('t');
    const pinned = await own.openTable('t', { version: 1 });
    expect([await table.countRows(), await pinned.version(), await table.take([1])]).toEqual([2, 1, rowsFrom(1, 2)]);
    expect(await idsIn(await own.openPath(table.location), { version: 1 })).toEqual([0, 1]);
    expect([...new Set(calls)]).toEqual(['getRanges']);
  });

  it.each([
    ['the interval', '40ms', () => new Promise((resume) => setTimeout(resume, 50))],
    ['an interval in seconds', 0.04, () => new Promise((resume) => setTimeout(resume, 50))],
    ['a refresh', 'never', (own) => own.refresh()],
    ['no time, by default', 0, () => {}],
  ])("shows another's commits and drops after %s", async (_, interval, wait) => {
    const { own, other, ours, theirs } = await twoCatalogs(interval);
    await theirs.append(rowsFrom(2, 3));
    if (interval === 'never') expect(await idsIn(ours)).toEqual([0, 1]);
    await wait(own);
    expect(await idsIn(ours)).toEqual([0, 1, 2]);
    await own.openTable('t');
    await other.deregisterTable('t');
    await wait(own);
    expect(await own.tableExists('t')).toBe(false);
  });

  it("shows the catalog's own changes at once, through every handle", async () => {
    const { own, ours } = await twoCatalogs();
    const [byPath, pinned] = [await own.openPath(ours.location), await own.openTable('t', { version: 1 })];
    await byPath.append(rowsFrom(2, 3));
    expect([await idsIn(ours), await idsIn(await own.openTable(['t']))]).toEqual([
      [0, 1, 2],
      [0, 1, 2],
    ]);
    await ours.vacuum({ retainVersions: 1 });
    await expect(pinned.countRows()).rejects.toMatchObject(failure('TableVersionNotFound'));
    await own.renameTable('t', 'u');
    expect([await own.tableExists('t'), await own.tableExists('u')]).toEqual([false, true]);
    await own.dropTable('u');
    expect(await own.tableExists('u')).toBe(false);
    await expect(ours.countRows()).rejects.toMatchObject(failure('TableNotFound'));
    await own.createTable('t', rowsFrom(7, 8));
    expect(await idsIn(await own.openTable('t'))).toEqual([7]);
    await own.close();
    await expect(ours.countRows()).rejects.toMatchObject(failure('Closed'));
  });

  it('keeps no answer that its own commit overtook', async () => {
    const { own, ours } = await twoCatalogs();
    own.refresh();
    let held = false;
    interceptStore(ours, async ({ method }, proceed) => {
      const answer = await proceed();
      if (method !== 'listFolder' || held) return answer;
      held = true;
      await ours.append(rowsFrom(2, 3));
      return answer;
    });
    expect([await ours.version(), await ours.version()]).toEqual([1, 2]);
  });

  it('writes and tags from the newest version', async () => {
    const { ours, theirs } = await twoCatalogs();
    await theirs.append(rowsFrom(2, 3));
    expect(await ours.delete({ where: 'id > 0' })).toMatchObject({ deleted: 2 });
    await theirs.append(rowsFrom(3, 4));
    expect(await ours.createTag('now')).toMatchObject({ version: 4 });
    await theirs.append(rowsFrom(4, 5));
    expect(await ours.writeFragments(rowsFrom(5, 6))).toMatchObject([{ readVersion: 5 }]);
  });

  it('changes no table that has since lost the name it was opened by', async () => {
    const { own, other } = await twoCatalogs();
    await other.renameTable('t', 'archive');
    await other.createTable('t', rowsFrom(7, 8));
    const stale = await own.openTable('t');
    const changes = [() => stale.append(rowsFrom(8, 9)), () => stale.vacuum(), () => stale.createTag('x')];
    for (const change of changes) await expect(change()).rejects.toMatchObject(failure('InvalidTableState'));
    await (await own.openTable('t')).append(rowsFrom(8, 9));
    expect(await idsIn(await other.openTable('t'))).toEqual([7, 8]);
    expect(await idsIn(await other.openTable('archive'))).toEqual([0, 1]);
  });

  it('looks again once a read finds its version gone', async () => {
    const { ours, theirs } = await twoCatalogs();
    await theirs.overwrite(rowsFrom(5, 6));
    await theirs.vacuum({ retainVersions: 1 });
    await expect(idsIn(ours)).rejects.toMatchObject(failure('TableVersionNotFound'));
    expect(await idsIn(ours)).toEqual([5]);
  });

  it.each([-1, 'soon', true])('refuses %j', async (interval) => {
    const refusal = failure('InvalidInput', /readConsistencyInterval must be a time/);
    await expect(testCatalog({ readConsistencyInterval: interval })).rejects.toMatchObject(refusal);
  });
});
