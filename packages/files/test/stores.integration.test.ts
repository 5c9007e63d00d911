import { backendOf } from '@pennon/core/internal';
import { exportFiles } from '@pennon/files';
import { createBucket, createHdfsFolder } from '@pennon/test-infra';
import { Int32, Utf8 } from 'apache-arrow';
import { expect, it } from 'vitest';
import { catalogWith, outcome, read, rowsOf } from './support.js';

const rows = (...numbers) => rowsOf({ n: [new Int32(), numbers], at: [new Utf8(), numbers.map((n) => `${n}:00 50%`)] });

it.each([
  ['S3', createBucket],
  ['HDFS', createHdfsFolder],
])('exports to %s, replaces what it exported, and reads folders and globs there', async (_, create) => {
  const { root, properties } = await create();
  const catalog = await catalogWith({ ...properties, root: `${root}/mine`, allowed_locations: `${root}/mine` });
  const options = { catalog, overwrite: true };
  for (const numbers of [
    [1, 2, 3],
    [4, 5],
  ]) {
    await exportFiles(rows(...numbers), `${root}/mine/out`, { ...options, partitionBy: ['at'] });
    await exportFiles(rows(...numbers), `${root}/mine/out.csv.zst`, options);
  }
  const expected = [4, 5].map((n) => ({ n, at: `${n}:00 50%` }));
  for (const path of ['out', 'out/*/*.parquet', '**/part-*', 'out.csv.zst', '*.{zst,gz}'])
    expect(await read(`${root}/mine/${path}`, { catalog }), path).toMatchObject({ rows: expected, notices: [] });

  const { store, path } = await backendOf(catalog).environment.stores.resolve(`${root}/mine`);
  const stored = [];
  for await (const info of store.list(path)) stored.push(info.path.split('/').at(-1).slice(0, 5));
  expect(stored.sort()).toEqual(['_SUCC', 'out.c', 'part-', 'part-']);

  await store.put(`${path}/out/_delta_log/0.json`, Buffer.from('{}'));
  for (const within of ['out', 'out/*/*'])
    expect((await outcome(`${root}/mine/${within}`, { catalog })).message).toContain('Delta Lake');
  for (const outside of [`${root}/*/out.csv.zst`, `${root}/mine2`])
    expect((await outcome(outside, { catalog })).code).toBe('PermissionDenied');
  await expect(exportFiles(rows(1), `${root}/theirs`, options)).rejects.toMatchObject({ code: 'PermissionDenied' });
});
