import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { PennonError } from '../../src/index.js';
import { lanceRead } from '../support/lancedb.js';
import {
  before,
  bytesIn,
  failure,
  filesIn,
  idsIn,
  interceptStore,
  isCommit,
  newTable,
  numberedTable,
  range,
  reopen,
  rowsFrom,
} from './support.js';

const DAY = 86_400_000;

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Version N holds only the row N, so that each has a file of its own. */
async function replacedTable(versions) {
  const table = await numberedTable(0);
  for (const id of range(2, versions + 1)) await table.overwrite(rowsFrom(id, id + 1));
  return table;
}

const removesManifests = ({ method, path }) => method === 'delete' && path[0]?.endsWith('.manifest');

it('reports what it frees and keeps, and a dry run reports the same', async () => {
  const table = await replacedTable(6);
  await table.createTag('kept', { version: 2 });
  const [files, bytes] = [filesIn(table.location), bytesIn(table.location)];
  const progress = [];
  const planned = await table.vacuum({ retainVersions: 2, dryRun: true, onProgress: (each) => progress.push(each) });
  expect(progress.at(-1)).toEqual({ versions: 6, totalVersions: 6 });
  expect(filesIn(table.location)).toEqual(files);
  expect(await table.vacuum({ retainVersions: 2 })).toEqual(planned);
  expect(planned).toEqual({
    removedVersions: [1, 3, 4],
    removedFiles: files.length - filesIn(table.location).length,
    freedBytes: bytes - bytesIn(table.location),
    keptVersions: [
      { version: 2, reason: 'tagged' },
      { version: 5, reason: 'retained' },
      { version: 6, reason: 'newest' },
    ],
    unverifiedFiles: 0,
    unverifiedBytes: 0,
  });
  expect(filesIn(`${table.location}/data`)).toHaveLength(3);
  for (const version of [2, 5, 6]) {
    expect([...(await lanceRead(table.location, { version })).getChild('id')]).toEqual([version]);
  }
});

it('by default keeps a version until a week after it was replaced', async () => {
  const table = await replacedTable(2);
  expect((await table.vacuum()).removedVersions).toEqual([]);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 30 * DAY });
  await table.overwrite(rowsFrom(3, 4));
  expect((await table.vacuum()).removedVersions).toEqual([1]);
  vi.setSystemTime(Date.now() + 2 * DAY);
  expect((await table.vacuum({ olderThan: '2d 1h' })).removedVersions).toEqual([]);
  expect((await table.vacuum({ olderThan: '1day', beforeVersion: 2 })).removedVersions).toEqual([]);
  expect((await table.vacuum({ olderThan: new Date() })).removedVersions).toEqual([2]);
});

it.each([
  { olderThan: 7 },
  { olderThan: '7' },
  { olderThan: new Date(Number.NaN) },
  { retainVersions: 0 },
  { dry: true },
])('refuses %j', async (options) => {
  const table = await replacedTable(2);
  await expect(table.vacuum(options)).rejects.toMatchObject(failure('InvalidInput'));
  expect(await table.history()).toHaveLength(2);
});

it('spares the files of a write under way, until they are a week old or it is told to', async () => {
  const table = await replacedTable(2);
  const fragments = await table.writeFragments(rowsFrom(7, 8));
  expect(await table.vacuum({ olderThan: '0s' })).toMatchObject({ unverifiedFiles: 1 });
  await table.commitFragments(fragments);
  expect(await idsIn(table)).toEqual([2, 7]);

  const data = `${table.location}/data`;
  for (const name of ['old.lance', '.tmp_old', 'notes.txt', 'new.lance']) writeFileSync(`${data}/${name}`, 'x');
  const longAgo = new Date(Date.now() - 8 * DAY);
  for (const name of ['old.lance', '.tmp_old', 'notes.txt']) utimesSync(`${data}/${name}`, longAgo, longAgo);
  mkdirSync(`${table.location}/mine`);
  writeFileSync(`${table.location}/mine/x.lance`, 'x');
  expect(await table.vacuum()).toMatchObject({ removedFiles: 2, unverifiedFiles: 1, unverifiedBytes: 1 });
  expect(await table.vacuum({ deleteUnverified: true })).toMatchObject({ removedFiles: 1, unverifiedFiles: 0 });
  expect(filesIn(table.location)).toEqual(expect.arrayContaining(['data/notes.txt', 'mine/x.lance']));
});

