import { createHash } from 'node:crypto';
import type { ProxyReply } from '@pennon/test-infra';
import { describe, expect, test, vi } from 'vitest';
import { openS3, s3Failure } from './s3-support.js';
import { expectBytes, failure, listAll, MiB, openPool, pattern } from './support.js';

const firstBytes = [{ start: 0, end: 100 }];
const html = (status: number): ProxyReply => ({
  status,
  headers: { 'content-type': 'text/html' },
  body: '<html><body>Hello</body></html>',
});

describe('requests', () => {
  test('nearby ranges share a request, and a long one is cut', async () => {
    const { store, proxy } = await openS3();
    await store.put('a', pattern(20 * MiB));
    proxy.reset();
    const ranges = [
      [5000, 6000],
      [0, 10],
      [2 * MiB, 19 * MiB],
      [5500, 7000],
    ].map(([start, end]) => ({ start, end }));
    await store.getRanges('a', ranges);
    expect(proxy.requests.map((request) => request.headers.range).sort()).toEqual(
      ['bytes=0-6999', `bytes=${2 * MiB}-${18 * MiB - 1}`, `bytes=${18 * MiB}-${19 * MiB - 1}`].sort(),
    );
  });

  test("io_threads bounds the reads of all of a pool's stores together", async () => {
    const { pool, root, store, proxy } = await openS3({}, { ioThreads: 3 });
    const { store: vended } = await pool.resolve(root, { options: {}, refresh: async () => ({}) });
    await store.put('a', pattern(3 * MiB));
    proxy.reset();
    proxy.latencyMs = 100;
    const ranges = [0, 1, 2, 3, 4, 5].map((index) => ({ start: index * 500_000, end: index * 500_000 + 9 }));
    await Promise.all([store.getRanges('a', ranges), vended.getRanges('a', ranges), store.head('a')]);
    expect([proxy.requests.length, proxy.peak()]).toEqual([13, 3]);
  });

  test('a listing follows its pages, and only as far as it is read', async () => {
    const { store, proxy } = await openS3();
    const names = ['a', 'b', 'c', 'd', 'e'].map((name) => `t/${name}`);
    for (const name of names) await store.put(name, pattern(1));
    proxy.reset();
    await store.list('t', { firstPage: 2 })[Symbol.asyncIterator]().next();
    expect(proxy.requests.map((request) => /max-keys=\d+/.exec(request.url)?.[0])).toEqual(['max-keys=2']);
    proxy.intercept = (request, forward) => {
      request.url = request.url.replace('max-keys=1000', 'max-keys=2');
      return forward();
    };
    expect((await listAll(store, 't')).map((info) => info.path)).toEqual(names);
    await store.deleteFolder('t');
    expect(await listAll(store, '')).toEqual([]);
  });

  test('a page that repeats is an error, not a loop', async () => {
    const { store, proxy } = await openS3();
    const body =
      '<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>x</NextContinuationToken></ListBucketResult>';
    proxy.intercept = () => ({ status: 200, body });
    await expect(listAll(store, 't')).rejects.toMatchObject(failure('Io', /repeats a page/));
  });

  test('folder markers are no objects, but go with their folder', async () => {
    const { store, direct } = await openS3();
    await fetch(`${direct.endpoint}/${new URL(direct.root).host}/t/`, { method: 'PUT' });
    expect([await listAll(store, 't'), await store.listFolder('t')]).toEqual([[], { files: [], folders: [] }]);
    expect((await store.listFolder('')).folders).toEqual(['t']);
    await store.deleteFolder('t');
    expect((await store.listFolder('')).folders).toEqual([]);
  });

  test.each([
    ['false', ['POST']],
    ['true', ['DELETE', 'DELETE']],
  ])('disable_bulk_delete=%s sends %j', async (value, methods) => {
    const { store, proxy } = await openS3({ disable_bulk_delete: value });
    await store.delete(['a', 'b']);
    expect(proxy.requests.map((request) => request.method)).toEqual(methods);
  });

  test('a bulk delete has the signed MD5 that older stores require', async () => {
    const { store, proxy } = await openS3();
    await store.delete(['a', 'é']);
    const [{ headers, body }] = proxy.requests;
    expect(headers['content-md5']).toBe(createHash('md5').update(body).digest('base64'));
    expect(headers.authorization).toContain('content-md5');
  });

  test('a key that a bulk delete refuses is an error', async () => {
    const { store, proxy } = await openS3();
    proxy.intercept = () => ({
      status: 200,
      body: '<DeleteResult><Error><Key>b</Key><Code>AccessDenied</Code></Error></DeleteResult>',
    });
    await expect(store.delete(['a', 'b'])).rejects.toMatchObject(failure('PermissionDenied', /b: AccessDenied/));
  });

  test('a bucket in another region is found once', async () => {
    const { store, proxy } = await openS3();
    proxy.intercept = (request, forward) =>
      request.headers.authorization?.includes('/eu-west-1/')
        ? forward()
        : { status: 301, headers: { 'x-amz-bucket-region': 'eu-west-1' } };
    await store.put('a', pattern(1));
    await store.head('a');
    expect(proxy.requests.map((request) => request.method)).toEqual(['PUT', 'PUT', 'HEAD']);
  });
});

