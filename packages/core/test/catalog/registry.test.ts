import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { type Catalog, CatalogRegistry } from '../../src/index.js';
import { rows } from './support.js';

afterEach(() => vi.useRealTimers());

function registryWith(options = {}, properties = (_tenant) => ({})) {
  const opened: string[] = [];
  const propertiesOf = (tenant) => {
    opened.push(tenant);
    return { impl: 'dir', root: 'memory://lake', ...properties(tenant) };
  };
  const registry = new CatalogRegistry({ propertiesOf, ...options });
  onTestFinished(() => registry.close());
  return { registry, opened };
}

function hold(registry, tenant) {
  let release: () => void;
  let lend: (catalog: Catalog) => void;
  const lent = new Promise((resolve) => (lend = resolve));
  const done = registry.use(tenant, (catalog) => lend(catalog) ?? new Promise((resolve) => (release = resolve)));
  return lent.then((catalog) => ({ catalog, release: () => release() ?? done }));
}

const limitsOf = (stats) => stats.index.maxBytes + stats.metadata.maxBytes + stats.dataset.maxBytes;

it('opens one catalog for each tenant, however many ask at once', async () => {
  const { registry, opened } = registryWith();
  const catalogs = await Promise.all(['a', 'b', 'a', 'a'].map((tenant) => registry.use(tenant, (catalog) => catalog)));
  expect([opened, new Set(catalogs).size]).toEqual([['a', 'b'], 2]);
  await registry.use('a', (catalog) => catalog.createTable('t', rows('a')));
  expect(await registry.use('b', (catalog) => catalog.listTables())).toEqual([]);
});

it('closes a catalog only once it has been idle, and opens it again on demand', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { registry, opened } = registryWith({ idleTimeoutMs: 1000 });
  await registry.use('a', () => {});
  await vi.advanceTimersByTimeAsync(999);
  const { catalog, release } = await hold(registry, 'a');
  await registry.use('a', () => {});
  await vi.advanceTimersByTimeAsync(5000);
  expect(await catalog.listTables()).toEqual([]);
  await release();
  await vi.advanceTimersByTimeAsync(1000);
  await expect(catalog.listTables()).rejects.toMatchObject({ code: 'Closed' });
  expect(await registry.use('a', (reopened) => reopened.listTables())).toEqual([]);
  expect(opened).toEqual(['a', 'a']);
});

it('tries again after a failed open', async () => {
  const { registry, opened } = registryWith({}, () => (opened.length === 1 ? { io_threads: 'many' } : {}));
  await expect(registry.use('a', () => 1)).rejects.toThrow('io_threads must be');
  expect(await registry.use('a', () => 2)).toBe(2);
});

it('shares its budget equally, gives no catalog more than it asked for, and takes back the shares of closed ones', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const sizes = (bytes) => ({ indexCacheSize: 2 * bytes, metadataCacheSize: bytes, datasetCacheSize: bytes });
  const { registry } = registryWith({ cacheBudget: 12_000, idleTimeoutMs: 1 }, (tenant) =>
    sizes(tenant === 'small' ? 100 : 2 ** 20),
  );
  const limits = () => [...registry.cacheStats().values()].map(limitsOf);
  const { release } = await hold(registry, 'a');
  expect(limits()).toEqual([12_000]);
  await registry.use('b', () => {});
  await registry.use('small', () => {});
  expect(limits()).toEqual([4000, 4000, 400]);
  await vi.advanceTimersByTimeAsync(1);
  expect(limits()).toEqual([12_000]);
  await release();
});

it('waits for work under way when it closes', async () => {
  const { registry } = registryWith();
  const { catalog, release } = await hold(registry, 'a');
  const closing = registry.close();
  await expect(registry.use('b', () => {})).rejects.toMatchObject({ code: 'Closed' });
  expect(await catalog.listTables()).toEqual([]);
  await release();
  await closing;
  await expect(catalog.listTables()).rejects.toMatchObject({ code: 'Closed' });
});
