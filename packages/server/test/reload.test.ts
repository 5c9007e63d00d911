import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import dir from '@pennon/namespace-dir';
import { ROUTES } from '@pennon/namespace-rest/internal';
import { createCertificate } from '@pennon/test-infra';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { clientsOf, filesUnder, ipcOf, keyOf, labelsOf, rows, serve, start, temporaryFolder } from './support.js';

const tenantIn = (folder, name, more = {}) => ({
  keys: [keyOf(name)],
  catalog: { impl: dir, root: join(folder, name), syncWrites: false },
  ...more,
});

describe('a reload', () => {
  it('adds and removes tenants and keys, and lets a request under way end', async () => {
    const { server, folder, acme, zenith } = await serve({ metricsKey: keyOf('metrics') });
    await acme.call('createTable', { data: ipcOf(rows('a')) });
    const body = new PassThrough();
    const slow = zenith.post('/v1/table/t/create', body);
    body.write(ipcOf(rows('z')).subarray(0, 8));
    const metrics = async () =>
      (await fetch(`${server.url}/metrics`, { headers: { 'x-api-key': keyOf('metrics') } })).text();
    await vi.waitFor(
      async () => expect(await metrics()).toContain('pennon_requests_in_flight{tenant="zenith"} 1'),
      30_000,
    );
    const written = /pennon_store_written_bytes_total{tenant="acme"} [1-9]\d*/.exec(await metrics())[0];

    const tenants = { acme: tenantIn(folder, 'acme', { keys: [keyOf('rotated')] }), nova: tenantIn(folder, 'nova') };
    await server.reload({ port: 0, metricsKey: keyOf('metrics'), tenants });
    body.end(ipcOf(rows('z')).subarray(8));
    expect(await slow).toMatchObject({ status: 200 });
    for (const old of [acme, zenith])
      await expect(old.call('countTableRows')).rejects.toMatchObject({ code: 'Unauthenticated' });
    expect(await clientsOf(server.url, 'rotated').call('countTableRows')).toBe(1);
    expect(await clientsOf(server.url, 'nova').call('listTables', { id: [] })).toEqual({ tables: [] });
    expect(await metrics(), "acme's catalog has stayed open").toContain(written);
  });

  it('moves a tenant to another catalog, and changes limits', async () => {
    const { server, folder, acme } = await serve();
    await acme.call('createTable', { data: ipcOf(rows('a')) });
    await server.reload({
      port: 0,
      maxJsonSize: 50,
      tenants: { acme: { ...tenantIn(folder, 'moved'), keys: [keyOf('acme')] } },
    });
    await expect(acme.call('countTableRows')).rejects.toMatchObject({ code: 'TableNotFound' });
    await expect(acme.call('countTableRows', { predicate: 'x'.repeat(50) })).rejects.toThrow('max_json_size');
  });

  it.each([
    ['at least 16 characters', (tenant) => ({ tenants: { acme: { ...tenant, keys: ['short'] } } })],
    ["needs 'keys'", (tenant) => ({ tenants: { acme: { ...tenant, keys: undefined } } })],
    ['Tenant acme', (tenant) => ({ tenants: { acme: { ...tenant, catalog: { ...tenant.catalog, rooot: 1 } } } })],
    ['port cannot change', (acme) => ({ port: 1, tenants: { acme } })],
    ['cannot be added or removed', (acme) => ({ tlsCertFile: 'a', tlsKeyFile: 'b', tenants: { acme } })],
  ])('changes nothing if it is wrong: %s', async (message, optionsOf) => {
    const { server, folder, zenith } = await serve();
    await expect(server.reload({ port: 0, ...optionsOf(tenantIn(folder, 'acme')) })).rejects.toThrow(message);
    expect(await zenith.call('listTables', { id: [] })).toEqual({ tables: [] });
  });
});

