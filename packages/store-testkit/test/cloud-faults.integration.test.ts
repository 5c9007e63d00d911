import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  AZURE,
  expectBytes,
  GOOGLE,
  isUploadOf,
  listAll,
  MiB,
  on,
  open,
  pattern,
  proxied,
  storeOf,
  writeInSlices,
} from './cloud-support.js';

afterEach(() => void vi.restoreAllMocks());

const any = () => true;
const losing = async (forward) => (await forward()) && 'reset';
const idsOf = async (table) => (await table.scan().toArray()).map(({ id }) => id);

describe.each([AZURE, GOOGLE])('$name', (cloud) => {
  test('outlasts throttling, failures, resets and downloads that break off', async () => {
    vi.spyOn(Math, 'random').mockReturnValue(0);
    const { store, proxy } = await proxied(cloud);
    proxy.intercept = on(any, cloud.busy, 6);
    await store.put('a', pattern(1000));
    for (const reply of [cloud.broken, 'reset', async (forward) => ({ ...(await forward()), cutAfter: 9 })]) {
      proxy.intercept = on(any, reply);
      expectBytes((await store.get('a')).bytes, pattern(1000));
      proxy.intercept = on(any, reply);
      expectBytes((await store.getRanges('a', [{ start: 8, end: 99 }]))[0], pattern(1000).subarray(8, 99));
      proxy.intercept = on(any, reply);
      expect(await listAll(store, '')).toMatchObject([{ path: 'a' }]);
    }
  });

  test("takes neither a gateway's page nor a missing bucket for absence or for success", async () => {
    const { store, proxy, properties } = await proxied(cloud);
    const callsOf = (one) => [
      () => one.head('a'),
      () => one.get('a'),
      () => one.getRanges('a', [{ start: 0, end: 4 }]),
      () => one.listFolder('t'),
      () => one.put('a', pattern(4)),
      () => one.delete(['a']),
    ];
    const codesOf = (one) => Promise.all(callsOf(one).map((call) => call().then(String, ({ code }) => code)));
    for (const status of [200, 404]) {
      proxy.intercept = () => ({ status, headers: { 'content-type': 'text/html' }, body: '<html>Hello</html>' });
      expect(await codesOf(store)).toEqual(Array(6).fill('Io'));
    }
    proxy.reset();
    expect(await codesOf(await storeOf({ ...properties, root: `${properties.root}-no` }))).toEqual(
      Array(6).fill('InvalidInput'),
    );
  });

  test('follows the pages of a listing', async () => {
    const { store, proxy } = await proxied(cloud, cloud.secret(0), ['azure_storage_account_key']);
    const names = ['t/a', 't/b/1', 't/b/2', 't/c', 't/d'];
    for (const name of names) await store.put(name, pattern(1));
    proxy.intercept = (request, forward) => {
      request.url = request.url.replace(/(maxresults)=1000/i, '$1=2');
      return forward();
    };
    expect((await listAll(store, 't')).map(({ path }) => path)).toEqual(names);
    await store.deleteFolder('t');
    expect(await listAll(store, '')).toEqual([]);
  });

  test('sends a large file in parts, of which any may fail once, and leaves none of one that fails for good', async () => {
    const { store, proxy } = await proxied(cloud);
    const bytes = pattern(11 * MiB);
    const upload = async (name) => {
      const writer = await store.createWriter(name);
      await writeInSlices(writer, bytes);
      await writer.finish();
    };
    // Azure's parts go side by side, so the small one may arrive first.
    proxy.intercept = on((request) => cloud.isPart(request) && request.body.length > MiB, cloud.broken);
    await upload('a');
    expect(
      proxy.requests
        .filter(cloud.isPart)
        .map(({ body }) => body.length / MiB)
        .sort(),
    ).toEqual([1, 5, 5, 5]);
    expectBytes((await store.get('a')).bytes, bytes);
    proxy.intercept = on((request) => cloud.isPart(request) && request.body.length === MiB, cloud.refusal);
    await expect(upload('b')).rejects.toThrow('400');
    expect(await listAll(store, '')).toMatchObject([{ path: 'a' }]);
  });

  test('knows what became of a commit', async () => {
    const { proxy, properties } = await proxied(cloud, { client_max_retries: '1' });
    const table = await (await open(properties)).createPath(`${properties.root}/t.lance`, [{ id: 0 }]);
    const isCommit = (request) => isUploadOf('.manifest', request);
    proxy.intercept = on(isCommit, losing);
    expect(await table.append([{ id: 1 }])).toMatchObject({ version: 2 });
    proxy.intercept = on(isCommit, cloud.refusal);
    await expect(table.append([{ id: 2 }])).rejects.toMatchObject({ code: 'Io' });
    proxy.intercept = on(isCommit, cloud.broken, 2);
    await expect(table.append([{ id: 3 }])).rejects.toMatchObject({ code: 'CommitOutcomeUnknown' });
    expect(await idsOf(table)).toEqual([0, 1]);
  });

  test('refuses to commit where create-only writes are not honoured', async () => {
    const { proxy, store } = await proxied(cloud, cloud.secret(0), ['azure_storage_account_key']);
    proxy.intercept = (request, forward) => {
      delete request.headers['if-none-match'];
      request.url = request.url.replace('&ifGenerationMatch=0', '');
      return forward();
    };
    await expect(store.put('a', pattern(1), { ifAbsent: true })).rejects.toMatchObject({ code: 'Unsupported' });
  });

  test('renews vended credentials that have expired or were refused, and never falls back on its own', async () => {
    const { proxy, properties } = await proxied(cloud);
    let vended = 0;
    const options = { ...cloud.secret(0), expires_at_millis: String(Date.now() - 1) };
    const store = await storeOf(properties, { options, refresh: async () => cloud.secret(++vended) });
    await store.put('a', pattern(1));
    await new Promise((resolve) => setTimeout(resolve, 1050));
    proxy.intercept = (request, forward) => (cloud.secretOf(request) < 2 ? cloud.expired : forward());
    expect(await store.head('a')).toMatchObject({ size: 1 });
    expect(proxy.requests.map(cloud.secretOf)).toEqual([1, 1, 2]);
  });

  test('sends none of its own credentials to an endpoint that a catalog server vends', async () => {
    const { properties } = await proxied(cloud);
    const options = { endpoint: 'http://127.0.0.1:1', base_url: 'http://127.0.0.1:1' };
    await expect(storeOf(properties, { options, refresh: async () => options })).rejects.toThrow(/without credentials/);
  });
});
