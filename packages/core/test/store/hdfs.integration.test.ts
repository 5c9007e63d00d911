import { createHdfsFolder, HttpProxy } from '@pennon/test-infra';
import { expect, onTestFinished, test, vi } from 'vitest';
import { expectBytes, failure, listAll, MiB, openPool, pattern, upload } from './support.js';

const ADDRESS = 'dfs.namenode.http-address';

async function startProxy(target: string) {
  const proxy = await HttpProxy.start(target);
  onTestFinished(() => proxy.close());
  return proxy;
}

/** With one proxy before the name node, and one before the data node. */
async function openHdfs(storage: Record<string, string> = {}, hadoop: Record<string, string> = {}) {
  const { root, httpAddress } = await createHdfsFolder();
  const redirect = await fetch(`http://${httpAddress}/webhdfs/v1/unused?op=CREATE`, {
    method: 'PUT',
    redirect: 'manual',
  });
  const dataOrigin = new URL(redirect.headers.get('location') ?? '').origin;
  const [nameNode, dataNode] = [await startProxy(`http://${httpAddress}`), await startProxy(dataOrigin)];
  const redirecting = await startProxy(nameNode.url);
  redirecting.intercept = async (_, forward) => {
    const reply = await forward();
    if (reply.headers?.location) reply.headers.location = reply.headers.location.replace(dataOrigin, dataNode.url);
    return reply;
  };
  const pool = openPool({ storage, hadoop: { [ADDRESS]: redirecting.url, ...hadoop } });
  return { ...(await pool.resolve(root)), pool, root, httpAddress, nameNode, dataNode };
}

test('files belong to hadoop.user.name', async () => {
  const { store, path, httpAddress } = await openHdfs({}, { 'user.name': 'alice' });
  await store.put(`${path}/a`, pattern(1));
  const status = await fetch(`http://${httpAddress}/webhdfs/v1/${path}/a?op=GETFILESTATUS`);
  expect(await status.json()).toMatchObject({ FileStatus: { owner: 'alice' } });
});

test('a listing follows its pages', async () => {
  const { store, path, nameNode } = await openHdfs();
  const names = ['a', 'b+', 'c d', 'e', 'f'].map((name) => `${path}/${name}`);
  for (const name of names) await upload(store, name, pattern(0));
  nameNode.reset();
  nameNode.intercept = async (_, forward) => {
    const { DirectoryListing } = JSON.parse(String((await forward()).body));
    DirectoryListing.remainingEntries = DirectoryListing.partialListing.FileStatuses.FileStatus.splice(2).length;
    return { status: 200, body: JSON.stringify({ DirectoryListing }) };
  };
  expect((await listAll(store, path)).map((info) => info.path)).toEqual(names);
  expect(nameNode.requests.length).toBe(3);
});

test.each([
  [403, '{"RemoteException":{"exception":"AccessControlException","message":"no"}}', 'PermissionDenied'],
  [401, '<html>Authentication required</html>', 'Unauthenticated'],
  [404, '<html>Not found</html>', 'Io'],
  [503, '', 'ServiceUnavailable'],
  [200, '{}', 'Io'],
])('%i %s is an error, not absence', async (status, body, code) => {
  const { store, path, nameNode } = await openHdfs({ client_max_retries: '0' });
  nameNode.intercept = () => ({ status, body });
  const calls = [
    store.head(path),
    store.getRanges(path, [{ start: 0, end: 1 }]),
    store.listFolder(path),
    store.delete([path]),
  ];
  expect((await Promise.allSettled(calls)).map((result) => result.status === 'rejected' && result.reason.code)).toEqual(
    Array(4).fill(code),
  );
});

test('a name that is too long for HDFS is bad input', async () => {
  const { store, path } = await openHdfs();
  await expect(store.put(`${path}/${'a'.repeat(256)}`, pattern(1))).rejects.toMatchObject(
    failure('InvalidInput', /limit=255/),
  );
  expect(await listAll(store, path)).toEqual([]);
});

test.each(['StandbyException', 'ObserverRetryOnActiveException'])(
  'a name node that says %s is passed over',
  async (exception) => {
    const { root, httpAddress } = await createHdfsFolder();
    const standby = await startProxy(`http://${httpAddress}`);
    standby.intercept = () => ({ status: 403, body: JSON.stringify({ RemoteException: { exception } }) });
    const { store, path } = await openPool({ hadoop: { [ADDRESS]: `${standby.url},${httpAddress}` } }).resolve(root);
    await store.put(`${path}/a`, pattern(9));
    expectBytes((await store.get(`${path}/a`)).bytes, pattern(9));
    expect(standby.requests.length).toBe(1);
  },
);

test('lost answers and a cut download are retried', async () => {
  const { store, path, nameNode, dataNode } = await openHdfs();
  const seen = new Set<string>();
  const isFirst = (url: string) => seen.size < seen.add(/op=\w+/.exec(url)?.[0] ?? '').size;
  dataNode.intercept = async ({ method, url }, forward) => {
    const reply = await forward();
    if (!isFirst(url)) return reply;
    return method === 'GET' ? { ...reply, cutAfter: 40 } : 'reset';
  };
  nameNode.intercept = async ({ url }, forward) => {
    const reply = await forward();
    return url.includes('RENAME') && isFirst(url) ? 'reset' : reply;
  };
  await expect(store.put(`${path}/a`, pattern(100), { ifAbsent: true })).rejects.toMatchObject(
    failure('ObjectAlreadyExists'),
  );
  expectBytes((await store.get(`${path}/a`)).bytes, pattern(100));
  expect([seen.size, (await store.listFolder(path)).files]).toEqual([3, ['a']]);
});

test('a file that is replaced during a read comes back with its own tag', async () => {
  const { store, path, dataNode } = await openHdfs();
  await store.put(`${path}/a`, pattern(100));
  dataNode.intercept = async (_, forward) => {
    dataNode.intercept = undefined;
    await store.put(`${path}/a`, pattern(200, 1));
    return forward();
  };
  const { bytes, info } = await store.get(`${path}/a`);
  expectBytes(bytes, pattern(200, 1));
  expect(info).toEqual(await store.head(`${path}/a`));
});

test('a streamed file that the data node fails is an error, and is removed', async () => {
  const { store, path, dataNode } = await openHdfs();
  dataNode.intercept = async (_, forward) => ({ ...(await forward()), status: 500 });
  const writer = await store.createWriter(`${path}/a`);
  await writer.write([pattern(9 * MiB)]);
  await expect(writer.finish()).rejects.toMatchObject(failure('ServiceUnavailable', /500/));
  await writer.abort();
  expect(await listAll(store, path)).toEqual([]);
});

test('close removes an unfinished file, and leaves no socket', async () => {
  const { pool, root, httpAddress, store, path, dataNode } = await openHdfs();
  await (await store.createWriter(`${path}/a`)).write([pattern(9 * MiB)]);
  expect(dataNode.connections).toBe(1);
  await pool.close();
  await vi.waitFor(() => expect(dataNode.connections).toBe(0), 10_000);
  expect(await listAll((await openPool({ hadoop: { [ADDRESS]: httpAddress } }).resolve(root)).store, path)).toEqual([]);
});
