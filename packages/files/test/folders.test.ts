import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { backendOf } from '@pennon/core/internal';
import { describe, expect, it } from 'vitest';
import { catalogWith, folderWith, outcome, read } from './support.js';

const one = (n) => `n\n${n}\n`;
const numbers = async (...args) => (await read(...args)).rows.map(({ n }) => n);

describe('a folder', () => {
  it('gives its files in order, without what their writer left beside them', async () => {
    const left = { _SUCCESS: '', '.part-2.csv.crc': 'crc\0', 'part-2.csv.crc': 'crc\0', _metadata: 'PAR1' };
    const folder = folderWith({ 'part-10.csv': one(10), 'part-2.csv': one(2), 'sub/000000_0': one(3), ...left });
    expect(await read(folder)).toMatchObject({ rows: [{ n: 2 }, { n: 10 }, { n: 3 }], notices: [] });
    const asShellExpands = [...Object.keys(left), 'part-2.csv'].map((name) => `${folder}/${name}`);
    expect(await numbers(asShellExpands)).toEqual([2]);
    expect(await numbers(pathToFileURL(folder).href)).toEqual([2, 10, 3]);
  });

  it('tells of what else it leaves out', async () => {
    const others = { 'README.md': '# Data', '_temporary/0/b.csv': one(2), 'empty.csv': '' };
    const folder = folderWith({ 'a.csv': one(1), ...others });
    expect(await read(folder)).toMatchObject({
      rows: [{ n: 1 }],
      notices: [`${folder}: left out as hidden, empty or no table: README.md, _temporary/, empty.csv`],
    });
    expect((await outcome(folderWith(others))).message).toContain('holds no data files');
    expect((await outcome(`${folder}/missing`)).message).toContain('no such file');
  });

  it('has columns in the names of its folders', async () => {
    const folder = folderWith({
      '_year=2023/city=New York%2FNY/run 1/a.csv': one(1),
      '_year=2024/city=__HIVE_DEFAULT_PARTITION__/a.csv': one(2),
    });
    expect((await read(folder)).rows).toEqual([
      { n: 1, _year: 2023, city: 'New York/NY' },
      { n: 2, _year: 2024, city: null },
    ]);
    expect((await read(folder, { partitions: false })).rows).toEqual([{ n: 1 }, { n: 2 }]);
  });

  it('tells of each column once, however many files it has', async () => {
    const folder = folderWith(Object.fromEntries([1, 2, 3].map((n) => [`${n}.csv`, `n,m\n${n},1\nn/a,2\n`])));
    expect((await read(folder)).notices).toEqual([`${folder}/1.csv, line 3, column 'n': 'n/a' is read as null`]);
  });

  it('follows links, but not in a circle', async () => {
    const folder = folderWith({ 'in/a.csv': one(1), 'other/b.csv': one(2) });
    symlinkSync(`${folder}/other`, `${folder}/in/link`);
    symlinkSync(`${folder}/in`, `${folder}/other/back`);
    expect(await numbers(`${folder}/in`)).toEqual([1, 2]);
  });
});

it.each([
  ['*.csv', [1, 2, 6]],
  ['?.{csv,tsv}', [1, 2, 3]],
  ['[!a].csv', [2]],
  ['x[1].csv', [6]],
  ['**/*.csv', [1, 2, 5, 4, 6]],
  ['d*', [5, 4]],
  ['*/*/*.csv', [5]],
  ['**/deep/**', [5]],
])('the glob %s', async (glob, expected) => {
  const names = ['a.csv', 'b.csv', 'c.tsv', 'd/e.csv', 'd/deep/f.csv', 'x[1].csv', '.hidden.csv'];
  const folder = folderWith(Object.fromEntries(names.map((name, at) => [name, one(at + 1)])));
  expect(await numbers(`${folder}/${glob}`)).toEqual(expected);
});

