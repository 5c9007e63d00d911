// These need a broker of their own: its certificate, and the right to kill it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createCertificate, startService } from '@pennon/test-infra';
import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { clientOf, range, withIds, workspace } from './support.js';

const broker = await startService('kafka');
const { admin, createTopic, close } = await clientOf(broker.address);
afterAll(() => close().finally(broker.stop));

const [cert, key] = ['pem', 'key'].map((ending) => join(broker.folder, `broker.${ending}`));
const PORTS = { PLAINTEXT: 0, SSL: 2, SASL_SSL: 3, SASL_PLAINTEXT: 4 };
const ALICE = { saslUsername: 'alice', saslPassword: 'alice-secret' };
const TRUSTING = { sslCaLocation: cert };
const MUTUAL = { securityProtocol: 'SSL', ...TRUSTING, sslCertificateLocation: cert, sslKeyLocation: key };
const urlOf = (topic, listener, host = '127.0.0.1') => `kafka://${host}:${broker.port + PORTS[listener]}/${topic.name}`;

/** Runs the built command in `folder`. */
function pennon(folder, args, options, env = {}) {
  const bin = fileURLToPath(new URL('../../cli/bin/pennon.js', import.meta.url));
  const pairs = Object.entries(options).flatMap((pair) => ['-o', pair.join('=')]);
  const child = spawn(process.execPath, [bin, ...args, ...pairs], { cwd: folder, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = [];
  const reader = createInterface(child.stderr).on('line', (line) => lines.push(line));
  return { child, lines, reader, closed: once(child, 'close') };
}

describe('signing in', async () => {
  const topic = await createTopic();
  await topic.send(withIds([1]));
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const tokenFor = (seconds) =>
    `${part({ alg: 'none' })}.${part({ sub: 'alice', exp: Math.floor(Date.now() / 1000) + seconds })}.`;
  const [tokenFile, lockedKey] = ['token', 'locked.key'].map((name) => join(broker.folder, name));
  writeFileSync(tokenFile, `${tokenFor(3600)}\n`);
  execFileSync('openssl', ['pkey', '-in', key, '-out', lockedKey, '-aes256', '-passout', 'pass:open-sesame']);
  const stranger = createCertificate(broker.folder, 'stranger');
  const sasl = (saslMechanism, more = ALICE) => ({ securityProtocol: 'SASL_SSL', ...TRUSTING, saslMechanism, ...more });

  it.each([
    ['a client certificate', MUTUAL],
    ['an encrypted key', { ...MUTUAL, sslKeyLocation: lockedKey, sslKeyPassword: 'open-sesame' }],
    ['PLAIN without TLS', { securityProtocol: 'SASL_PLAINTEXT', ...ALICE }],
    ...['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'].map((mechanism) => [mechanism, sasl(mechanism)]),
    ['a token from a function', sasl('OAUTHBEARER', { saslToken: async () => tokenFor(3600) })],
    ['a token from a file', sasl('OAUTHBEARER', { saslTokenLocation: tokenFile })],
  ])('works with %s', async (_, options) => {
    const { drain, ids } = await workspace();
    await drain(urlOf(topic, options.securityProtocol), options);
    expect(await ids()).toEqual([1]);
  });

  const wrong = { ...ALICE, saslPassword: 'wrong-secret' };
  it.each([
    ['a wrong password', sasl('PLAIN', wrong), 'Invalid username or password'],
    ['a wrong SCRAM password', sasl('SCRAM-SHA-512', wrong), 'invalid credentials'],
    ['an old token', sasl('OAUTHBEARER', { saslToken: () => tokenFor(-3600) }), 'token was not accepted'],
    ['an unknown authority', { ...sasl('PLAIN'), sslCaLocation: stranger.cert }, 'self-signed certificate'],
    ['another host name', MUTUAL, "is not cert's", 'SSL', 'localhost'],
    ['no client certificate', { securityProtocol: 'SSL', ...TRUSTING }, /TLS with .* failed|cannot be reached/],
    ['no TLS', {}, 'If it speaks TLS', 'SSL'],
    ['no SASL', {}, 'If it wants SASL', 'SASL_PLAINTEXT'],
    ['SASL that is not wanted', { securityProtocol: 'SASL_PLAINTEXT', ...ALICE }, 'takes no SASL', 'PLAINTEXT'],
  ])('fails by name with %s', async (_, options, message, listener = options.securityProtocol, host = undefined) => {
    const { drain } = await workspace();
    const failure = drain(urlOf(topic, listener, host), { ...options, outageTimeout: '200ms' });
    await expect(failure).rejects.toThrow(message);
    await expect(failure).rejects.not.toThrow('-secret');
  });

  it('needs the right to read the topic', async () => {
    const [{ drain }, closed] = await Promise.all([workspace(), createTopic()]);
    const { AclResourceTypes, AclOperationTypes, AclPermissionTypes, ResourcePatternTypes } = kafkajs;
    const resource = { resourceType: AclResourceTypes.TOPIC, resourcePatternType: ResourcePatternTypes.LITERAL };
    const rule = {
      principal: 'User:bob',
      host: '*',
      operation: AclOperationTypes.ALL,
      permissionType: AclPermissionTypes.ALLOW,
    };
    await admin.createAcls({ acl: [{ ...resource, resourceName: closed.name, ...rule }] });
    const read = () => drain(urlOf(closed, 'SASL_SSL'), sasl('PLAIN'));
    await vi.waitFor(() => expect(read()).rejects.toMatchObject({ code: 'PermissionDenied' }), 30_000);
  });

  it('works from the command, with the password in the environment', async () => {
    const { folder, rows } = await workspace();
    const options = {
      'kafka.security.protocol': 'sasl_ssl',
      'kafka.ssl.ca.location': cert,
      'kafka.sasl.username': 'alice',
    };
    const args = ['stream', 't', urlOf(topic, 'SASL_SSL'), '--type', 'id=string', '--log', 'json'];
    const { closed, lines } = pennon(
      folder,
      args,
      { ...options, trigger: 'availableNow' },
      { PENNON_KAFKA_PASSWORD: 'alice-secret' },
    );
    expect(await closed, lines.join('\n')).toEqual([0, null]);
    expect(JSON.parse(lines.at(-1))).toMatchObject({ type: 'success', rows: 1, lag: 0 });
    expect(await rows()).toMatchObject([{ id: '1' }]);
  });
});

const KILLS = 50;
const RECORDS = 6000;

it(`lands each record once over ${KILLS} kills and a restart of the broker`, { timeout: 1_200_000 }, async () => {
  const [{ folder, ids, rows }, topic] = await Promise.all([workspace(), createTopic({ partitions: 3 })]);
  const isBad = (id) => id % 37 === 36;
  const recordOf = (id) => ({ value: isBad(id) ? `bad ${id}` : JSON.stringify({ id }), partition: id % 3 });
  await topic.send(range(RECORDS / 2).map(recordOf));
  const stream = (options) =>
    pennon(folder, ['stream', 't', topic.url, '--log', 'json'], {
      deadLetterTable: 'dead',
      compactEvery: 7,
      ...options,
    });
  const endless = () => stream({ trigger: '0s', maxOffsetsPerTrigger: 10 });
  const until = async ({ reader, closed, lines }, isDue) => {
    const due = new Promise((resolve) => reader.on('line', (line) => isDue(line) && resolve()));
    expect(await Promise.race([due, closed]), lines.join('\n')).toBeUndefined();
  };
  const kill = async ({ child, closed, lines }) => {
    child.kill('SIGKILL');
    expect(await closed, lines.join('\n')).toEqual([null, 'SIGKILL']);
  };
  // So many events into a run and then a delay, so that the kills spread over the work at any speed.
  const moment = fc.record({ events: fc.integer({ min: 1, max: 6 }), ms: fc.integer({ min: 0, max: 15 }) });
  const killAll = async (moments) => {
    for (let next = moments.pop(); next; next = moments.pop()) {
      const run = endless();
      await until(run, () => run.lines.length === next.events);
      await sleep(next.ms);
      await kill(run);
    }
  };
  /** Two instances race. */
  const halfOfTheKills = (seed) => {
    const moments = fc.sample(fc.noBias(moment), { seed, numRuns: KILLS / 2 });
    return Promise.all([killAll(moments), killAll(moments)]);
  };

  await halfOfTheKills(1);
  const survivor = endless();
  await until(survivor, (line) => line.includes('"success"'));
  await Promise.all([until(survivor, (line) => line.includes('Waiting for the Kafka topic')), broker.kill()]);
  await broker.restart();
  await Promise.all([
    until(survivor, (line) => line.includes('"success"')),
    topic.send(range(RECORDS / 2, RECORDS / 2).map(recordOf)),
  ]);
  await kill(survivor);
  await halfOfTheKills(2);
  const last = stream({ trigger: 'availableNow' });
  expect(await last.closed, last.lines.join('\n')).toEqual([0, null]);
  expect(last.lines.join(), 'the kills must all have come before the end').toContain('"success"');

  expect(await ids()).toEqual(range(RECORDS).filter((id) => !isBad(id)));
  const letters = (await rows('dead')).map(({ value }) => Number(Buffer.from(value).toString().slice(4)));
  expect(letters.sort((a, b) => a - b)).toEqual(range(RECORDS).filter(isBad));
});
