import { expect, test } from 'vitest';
import { parseLocation } from '../../src/store/location.js';
import { failure, openPool, pattern } from './support.js';

const here = process.cwd().slice(1);

test.each([
  ['/data/a%20b/', 'local', '', 'data/a%20b'],
  ['./lake/../t.lance', 'local', '', `${here}/t.lance`],
  ['odd:name', 'local', '', `${here}/odd:name`],
  ['file:///data/a%20b#c', 'local', '', 'data/a b#c'],
  ['file:/data/t', 'local', '', 'data/t'],
  ['s3://bucket', 's3', 'bucket', ''],
  ['S3A://bucket/a%20b/100%/', 's3', 'bucket', 'a b/100%'],
  ['hdfs://node:8020/lake/t', 'hdfs', 'node:8020', 'lake/t'],
  ['hdfs:///lake', 'hdfs', '', 'lake'],
  ['memory://lake/t', 'memory', '', 'lake/t'],
  ['memory://', 'memory', '', ''],
])('%s is read', (uri, kind, authority, path) => {
  expect(parseLocation(uri)).toEqual({ kind, authority, path });
});

test.each([
  ['oss://bucket/t', 'Unsupported', /^oss:\/\/ is not supported/],
  ['', 'InvalidInput', /empty/],
  ['file://lake/t', 'InvalidInput', /absolute path/],
  ['s3:///t', 'InvalidInput', /bucket name/],
  ['s3://key:hunter2@bucket/t', 'InvalidInput', /^(?!.*hunter2).*no credentials/],
  ['s3://bucket/a/../b', 'InvalidInput', /"\.\."/],
  ['s3://bucket/a/%2e%2e/b', 'InvalidInput', /"\.\."/],
  ['s3://bucket/%ff', 'InvalidInput', /%25/],
])('%j is refused', async (uri, code, message) => {
  await expect(openPool().resolve(uri)).rejects.toMatchObject(failure(code, message));
});

test('memory belongs to its pool', async () => {
  const [pool, other] = [openPool(), openPool()];
  await (await pool.resolve('memory://')).store.put('lake/a', pattern(1));
  expect(await (await pool.resolve('memory://lake')).store.head('lake/a')).toBeDefined();
  expect(await (await other.resolve('memory://lake')).store.head('lake/a')).toBeUndefined();
});
