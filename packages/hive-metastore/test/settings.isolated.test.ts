import { fileURLToPath } from 'node:url';
import { openCatalog } from '@pennon/core';
import { describeSettings } from '@pennon/core/internal';
import { withSettingsTables } from '@pennon/test-infra';
import { expect, it, vi } from 'vitest';
import { CONNECTION_SETTINGS, HIVE_SETTINGS } from '../src/settings.js';
import { codeOf, fakeServer, hive2, metastore, open } from './support.js';

vi.mock('kerberos', () => Promise.reject(new Error('not built')));

const URI = 'thrift://127.0.0.1:9083';
const PLAIN = { 'client.auth.mode': 'PLAIN', 'client.plain.username': 'u', 'client.plain.password': 'hidden' };

it.each([
  [{ uris: undefined }, /hadoop.hive.metastore.uris' is required/],
  [{ uris: '127.0.0.1:9083' }, /must be thrift:\/\/HOST:PORT/],
  [{ uris: `${URI},` }, /must be thrift:\/\/HOST:PORT/],
  [{ uris: 'thrift://user:hidden@127.0.0.1' }, /must be thrift:\/\/HOST:PORT/],
  [{ 'client.socket.timeout': 'soon' }, /socket.timeout must be a time/],
  [{ 'thrift.compact.protocol.enabled': true }, /can only be false/],
  [{ 'client.transport.mode': 'http' }, /can only be binary/],
  [{ ...PLAIN, 'sasl.enabled': true }, /not both/],
  [{ ...PLAIN, 'thrift.framed.transport.enabled': true }, /cannot be used with a login/],
  [{ ...PLAIN, 'client.auth.mode': undefined }, /go together/],
  [{ 'truststore.path': 'ca.pem' }, /needs hadoop.hive.metastore.use.SSL/],
  [{ 'use.SSL': true, 'truststore.path': fileURLToPath(new URL('../package.json', import.meta.url)) }, /PEM file/],
])('refuses %o', async (settings, message) => {
  const error = await open(URI, metastore(settings)).catch((reason) => reason);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hidden');
});

it('takes the address under each of its keys, and connects only on the first call', async () => {
  let connections = 0;
  const { uri } = await fakeServer((socket) => socket.end(`no ${++connections}`));
  for (const properties of [
    { uri },
    { hadoop: { 'hive.metastore.uris': uri } },
    { 'hadoop.metastore.thrift.uris': uri },
  ]) {
    const before = connections;
    const catalog = await openCatalog({ impl: hive2, ...properties });
    expect(connections).toBe(before);
    await expect(catalog.listNamespaces()).rejects.toThrow('not that of a Hive metastore');
    expect(connections).toBe(before + 1);
    await catalog.close();
  }
});

it('goes through the list as often as it is told, with the pause between', async () => {
  const times = [];
  const { uri } = await fakeServer((socket) => times.push(performance.now()) && socket.destroy());
  const catalog = await open(
    `${uri}, ${uri}`,
    metastore({ 'connect.retries': 2, 'client.connect.retry.delay': '200ms' }),
  );
  expect(await codeOf(catalog.listNamespaces())).toBe('ServiceUnavailable');
  expect(times).toHaveLength(4);
  expect(times[2] - times[1]).toBeGreaterThan(150);
});

it('gives up on a server that accepts and says nothing', async () => {
  const catalog = await open((await fakeServer(() => {})).uri, metastore({ 'client.connection.timeout': '20ms' }));
  await expect(catalog.listNamespaces()).rejects.toThrow(/no answer in 20 ms \(.*connection.timeout\)/);
});

it("recognises a server's demand for a login", async () => {
  const { uri } = await fakeServer((socket) => socket.once('data', () => socket.end('\x04\0\0\0\x0eInvalid status')));
  expect(await codeOf((await open(uri)).listNamespaces())).toBe('Unauthenticated');
});

it('says how to install Kerberos', async () => {
  const catalog = await open((await fakeServer(() => {})).uri, metastore({ 'sasl.enabled': true }));
  await expect(catalog.listNamespaces()).rejects.toThrow('npm install kerberos');
});

// `vitest run PATH --update` rewrites the tables.
it('keeps the tables of docs/reference/hive.md current', async () => {
  const page = fileURLToPath(new URL('../../../docs/reference/hive.md', import.meta.url));
  const connection = describeSettings(CONNECTION_SETTINGS).map((setting) => ({ ...setting, name: undefined }));
  await expect(
    await withSettingsTables(page, { hive: describeSettings(HIVE_SETTINGS), connection }),
  ).toMatchFileSnapshot(page);
});
