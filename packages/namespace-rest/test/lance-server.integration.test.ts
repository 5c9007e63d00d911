import { basename } from 'node:path';
import { Limiter } from '@pennon/core/internal';
import { describeAdapter } from '@pennon/namespace-testkit';
import { useService } from '@pennon/test-infra';
import { tableFromArrays } from 'apache-arrow';
import { expect, it } from 'vitest';
import adapter from '../src/index.js';
import { clientOf, json, newName, open, proxied } from './support.js';

async function answering(reply) {
  const proxy = await proxied();
  proxy.intercept = () => reply;
  return { uri: proxy.url, max_retries: 1, single_level_ns: false };
}

describeAdapter("on Lance's own server", {
  adapter,
  depth: 'any',
  inserts: true,
  async properties() {
    // Lance's drop is not atomic: racing ones may all succeed, or all fail. So they reach it one at a time.
    const drops = new Limiter(1);
    const proxy = await proxied();
    proxy.intercept = ({ url }, forward) => (/^\/v1\/table\/.*\/drop/.test(url) ? drops.run(forward) : forward());
    return { uri: proxy.url, syncWrites: false };
  },
  locationToRegister: (location) => decodeURIComponent(basename(location)),
  outages: {
    'a refused key': { code: 'Unauthenticated', properties: () => answering({ status: 401 }) },
    'a 403': { code: 'PermissionDenied', properties: () => answering(json(403, { code: 4, error: 'Not for you' })) },
    'a 503': { code: 'ServiceUnavailable', properties: () => answering({ status: 503, body: 'Try later' }) },
    'an HTML 404': { code: 'Io', properties: () => answering({ status: 404, body: '<h1>Not Found</h1>' }) },
    "a gateway's 404": { code: 'Io', properties: () => answering(json(404, { code: 404, error: 'No route' })) },
    'a login page': { code: 'Io', properties: () => answering({ status: 200, body: '<h1>Sign in</h1>' }) },
    'a redirect': { code: 'Io', properties: () => answering({ status: 307, headers: { location: '/login' } }) },
  },
});

it("makes the spec's calls for rows, queries, columns, versions, tags and indices", async () => {
  const uri = await useService('lance-rest');
  const client = clientOf(uri);
  const id = [newName(), 't'];
  await client.call('createNamespace', { id: [id[0]] });
  const call = (operation, request = {}) => client.call(operation, { id, ...request });
  const keyed = (keys, score) =>
    tableFromArrays({ key: Int32Array.from(keys), score: Float64Array.from(keys, () => score) });
  const all = async (request = {}) =>
    (await call('queryTable', { k: 0, vector: {}, ...request })).toArray().map((row) => Object.values(row.toJSON()));

  await call('createTable', { data: keyed([1, 2], 0), properties: { team: 'a&b' } });
  expect(await call('insertIntoTable', { data: keyed([3], 0) })).toMatchObject({ version: 2, num_inserted_rows: 1 });
  const upsert = { on: ['key'], when_matched_update_all: true, when_not_matched_insert_all: true };
  expect(await call('mergeInsertIntoTable', { data: keyed([3, 4], 5), ...upsert })).toMatchObject({
    num_updated_rows: 1,
  });
  await call('updateTable', { predicate: 'key = 1', updates: [['score', 'score + 9']] });
  await call('deleteFromTable', { predicate: 'key = 2' });
  expect((await all()).sort()).toEqual([
    [1, 9],
    [3, 5],
    [4, 5],
  ]);
  expect(await call('countTableRows', { predicate: 'score = 5' })).toBe(2);
  expect((await call('describeTable')).properties).toEqual({ team: 'a&b' });

  await call('alterTableAddColumns', { new_columns: [{ name: 'twice', expression: 'key * 2' }] });
  await call('alterTableAlterColumns', { alterations: [{ path: 'twice', rename: 'double' }] });
  await call('alterTableDropColumns', { columns: ['score'] });
  expect(await all({ filter: '`double` = 8' })).toEqual([[4, 8]]);

  await call('createTableScalarIndex', { column: 'key', index_type: 'BTREE', name: 'by_key' });
  expect((await call('listTableIndices')).indexes).toMatchObject([{ index_name: 'by_key', columns: ['key'] }]);
  expect(await call('describeTableIndexStats', { index_name: 'by_key' })).toMatchObject({ num_indexed_rows: 3 });
  expect(await call('explainTableQueryPlan', { query: { k: 1, vector: {}, filter: 'key = 1' } })).toContain('by_key');
  expect(await call('getTableStats')).toMatchObject({ num_rows: 3, num_indices: 1 });
  await call('dropTableIndex', { index_name: 'by_key' });

  await call('createTableTag', { tag: 'first', version: 2 });
  await call('updateTableTag', { tag: 'first', version: 1 });
  expect(await call('getTableTagVersion', { tag: 'first' })).toMatchObject({ version: 1 });
  expect(await (await (await open(uri)).openTable(id, { tag: 'first' })).countRows()).toBe(2);
  await call('deleteTableTag', { tag: 'first' });
  expect([(await call('listTableTags')).tags, (await call('listTableBranches')).branches]).toEqual([{}, {}]);
  await expect(call('getTableTagVersion', { tag: 'first' })).rejects.toMatchObject({ code: 'TableTagNotFound' });

  await call('restoreTable', { version: 1 });
  const [newest] = (await call('listTableVersions', { descending: true, limit: 1 })).versions;
  expect((await call('describeTableVersion', { version: newest.version })).version).toEqual(newest);
  expect(await all()).toEqual([
    [1, 0],
    [2, 0],
  ]);
  await call('dropTable');
  await expect(call('tableExists')).rejects.toMatchObject({ code: 'TableNotFound' });
});
