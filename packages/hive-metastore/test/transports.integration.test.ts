import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { kerberosSearchPath, startService } from '@pennon/test-infra';
import { expect, it, onTestFinished, vi } from 'vitest';
import { codeOf, hive3, labelsOf, metastore, open, temporaryRoot } from './support.js';

// The real package, from where test-infra has compiled it.
vi.mock('kerberos', async () => (await import('@pennon/test-infra')).loadKerberos());

/** A metastore that has just started takes its time over the first calls. */
const PATIENT = metastore({ 'client.connection.timeout': '120s' });

async function start(...args) {
  const service = await startService(...args);
  onTestFinished(() => service.stop());
  return service;
}

async function expectWorking(catalog) {
  await catalog.createTable('default.t', [{ label: 't' }]);
  expect(await labelsOf(catalog.openTable('default.t'))).toEqual(['t']);
  expect(await codeOf(catalog.openTable('default.missing'))).toBe('TableNotFound');
}

it('speaks the framed transport, and loses only the calls in flight when the metastore is killed', async () => {
  const service = await start('hive2', ['-Dhive.metastore.thrift.framed.transport.enabled=true']);
  const framed = { ...PATIENT, ...metastore({ 'thrift.framed.transport.enabled': true }) };
  const idle = await open(service.address, framed);
  await expectWorking(idle);
  expect(await codeOf((await open(service.address)).listNamespaces())).toBe('ServiceUnavailable');

  const busy = await open(service.address, {
    ...framed,
    ...metastore({ 'connect.retries': 3000, 'client.connect.retry.delay': '100ms' }),
  });
  const outcomes = [];
  let restarted = false;
  const work = async (worker) => {
    for (let round = 0, roundsLeft = 3; roundsLeft > 0; round++) {
      if (restarted) roundsLeft--;
      outcomes.push(await codeOf(busy.createNamespace(`db_${worker}_${round}`)));
    }
  };
  const workers = [0, 1, 2].map(work);
  await vi.waitFor(() => expect(outcomes.length).toBeGreaterThan(6), 120_000);
  await service.restart();
  restarted = true;
  await Promise.all(workers);
  const failures = outcomes.filter((outcome) => outcome !== 'ok');
  expect(failures.length).toBeLessThanOrEqual(workers.length);
  expect(failures).toEqual(failures.map(() => 'CommitOutcomeUnknown'));
  // Its connection died while it was idle, which costs nothing.
  await expectWorking(idle);
});

it('speaks TLS and logs in with PLAIN', async () => {
  const folder = temporaryRoot();
  const [keystore, certificate] = [join(folder, 'server.p12'), join(folder, 'server.pem')];
  const keytool = (...args) =>
    execFileSync('keytool', [...args, '-keystore', keystore, '-storepass', 'changeit', '-alias', 'hive'], {
      stdio: 'pipe',
    });
  keytool('-genkeypair', '-keyalg', 'EC', '-dname', 'CN=metastore', '-ext', 'san=ip:127.0.0.1');
  keytool('-exportcert', '-rfc', '-file', certificate);
  const service = await start('hive4', [
    '-Dhive.metastore.use.SSL=true',
    `-Dhive.metastore.keystore.path=${keystore}`,
    '-Dhive.metastore.keystore.password=changeit',
    '-Dmetastore.authentication=CONFIG',
    '-Dmetastore.authentication.config.username=ada',
    '-Dmetastore.authentication.config.password=hidden-right',
    '-Dmetastore.execute.setugi=false',
  ]);
  const tls = { 'use.SSL': true, 'truststore.path': certificate };
  const login = {
    'client.auth.mode': 'PLAIN',
    'client.plain.username': 'ada',
    'client.plain.password': 'hidden-right',
  };
  const openWith = (settings, address = service.address) =>
    open(address, { impl: hive3, parent: 'hive', ...PATIENT, ...metastore(settings) });
  await expectWorking(await openWith({ ...tls, ...login }));
  await expect((await openWith(tls)).listNamespaces()).rejects.toThrow(/wants? a login/);

  for (const [settings, message, address] of [
    [{ ...tls, ...login, 'client.plain.password': 'hidden-wrong' }, /login failed/],
    [{ 'use.SSL': true, ...login }, /certificate is not trusted/],
    [{ ...tls, ...login }, /certificate is not trusted.*localhost/, `thrift://localhost:${service.port}`],
  ]) {
    const error = await (await openWith(settings, address)).tableExists('default.t').catch((reason) => reason);
    expect(error.message).toMatch(message);
    expect(error.code).toBe('Unauthenticated');
    expect(inspect(error, { depth: 10 })).not.toContain('hidden');
  }
});

it('logs in with Kerberos', async () => {
  const kdc = await start('kdc');
  const [config, keytab] = [join(kdc.folder, 'krb5.conf'), join(kdc.folder, 'test.keytab')];
  const options = [
    `-Djava.security.krb5.conf=${config}`,
    '-Dhive.metastore.sasl.enabled=true',
    '-Dhive.metastore.kerberos.principal=hive/localhost@EXAMPLE.COM',
    `-Dhive.metastore.kerberos.keytab.file=${keytab}`,
  ];
  const service = await start('hive3', options, { 'hadoop.security.authentication': 'kerberos' });
  const openAs = (principal, properties = {}) =>
    open(`thrift://localhost:${service.port}`, {
      impl: hive3,
      parent: 'hive',
      ...PATIENT,
      ...metastore({ 'sasl.enabled': true, 'kerberos.principal': principal }),
      ...properties,
    });
  await expect((await open(service.address, PATIENT)).listNamespaces()).rejects.toThrow(/wants? a login/);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('KRB5_CONFIG', config);
  vi.stubEnv('KRB5CCNAME', `FILE:${join(kdc.folder, 'tickets')}`);
  vi.stubEnv('KRB5_CLIENT_KTNAME', join(kdc.folder, 'no.keytab'));
  expect(await codeOf((await openAs(undefined)).listNamespaces())).toBe('Unauthenticated');
  // A catalog's keytab serves that catalog alone.
  vi.stubEnv('NODE_PATH', await kerberosSearchPath());
  const asAlice = { 'hadoop.kerberos.keytab': keytab, 'hadoop.kerberos.principal': 'alice@EXAMPLE.COM' };
  expect(await codeOf((await openAs(undefined, asAlice)).listNamespaces())).toBe('ok');
  const bobsKeytab = metastore({ 'kerberos.keytab.file': join(kdc.folder, 'bob.keytab') });
  expect(await codeOf((await openAs(undefined, bobsKeytab)).listNamespaces())).toBe('ok');
  expect(await codeOf((await openAs(undefined, { ...asAlice, ...bobsKeytab })).listNamespaces())).toBe(
    'Unauthenticated',
  );
  expect(await codeOf((await openAs(undefined)).listNamespaces())).toBe('Unauthenticated');
  vi.stubEnv('KRB5_CLIENT_KTNAME', keytab);
  await expectWorking(await openAs('hive/_HOST@EXAMPLE.COM'));
  expect(await codeOf((await openAs('other/localhost@EXAMPLE.COM')).listNamespaces())).toBe('Unauthenticated');
});
