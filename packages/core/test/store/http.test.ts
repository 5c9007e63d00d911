import { cpSync, mkdtempSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import dir from '@pennon/namespace-dir';
import { type Quirks, StaticHost } from '@pennon/test-infra';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { type Catalog, openCatalog } from '../../src/index.js';

const folder = mkdtempSync(join(tmpdir(), 'pennon-http-'));
const ROWS = Array.from({ length: 3000 }, (_, id) => ({ id, text: `row ${id} ${(id * 7919).toString(36).repeat(8)}` }));
const PAGE = `<!doctype html><title>Home</title>${'<p>Welcome</p>'.repeat(4000)}`;
const catalogs: Catalog[] = [];
let [host, other]: StaticHost[] = [];
let local: Catalog;

async function open(properties = {}) {
  catalogs.push(await openCatalog({ impl: dir, root: 'memory://', 'storage.allow_http': 'true', ...properties }));
  return catalogs.at(-1) as Catalog;
}
const at = async (name: string, options = {}, properties = {}) =>
  (await open(properties)).openPath(`${host.url}/${name}.lance`, options);

async function withVersions(name: string, count: number) {
  const table = await local.createTable(name, [{ id: 1 }]);
  for (let id = 2; id <= count; id++) await table.append([{ id }]);
  return table;
}

beforeAll(async () => {
  [host, other] = await Promise.all([StaticHost.start(folder), StaticHost.start(folder)]);
  local = await open({ root: folder, sync_writes: 'false' });
  const table = await local.createTable('t', ROWS);
  await table.delete({ where: 'id % 10 = 3' });
  await table.createTag('thinned');
  await table.createIndex({ column: 'text', type: 'inverted' });
});
afterEach(() => {
  for (const each of [host, other]) [each.quirks, each.requests] = [{}, []];
});
afterAll(async () => {
  await Promise.all([host.close(), other.close(), ...catalogs.map((catalog) => catalog.close())]);
  rmSync(folder, { recursive: true });
});

it.each<Quirks>([
  {},
  { ignoresRange: true },
  { compresses: 'range' },
  { compresses: 'file' },
  { compresses: 'file', ignoresRange: true },
  { missing: 403 },
  { missing: PAGE },
  { missing: PAGE, ignoresRange: true },
])('gives right answers from host %#', async (quirks) => {
  host.quirks = quirks;
  const table = await at('t');
  expect(await table.version()).toBe(3);
  expect(await table.scan().toArray()).toEqual(ROWS.filter(({ id }) => id % 10 !== 3));
  expect(await table.search({ text: '1234', k: 5, columns: ['id'] }).toArray()).toMatchObject([{ id: 1234 }]);
  expect(await (await at('t', { tag: 'thinned' })).version()).toBe(2);
  expect((await table.history()).map(({ version }) => version).sort()).toEqual([1, 2, 3]);
});

it('fetches a file whole only once from a host that ignores Range', async () => {
  host.quirks = { ignoresRange: true };
  const table = await at('t');
  for (const offset of [5, 2000, 900]) await table.take([offset]);
  expect(host.requests.filter(({ path, range }) => path.includes('/data/') && !range)).toHaveLength(1);
});

it('finds the tables of a directory catalog by their names, odd ones too', async () => {
  await local.createNamespace('shop');
  await local.createTable('shop.items', [{ id: 1 }]);
  await local.createTable(['50% #1? é'], [{ id: 2 }]);
  const catalog = await open({ root: host.url });
  expect(await (await catalog.openTable('shop.items')).scan().toArray()).toEqual([{ id: 1 }]);
  expect(await (await catalog.openTable(['50% #1? é'])).scan().toArray()).toEqual([{ id: 2 }]);
  await expect(catalog.openTable('absent')).rejects.toMatchObject({ code: 'TableNotFound' });
});

describe('the newest version', () => {
  it('is found after each commit, by a new handle and by an old one', async () => {
    const table = await withVersions('growing', 1);
    const old = await at('growing');
    await table.createTag('first');
    for (let version = 2; version <= 45; version++) {
      await table.append([{ id: version }]);
      expect(await (await at('growing')).version()).toBe(version);
      if (version % 7 === 0) expect(await old.version()).toBe(version);
    }
  });

  it('is found past a tagged version and the gap that a vacuum left', async () => {
    const table = await withVersions('gapped', 1);
    const old = await at('gapped');
    await table.createTag('first');
    for (let id = 2; id <= 9; id++) await table.append([{ id }]);
    await table.vacuum({ olderThan: new Date(Date.now() + 1000) });
    await table.append([{ id: 10 }]);
    expect([await old.version(), await (await at('gapped')).version()]).toEqual([10, 10]);
    expect((await old.history()).map(({ version }) => version).sort()).toEqual([1, 10, 9]);

    rmSync(join(folder, 'gapped.lance/_refs/newest_version_note'));
    expect(await (await at('gapped')).version()).toBe(10);
    writeFileSync(join(folder, 'gapped.lance/_refs/newest_version_note'), '{"version": 5}');
    await expect(at('gapped')).rejects.toThrow(/Version 5 is gone.* needs a listing/);
  });

  it("is found by Lance's hint or by a tag's note, and otherwise said to need a listing", async () => {
    await (await withVersions('vacuumed', 40)).vacuum({ olderThan: new Date(Date.now() + 1000) });
    const versions = join(folder, 'vacuumed.lance/_versions');
    await expect(at('vacuumed')).rejects.toThrow(/needs a listing\. Open a version by its number/);
    expect(await (await at('vacuumed', { version: 40 })).countRows()).toBe(40);
    writeFileSync(join(versions, 'latest_version_hint.json'), '{"version":40}');
    expect(await (await at('vacuumed')).version()).toBe(40);
    rmSync(join(versions, 'latest_version_hint.json'));
    await (await local.openTable('vacuumed')).createTag('published');
    expect(await (await at('vacuumed')).version()).toBe(40);
  });

  it('is found with no note if few versions were vacuumed', async () => {
    await (await withVersions('tidied', 33)).vacuum({ olderThan: new Date(Date.now() + 1000) });
    expect(await (await at('tidied')).version()).toBe(33);
  });

  it('is not made up from a host that has something for every name', async () => {
    host.quirks = { missing: '{"error": "not found"}' };
    await expect(at('t')).rejects.toThrow('It must answer 404 for a missing one');
    expect(host.requests.length).toBeLessThan(60);
  });
});

describe('errors', () => {
  it('name a missing or short file, whatever stands in for it', async () => {
    cpSync(join(folder, 't.lance'), join(folder, 'broken.lance'), { recursive: true });
    const data = join(folder, 'broken.lance/data');
    const file = join(data, readdirSync(data)[0]);
    truncateSync(file, 1000);
    await expect((await at('broken')).scan().toArray()).rejects.toThrow('is too short');
    rmSync(file);
    host.quirks = { missing: PAGE };
    await expect((await at('broken')).scan().toArray()).rejects.toThrow('a web page in its place');
  });

  it('tell a refusal from absence', async () => {
    host.quirks = { missing: 403 };
    await expect(at('absent')).rejects.toMatchObject({ code: 'PermissionDenied' });
  });

  it('refuse writes and listings', async () => {
    const table = await at('t');
    await expect(table.append([{ id: 1, text: '' }])).rejects.toThrow('read-only');
    await expect(table.setProperties({ a: 'b' })).rejects.toThrow('read-only');
    await expect(table.listTags()).rejects.toThrow('needs a listing');
  });

  it('come before any request for a URL that may not be read', async () => {
    await expect(at('t', {}, { 'storage.allow_http': 'false' })).rejects.toThrow('set storage.allow_http');
    await expect(at('t', {}, { 'storage.allow_urls': 'false' })).rejects.toMatchObject({ code: 'PermissionDenied' });
    for (const url of [`${host.url}/t.lance?key=secret`, `${host.url.replace('//', '//me:secret@')}/t.lance`])
      await expect((await open()).openPath(url)).rejects.toThrow(/^(?!.*secret)/);
    for (const allowed of [`${host.url}/t`, other.url, host.url.replace('http', 'https')])
      await expect(at('t', {}, { root: allowed, allowed_locations: allowed })).rejects.toThrow('allowed_locations');
    expect(host.requests).toEqual([]);
  });
});

describe('redirects', () => {
  const confined = (...allowed: string[]) => ({ root: host.url, allowed_locations: allowed });

  it('are followed, as far as allowed_locations reaches', async () => {
    host.quirks = { redirect: (path) => `${other.url}${path}?signature=1` };
    await expect(at('t', {}, confined(host.url))).rejects.toThrow('allowed_locations');
    expect(other.requests).toEqual([]);
    expect(await (await at('t', {}, confined(host.url, other.url))).countRows()).toBe(2700);
    expect(await (await at('t')).countRows()).toBe(2700);
  });

  it.each(['/open/../t.lance/x', '/open/%2e%2e/t.lance/x', '/open/..%2ft.lance/x'])(
    'cannot climb by %s',
    async (to) => {
      host.quirks = { redirect: (path) => (path.startsWith('/open/t.lance') ? to : undefined) };
      const properties = { ...confined(`${host.url}/open`), root: `${host.url}/open` };
      await expect(at('open/t', {}, properties)).rejects.toThrow(/allowed_locations|"\.\." part/);
      expect(host.requests.filter(({ path }) => path.endsWith('/x'))).toEqual([]);
    },
  );

  it('end', async () => {
    host.quirks = { redirect: (path) => path };
    await expect(at('t')).rejects.toThrow('more than 10 times');
  });
});
