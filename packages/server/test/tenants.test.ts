import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { PennonError } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import { ROUTES } from '@pennon/namespace-rest/internal';
import { describe, expect, it } from 'vitest';
import { startServer } from '../src/index.js';
import { filesUnder, keyOf, numbers, rows, serve, start, temporaryFolder } from './support.js';

const data = numbers(1);
/** What each operation needs, beyond an id, to get as far as the table. */
const REQUESTS = {
  createTable: { data },
  registerTable: { location: 'somewhere' },
  renameTable: { new_table_name: 'renamed' },
  insertIntoTable: { data },
  mergeInsertIntoTable: { data, on: 'n', when_matched_update_all: true },
  updateTable: { updates: [['n', '0']] },
  deleteFromTable: { predicate: 'true' },
  alterTableAddColumns: { new_columns: [{ name: 'm', expression: 'n' }] },
  alterTableAlterColumns: { alterations: [{ path: 'n', rename: 'm' }] },
  alterTableDropColumns: { columns: ['n'] },
  explainTableQueryPlan: { query: { k: 1, vector: {} } },
  createTableVersion: { version: 2, manifest_path: 'somewhere' },
  batchDeleteTableVersions: { ranges: [{ start_version: 0, end_version: 2 }] },
  batchCreateTableVersions: { id: undefined, entries: [{ id: ['vault', 'secret'], version: 2, manifest_path: 'a' }] },
  batchCommitTables: { id: undefined, operations: [{ deregister_table: { id: ['vault', 'secret'] } }] },
  describeTransaction: { id: ['vault', 'secret', '1'] },
  updateTableSchemaMetadata: { metadata: { a: 'b' } },
  updateFieldMetadata: { updates: [{ path: 'n', metadata: { a: 'b' } }] },
  createTableBranch: { name: 'b' },
  deleteTableBranch: { name: 'b' },
  restoreTable: { version: 1 },
  getTableTagVersion: { tag: 'a' },
  createTableTag: { tag: 'b', version: 1 },
  updateTableTag: { tag: 'a', version: 1 },
  deleteTableTag: { tag: 'a' },
  createTableIndex: { column: 'n', index_type: 'BTREE' },
  createTableScalarIndex: { column: 'n', index_type: 'BTREE' },
  describeTableIndexStats: { index_name: 'n_idx' },
  dropTableIndex: { index_name: 'n_idx' },
};

async function withSecret(options, extra) {
  const served = await serve(options, extra);
  await served.zenith.call('createNamespace', { id: ['vault'] });
  const { location } = await served.zenith.call('createTable', { id: ['vault', 'secret'], data });
  await served.zenith.call('createTableTag', { id: ['vault', 'secret'], tag: 'a', version: 1 });
  const before = filesUnder(served.zenith.root);
  return { ...served, location, expectUntouched: () => expect(filesUnder(served.zenith.root)).toEqual(before) };
}

describe('every route', () => {
  it("finds nothing of another tenant's", async () => {
    const { acme, expectUntouched } = await withSecret();
    for (const [operation, { path }] of Object.entries(ROUTES)) {
      if (operation === 'listAllTables') continue;
      const isNew = operation === 'createNamespace';
      const id = path.includes('/namespace/') && !isNew ? ['vault'] : ['vault', 'secret'];
      const identity = ROUTES[operation].body ? {} : { identity: { api_key: keyOf('zenith') } };
      const error = await acme.call(operation, { id, ...REQUESTS[operation], ...identity }).catch((failure) => failure);
      expect(['NamespaceNotFound', 'TableNotFound'], `${operation}: ${error.message}`).toContain(error.code);
    }
    expect(await acme.call('listAllTables', { id: undefined })).toEqual({ tables: [] });
    expect(await acme.call('listNamespaces', { id: [] })).toEqual({ namespaces: [] });
    expectUntouched();
  });

  it.each([
    ['no key', {}],
    ['an empty key', { 'x-api-key': '' }],
    ['an unknown key', { authorization: `Bearer ${keyOf('nobody')}` }],
    ["the key's digest", { 'x-api-key': `sha256:${createHash('sha256').update(keyOf('zenith')).digest('hex')}` }],
    ['the metrics key', { 'x-api-key': keyOf('metrics') }],
  ])('refuses %s', async (_, headers) => {
    const { server, expectUntouched } = await withSecret({ metricsKey: keyOf('metrics') });
    for (const { path, method = 'POST' } of [...Object.values(ROUTES), { path: '/v1/table/{id}/branches/create' }]) {
      const url = server.url + path.replace('{id}', path.includes('/namespace/') ? 'vault' : 'vault%24secret');
      const response = await fetch(url, { method, headers });
      expect([response.status, (await response.json()).code], path).toEqual([401, 16]);
    }
    expectUntouched();
  });
});

