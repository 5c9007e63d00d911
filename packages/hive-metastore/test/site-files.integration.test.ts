import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useService } from '@pennon/test-infra';
import { afterEach, expect, it, vi } from 'vitest';
import { clientConfigOf } from '../src/config.js';
import { codeOf, hive3, labelsOf, metastore, open, temporaryRoot, uniqueName } from './support.js';

afterEach(() => void vi.unstubAllEnvs());

function siteWith(keys, name = 'hive-site.xml') {
  const folder = temporaryRoot();
  const properties = Object.entries(keys).map(
    ([key, value]) => `<property><name>${key}</name><value>${value}</value></property>`,
  );
  writeFileSync(join(folder, name), `<configuration>${properties.join('\n')}</configuration>`);
  return folder;
}

it.each(['hive3', 'hive4'])('finds %s in hive-site.xml, and its default catalog', async (service) => {
  const [uri, name] = [await useService(service), uniqueName()];
  const whole = await open(uri, { impl: hive3 });
  await whole.createNamespace(name);
  const folder = siteWith({ 'hive.metastore.uris': uri, 'metastore.catalog.default': name.toUpperCase() });
  const short = await open(undefined, { 'hadoop.hive.conf.dir': folder });
  await short.createNamespace('shop');
  await short.createTable('shop.a', [{ label: 'a' }]);
  expect(await short.listNamespaces()).toEqual(['default', 'shop']);
  expect(await labelsOf(whole.openTable([name, 'shop', 'a']))).toEqual(['a']);

  vi.stubEnv('HIVE_CONF_DIR', folder);
  const either = await open(undefined, { impl: hive3 });
  await either.createTable('shop.b', [{ label: 'b' }]);
  await either.renameTable('shop.b', [name, 'shop', 'c']);
  await either.dropTable('shop.a');
  expect(await whole.listTables([name, 'shop'])).toEqual(['c']);
});

it('has no other catalog than hive on Hive 2', async () => {
  const listIn = async (catalog) =>
    codeOf((await open(await useService('hive2'), metastore({ 'catalog.default': catalog }))).listNamespaces());
  expect([await listIn('hive'), await listIn('spark')]).toEqual(['ok', 'Unsupported']);
});

it("takes from the files only what is a client's, and only for their own metastore", async () => {
  const site = {
    'metastore.thrift.uris': 'thrift://a:1, thrift://b:2',
    'hive.metastore.sasl.enabled': 'true',
    'hive.metastore.client.socket.timeout': '1800s',
    'hive.metastore.kerberos.keytab.file': 'server.keytab',
    'hive.metastore.truststore.path': 'unused.jks',
  };
  vi.stubEnv('HIVE_CONF_DIR', siteWith(site, 'metastore-site.xml'));
  const configOf = (uri, hadoop = {}) => clientConfigOf({ uri, clientPoolSize: 1 }, hadoop);
  expect(await configOf(undefined, { 'metastore.client.socket.timeout': '5s' })).toMatchObject({
    addresses: [{ host: 'a' }, { host: 'b' }],
    kerberos: true,
    callTimeout: 5000,
    keytab: undefined,
  });
  expect(await configOf('thrift://b:2')).toMatchObject({
    addresses: [{ host: 'b' }],
    kerberos: true,
    callTimeout: 1_800_000,
  });
  expect(await configOf('thrift://other:3')).toMatchObject({ kerberos: false });
  await expect(configOf(undefined, { 'hive.conf.dir': temporaryRoot() })).rejects.toThrow('has no hive-site.xml');
});
