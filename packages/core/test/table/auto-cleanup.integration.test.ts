// The same history and the same properties must leave the same versions, whether Lance or Pennon makes the next commit.
import { cpSync, existsSync } from 'node:fs';
import { runPython } from '@pennon/test-infra';
import { expect, it, onTestFinished, vi } from 'vitest';
import { idsIn, interceptStore, newTable, range, reopen, tablePath, testCatalog } from './support.js';

const HOUR = 3_600_000;
const prefixed = (given) =>
  Object.fromEntries(Object.entries(given).map(([key, value]) => [`lance.auto_cleanup.${key}`, value]));
const versionsOf = async (table) => (await table.history()).map(({ version }) => version);
const keepOne = (per_interval, older_than) => ({ type: 'keep_one', per_interval, older_than });

/** A version every 7 hours, from 12 days ago on. */
async function oldTable() {
  const start = Date.now() - 12 * 24 * HOUR;
  vi.useFakeTimers({ toFake: ['Date'], now: start });
  onTestFinished(() => void vi.useRealTimers());
  const table = await newTable([{ id: 0 }]);
  for (const id of range(1, 40)) {
    vi.setSystemTime(start + id * 7 * HOUR);
    await table.append([{ id }]);
  }
  vi.useRealTimers();
  return table;
}

it.each([
  { 'keep_one.per_interval': '1d' },
  { 'keep_one.per_interval': '2d', 'keep_one.older_than': '5d', retain_versions: '30' },
  { policy: JSON.stringify({ rules: [keepOne('12h', '2days'), keepOne('3d', '6d')] }) },
])('thins old versions as Lance does, with %j', async (rules) => {
  const table = await oldTable();
  const [properties, copy] = [prefixed({ policy_interval: '1', ...rules }), tablePath()];
  cpSync(table.location, copy, { recursive: true });
  const other = await reopen(table);
  const script = `
data = lance.dataset(input[0])
data.update_config(input[1])
data.insert(data.to_table(limit=1))
result = [each['version'] for each in lance.dataset(input[0]).versions()]`;
  const theirs = await runPython(script, [copy, properties]);
  await table.setProperties(properties);
  await table.append([{ id: 0 }]);
  expect(await versionsOf(table)).toEqual(theirs);
  expect(theirs.length).toBeLessThan(40);
  for (const version of theirs.filter((each) => each <= 40))
    expect(await idsIn(await other.checkout({ version }))).toHaveLength(version);
});

it('removes even the sampled versions by remove_all, or by older_than', async () => {
  const rules = [keepOne('1d', '2d'), { type: 'remove_all', older_than: '9d' }];
  for (const given of [{ policy: JSON.stringify({ rules }) }, { 'keep_one.per_interval': '1d', older_than: '9d' }]) {
    const table = await oldTable();
    await table.setProperties(prefixed({ policy_interval: '1', ...given }));
    const ages = (await table.history()).map(({ timestamp }) => (Date.now() - timestamp.getTime()) / (24 * HOUR));
    expect(ages[0]).toBeGreaterThan(7.9);
    expect(ages[0]).toBeLessThan(9.4);
    expect(ages.length).toBeLessThan(18);
  }
});

it('lets a writer that slept through a thinning go on from the newest version', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2020, 0, 1) });
  onTestFinished(() => void vi.useRealTimers());
  const sleeper = await newTable([{ id: 0 }]);
  await sleeper.append([{ id: 1 }]);
  vi.setSystemTime(Date.UTC(2020, 0, 5));
  const table = await reopen(sleeper);
  for (const id of range(2, 6)) await table.append([{ id }]);
  vi.useRealTimers();
  await table.setProperties(prefixed({ policy_interval: '1', 'keep_one.per_interval': '1d' }));
  expect(await versionsOf(table)).toEqual([2, 6, 7]);
  expect((await sleeper.append([{ id: 6 }])).version).toBe(8);
  expect(await idsIn(table)).toEqual(range(0, 7));
});

it.each([
  [{ interval: '1', older_than: '0s', 'keep_one.per_interval': '1d' }, 'not with interval'],
  [{ policy_interval: '1', older_than: '0s' }, 'needs a policy'],
  [{ policy_interval: '1', policy: JSON.stringify({ rules: [keepOne('1d', '1h')] }) }, 'of 2 days or more'],
  [{ interval: '1', older_than: '0s', delete_rate_limit: '0' }, 'delete_rate_limit must be'],
])('warns of %j, and removes nothing', async (given, message) => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const table = await newTable([{ id: 0 }]);
  await table.setProperties(prefixed(given));
  expect([await versionsOf(table), warn.mock.calls.join()]).toEqual([[1, 2], expect.stringContaining(message)]);
});