describe('keys', () => {
  it('takes a key by its digest, and as a Bearer token', async () => {
    const keys = [keyOf('old'), `sha256:${createHash('sha256').update(keyOf('new')).digest('hex')}`];
    const { acme } = await serve({}, { keys });
    await (await acme.catalog({ headers: { Authorization: `Bearer ${keyOf('new')}` } })).createNamespace('db');
    expect(await (await acme.catalog({ headers: { 'x-api-key': keyOf('old') } })).listNamespaces()).toEqual(['db']);
  });

  const tenant = (name, catalog = {}, more = {}) => ({
    keys: [keyOf(name)],
    catalog: { impl: dir, root: `/lakes/${name}`, ...catalog },
    ...more,
  });
  it.each([
    [{ host: '0.0.0.0', tenants: { a: { catalog: tenant('a').catalog } } }, 'only on loopback'],
    [{ tenants: { a: tenant('a'), b: { catalog: tenant('b').catalog } } }, "Tenant b needs 'keys'"],
    [{ tenants: { a: tenant('a', {}, { keys: ['short'] }) } }, 'at least 16 characters'],
    [{ tenants: { a: tenant('a'), b: tenant('b', {}, { keys: [keyOf('a')] }) } }, 'also a key of a'],
    [{ tenants: { a: tenant('a') }, metricsKey: keyOf('a') }, "also a tenant's key"],
    [{ tenants: { a: tenant('a'), b: tenant('b', { root: 'file:///lakes/a/b' }) } }, 'overlap those of a'],
    [{ tenants: { a: tenant('a', { root: undefined }) } }, "needs a 'root'"],
    [{ tenants: { a: tenant('a', { root: 'memory://a' }) } }, 'memory:// cannot be served'],
    [{ tenants: { a: tenant('a', { sync_write: false }) } }, "Tenant a: Unknown dir catalog setting 'sync_write'"],
    [{ tenants: { a: tenant('a', {}, { key: 'x' }) } }, "Did you mean 'keys'?"],
    [{ tenants: { a: tenant('a') }, max_bdy_size: 1 }, "Did you mean 'max_body_size'?"],
    [{ tenants: {} }, "needs 'tenants'"],
    [
      {
        tenants: {
          a: tenant('a', { 'storage.secret_access_key': 'own' }, { storage_options: { aws_secret_access_key: 'own' } }),
        },
      },
      "is the server's own secret",
    ],
  ])('refuses to start: %#', async (options, message) => {
    const error = await startServer({ port: 0, ...options }).catch((failure) => failure);
    expect(error).toMatchObject({ code: 'InvalidInput', message: expect.stringContaining(message) });
    expect(error.message).not.toContain('0123456789');
  });

  it('refuses a root outside its own allowed_locations, but starts with a catalog that is down', async () => {
    const outside = tenant('a', { allowed_locations: '/lakes/other' });
    await expect(start({ tenants: { a: outside } })).rejects.toThrow('Tenant a: The location is outside');
    let failure = new PennonError('ServiceUnavailable', 'down');
    const connect = (...parts) => (failure ? Promise.reject(failure) : dir.connect(...parts));
    const { acme } = await serve({}, { catalog: { impl: { ...dir, connect } } });
    expect(await acme.post('/v1/table/t/exists')).toMatchObject({ status: 503 });
    failure = new PennonError('InvalidInput', 'a setting of the operator');
    expect(await acme.post('/v1/table/t/exists')).toMatchObject({ status: 500 });
    failure = undefined;
    expect(await acme.post('/v1/table/t/exists')).toMatchObject({ status: 404 });
  });

  it('serves a sole tenant without keys to local programs, and not to web pages', async () => {
    const { server } = await start({ tenants: { local: { catalog: { impl: dir, root: temporaryFolder() } } } });
    const statusWith = (headers, path = '/v1/table') =>
      new Promise((resolve) =>
        get(server.url + path, { headers }, (response) => resolve(response.resume().statusCode)),
      );
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect([await statusWith({}), await statusWith({ host: 'localhost:1' }), await statusWith({}, '/metrics')]).toEqual(
      [200, 200, 200],
    );
    expect([await statusWith({ origin: 'http://page.test' }), await statusWith({ host: 'page.test' })]).toEqual([
      403, 403,
    ]);
  });
});