it("removes a dead file's blob sidecars and their folder", async () => {
  const rows = [{ blob: new Uint8Array(100_000) }];
  const table = await newTable(rows, { properties: { 'blob.lance.encoding': 'blob' } });
  await table.overwrite(rows);
  await table.vacuum({ retainVersions: 1 });
  expect(readdirSync(`${table.location}/data`)).toHaveLength(2);
  expect((await table.take([0], { blobs: 'bytes' }))[0].blob).toHaveLength(100_000);
});

it('leaves an unpinned handle on the new state, and a pinned one with a clear error', async () => {
  const table = await numberedTable(4, { maxRowsPerFile: 2 });
  const [unpinned, pinned] = [await reopen(table), await reopen(table, { version: 1 })];
  expect([await idsIn(unpinned), await idsIn(pinned)]).toEqual([range(0, 4), range(0, 4)]);
  await table.delete({ where: 'id = 0' });
  await table.optimize();
  await table.vacuum({ retainVersions: 1 });
  expect(await idsIn(unpinned)).toEqual([1, 2, 3]);
  await expect(idsIn(pinned)).rejects.toMatchObject(failure('TableVersionNotFound', /vacuumed/));
});

describe('in a race', () => {
  it('keeps a version that is tagged as it goes', async () => {
    const table = await replacedTable(3);
    const other = await reopen(table);
    before(table, removesManifests, () => other.createTag('late', { version: 2 }));
    expect((await table.vacuum({ retainVersions: 1 })).removedVersions).toEqual([1]);
    expect(await idsIn(await reopen(table, { tag: 'late' }))).toEqual([2]);
  });

  it('never removes a version that is tagged while it reads', async () => {
    const table = await replacedTable(3);
    const other = await reopen(table);
    const calls = [];
    let tagged = false;
    interceptStore(table, async (call, proceed) => {
      calls.push(call);
      const answer = await proceed();
      if (!tagged && call.path.includes('_refs/tags')) {
        tagged = true;
        await other.createTag('late', { version: 2 });
      }
      return answer;
    });
    expect((await table.vacuum({ retainVersions: 1 })).removedVersions).toEqual([1]);
    expect(calls.filter(removesManifests).flatMap(({ path }) => path)).toHaveLength(1);
  });

  it('refuses a tag whose version went first', async () => {
    const table = await replacedTable(3);
    const other = await reopen(table);
    before(
      table,
      ({ method }) => method === 'put',
      () => other.vacuum({ retainVersions: 1 }),
    );
    await expect(table.createTag('late', { version: 2 })).rejects.toMatchObject(failure('TableVersionNotFound'));
    expect(await table.listTags()).toEqual([]);
  });

  it('keeps the files of a version that is restored as it goes', async () => {
    const table = await replacedTable(3);
    const other = await reopen(table);
    before(table, removesManifests, () => other.restore(2));
    await table.vacuum({ retainVersions: 1 });
    expect(await idsIn(await reopen(table))).toEqual([2]);
  });

  it('keeps the files of a restore that has not committed yet', async () => {
    const table = await replacedTable(3);
    const other = await reopen(table);
    before(table, isCommit, () => other.vacuum({ retainVersions: 1 }));
    await table.restore(2);
    expect(await idsIn(await reopen(table))).toEqual([2]);
  });
});

describe('a policy', () => {
  it('vacuums by age', async () => {
    const properties = { 'lance.auto_cleanup.interval': '1', 'lance.auto_cleanup.older_than': '1h' };
    const table = await numberedTable(1, { properties });
    await table.append(rowsFrom(1, 2));
    expect(await table.history()).toHaveLength(2);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + DAY });
    await table.append(rowsFrom(2, 3));
    expect((await table.history()).map(({ version }) => version)).toEqual([2, 3]);
  });

  it('warns when upkeep fails, and the write stands', async () => {
    const properties = { 'lance.auto_cleanup.interval': '1', 'lance.auto_cleanup.retain_versions': '1' };
    const table = await numberedTable(1, { properties });
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    interceptStore(table, (call, proceed) =>
      removesManifests(call) ? Promise.reject(new PennonError('PermissionDenied', 'No deletes')) : proceed(),
    );
    await table.append(rowsFrom(1, 2));
    expect(warn).toHaveBeenCalledWith(expect.stringMatching(/is committed.*No deletes/), 'PennonWarning');
    expect(await idsIn(table)).toEqual([0, 1]);
  });
});
