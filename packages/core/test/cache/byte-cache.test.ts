import { describe, expect, test, vi } from 'vitest';
import { ByteCache } from '../../src/cache/byte-cache.js';
import { CatalogCaches } from '../../src/cache/catalog-caches.js';
import { PennonError } from '../../src/errors.js';

function pending<T>() {
  let resolve = (_: T) => {};
  let reject = (_: unknown) => {};
  const promise = new Promise<T>((yes, no) => ([resolve, reject] = [yes, no]));
  return { resolve, reject, loader: vi.fn(() => promise) };
}
const size = () => 1000;

describe('ByteCache', () => {
  test('concurrent misses share one load, and later calls hit', async () => {
    const cache = new ByteCache(10_000);
    const { loader, resolve } = pending<string>();
    const loads = [1, 2, 3].map(() => cache.load('k', loader, size));
    resolve('v');
    expect(await Promise.all([...loads, cache.load('k', loader, size)])).toEqual(['v', 'v', 'v', 'v']);
    expect(cache.peek('k')).toBe('v');
    expect(loader).toHaveBeenCalledOnce();
    expect(cache.stats()).toMatchObject({ hits: 4, misses: 1, entries: 1, evictions: 0 });
  });

  test('the least recently used entry makes room', () => {
    const cache = new ByteCache(3600);
    for (const key of ['a', 'b', 'c']) cache.set(key, key, 1000);
    cache.peek('a');
    cache.set('d', 'd', 1000);
    expect(['a', 'b', 'c', 'd'].map((key) => cache.peek(key))).toEqual(['a', undefined, 'c', 'd']);
    expect(cache.stats()).toMatchObject({ entries: 3, evictions: 1 });
  });

  test('keys and bookkeeping count, so empty values cannot pile up', () => {
    const cache = new ByteCache(100_000);
    for (let index = 0; index < 5000; index++) cache.set(String(index).padStart(100), null, 0);
    expect(cache.stats().entries).toBeLessThan(100_000 / 200);
    expect(cache.stats().bytes).toBeLessThanOrEqual(100_000);
  });

  test('a value that is set again is counted at its new size', () => {
    const cache = new ByteCache(10_000);
    const value = {};
    cache.set('a', value, 100);
    const before = cache.stats().bytes;
    cache.set('a', value, 600);
    expect(cache.stats()).toMatchObject({ bytes: before + 500, entries: 1, evictions: 0 });
  });

  test('a value larger than the cache is returned, and evicts nothing', async () => {
    const cache = new ByteCache(2000);
    cache.set('small', 1, 10);
    expect(
      await cache.load(
        'large',
        async () => 2,
        () => 5000,
      ),
    ).toBe(2);
    expect([cache.peek('small'), cache.peek('large')]).toEqual([1, undefined]);
  });

  test('a size of 0 keeps nothing', async () => {
    const cache = new ByteCache(0);
    const loader = vi.fn(async () => 1);
    await cache.load('k', loader, size);
    await cache.load('k', loader, size);
    expect(loader).toHaveBeenCalledTimes(2);
    expect(cache.stats()).toMatchObject({ entries: 0, bytes: 0, misses: 2 });
  });

  test('a failure reaches every caller and is not kept', async () => {
    const cache = new ByteCache(10_000);
    const { loader, reject } = pending<number>();
    const loads = Promise.allSettled([cache.load('k', loader, size), cache.load('k', loader, size)]);
    reject(new Error('down'));
    expect((await loads).map((result) => result.status)).toEqual(['rejected', 'rejected']);
    expect(await cache.load('k', async () => 7, size)).toBe(7);
  });

  test("one caller's abort does not fail the others", async () => {
    const cache = new ByteCache(10_000);
    const { loader, reject } = pending<number>();
    const first = cache.load('k', loader, size);
    const second = cache.load('k', async () => 7, size);
    reject(new PennonError('Aborted', 'The call was aborted'));
    await expect(first).rejects.toMatchObject({ code: 'Aborted' });
    expect(await second).toBe(7);
  });

  test.each(['clear', 'close', 'delete'] as const)('a load that ends after %s is not kept', async (action) => {
    const cache = new ByteCache(10_000);
    const { loader, resolve } = pending<number>();
    const load = cache.load('k', loader, size);
    cache[action]('k');
    resolve(1);
    expect(await load).toBe(1);
    expect(cache.stats()).toMatchObject({ entries: 0, bytes: 0 });
  });

  test('shrinking keeps the most recently used, and growing keeps all', () => {
    const cache = new ByteCache(10_000);
    for (const key of ['a', 'b', 'c', 'd']) cache.set(key, key, 1000);
    cache.peek('a');
    cache.resize(2500);
    cache.resize(Number.POSITIVE_INFINITY);
    expect(['a', 'b', 'c', 'd'].map((key) => cache.peek(key))).toEqual(['a', undefined, undefined, 'd']);
    expect(cache.stats().evictions).toBe(2);
  });
});

test('the caches of a catalog are sized one by one, and stay empty once closed', () => {
  const caches = new CatalogCaches({ indexCacheSize: 1000, metadataCacheSize: 2000, datasetCacheSize: 3000 });
  caches.resize({ metadataCacheSize: 5000 });
  expect(Object.values(caches.stats()).map((stats) => stats.maxBytes)).toEqual([1000, 5000, 3000]);
  caches.index.set('a', 1, 10);
  caches.close();
  caches.resize({ datasetCacheSize: 9000 });
  caches.dataset.set('a', 1, 10);
  expect(Object.values(caches.stats()).map((stats) => stats.bytes)).toEqual([0, 0, 0]);
});
