import { expect, it, onTestFinished } from 'vitest';
import { openCatalog } from '../../src/index.js';
import { StorageOptions } from '../../src/store/remote/storage-options.js';
import { s3ConfigOf } from '../../src/store/s3/s3-config.js';
import { labelsOf, rows } from '../catalog/support.js';
import { proxiedBucket } from './s3-support.js';

/** Gives each listing whole and with its keys rotated, so that the newest version comes last. */
async function shuffling(request, forward) {
  if (!request.url.includes('list-type=2')) return forward();
  request.url = request.url.replace(/max-keys=\d+/, 'max-keys=1000');
  const reply = await forward();
  const pattern = /<Contents>.*?<\/Contents>/gs;
  const entries = String(reply.body).match(pattern) ?? [];
  let at = 0;
  return { ...reply, body: String(reply.body).replace(pattern, () => entries[++at % entries.length]) };
}

it.each([
  ['a--use1-az4--x-s3', {}, {}, true],
  ['a--use1-az4--xa-s3', {}, {}, true],
  ['a', { aws_s3_express: 'true' }, {}, true],
  ['a', {}, { AWS_S3_EXPRESS: 'true' }, true],
  ['a--x-s3-copy', { s3_express: 'false' }, {}, false],
])('tells whether %s with %o and %o is S3 Express', (bucket, options, variables, express) => {
  expect(s3ConfigOf(bucket, StorageOptions.of(options), variables).express).toBe(express);
});

it.each([{ 'storage.s3_express': 'true' }, {}])('finds the newest version in any order, with %o', async (settings) => {
  const { proxy, properties } = await proxiedBucket();
  proxy.intercept = shuffling;
  const open = async () => {
    const catalog = await openCatalog({ impl: 'dir', ...properties, ...settings });
    onTestFinished(() => catalog.close());
    return catalog;
  };
  await (await open()).createNamespace('db');
  await (await open()).createTable('db.t', rows('a'));
  for (const label of ['b', 'c']) await (await (await open()).openTable('db.t')).append(rows(label));
  const table = await (await open()).openTable('db.t');
  expect((await table.history()).map(({ version }) => version)).toEqual([1, 2, 3]);
  await table.vacuum({ retainVersions: 1 });
  expect(await labelsOf((await open()).openTable('db.t'))).toEqual(['a', 'b', 'c']);
});