it.each(['true', 'false'])(
  'with referenced_branch %s, has branches follow their own properties or not',
  async (cascades) => {
    const table = await newTable([{ id: 0 }]);
    await table.createBranch('side');
    const side = await table.checkout({ branch: 'side' });
    for (const id of [1, 2]) await side.append([{ id }]);
    await side.setProperties(prefixed({ interval: '100', retain_versions: '1' }));
    await table.setProperties(prefixed({ interval: '1', retain_versions: '1', referenced_branch: cascades }));
    expect(await versionsOf(side)).toEqual(cascades === 'true' ? [4] : [1, 2, 3, 4]);
    expect(await idsIn(side)).toEqual([0, 1, 2]);
  },
);

it('deletes within delete_concurrency and delete_rate_limit', async () => {
  const table = await newTable([{ id: 0 }]);
  for (const id of range(1, 8)) await table.overwrite([{ id }]);
  const deletes = [];
  interceptStore(table, (call, proceed) => {
    if (call.method === 'delete') deletes.push({ files: call.path.length, at: performance.now() });
    return proceed();
  });
  const limits = { delete_concurrency: '3', delete_rate_limit: '100' };
  await table.setProperties(prefixed({ interval: '1', retain_versions: '1', ...limits }));
  expect(await versionsOf(table)).toEqual([9]);
  expect(Math.max(...deletes.map(({ files }) => files))).toBe(3);
  // Eight manifests and seven data files go, at the least.
  expect(deletes.at(-1).at - deletes[0].at).toBeGreaterThan(110);
});

it("drops a table whole, with Lance's write-ahead log and a stream's checkpoint", async () => {
  const path = tablePath();
  const script = `
import os, uuid
key = pa.field('id', pa.int32(), False, {'lance-schema:unenforced-primary-key': 'true'})
data = lance.write_dataset(pa.table({'id': [1]}, pa.schema([key])), input)
data.initialize_mem_wal()
with data.mem_wal_writer(str(uuid.uuid4()), durable_write=False) as writer:
    writer.put(pa.table({'id': [2]}, data.schema))
os.makedirs(input + '/_streams/default')
result = os.listdir(input)`;
  expect(await runPython(script, path)).toContainEqual(expect.stringMatching(/^_[\da-f]{8}_mem_wal$/));
  await (await testCatalog()).dropPath(path);
  expect(existsSync(path)).toBe(false);
});

it('shares the metadata of the schema and its fields with Lance', async () => {
  const table = await newTable([{ id: 1, at: { x: 1 }, doc: { a: 1 } }], {
    properties: { 'id.lance.compression': 'zstd' },
  });
  const script = `
data = lance.dataset(input)
text = lambda metadata: {key.decode(): value.decode() for key, value in (metadata or {}).items()}
result = [text(data.schema.metadata), text(data.schema.field('id').metadata), text(data.schema.field('at').type.field('x').metadata), type(data.get_transactions(1)[0].operation).__name__, data.count_rows()]`;
  const columns = [
    { path: 'id', metadata: { unit: 'm', old: '1' } },
    { path: 'at.x', metadata: { é: '' } },
  ];
  await Promise.all([
    table.updateMetadata({ schema: { a: '1', b: '2' }, columns }),
    (await reopen(table)).updateMetadata({ schema: { c: '3' } }),
  ]);
  await table.updateMetadata({
    schema: { b: null },
    columns: [{ path: 'id', metadata: { unit: 'km' }, replace: true }],
  });
  const ofId = { unit: 'km', 'lance-encoding:compression': 'zstd' };
  expect(await runPython(script, table.location)).toEqual([{ a: '1', c: '3' }, ofId, { é: '' }, 'UpdateConfig', 1]);
  const blob = [{ path: 'id', metadata: { 'lance-encoding:blob': 'true' } }];
  await expect(table.updateMetadata({ columns: blob })).rejects.toThrow('says how it is stored');
  await expect(table.updateMetadata({ schema: { n: 1 } })).rejects.toThrow('must be text');
  await expect(table.updateMetadata({ columns: [{ path: 'nope', metadata: {} }] })).rejects.toThrow('nope');
});