describe('locations', () => {
  const outside = { code: 'PermissionDenied', message: expect.stringContaining('outside') };

  it('refuses each way to name one outside the root', async () => {
    const { acme, folder, location, expectUntouched } = await withSecret();
    const relative = `../${location.slice(folder.length + 1)}`;
    for (const place of [location, relative, `${acme.root}/${relative}`, `file://${location}`, `${acme.root}2/t`]) {
      await expect(acme.call('registerTable', { location: place }), place).rejects.toMatchObject(outside);
      await expect(acme.call('declareTable', { location: place }), place).rejects.toMatchObject(outside);
      const properties = { 'database.location-uri': place };
      await expect(acme.call('createNamespace', { id: ['db'], properties }), place).rejects.toMatchObject(outside);
      await expect(acme.call('createTable', { data, properties }), place).rejects.toMatchObject(outside);
    }
    expect(existsSync(acme.root)).toBe(false);
    expectUntouched();
  });

  it("follows no symbolic link to another tenant's table", async () => {
    const { acme, location, expectUntouched } = await withSecret();
    mkdirSync(acme.root);
    symlinkSync(location, `${acme.root}/t.lance`);
    for (const operation of ['describeTable', 'countTableRows', 'dropTable']) {
      await expect(acme.call(operation), operation).rejects.toMatchObject(outside);
    }
    expectUntouched();
  });

  it("takes no storage options from a tenant, which would steer the server's requests", async () => {
    const { acme, server } = await serve();
    const create = acme.call('createTable', { data, storage_options: { endpoint: server.url } });
    await expect(create).rejects.toMatchObject({
      code: 'Unsupported',
      message: expect.stringContaining('storage_options'),
    });
  });

  it("commits no manifest from outside the table's own folder, and deletes none", async () => {
    const { acme, zenith, expectUntouched } = await withSecret();
    await acme.call('declareTable');
    await acme.call('createTable', { id: ['own'], data });
    const pathOf = async ({ call }, id) => (await call('describeTableVersion', { id })).version.manifest_path;
    const [theirs, own] = [await pathOf(zenith, ['vault', 'secret']), await pathOf(acme, ['own'])];
    const climbing = `${acme.root.slice(1)}/t.lance/_versions/${'../'.repeat(20)}${theirs}`;
    for (const [id, manifest_path] of [
      ['t', theirs],
      ['t', climbing],
      ['t', own],
      ['own', own],
    ]) {
      const commit = acme.call('createTableVersion', { id: [id], version: 1, manifest_path });
      await expect(commit).rejects.toThrow('must be a staged file');
    }
    expect(readFileSync(`/${own}`).length).toBeGreaterThan(0);
    expectUntouched();
  });

  it('takes further folders from allowed_locations', async () => {
    const [root, extra] = [temporaryFolder(), temporaryFolder()];
    const { acme } = await serve({}, { catalog: { root, allowed_locations: [root, extra] } });
    await acme.call('createNamespace', { id: ['db'], properties: { location: join(extra, 'db') } });
    await expect(
      acme.call('createNamespace', { id: ['up'], properties: { location: join(extra, '..') } }),
    ).rejects.toMatchObject(outside);
  });
});

describe("the server's own credentials", () => {
  const SECRET = 'server-secret-key';
  const failingWith = (overrides) => ({
    'storage.secret_access_key': SECRET,
    impl: { ...dir, connect: async (...parts) => Object.assign(await dir.connect(...parts), overrides) },
  });

  it.each([
    ['Unauthenticated', 500, 18],
    ['PermissionDenied', 500, 18],
    ['Io', 500, 18],
    ['ServiceUnavailable', 503, 17],
    ['Throttling', 429, 21],
    ['CommitOutcomeUnknown', 500, 18],
  ])('are in no answer to a backend that says %s', async (code, status, specCode) => {
    const describeTable = () => Promise.reject(new PennonError(code, `account 42 of zenith, signed with ${SECRET}`));
    const { acme, log } = await serve({}, { catalog: failingWith({ describeTable }) });
    const answer = await acme.post('/v1/table/t/describe');
    expect(answer).toMatchObject({ status, code: specCode });
    expect(JSON.stringify(answer)).not.toMatch(/zenith|secret/);
    const error = `${code}: account 42 of zenith, signed with [redacted]`;
    await expect
      .poll(() => log, { timeout: 20_000 })
      .toMatchObject([{ tenant: 'acme', operation: 'describeTable', error, instance: answer.instance }]);
    const seen = await acme.call('dropTable').catch((failure) => failure.code);
    expect(seen).toBe(status === 500 && code !== 'CommitOutcomeUnknown' ? 'Internal' : code);
  });

  it('are not handed on where a catalog vends them to the server', async () => {
    const root = temporaryFolder();
    const describeTable = async () => ({
      location: join(root, 't'),
      storageOptions: { session_token: 'for the server' },
    });
    const { acme } = await serve({}, { catalog: { root, ...failingWith({ describeTable }) } });
    expect(await acme.call('describeTable', { vend_credentials: true })).toEqual({
      location: join(root, 't'),
      properties: {},
    });
  });

  it("give way to the tenant's own storage options", async () => {
    let secret = 'theirs';
    const storageOptions = ({ id, location }) => ({ secret_access_key: secret, scope: `${id} at ${location}` });
    const { acme } = await serve({}, { catalog: failingWith({}), storageOptions });
    const { location } = await (await acme.direct()).createTable('t', rows('a'));
    expect((await acme.call('describeTable')).storage_options).toEqual({
      secret_access_key: 'theirs',
      scope: `t at ${location}`,
    });
    expect((await acme.call('describeTable', { vend_credentials: false })).storage_options).toBeUndefined();
    secret = SECRET;
    await expect(acme.call('describeTable')).rejects.toMatchObject({ code: 'Internal' });
  });
});