it('refuses a glob that is broken or matches nothing, however it would backtrack', async () => {
  const folder = folderWith({ [`${'a'.repeat(200)}.csv`]: one(1) });
  expect((await outcome(`${folder}/${'*a'.repeat(40)}b`)).message).toContain('none that matches');
  expect((await outcome(`${folder}/{a/b,c}`)).message).toContain('is no glob');
});

it.each([
  ['Delta Lake', '_delta_log/00000000000000000000.json', 'year=2024'],
  ['Iceberg', 'metadata/00001-abc.metadata.json', 'data/year=2024'],
  ['Hudi', '.hoodie/hoodie.properties', '2024/01'],
  ['Paimon', 'snapshot/snapshot-1', 'bucket-0'],
  ['Lance', '_versions/1.manifest', 'data'],
  ['Spark stream', '_spark_metadata/0', 'day=1'],
])('refuses a %s table by name, from above, within and by glob', async (name, sign, inner) => {
  const lake = folderWith({ [`t/${sign}`]: '{}', [`t/${inner}/a.parquet`]: 'n,m\n1,2\n' });
  for (const path of ['', 't', `t/${inner}`, `t/${inner}/*.parquet`, '**/*.parquet', `*/${inner}/*`]) {
    const { code, message } = await outcome(`${lake}/${path}`);
    expect([code, message], path).toEqual(['Unsupported', expect.stringMatching(`^${lake}/t is .*${name}`)]);
  }
  expect((await read(`${lake}/t/${inner}/a.parquet`, { partitions: false })).notices.join()).toContain(name);
});

it('takes a glob that passes a table without matching in it', async () => {
  const lake = folderWith({ 't.lance/_versions/1.manifest': '', 't.lance/data/a.lance': '', 'in/a.csv': one(1) });
  for (const glob of ['**/*.csv', '*/*.csv']) expect(await numbers(`${lake}/${glob}`)).toEqual([1]);
});

it("refuses Hive's transactional folders", async () => {
  const table = folderWith({
    'base_0000001/bucket_00000': one(1),
    'delete_delta_0000002_0000002/bucket_00000': one(1),
  });
  for (const path of [table, `${table}/*/*`]) expect((await outcome(path)).message).toContain('Hive transactional');
});

it('reads nothing outside allowed_locations', async () => {
  const top = folderWith({
    'mine/in/a.csv': one(1),
    'mine/files/a.csv': one(1),
    'mine/folders/a.csv': one(1),
    'theirs/b.csv': one(2),
  });
  symlinkSync(`${top}/theirs/b.csv`, `${top}/mine/files/b.csv`);
  symlinkSync(`${top}/theirs`, `${top}/mine/folders/link`);
  const catalog = await catalogWith({ root: `${top}/mine`, allowed_locations: `${top}/mine` });
  expect(await numbers(`${top}/mine/in/*`, { catalog })).toEqual([1]);
  const paths = [
    '',
    'theirs',
    '*/b.csv',
    'mine/../theirs/*',
    'mine/files',
    'mine/folders',
    'mine/*/b.csv',
    'mine/**',
    'mine/folders/*/*',
  ];
  for (const path of [...paths.map((each) => `${top}/${each}`), `file://${top}/theirs`, 'memory://lake/a.csv'])
    expect((await outcome(path, { catalog })).code, path).toBe('PermissionDenied');
});

it("reads from the catalog's stores", async () => {
  const catalog = await catalogWith();
  const { store } = await backendOf(catalog).environment.stores.resolve('memory://lake');
  await store.put('lake/in/at=9%3A30 am/a.csv', Buffer.from(one(1)));
  await store.put('lake/in/_SUCCESS', new Uint8Array(0));
  for (const uri of ['in', 'in/*/*.csv', 'in/at=9%3A30 am/a.csv'])
    expect((await read(`memory://lake/${uri}`, { catalog, partitions: true, type: { at: 'string' } })).rows).toEqual([
      { n: 1, at: '9:30 am' },
    ]);
});
