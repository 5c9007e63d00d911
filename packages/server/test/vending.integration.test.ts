import { inspect } from 'node:util';
import { createBucket, HttpProxy } from '@pennon/test-infra';
import { expect, it, onTestFinished, vi } from 'vitest';
import { labelsOf, rows, serve } from './support.js';

const LIFETIME_MS = 600_000;

it('renews vended credentials once, before they expire in the middle of scans with warm caches', async () => {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const bucket = await createBucket();
  const proxy = await HttpProxy.start(bucket.endpoint);
  onTestFinished(() => proxy.close());
  const expiries = new Map();
  const storageOptions = () => {
    const key = `vended-${expiries.size}`;
    expiries.set(key, Date.now() + LIFETIME_MS);
    const credentials = { access_key_id: key, secret_access_key: 'vended-secret', session_token: 'vended-token' };
    return { ...bucket.storage, endpoint: proxy.url, ...credentials, expires_at_millis: expiries.get(key) };
  };
  const keyOf = ({ headers }) => /Credential=([^/]+)/.exec(headers.authorization)[1];
  const expired = [];
  proxy.intercept = (request, forward) => {
    if (expiries.get(keyOf(request)) > Date.now()) return forward();
    expired.push(request.url);
    return { status: 400, body: '<Error><Code>ExpiredToken</Code></Error>' };
  };
  const { acme } = await serve({}, { catalog: bucket.properties, storageOptions });

  // The client has no credentials of its own.
  const catalog = await acme.catalog({ io_threads: 2 });
  const labels = Array.from({ length: 24 }, (_, index) => `row ${index}`);
  await catalog.createTable('t', rows(...labels), { maxRowsPerFile: 1 });
  const table = await catalog.openTable('t');
  expect(await labelsOf(table)).toEqual(labels);
  const [vendedBefore, cachedBefore] = [expiries.size, catalog.cacheStats()];

  proxy.requests = [];
  const serveRequest = proxy.intercept;
  proxy.intercept = (request, forward) => {
    if (proxy.requests.indexOf(request) === 2) vi.setSystemTime(Date.now() + LIFETIME_MS - 45_000);
    return serveRequest(request, forward);
  };
  expect(await Promise.all([1, 2, 3, 4].map(() => labelsOf(table)))).toEqual(Array(4).fill(labels));
  vi.setSystemTime(Date.now() + 60_000);
  expect(await labelsOf(table)).toEqual(labels);

  expect([...new Set(proxy.requests.map(keyOf))]).toEqual([`vended-${vendedBefore - 1}`, `vended-${vendedBefore}`]);
  expect([expiries.size, expired]).toEqual([vendedBefore + 1, []]);
  // A handle with other credentials finds the same entries, so none holds or is keyed by them.
  vi.setSystemTime(Date.now() + 2 * LIFETIME_MS);
  expect(await labelsOf(catalog.openTable('t'))).toEqual(labels);
  const { dataset, metadata } = catalog.cacheStats();
  expect([dataset.misses, metadata.misses, expired]).toEqual([
    cachedBefore.dataset.misses,
    cachedBefore.metadata.misses,
    [],
  ]);
  expect(inspect([catalog, table], { depth: 20 })).not.toContain('vended-');
});