describe('TLS', () => {
  it('serves by tlsCertFile and tlsKeyFile, renews them, and closes without waiting for a handshake', async () => {
    const folder = temporaryFolder();
    const [first, second] = ['first', 'second'].map((name) => createCertificate(folder, name));
    const options = {
      port: 0,
      tlsCertFile: first.cert,
      tlsKeyFile: first.key,
      tenants: { acme: tenantIn(folder, 'acme') },
    };
    const { server } = await start(options);
    const { catalog } = clientsOf(server.url, 'acme');
    const table = await (await catalog({ 'tls.ssl_ca_cert': first.cert })).createTable('t', rows('a'));
    expect([server.url.slice(0, 8), await labelsOf(table)]).toEqual(['https://', ['a']]);
    await expect(catalog({ 'tls.ssl_ca_cert': second.cert })).rejects.toThrow('self-signed');

    copyFileSync(second.cert, first.cert);
    await expect(server.reload(options)).rejects.toThrow('no certificate with its key');
    copyFileSync(second.key, first.key);
    await server.reload(options);
    const address = { host: '127.0.0.1', port: Number(new URL(server.url).port) };
    const [secure, silent] = [connectTls({ ...address, ca: readFileSync(second.cert) }), connect(address)];
    for (const socket of [secure, silent]) onTestFinished(() => void socket.destroy());
    await Promise.all([once(secure, 'secureConnect'), once(silent.resume(), 'connect')]);
    expect(secure.getPeerCertificate().subject.CN).toBe('second');
    for (const socket of [secure, silent]) socket.on('error', () => {});
    await server.close();
    await vi.waitFor(() => expect(silent.readableEnded || silent.destroyed).toBe(true));
  });

  it('wants a certificate of tlsClientCaFile from each client', async () => {
    const folder = temporaryFolder();
    const [own, known, stranger] = ['own', 'known', 'stranger'].map((name) => createCertificate(folder, name));
    const { acme } = await serve({ tlsCertFile: own.cert, tlsKeyFile: own.key, tlsClientCaFile: known.cert });
    const showing = ({ cert, key } = {}) =>
      acme.catalog({ max_retries: 0, 'tls.ssl_ca_cert': own.cert, 'tls.cert_file': cert, 'tls.key_file': key });
    expect(await (await showing(known)).listTables()).toEqual([]);
    for (const other of [stranger, undefined]) await expect(showing(other)).rejects.toThrow(/TLS|no answer/);
    await expect(serve({ tlsCertFile: own.cert })).rejects.toThrow('needs both');
  });
});

it('lets readOnlyKeys read, change nothing, and have only readOnlyStorageOptions', async () => {
  const vending = { storageOptions: { may: 'write' }, readOnlyStorageOptions: () => ({ may: 'read' }) };
  const { server, acme, folder } = await serve({}, { readOnlyKeys: [keyOf('reader')], ...vending });
  await acme.call('createTable', { data: ipcOf(rows('a')) });
  const reader = clientsOf(server.url, 'reader');
  const before = filesUnder(acme.root);
  for (const [operation, { path, reads }] of Object.entries(ROUTES)) {
    if (reads) continue;
    const { status, error } = await reader.post(path.replace(/\{\w+\}/g, 't'), '{}');
    expect([status, error]).toEqual([403, `This key only reads, so it cannot ${operation}`]);
  }
  expect(await reader.post('/v1/table/c/clone', '{}')).toMatchObject({ status: 403 });
  expect([await reader.call('countTableRows'), filesUnder(acme.root)]).toEqual([1, before]);
  const optionsOf = async (client) => (await client.call('describeTable')).storage_options;
  expect([await optionsOf(acme), await optionsOf(reader)]).toEqual([{ may: 'write' }, { may: 'read' }]);

  const onlyReaders = { keys: undefined, read_only_keys: [keyOf('reader')], storage_options: { may: 'write' } };
  await server.reload({ port: 0, tenants: { acme: tenantIn(folder, 'acme', onlyReaders) } });
  expect(await optionsOf(reader)).toBeUndefined();
  await expect(acme.call('countTableRows')).rejects.toMatchObject({ code: 'Unauthenticated' });
  await expect(serve({}, { readOnlyKeys: [keyOf('acme')] })).rejects.toThrow('also among its keys');
});

it('lets the pages of corsOrigins call it, and no others', async () => {
  const page = 'https://app.example.com';
  const keyless = { a: { catalog: { impl: dir, root: temporaryFolder() } } };
  for (const { server } of [
    await serve({ corsOrigins: [page] }),
    await start({ corsOrigins: [page], tenants: keyless }),
  ]) {
    const ask = async (origin, method, more) => {
      const { status, headers } = await fetch(`${server.url}/v1/table`, { method, headers: { origin, ...more } });
      return [status, ...['origin', 'headers'].map((name) => headers.get(`access-control-allow-${name}`))];
    };
    const [preflight, key] = [{ 'access-control-request-headers': 'x-api-key' }, { 'x-api-key': keyOf('acme') }];
    expect(await ask(page, 'OPTIONS', preflight)).toEqual([200, page, 'x-api-key']);
    expect(await ask(page, 'GET', key)).toEqual([200, page, null]);
    expect(await ask('https://other.example.com', 'OPTIONS', preflight)).toEqual([
      expect.toBeOneOf([401, 403]),
      null,
      null,
    ]);
  }
  await expect(start({ corsOrigins: ['*'], tenants: keyless })).rejects.toThrow('* only with keys');
  await expect(serve({ corsOrigins: [`${page}/`] })).rejects.toThrow('takes origins such as');
});