describe('absence', () => {
  test.each([
    ['403', s3Failure(403, 'AccessDenied'), 'PermissionDenied'],
    ['503', html(503), 'ServiceUnavailable'],
    ['429', html(429), 'Throttling'],
    ['an HTML 404', html(404), 'Io'],
    ['an empty 404', { status: 404 }, 'Io'],
    ['an HTML 200', html(200), 'Io'],
  ])('%s is an error', async (_, reply, code) => {
    const { store, proxy } = await openS3({ client_max_retries: '0' });
    expect(await store.head('a')).toBeUndefined();
    proxy.intercept = () => reply;
    const calls = [
      store.head('a'),
      store.get('a'),
      store.getRanges('a', firstBytes),
      store.listFolder(''),
      store.put('a', pattern(1)),
    ];
    expect(
      (await Promise.allSettled(calls)).map((result) => result.status === 'rejected' && result.reason.code),
    ).toEqual(Array(5).fill(code));
  });

  test('a missing bucket is an error', async () => {
    const { pool, root } = await openS3();
    const { store } = await pool.resolve(`${root}-missing`);
    for (const call of [() => store.head('a'), () => store.get('a'), () => store.listFolder('t')]) {
      await expect(call()).rejects.toMatchObject(failure('InvalidInput', /NoSuchBucket/));
    }
  });

  test('costs one HEAD once the bucket is known to exist', async () => {
    const { store, proxy } = await openS3();
    await store.head('a');
    await store.head('b');
    expect(proxy.requests.map((request) => request.method)).toEqual(['HEAD', 'GET', 'HEAD']);
  });
});

describe('faults', () => {
  test('a read outlasts errors, a reset and a body that is cut short', async () => {
    const { store, proxy } = await openS3({ client_max_retries: '3' });
    await store.put('a', pattern(100));
    proxy.reset();
    const faults = [s3Failure(503, 'SlowDown'), 'reset', s3Failure(500, 'InternalError')] as const;
    proxy.intercept = async (_, forward) =>
      faults[proxy.requests.length - 1] ?? {
        ...(await forward()),
        cutAfter: proxy.requests.length === 4 ? 40 : undefined,
      };
    expectBytes((await store.getRanges('a', firstBytes))[0], pattern(100));
    expect(proxy.requests.length).toBe(5);
  });

  test.each([
    [{ client_max_retries: '2' }, 3],
    [{ client_retry_timeout: '1ms' }, 1],
  ])('retries end at %j', async (storage, attempts) => {
    const { store, proxy } = await openS3(storage);
    proxy.latencyMs = 5;
    proxy.intercept = () => s3Failure(503, 'SlowDown');
    await expect(store.get('a')).rejects.toMatchObject({ ...failure('Throttling', /SlowDown/), retryable: true });
    expect(proxy.requests.length).toBe(attempts);
  });

  test.each(['timeout', 'read_timeout'])('%s ends a silent server and a stalled body', async (key) => {
    const { direct, root, store, proxy } = await openS3({
      [key]: '500ms',
      client_max_retries: '0',
      download_retry_count: '0',
    });
    await (await openPool({ storage: direct.storage }).resolve(root)).store.put('a', pattern(100));
    proxy.intercept = () => 'hang';
    await expect(store.head('a')).rejects.toMatchObject(failure('ServiceUnavailable', new RegExp(`storage.${key}`)));
    proxy.intercept = async (_, forward) => ({ ...(await forward()), stallAfter: 40 });
    await expect(store.get('a')).rejects.toMatchObject(failure('ServiceUnavailable', new RegExp(`storage.${key}`)));
    await vi.waitFor(() => expect(proxy.connections).toBe(0), 10_000);
  });

  test('a signal ends a request in flight', async () => {
    const { store, proxy } = await openS3();
    const controller = new AbortController();
    proxy.intercept = () => {
      controller.abort();
      return 'hang';
    };
    await expect(store.get('a', { signal: controller.signal })).rejects.toMatchObject(failure('Aborted'));
    await vi.waitFor(() => expect(proxy.connections).toBe(0), 10_000);
  });

  test('close ends the requests in flight, and leaves no socket', async () => {
    const { pool, store, proxy } = await openS3();
    await Promise.all(['a', 'b', 'c'].map((name) => store.put(name, pattern(1))));
    proxy.intercept = () => 'hang';
    const read = expect(store.get('a')).rejects.toMatchObject(failure('Closed'));
    await vi.waitFor(() => expect(proxy.requests.length).toBe(4), 10_000);
    expect(proxy.connections).toBeGreaterThan(0);
    await pool.close();
    await read;
    await vi.waitFor(() => expect(proxy.connections).toBe(0), 10_000);
  });
});
