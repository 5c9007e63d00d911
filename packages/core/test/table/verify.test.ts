import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Field, Int32, LargeBinary, Schema } from 'apache-arrow';
import { expect, test } from 'vitest';
import { PennonError } from '../../src/errors.js';
import {
  failure,
  filesIn,
  ID_AND_TEXT,
  idsIn,
  interceptStore,
  range,
  rowsFrom,
  tablePath,
  testCatalog,
} from './support.js';

/** Versions: 1 created, 2 indexed, 3 appended, 4 deleted from, 5 appended. Its catalog has read, and so cached, all of it. */
async function lake() {
  const [catalog, path] = [await testCatalog(), tablePath()];
  const table = await catalog.createPath(path, rowsFrom(0, 10), { schema: ID_AND_TEXT });
  const made = [filesIn(path)];
  for (const change of [
    () => table.createIndex({ column: 'id', type: 'btree' }),
    () => table.append(rowsFrom(10, 20)),
    () => table.delete({ where: 'id = 15' }),
    () => table.append(rowsFrom(20, 30)),
  ]) {
    await change();
    made.push(filesIn(path).filter((file) => !made.flat().includes(file)));
  }
  await idsIn(table, { where: 'id = 1 OR id > 5' });
  const fileOf = (version, folder) =>
    join(
      path,
      made[version - 1].find((file) => file.startsWith(folder)),
    );
  return { catalog, table, path, fileOf, verify: (options?) => catalog.verifyTable({ path }, options) };
}

function overwrite(file, find, replacement) {
  const bytes = readFileSync(file);
  bytes.set(replacement, bytes.indexOf(find));
  writeFileSync(file, bytes);
}

const HARMS = {
  missing: (file) => rmSync(file),
  empty: (file) => truncateSync(file, 0),
  'cut short': (file) => truncateSync(file, readFileSync(file).length - 9),
  zeroed: (file) => writeFileSync(file, Buffer.alloc(readFileSync(file).length)),
};

test('a sound table has no damage', async () => {
  const { verify } = await lake();
  for (const deep of [false, true])
    expect(await verify({ deep })).toEqual({
      newestVersion: 5,
      newestWholeVersion: 5,
      versionsChecked: 5,
      damagedFiles: [],
    });
  expect((await verify({ newestOnly: true })).versionsChecked).toBe(1);
});

test.each(Object.keys(HARMS))('each file that is %s is named, with the versions that need it', async (harm) => {
  const { verify, fileOf } = await lake();
  const damaged = [];
  for (const [kind, file, since] of [
    ['data', fileOf(5, 'data'), 5],
    ['deletions', fileOf(4, '_deletions'), 4],
    ['data', fileOf(3, 'data'), 3],
    ['index', fileOf(2, '_indices'), 2],
    ['data', fileOf(1, 'data'), 1],
  ]) {
    HARMS[harm](file);
    damaged.push({ kind, file, problem: expect.any(String), versions: [since, 5] });
    const { damagedFiles, newestWholeVersion } = await verify();
    expect(damagedFiles).toEqual(expect.arrayContaining(damaged));
    expect([damagedFiles.length, newestWholeVersion]).toEqual([damaged.length, since - 1 || undefined]);
  }
});

test('only a deep check reads values and blobs', async () => {
  const { catalog, verify, fileOf } = await lake();
  overwrite(fileOf(3, 'data'), 'row 15', [0xff]);
  expect((await verify()).damagedFiles).toEqual([]);
  expect((await verify({ deep: true })).damagedFiles).toMatchObject([{ file: fileOf(3, 'data'), problem: /UTF-8/ }]);

  const [path, schema] = [tablePath(), new Schema([new Field('id', new Int32()), new Field('b', new LargeBinary())])];
  const options = { schema, fileFormatVersion: '2.2', properties: { 'b.lance.encoding': 'blob' } };
  await catalog.createPath(path, [{ id: 1, b: Buffer.alloc(200_000) }], options);
  const pack = filesIn(path).find((file) => file.endsWith('.blob'));
  rmSync(join(path, pack));
  const [found] = (await catalog.verifyTable({ path }, { deep: true })).damagedFiles;
  expect(found.problem).toContain(pack);
});

test('tags that cannot be read, or whose version is gone, are named', async () => {
  const { table, path, verify, fileOf } = await lake();
  await table.createTag('a', { version: 2 });
  await table.createTag('b');
  writeFileSync(join(path, '_refs/tags/b.json'), '{');
  rmSync(fileOf(2, '_versions'));
  expect(await verify()).toMatchObject({
    newestWholeVersion: 5,
    damagedFiles: [
      { kind: 'tag', file: join(path, '_refs/tags/a.json'), problem: 'It names version 2, which is not there' },
      { kind: 'tag', file: join(path, '_refs/tags/b.json') },
    ],
  });
});

