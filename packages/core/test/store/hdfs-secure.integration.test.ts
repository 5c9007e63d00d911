// A name service with Kerberos and HTTPS only, whose first name node is an observer that never catches up.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { kerberosSearchPath, type Service, startService } from '@pennon/test-infra';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { HttpClient } from '../../src/platform/http/client.js';
import { idsIn, rowsFrom, testCatalog } from '../table/support.js';
import { expectBytes, failure, MiB, openPool, pattern, upload } from './support.js';

vi.mock('kerberos', async () => (await import('@pennon/test-infra')).loadKerberos());

let kdc: Service, cluster: Service;
const keytabOf = (name) => join(kdc.folder, `${name}.keytab`);
const storage = { allow_invalid_certificates: 'true' };
const asAlice = () => ({ 'kerberos.keytab': keytabOf('test'), 'kerberos.principal': 'alice@EXAMPLE.COM' });
const withFiles = (hadoop) => ({ 'conf.dir': join(cluster.folder, 'conf'), ...hadoop });
const storeOf = async (hadoop, uri = 'hdfs://lake') => (await openPool({ hadoop, storage }).resolve(uri)).store;

beforeAll(async () => {
  kdc = await startService('kdc');
  cluster = await startService('secure-hdfs', [
    `-Djava.security.krb5.conf=${join(kdc.folder, 'krb5.conf')}`,
    `-Dkeytab=${keytabOf('test')}`,
  ]);
});
afterAll(() => Promise.all([cluster?.stop(), kdc?.stop()]));
beforeEach(async () => {
  vi.stubEnv('NODE_PATH', await kerberosSearchPath());
  vi.stubEnv('KRB5_CONFIG', join(kdc.folder, 'krb5.conf'));
  vi.stubEnv('KRB5CCNAME', `FILE:${join(kdc.folder, 'tickets')}`);
  vi.stubEnv('KRB5_CLIENT_KTNAME', keytabOf('none'));
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test("a table lives on a secured name service, found through Hadoop's files, with one login and one token", async () => {
  const sent = vi.spyOn(HttpClient.prototype, 'send');
  const catalog = await testCatalog({ storage, hadoop: withFiles(asAlice()) });
  const table = await catalog.createPath('hdfs://lake/tables/t.lance', rowsFrom(0, 2));
  await Promise.all([2, 3, 4].map((id) => table.append(rowsFrom(id, id + 1))));
  expect((await idsIn(table)).sort()).toEqual([0, 1, 2, 3, 4]);
  const requests = sent.mock.calls.map(([request]) => request);
  expect(requests.filter(({ target }) => target.includes('GETDELEGATIONTOKEN'))).toHaveLength(1);
  expect(requests.filter(({ headers }) => headers?.authorization)).toHaveLength(2);
  expect(inspect([catalog, table], { depth: 20 })).not.toContain('hadoop.auth');
  // A new catalog meets the observer first, which knows nothing of the table.
  const other = await testCatalog({ storage, hadoop: withFiles(asAlice()) });
  for (const root of ['hdfs://lake', 'hdfs://', `hdfs://localhost:${cluster.port}`])
    expect(await (await other.openPath(`${root}/tables/t.lance`)).countRows()).toBe(5);
});

test('each catalog is whom its keytab says', async () => {
  const keys = {
    'dfs.http.policy': 'HTTPS_ONLY',
    'dfs.ha.namenodes.lake': 'a,b',
    'dfs.namenode.https-address.lake.a': `localhost:${cluster.port + 2}`,
    'dfs.namenode.https-address.lake.b': `localhost:${cluster.port + 3}`,
  };
  const [alice, bob] = [
    await storeOf({ ...keys, ...asAlice() }),
    await storeOf({ ...keys, 'kerberos.keytab': keytabOf('bob') }),
  ];
  await Promise.all([upload(alice, 'alice/a', pattern(9 * MiB)), bob.put('bob/a', pattern(1))]);
  expectBytes((await bob.get('alice/a')).bytes, pattern(9 * MiB));
  await expect(bob.deleteFolder('alice')).rejects.toMatchObject(failure('PermissionDenied', /user=bob/));
  await expect(alice.deleteFolder('bob')).rejects.toMatchObject(failure('PermissionDenied', /user=alice/));
});

test('a session or a token that has ended is replaced', async () => {
  const store = await storeOf(withFiles(asAlice()));
  await store.put('renewed/a', pattern(9));
  const { send } = HttpClient.prototype;
  const spoilt = new Set();
  vi.spyOn(HttpClient.prototype, 'send').mockImplementation(function (request, ...rest) {
    const once = (what) => !spoilt.has(what) && spoilt.add(what);
    if (request.headers?.cookie && once('cookie')) return send.call(this, { ...request, headers: {} }, ...rest);
    if (!request.target.includes('delegation=') || !once('token')) return send.call(this, request, ...rest);
    const body = JSON.stringify({ RemoteException: { exception: 'InvalidToken', message: 'token has expired' } });
    return Promise.resolve({ status: 403, headers: {}, body: [Buffer.from(body)] });
  });
  expectBytes((await store.get('renewed/a')).bytes, pattern(9));
  expect([...spoilt]).toEqual(['cookie', 'token']);
});

test("without a keytab, the process's ticket serves, and a failure says what is missing", async () => {
  const headWith = async (hadoop) => (await storeOf(withFiles(hadoop))).head('absent');
  await expect(headWith({})).rejects.toMatchObject(failure('Unauthenticated', /Run kinit/));
  await expect(headWith({ 'kerberos.keytab': keytabOf('none') })).rejects.toMatchObject(
    failure('InvalidInput', /none\.keytab/),
  );
  writeFileSync(keytabOf('broken'), 'no keytab');
  await expect(headWith({ 'kerberos.keytab': keytabOf('broken') })).rejects.toMatchObject(failure('Unauthenticated'));
  await expect(headWith({ ...asAlice(), 'kerberos.principal': 'bob@EXAMPLE.COM' })).rejects.toMatchObject(
    failure('Unauthenticated'),
  );
  vi.stubEnv('KRB5_CLIENT_KTNAME', keytabOf('bob'));
  expect(await headWith({})).toBeUndefined();
});
