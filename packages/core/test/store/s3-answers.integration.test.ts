import { createHash } from 'node:crypto';
import { runPython } from '@pennon/test-infra';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { idsIn, rowsFrom, testCatalog } from '../table/support.js';
import { accessKeyOf, isPart, openS3, proxiedBucket, s3Failure } from './s3-support.js';
import { expectBytes, failure, MiB, pattern, upload } from './support.js';

afterEach(() => void vi.restoreAllMocks());

const hashOf = (name, { body }) => createHash(name).update(body).digest('base64');
const carriesBytes = ({ method, headers }) => method === 'PUT' && !headers['x-amz-copy-source'];

describe('checksums', () => {
  // LocalStack keeps Object Lock's settings but does not ask for the checksum, so the proxy does, in AWS's words.
  const demand =
    'Content-MD5 OR x-amz-checksum- HTTP header is required for Put Object requests with Object Lock parameters';
  const lock = (request, forward) =>
    carriesBytes(request) && !request.headers['content-md5']
      ? { status: 400, body: `<Error><Code>InvalidRequest</Code><Message>${demand}</Message></Error>` }
      : forward();

  test.each([1, 11 * MiB])('a bucket with Object Lock gets them once it asks, starting with %i bytes', async (size) => {
    const { store, proxy } = await openS3({}, { uploadConcurrency: 1 });
    proxy.intercept = lock;
    await upload(store, 'a', pattern(size));
    await store.put('b', pattern(0), { ifAbsent: true });
    const [refused, ...later] = proxy.requests.filter(carriesBytes);
    expect(refused.headers).not.toHaveProperty('content-md5');
    expect(later.map(({ headers }) => headers['content-md5'])).toEqual(later.map((request) => hashOf('md5', request)));
    expectBytes((await store.get('a')).bytes, pattern(size));
  });

  test.each(['sha256', 'crc32', 'crc32c', 'crc64nvme'])('checksum_algorithm=%s goes with each upload', async (name) => {
    const { store, proxy } = await openS3({ checksum_algorithm: name });
    await store.put('a', pattern(9));
    await upload(store, 'b', pattern(6 * MiB));
    const sums = proxy.requests.filter(carriesBytes).map(({ headers }) => headers[`x-amz-checksum-${name}`]);
    expect(sums).toEqual(Array(3).fill(expect.any(String)));
    expectBytes((await store.get('b')).bytes, pattern(6 * MiB));
    proxy.intercept = (request, forward) => {
      if (isPart(request)) request.body[0] ^= 1;
      return forward();
    };
    await expect(upload(store, 'c', pattern(6 * MiB))).rejects.toThrow(/400/);
  });
});

test.each([
  ['PUT', s3Failure(503, 'SlowDown')],
  ['PUT', s3Failure(400, 'KMS.ThrottlingException')],
  ['PUT', s3Failure(400, 'RequestLimitExceeded')],
  ['HEAD', { status: 503, headers: { 'x-amz-request-id': '1' } }],
])('a throttled %s outlasts the usual retries: %#', async (method, reply) => {
  vi.spyOn(Math, 'random').mockReturnValue(0);
  const { store, proxy } = await openS3();
  await store.put('a', pattern(1));
  proxy.reset();
  proxy.intercept = (_, forward) => (proxy.requests.length <= 6 ? reply : forward());
  await (method === 'PUT' ? store.put('a', pattern(1)) : store.head('a'));
  expect(proxy.requests).toHaveLength(7);
});

test.each([
  [[s3Failure(400, 'KMS.DisabledException')], 'Io', 1],
  [[s3Failure(503, 'SlowDown')], 'Throttling', 1],
  [[s3Failure(500, 'InternalError'), s3Failure(400, 'InvalidRequest')], 'CommitOutcomeUnknown', 2],
  [['reset', s3Failure(403, 'AccessDenied')], 'CommitOutcomeUnknown', 2],
])('a commit is in doubt only if an attempt may have arrived: %#', async (replies, code, filesKept) => {
  const { proxy, root, properties } = await proxiedBucket();
  const catalog = await testCatalog({ ...properties, 'storage.client_max_retries': '1' });
  const table = await catalog.createPath(`${root}/t.lance`, rowsFrom(0, 1));
  proxy.intercept = ({ method, url }, forward) =>
    method === 'PUT' && url.includes('.manifest') ? (replies.length > 1 ? replies.shift() : replies[0]) : forward();
  await expect(table.append(rowsFrom(1, 2))).rejects.toMatchObject(failure(code));
  const listing = await (await fetch(`${proxy.url}/${new URL(root).host}?prefix=t.lance/data/`)).text();
  expect([listing.split('<Key>').length - 1, await idsIn(table)]).toEqual([filesKept, [0]]);
});

test.each([
  ['counts as done', false, undefined],
  ['is in doubt where that cannot be seen', true, 'CommitOutcomeUnknown'],
])('a commit that is stored and then told to slow down %s, and keeps its files', async (_, staysSlow, code) => {
  const { proxy, root, properties } = await proxiedBucket();
  const catalog = await testCatalog({ ...properties, 'storage.client_max_retries': '0' });
  const table = await catalog.createPath(`${root}/t.lance`, rowsFrom(0, 1));
  let isStored = false;
  proxy.intercept = async ({ method, url }, forward) => {
    if (isStored && staysSlow && url.includes('.manifest')) return s3Failure(503, 'SlowDown');
    const reply = await forward();
    if (method !== 'PUT' || !url.includes('.manifest')) return reply;
    isStored = true;
    return s3Failure(503, 'SlowDown');
  };
  const error = await table.append(rowsFrom(1, 2)).then(
    () => undefined,
    (thrown) => thrown,
  );
  proxy.intercept = undefined;
  expect([error?.code, await idsIn(table)]).toEqual([code, [0, 1]]);
});

test('base_<id> keys serve that base path alone, with its blobs', async () => {
  const [home, away] = [await proxiedBucket(), await proxiedBucket()];
  const uri = `${home.root}/t.lance`;
  await runPython(
    `
    schema = pa.schema([("id", pa.int64()), lance.blob_field("image")])
    rows = lambda id: pa.table({"id": [id], "image": lance.blob_array([bytes([id]) * 5_000_000])}, schema=schema)
    given = dict(storage_options=input["storage"], data_storage_version="2.2")
    lance.write_dataset(rows(0), input["uri"], initial_bases=[lance.DatasetBasePath(input["base"], name="away")], **given)
    lance.write_dataset(rows(1), input["uri"], mode="append", target_bases=["away"], **given)
    result = None`,
    { uri, base: `${away.root}/files`, storage: home.direct.storage },
  );
  const scoped = { endpoint_url: away.proxy.url, aws_access_key_id: 'away', secret_access_key: 'away' };
  const keys = Object.entries(scoped).map(([key, value]) => [`storage.base_1.${key}`, value]);
  const catalog = await testCatalog({
    ...home.properties,
    ...Object.fromEntries(keys),
    'storage.base_2.region': 'unused',
  });
  const rows = await (await catalog.openPath(uri)).scan({ columns: ['id', 'image'], blobs: 'bytes' }).toArray();
  expect(rows.map(({ image }) => [image.length, image[9]])).toEqual([0, 1].map((id) => [5_000_000, id]));
  const seenBy = ({ proxy }) => [
    ...new Set(proxy.requests.map((request) => `${accessKeyOf(request)} s3:/${/^\/[^/?]+/.exec(request.url)}`)),
  ];
  expect([seenBy(home), seenBy(away)]).toEqual([[`test ${home.root}`], [`away ${away.root}`]]);
});
