import { createHash } from 'node:crypto';
import { runPython } from '@pennon/test-infra';
import { expect, it } from 'vitest';
import { modelRuns, runModel } from './model.js';
import { failure, idsIn, newTable, reopen, tablePath, testCatalog } from './support.js';

it.each(modelRuns(101, 4))("passes pylance's validate() at every version: %j", async (run) => {
  const table = await runModel(run);
  const counts = await runPython(
    `
    result = []
    for entry in lance.dataset(input).versions():
        version = lance.dataset(input, version=entry['version'])
        version.validate()
        result.append(version.to_table().num_rows)`,
    table.location,
  );
  expect(counts).toEqual((await table.history()).map(({ rows }) => rows));
});

it('writes blobs that pylance reads in each format', async () => {
  const blobs = [10, 70_000, 0, 5 << 20, 80_000].map((size, index) => new Uint8Array(size).fill(index + 1));
  const properties = { 'blob.lance.encoding': 'blob' };
  const rows = [...blobs, null].map((blob, id) => ({ id, blob }));
  const tables = await Promise.all(
    ['2.0', '2.1', '2.2'].map((fileFormatVersion) => newTable(rows, { properties, fileFormatVersion })),
  );
  const read = await runPython(
    `
    import hashlib
    result = []
    for path in input:
        table = lance.dataset(path)
        table.validate()
        values = table.scanner(columns=['blob'], blob_handling='all_binary').to_table()['blob'].to_pylist()
        ranged = table.take_blobs('blob', indices=[3])[0].read()
        result.append([None if value is None else hashlib.md5(value).hexdigest() for value in values + [ranged]])`,
    tables.map(({ location }) => location),
  );
  const hashes = blobs.map((blob) => createHash('md5').update(blob).digest('hex'));
  expect(read).toEqual(tables.map(() => [...hashes, null, hashes[3]]));
});

it("reads pylance's branches and their tags, and vacuums around them", async () => {
  const path = tablePath();
  await runPython(
    `
    rows = lambda *ids: pa.table({'id': pa.array(ids, pa.int32())})
    main = lance.write_dataset(rows(1, 2), input)
    branch = lance.write_dataset(rows(3), main.create_branch('team/try', 1), mode='append')
    branch.delete('id = 1')
    branch.tags.create('before', ('team/try', 2))
    lance.write_dataset(rows(7), input, mode='overwrite')
    lance.write_dataset(rows(8), input, mode='overwrite')`,
    path,
  );
  const main = await (await testCatalog()).openPath(path);
  expect(await main.listBranches()).toEqual([{ name: 'team/try', parentVersion: 1, createdAt: expect.any(Date) }]);
  expect(await main.listTags()).toEqual([{ name: 'before', version: 2, branch: 'team/try' }]);
  expect(await main.vacuum({ retainVersions: 1, deleteUnverified: true })).toMatchObject({
    removedVersions: [2],
    keptVersions: [{ version: 1, reason: 'branched' }, { version: 3 }],
  });

  const branch = await reopen(main, { branch: 'team/try' });
  expect(await idsIn(branch)).toEqual([2, 3]);
  expect(await idsIn(await reopen(main, { branch: 'team/try', version: 1 }))).toEqual([1, 2]);
  expect(await idsIn(await reopen(main, { tag: 'before' }))).toEqual([1, 2, 3]);
  expect(await idsIn(await reopen(main, { branch: 'main' }))).toEqual([8]);
  await expect(reopen(main, { branch: 'other' })).rejects.toMatchObject(failure('TableVersionNotFound', /no branch/));
  await expect(reopen(main, { branch: '../x' })).rejects.toMatchObject(failure('InvalidInput'));
});

it('changes a shallow clone, and never touches its source', async () => {
  const [source, path] = [tablePath(), tablePath()];
  await runPython(
    `
    source = lance.write_dataset(pa.table({'id': pa.array(range(6), pa.int32())}), input[0], max_rows_per_file=2)
    source.delete('id = 5')
    source.shallow_clone(input[1], source.version)
    result = None`,
    [source, path],
  );
  const catalog = await testCatalog();
  const clone = await catalog.openPath(path);
  await clone.delete({ where: 'id = 0' });
  await clone.optimize({ maxFragments: 2 });
  await clone.vacuum({ retainVersions: 1, deleteUnverified: true });
  const code = "table = lance.dataset(input); table.validate(); result = table.to_table()['id'].to_pylist()";
  expect(await runPython(code, path)).toEqual([1, 2, 3, 4]);
  expect(await idsIn(await catalog.openPath(source))).toEqual([0, 1, 2, 3, 4]);
});

it('gives columns of nulls types that pylance reads, appends to and compacts', async () => {
  const first = { id: 1, note: null, tags: [], meta: { kept: 'k', more: null }, list: [], last: 'a' };
  const second = { id: 2, note: 'n', tags: ['t'], meta: { kept: 'l', more: 'm' }, list: [{ a: 'x' }], last: 'b' };
  const cases = ['2.0', '2.1', '2.2'].flatMap((version) => [
    [version, first, second],
    [version, { only: null }, { only: 'v' }],
  ]);
  cases.push(['2.1', { id: 1, meta: null }, { id: 2, meta: { a: ['v'] } }]);
  cases.push(['LEGACY', { id: 1, note: null, tags: [], last: 'a' }, { id: 2, note: 'n', tags: ['t'], last: 'b' }]);
  const paths = [];
  for (const [fileFormatVersion, empty, full] of cases) {
    const table = await newTable([empty], { fileFormatVersion });
    await table.append([full]);
    paths.push(table.location);
  }
  const read = await runPython(
    `
    result = []
    for path in input:
        table = lance.dataset(path)
        table.validate()
        before = table.to_table().to_pylist()
        table = lance.write_dataset(table.to_table().slice(1), path, mode='append')
        table.optimize.compact_files()
        result.append([before, table.to_table().to_pylist()[1:]])`,
    paths,
  );
  expect(read).toEqual(
    cases.map(([, empty, full]) => [
      [empty, full],
      [full, full],
    ]),
  );
});
