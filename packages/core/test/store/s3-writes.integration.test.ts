import { describe, expect, test } from 'vitest';
import { isPart, openS3, s3Failure } from './s3-support.js';
import { expectBytes, failure, listAll, MiB, pattern, upload, writeInSlices } from './support.js';

describe('create-only writes', () => {
  test('are one PUT at any size, after one check of the store', async () => {
    const { store, proxy } = await openS3();
    await Promise.all(['v/1', 'v/2'].map((name) => store.put(name, pattern(9), { ifAbsent: true })));
    expect(proxy.requests.map((request) => request.method)).toEqual(['PUT', 'PUT', 'DELETE', 'PUT', 'PUT']);
    proxy.reset();
    await store.put('v/3', pattern(11 * MiB), { ifAbsent: true });
    expect(proxy.requests.map(({ method, headers }) => [method, headers['if-none-match']])).toEqual([['PUT', '*']]);
  });

  test.each(['ignores', 'rejects'])('are refused on a store that %s them', async (behaviour) => {
    const { store, proxy } = await openS3();
    await store.put('v/1', pattern(9));
    proxy.intercept = (request, forward) => {
      if (behaviour === 'rejects' && request.headers['if-none-match']) return s3Failure(501, 'NotImplemented');
      delete request.headers['if-none-match'];
      return forward();
    };
    const commit = () => store.put('v/1', pattern(5), { ifAbsent: true });
    await expect(commit()).rejects.toMatchObject(failure('Unsupported', /create-only/));
    const sent = proxy.requests.length;
    await expect(commit()).rejects.toMatchObject(failure('Unsupported', /create-only/));
    expect(proxy.requests.length).toBe(sent);
    expect(await listAll(store, 'v')).toMatchObject([{ path: 'v/1', size: 9 }]);
  });

  test('are checked again after an outage, and retried after a conflict', async () => {
    const { store, proxy } = await openS3({ client_max_retries: '1' });
    proxy.intercept = () => 'reset';
    await expect(store.put('v/1', pattern(9), { ifAbsent: true })).rejects.toMatchObject(failure('ServiceUnavailable'));
    let conflicts = 1;
    proxy.intercept = (request, forward) =>
      request.url.includes('v/1') && conflicts-- > 0 ? s3Failure(409, 'ConditionalRequestConflict') : forward();
    await store.put('v/1', pattern(9), { ifAbsent: true });
    expect(await listAll(store, 'v')).toMatchObject([{ path: 'v/1', size: 9 }]);
  });
});

describe('uploads', () => {
  test('an object that fits in the first part is one PUT', async () => {
    const { store, proxy } = await openS3();
    await upload(store, 'a', pattern(5 * MiB));
    expect(proxy.requests.map((request) => request.method)).toEqual(['PUT']);
  });

  test('parts obey initial_upload_size and upload_concurrency, and hold back the producer', async () => {
    const { store, proxy } = await openS3({}, { initialUploadSize: 6 * MiB, uploadConcurrency: 2 });
    proxy.latencyMs = 1000;
    let answered = 0;
    proxy.intercept = (request, forward) => forward().finally(() => (answered += Number(isPart(request))));
    const bytes = pattern(25 * MiB);
    const writer = await store.createWriter('a');
    await writeInSlices(writer, bytes);
    expect(answered).toBeGreaterThanOrEqual(2);
    await writer.finish();
    expect(proxy.requests.filter(isPart).map((part) => part.body.length / MiB)).toEqual([6, 6, 6, 6, 1]);
    expect(proxy.peak(isPart)).toBe(2);
    proxy.reset();
    expectBytes((await store.get('a')).bytes, bytes);
  });

  test('a part size that S3 would reject is refused first', async () => {
    const { store } = await openS3({}, { initialUploadSize: MiB });
    await expect(store.createWriter('a')).rejects.toMatchObject(failure('InvalidInput', /initial_upload_size/));
  });

  test('a failed part is sent again, and a lost answer to the completion is no failure', async () => {
    const { store, proxy } = await openS3();
    const failed = new Set<string>();
    proxy.intercept = async (request, forward) => {
      if (!request.url.includes('uploadId') || failed.has(request.url)) return forward();
      failed.add(request.url);
      if (!isPart(request)) await forward();
      return 'reset';
    };
    await upload(store, 'a', pattern(6 * MiB));
    expect(failed.size).toBe(3);
    expectBytes((await store.get('a')).bytes, pattern(6 * MiB));
  });

  test.each([
    ['a part', /partNumber=2/, s3Failure(403, 'AccessDenied'), 'PermissionDenied'],
    ['the completion, under status 200', /^POST.*uploadId/, s3Failure(200, 'InternalError'), 'ServiceUnavailable'],
  ])('a failure of %s aborts the upload', async (_, target, reply, code) => {
    const { store, proxy, unfinishedUploads } = await openS3({ client_max_retries: '0' });
    proxy.intercept = ({ method, url }, forward) => (target.test(`${method} ${url}`) ? reply : forward());
    await expect(upload(store, 'a', pattern(11 * MiB))).rejects.toMatchObject(failure(code));
    expect([await unfinishedUploads(), await store.head('a')]).toEqual([0, undefined]);
  });

  test.each(['signal', 'close'])('%s aborts an upload', async (cause) => {
    const { pool, store, unfinishedUploads } = await openS3();
    const controller = new AbortController();
    const writer = await store.createWriter('a', { signal: controller.signal });
    await writer.write([pattern(6 * MiB)]);
    expect(await unfinishedUploads()).toBe(1);
    if (cause === 'signal') controller.abort();
    else await pool.close();
    await expect(writer.finish()).rejects.toMatchObject(failure(cause === 'signal' ? 'Aborted' : 'Closed'));
    expect(await unfinishedUploads()).toBe(0);
  });
});

describe('encryption', () => {
  test('is asked for by each request that begins an object', async () => {
    const { store, proxy } = await openS3({
      aws_server_side_encryption: 'aws:kms',
      aws_sse_kms_key_id: 'my-key',
      aws_sse_bucket_key_enabled: 'true',
      request_payer: 'true',
    });
    await store.put('a', pattern(1));
    await upload(store, 'b', pattern(6 * MiB));
    for (const { headers } of proxy.requests.slice(0, 2)) {
      expect(headers).toMatchObject({
        'x-amz-server-side-encryption': 'aws:kms',
        'x-amz-server-side-encryption-aws-kms-key-id': 'my-key',
        'x-amz-server-side-encryption-bucket-key-enabled': 'true',
        'x-amz-request-payer': 'requester',
      });
    }
  });

  test("with the customer's key is needed to read the object", async () => {
    const key = Buffer.from(pattern(32)).toString('base64');
    const { pool, root, store } = await openS3();
    const options = { server_side_encryption: 'sse-c', sse_customer_key_base64: key };
    const { store: keyed } = await pool.resolve(root, { options, refresh: async () => options });
    await upload(keyed, 'a', pattern(6 * MiB));
    expectBytes((await keyed.get('a')).bytes, pattern(6 * MiB));
    await expect(store.get('a')).rejects.toMatchObject(failure('Io', /400/));
  });
});
