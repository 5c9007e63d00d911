import { lstatSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { backendOf, workOf } from '@pennon/core/internal';
import { typeName } from '@pennon/core/internal/arrow';
import { exportFiles } from '@pennon/files';
import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { catalogWith, filesUnder, folderWith, outcome, print, read, rowsOf } from './support.js';
import { ALL, randomColumns } from './tables.js';

const numbers = (...values) =>
  rowsOf({ n: [new arrow.Int32(), values], k: [new arrow.Int32(), values.map((n) => n % 2)] }, 1);
const linesOf = async (rows) => (await print(rows, 'jsonl')).toString().split('\n').slice(0, -1);
const typesOf = ({ schema }) => Object.fromEntries(schema.fields.map(({ name, type }) => [name, typeName(type)]));

/** Runs `midway` once some rows have been taken. */
function pausing(rows, midway) {
  async function* batches() {
    yield* rows;
    await midway();
  }
  return { schema: rows.schema, [Symbol.asyncIterator]: batches };
}

describe.each(['parquet', 'csv', 'jsonl', 'arrow'])('%s', (format) => {
  const options = format === 'csv' ? { format, formulaGuard: false } : { format };

  it.each([1, 2, 3])('loads back equal, as a file and as partitions (seed %i)', async (seed) => {
    const [folder, rows] = [folderWith(), rowsOf(randomColumns(seed, ALL, 40), 9)];
    const expected = { lines: await linesOf(rows), types: typesOf(rows) };
    expect(await exportFiles(rows, `${folder}/one.${format}`, options)).toMatchObject({ rows: 40, files: 1 });
    const schema = format === 'csv' || format === 'jsonl' ? rows.schema : undefined;
    expect(await read(`${folder}/one.${format}`, { schema })).toMatchObject(expected);
    await exportFiles(rows, `${folder}/parts`, {
      ...options,
      partitionBy: [['bool'], ['cents'], ['odd']][seed - 1],
    });
    const { lines, types, notices } = await read(`${folder}/parts`);
    expect([lines.sort(), types, notices]).toEqual([expected.lines.sort(), expected.types, []]);
  });

  it('keeps a folder of no rows, of nulls, or of rows that look like something else', async () => {
    const folder = folderWith();
    const cases = [[], [null, null], ['a', '', ' ', null, '# b', 'x;y', 'Total'], ['1', '2']];
    for (const [at, values] of cases.entries()) {
      for (const names of [['a'], ['a', 'b']]) {
        const rows = rowsOf(
          Object.fromEntries(
            names.map((name) => [name, [new arrow.Utf8(), values.map((value) => (value === 'a' ? name : value))]]),
          ),
        );
        await exportFiles(rows, `${folder}/${at}`, { ...options, overwrite: true });
        expect(await read(`${folder}/${at}`)).toMatchObject({ lines: await linesOf(rows), types: typesOf(rows) });
      }
    }
  });
});

it.each([
  ['a.csv.gz', {}, '1f8b'],
  ['a.jsonl.zst', {}, '28b5'],
  ['a.tsv', {}, '6e09'],
  ...['none', 'snappy', 'gzip', 'zstd'].map((compression) => ['a.parquet', { compression }, '5041']),
])('writes %s with %j', async (name, options, start) => {
  const path = `${folderWith()}/${name}`;
  await exportFiles(numbers(1, 2), path, options);
  expect(readFileSync(path).toString('hex', 0, 2)).toBe(start);
  expect((await read(path)).lines).toEqual(await linesOf(numbers(1, 2)));
});

it('loads back dates and times from the names of folders', async () => {
  const [folder, { id, day, seconds }] = [folderWith(), randomColumns(1, ALL, 4)];
  const rows = rowsOf({ day, id, seconds });
  await exportFiles(rows, folder, { partitionBy: ['day', 'seconds'] });
  expect((await read(folder)).lines.sort()).toEqual((await linesOf(rows)).sort());
});

it('names folders as Hive does, and tells of what it changes', async () => {
  const [folder, notices] = [folderWith(), []];
  const keys = ['../up', 'a=b 50%', '__HIVE_DEFAULT_PARTITION__', null, ''];
  const rows = rowsOf({ _k: [new arrow.Utf8(), keys], s: [new arrow.Utf8(), ['=1+1', '@x', '-1', 'a', 'b']] });
  await exportFiles(rows, folder, { format: 'csv', partitionBy: ['_k'], onNotice: (notice) => notices.push(notice) });
  expect(filesUnder(folder).map((name) => name.split('/')[0])).toEqual([
    '%5Fk=%5F_HIVE_DEFAULT_PARTITION__',
    '%5Fk=..%2Fup',
    '%5Fk=__HIVE_DEFAULT_PARTITION__',
    '%5Fk=a%3Db 50%25',
    '_SUCCESS',
  ]);
  expect(notices).toEqual([
    expect.stringContaining('empty text'),
    expect.stringMatching(/^column 's': '.*--no-formula-guard/),
  ]);
  const found = (await read(folder)).rows.map(({ _k, s }) => `${_k} ${s}`).sort();
  expect(found).toEqual(["../up '=1+1", '__HIVE_DEFAULT_PARTITION__ -1', "a=b 50% '@x", 'null a', 'null b']);
});

it("stays within the catalog's memory, however the partitions are mixed", async () => {
  const catalog = await catalogWith({ memory_limit: '2MiB' });
  const ids = Array.from({ length: 8000 }, (_, id) => id);
  const rows = rowsOf(
    { k: [new arrow.Int32(), ids.map((id) => id % 3)], s: [new arrow.Utf8(), ids.map((id) => `${id}`.padEnd(400))] },
    500,
  );
  const folder = folderWith();
  for (const partitionBy of [['k'], []]) {
    await exportFiles(rows, folder, { catalog, partitionBy, compression: 'none', overwrite: true });
    expect(new Set((await read(folder)).lines)).toEqual(new Set(await linesOf(rows)));
  }
  const { peak, held } = workOf(catalog).memory;
  expect([peak > 100_000, peak < 2 ** 20, held]).toEqual([true, true, 0]);
});

describe.each(['a disk', 'an object store'])('on %s', (kind) => {
  it.each([
    ['out.csv', {}],
    ['out', { partitionBy: ['k'] }],
  ])('%s appears whole or not at all', async (name, more) => {
    const catalog = await catalogWith();
    const root = kind === 'a disk' ? folderWith() : 'memory://lake/exports';
    const [path, options] = [`${root}/${name}`, { catalog, ...more }];
    const { store, path: within } = await backendOf(catalog).environment.stores.resolve(root);
    const stored = async () => {
      const paths = [];
      for await (const info of store.list(within)) paths.push(info.path);
      return paths.sort();
    };
    const visible = async () => (await outcome(path, { catalog })).rows?.map(({ n }) => n).sort();
    const failing = (expected) =>
      pausing(numbers(7, 8), async () => {
        expect(await visible()).toEqual(expected);
        throw new Error('The query failed');
      });
    await expect(exportFiles(failing(undefined), path, options)).rejects.toThrow('The query failed');
    expect(await stored()).toEqual([]);

    await exportFiles(numbers(1, 2), path, options);
    const before = await stored();
    await expect(exportFiles(numbers(3), path, options)).rejects.toThrow('--overwrite');
    await expect(exportFiles(failing([1, 2]), path, { ...options, overwrite: true })).rejects.toThrow(
      'The query failed',
    );
    const abort = new AbortController();
    const aborted = exportFiles(
      pausing(numbers(3), () => abort.abort()),
      path,
      { ...options, overwrite: true, signal: abort.signal },
    );
    await expect(aborted).rejects.toMatchObject({ code: 'Aborted' });
    expect([await stored(), await visible()]).toEqual([before, [1, 2]]);

    await exportFiles(numbers(3), path, { ...options, overwrite: true });
    expect([(await stored()).length, await visible()]).toEqual([name === 'out' ? 2 : 1, [3]]);
  });
});

it('refuses to read a folder whose files were being replaced, until it is exported again', async () => {
  const folder = folderWith({ 'old.csv': 'n\n1\n', _UNFINISHED_EXPORT: '' });
  expect((await outcome(folder)).message).toContain('an export that is still being written');
  await exportFiles(numbers(2), folder, { overwrite: true });
  expect(filesUnder(folder)).toEqual(['_SUCCESS', 'part-00000.parquet']);
});

it('never replaces a table, or what is no data', async () => {
  const top = folderWith({
    'lake/t.lance/_versions/1.manifest': '',
    'lake/t.lance/data/a.lance': '',
    'code/main.ts': '',
    'repo/.git/HEAD': '',
  });
  const before = filesUnder(top);
  for (const path of ['', 'lake', 'lake/t.lance/', 'lake/t.lance/data', 'lake/t.lance/data/a.csv', 'code', 'repo'])
    await expect(exportFiles(numbers(1), `${top}/${path}`, { overwrite: true }), path).rejects.toThrow(
      /not replaced|within the table/,
    );
  expect(filesUnder(top)).toEqual(before);
});

it('writes through a link, but not outside allowed_locations', async () => {
  const top = folderWith({ 'mine/real/a.csv': '', 'theirs/a.csv': 'n\n1\n', 'drop/a.csv': '' });
  for (const [name, target] of Object.entries({ out: 'theirs', 'out.csv': 'theirs/a.csv', link: 'mine/real' }))
    symlinkSync(`${top}/${target}`, `${top}/mine/${name}`);
  const options = {
    overwrite: true,
    catalog: await catalogWith({ root: `${top}/mine`, allowed_locations: `${top}/mine,${top}/drop` }),
  };
  for (const path of ['theirs', 'new.csv', 'mine/../new', 'mine/out', 'mine/out.csv', 'mine/out/b.csv'])
    await expect(exportFiles(numbers(1), `${top}/${path}`, options), path).rejects.toMatchObject({
      code: 'PermissionDenied',
    });
  for (const path of ['mine/link', 'drop']) await exportFiles(numbers(1), `${top}/${path}`, options);
  expect(lstatSync(`${top}/mine/link`).isSymbolicLink()).toBe(true);
  for (const path of ['mine/real', 'drop'])
    expect(filesUnder(`${top}/${path}`)).toEqual(['_SUCCESS', 'part-00000.parquet']);
  expect(filesUnder(`${top}/theirs`)).toEqual(['a.csv']);
});

it('reads an export as loose files once others have joined them', async () => {
  const folder = folderWith();
  await exportFiles(numbers(1), folder, { format: 'csv' });
  writeFileSync(`${folder}/zz.csv`, 'n,k,more\n1.5,0,x\n');
  expect((await read(folder)).types).toEqual({ n: 'float64', k: 'int64', more: 'string' });
});

it.each([
  ['a.xlsx', {}, 'no format to export to'],
  ['a.csv', { format: 'parquet' }, 'the name ends in .csv'],
  ['a.parquet', { header: false }, '--no-header is for csv'],
  ['a.csv', { compression: 'snappy' }, 'cannot be exported with snappy'],
  ['a', { partitionBy: ['kk'] }, "the nearest is 'k'"],
  ['a', { partitionBy: ['k', 'n'] }, 'must leave a column'],
  ['a', { partition: ['k'] }, 'Unknown export option'],
])('refuses %s with %j', async (name, options, message) => {
  const folder = folderWith();
  await expect(exportFiles(numbers(1), `${folder}/${name}`, options)).rejects.toThrow(message);
  expect(filesUnder(folder)).toEqual([]);
});
