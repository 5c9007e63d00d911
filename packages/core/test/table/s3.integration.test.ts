import { createBucket } from '@pennon/test-infra';
import { expect, it, vi } from 'vitest';
import { proxiedBucket, s3Failure } from '../store/s3-support.js';
import { KEY_AND_VALUE, linesIn, linesOf, MIXED, runWriters } from './processes.js';
import { failure, idsIn, range, rowsFrom, testCatalog } from './support.js';

async function onS3(rows) {
  const { proxy, root, properties, unfinishedUploads } = await proxiedBucket();
  const catalog = await testCatalog(properties);
  const table = await catalog.createPath(`${root}/t.lance`, rows);
  const methodsOf = async (work) => {
    proxy.reset();
    await work();
    return proxy.requests.map(({ method }) => method);
  };
  return { proxy, properties, catalog, table, methodsOf, unfinishedUploads };
}

it('reopens a cached version with one HEAD, and loads a version once for concurrent opens', async () => {
  const { catalog, table, properties, methodsOf } = await onS3(rowsFrom(0, 3));
  expect(await methodsOf(() => catalog.openPath(table.location, { version: 1 }))).toEqual(['HEAD']);
  const cold = await testCatalog(properties);
  const opens = () => Promise.all(range(0, 10).map(() => cold.openPath(table.location, { version: 1 })));
  expect((await methodsOf(opens)).filter((method) => method === 'GET')).toHaveLength(1);
});

it('takes one row of a fixed-width column with one request, once warm', async () => {
  const { catalog, table, methodsOf } = await onS3(range(0, 200_000).map((id) => ({ id: id * 1.5 })));
  const pinned = await catalog.openPath(table.location, { version: 1 });
  await pinned.take([0]);
  expect(await methodsOf(async () => expect(await pinned.take([150_000])).toEqual([{ id: 225_000 }]))).toEqual(['GET']);
});

it("asks for the newest version beside a take's reads, and gives that version's rows", async () => {
  const { catalog, proxy, table } = await onS3(rowsFrom(0, 3));
  await table.take([0]);
  proxy.reset();
  proxy.intercept = async ({ url }, forward) => {
    if (url.includes('list-type'))
      await vi.waitUntil(() => proxy.requests.some((other) => other.url.includes('/data/')));
    return forward();
  };
  expect(await table.take([1])).toEqual(rowsFrom(1, 2));
  proxy.reset();
  await (await catalog.openPath(table.location)).overwrite(rowsFrom(10, 20));
  expect(await table.take([1])).toEqual(rowsFrom(11, 12));
  await table.take([0]);
  await (await catalog.openPath(table.location)).append(rowsFrom(20, 21));
  expect(await table.take([10])).toEqual(rowsFrom(20, 21));
});

it('recognises its own commit when the store keeps it but answers 500, then 412', async () => {
  const { proxy, table } = await onS3(rowsFrom(0, 1));
  const statuses = [];
  proxy.intercept = async ({ method, url }, forward) => {
    const reply = await forward();
    if (method !== 'PUT' || !url.includes('.manifest')) return reply;
    const answer = statuses.length === 0 ? s3Failure(500, 'InternalError') : reply;
    statuses.push(answer.status);
    return answer;
  };
  expect(await table.append(rowsFrom(1, 2))).toEqual({ version: 2, rows: 1 });
  expect(statuses).toEqual([500, 412]);
  expect(await idsIn(table)).toEqual([0, 1]);
});

it('leaves no commit and no upload when a long source throws halfway', async () => {
  const { proxy, table, unfinishedUploads } = await onS3([{ vector: new Float32Array(1024) }]);
  async function* source() {
    for (const id of range(0, 12_000)) yield { vector: new Float32Array(1024).fill(id) };
    throw new Error('The source broke');
  }
  await expect(table.append(source())).rejects.toThrow('The source broke');
  expect(proxy.requests.some(({ url }) => url.includes('?uploads'))).toBe(true);
  expect([await table.version(), await unfinishedUploads()]).toEqual([1, 0]);
});

it("shows a tenant nothing of another's warm cache at the same URI", async () => {
  const { proxy, table, properties } = await onS3(rowsFrom(0, 1));
  expect(await idsIn(table)).toEqual([0]);
  proxy.intercept = ({ headers }, forward) =>
    headers.authorization.includes('Credential=guest/') ? s3Failure(403, 'AccessDenied') : forward();
  const guest = await testCatalog({ ...properties, 'storage.access_key_id': 'guest' });
  await expect(guest.openPath(table.location, { version: 1 })).rejects.toMatchObject(failure('PermissionDenied'));
});

it('loses and doubles nothing among eight processes, Pennon and Lance mixed', async () => {
  const { root, storage, properties } = await createBucket();
  const table = await (await testCatalog(properties)).createPath(`${root}/t.lance`, KEY_AND_VALUE);
  const model = await runWriters(MIXED, { location: table.location, storage, rounds: 2 });
  expect(model.size).toBe(8 * 2 * 3);
  await table.createTag('all');
  await table.optimize();
  expect((await table.vacuum({ retainVersions: 1 })).removedVersions.length).toBeGreaterThan(40);
  expect(await linesIn(table)).toEqual(linesOf(model));
});
