import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { runPython, type Service, startService } from '@pennon/test-infra';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { json, labelsOf, newName, open, proxied, rows } from './support.js';

let lance: Service;
beforeAll(async () => {
  lance = await startService('lance-rest', ['table_version_tracking_enabled=true']);
});
afterAll(() => lance.stop());

const isCommit = ({ url }) => url.includes('/version/create');
const filesIn = (table, folder) => readdirSync(join(table.location, folder)).filter((name) => !name.endsWith('.json'));

async function withTable() {
  const proxy = await proxied(lance.address);
  const catalog = await open(proxy.url, { max_retries: 0 });
  const id = [newName(), 'tàble'];
  await catalog.createNamespace([id[0]]);
  return { proxy, catalog, id, table: await catalog.createTable(id, rows('first')) };
}

it('commits through the catalog, in turn with pylance and with rivals', async () => {
  const { proxy, id, table } = await withTable();
  expect(proxy.requests.filter(isCommit)).toHaveLength(1);
  const seen = await runPython(
    `
    from lance.namespace import RestNamespace
    client = RestNamespace(uri=input["uri"])
    named = dict(namespace_client=client, table_id=input["id"])
    result = lance.dataset(**named).to_table()["label"].to_pylist()
    lance.write_dataset(pa.table({"label": ["python"]}), mode="append", **named)`,
    { uri: lance.address, id },
  );
  expect(seen).toEqual(['first']);
  const rivals = await Promise.all([1, 2, 3].map(async () => (await open(lance.address)).openTable(id)));
  await Promise.all(rivals.map((rival, index) => rival.append(rows(`rival ${index}`))));
  expect((await labelsOf(table)).sort()).toEqual(['first', 'python', 'rival 0', 'rival 1', 'rival 2']);
  expect((await table.history()).map(({ version }) => version)).toEqual([1, 2, 3, 4, 5]);
  expect(filesIn(table, '_versions')).toHaveLength(5);

  expect((await table.vacuum({ retainVersions: 2 })).removedVersions).toEqual([1, 2, 3]);
  const deletes = proxy.requests.filter(({ url }) => url.includes('/version/delete'));
  expect(deletes.map(({ body }) => JSON.parse(body).ranges)).toEqual([[{ start_version: 1, end_version: 4 }]]);
});

it("reads the version that the catalog names, and not the folder's newest", async () => {
  const { proxy, table } = await withTable();
  await table.append(rows('unrecorded'));
  const first = filesIn(table, '_versions').sort().at(-1);
  renameSync(join(table.location, '_versions', first), join(table.location, '_versions', `${first}-staged`));
  const versions = [{ version: 1, manifest_path: `_versions/${first}-staged` }];
  proxy.intercept = () => json(200, { versions, version: versions[0] });
  expect(await labelsOf(table)).toEqual(['first']);
  expect(await table.history()).toHaveLength(1);
  versions[0].manifest_path = `_versions/../../other/_versions/${first}`;
  await expect(labelsOf(table)).rejects.toMatchObject({ code: 'InvalidTableState' });
});

it('recognises its own commit when the answer is lost', async () => {
  const { proxy, table } = await withTable();
  for (const reply of ['reset', { status: 502 }, json(409, { code: 14 })]) {
    proxy.intercept = async (request, forward) => {
      const answer = await forward();
      return isCommit(request) ? reply : answer;
    };
    await table.append(rows('once'));
  }
  expect(await labelsOf(table)).toEqual(['first', 'once', 'once', 'once']);
});

it('keeps the files of a commit that may yet arrive', async () => {
  const { proxy, table } = await withTable();
  const delayed = [];
  proxy.intercept = (request, forward) => (isCommit(request) ? delayed.push(forward) && 'reset' : forward());
  await expect(table.append(rows('late'))).rejects.toMatchObject({ code: 'CommitOutcomeUnknown', retryable: false });
  expect(delayed).toHaveLength(1);
  expect((await delayed[0]()).status).toBe(200);
  expect(await labelsOf(table)).toEqual(['first', 'late']);
});

it('leaves no file of a commit that the catalog refuses', async () => {
  const { proxy, table } = await withTable();
  proxy.intercept = (request, forward) => (isCommit(request) ? json(403, { code: 15 }) : forward());
  await expect(table.append(rows('refused'))).rejects.toMatchObject({ code: 'PermissionDenied' });
  expect([filesIn(table, 'data').length, filesIn(table, '_versions').length]).toEqual([1, 1]);
});

it('never commits to a new table through the handle of one that had its name', async () => {
  const { catalog, id, table } = await withTable();
  await catalog.deregisterTable(id);
  await expect(table.append(rows('stale'))).rejects.toMatchObject({ code: 'TableNotFound' });
  const successor = await catalog.createTable(id, rows('new'));
  await expect(table.append(rows('stale'))).rejects.toThrow('Open it again');
  expect(await labelsOf(successor)).toEqual(['new']);
});