test('an outage is not damage, nor is a vacuum that runs meanwhile', async () => {
  const { table, path, catalog, verify } = await lake();
  const end = interceptStore(table, (call, proceed) =>
    call.path?.includes('_deletions') ? Promise.reject(new PennonError('ServiceUnavailable', 'Down')) : proceed(),
  );
  await expect(verify()).rejects.toMatchObject(failure('ServiceUnavailable'));
  end();
  await table.overwrite(rowsFrom(0, 1));
  const other = await (await testCatalog()).openPath(path);
  interceptStore(table, async (call, proceed) => {
    if (call.path?.includes('_deletions')) await other.vacuum({ retainVersions: 1 });
    return proceed();
  });
  expect(await verify()).toMatchObject({ versionsChecked: 1, damagedFiles: [] });
  await expect(catalog.verifyTable('nothing')).rejects.toMatchObject(failure('TableNotFound'));
});

test.each(['empty', 'cut short', 'zeroed'])('there is a way back from a newest manifest that is %s', async (harm) => {
  const { catalog, table, path, fileOf, verify } = await lake();
  const manifest = fileOf(5, '_versions');
  HARMS[harm](manifest);
  const bytes = readFileSync(manifest);
  await expect(catalog.openPath(path)).rejects.toMatchObject(
    failure('CorruptData', /Version 4 can still be opened.*recover/),
  );
  expect(await verify()).toMatchObject({ newestWholeVersion: 4, damagedFiles: [{ kind: 'manifest', file: manifest }] });

  const { setAside, ...done } = await catalog.recoverTable({ path });
  expect(done).toEqual({ version: 6, restoredVersion: 4 });
  expect(readFileSync(setAside[0])).toEqual(bytes);
  await table.append(rowsFrom(30, 31));
  expect(await idsIn(table)).toEqual([...range(0, 15), ...range(16, 20), 30]);
  expect((await table.history()).map(({ version }) => version)).toEqual([1, 2, 3, 4, 6, 7]);
  await table.vacuum({ retainVersions: 1 });
  expect(existsSync(fileOf(5, 'data'))).toBe(true);
  expect((await verify({ deep: true })).damagedFiles).toEqual([]);
  expect(await catalog.recoverTable({ path })).toEqual({ version: 7, setAside: [] });
});

test('a recovery passes over versions that have lost rows, but not those that have lost an index', async () => {
  const { catalog, path, fileOf } = await lake();
  HARMS.empty(fileOf(5, '_versions'));
  rmSync(fileOf(4, '_deletions'));
  rmSync(fileOf(2, '_indices'));
  await expect(catalog.recoverTable({ path }, { version: 4 })).rejects.toMatchObject(
    failure('CorruptData', /version 4 needs .*_deletions/),
  );
  expect(await catalog.recoverTable({ path })).toMatchObject({ version: 6, restoredVersion: 3 });
});

test('an older damaged manifest is set aside with no commit', async () => {
  const { catalog, table, path, fileOf } = await lake();
  HARMS.zeroed(fileOf(2, '_versions'));
  await expect(catalog.recoverTable({ path }, { version: 1 })).rejects.toMatchObject(failure('InvalidInput'));
  expect(await catalog.recoverTable({ path })).toEqual({ version: 5, setAside: [expect.stringContaining('_damaged')] });
  expect((await table.vacuum({ retainVersions: 1 })).removedVersions).toEqual([1, 3, 4]);
});

test('a table with no manifest that can be read is left as it is', async () => {
  const { catalog, path, fileOf } = await lake();
  for (const version of range(1, 6)) HARMS.empty(fileOf(version, '_versions'));
  const files = filesIn(path);
  await expect(catalog.recoverTable({ path })).rejects.toMatchObject(failure('CorruptData'));
  expect(filesIn(path)).toEqual(files);
});

test('a branch is checked and recovered by its name', async () => {
  const { catalog, table, path, verify } = await lake();
  await table.createBranch('trial');
  const trial = await table.checkout({ branch: 'trial' });
  await trial.append(rowsFrom(30, 31));
  const [newest] = filesIn(join(path, 'tree/trial/_versions'));
  HARMS.empty(join(path, 'tree/trial/_versions', newest));
  expect((await verify()).damagedFiles).toEqual([]);
  expect(await verify({ branch: 'trial' })).toMatchObject({ newestVersion: 6, newestWholeVersion: 5 });
  expect(await catalog.recoverTable({ path }, { branch: 'trial' })).toMatchObject({ version: 7, restoredVersion: 5 });
  expect(await trial.countRows()).toBe(29);
});
