// A cluster of its own: one that wants a token, stands behind TLS, logs every event, and loses a worker.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer, type Server } from 'node:tls';
import { type Catalog, openCatalog } from '@pennon/core';
import dir from '@pennon/namespace-dir';
import rest from '@pennon/namespace-rest';
import { startServer } from '@pennon/server';
import { openSql } from '@pennon/sql';
import {
  createBucket,
  HttpProxy,
  runPython,
  type Service,
  startService,
  TcpProxy,
  type TestBucket,
} from '@pennon/test-infra';
import { tableFromIPC } from 'apache-arrow';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { openSpark, type SparkOptions, sparkEngine } from '../src/index.js';
import { failureOf, moduleAt, PATIENTLY, planOf, range, temporaryFolder, valuesOf } from './support.js';

const folder = temporaryFolder();
const token = 'cluster-token';
const SECRET = 'wJalr-storage-secret';
const API_KEY = 'acme-catalog-secret-0123456789';
let cluster: Service, wire: TcpProxy, gateway: Server, bucket: TestBucket;
let catalog: Catalog, address: string, secure: SparkOptions;

const docs = range(24).map((id) => ({
  id,
  vector: Float32Array.of(id, 1, 2, 3),
  image: Buffer.alloc(id * 5000, id),
  text: `text ${id} `.repeat(id * 50),
}));
const properties = {
  'vector.arrow.fixed-size-list.size': '4',
  'image.lance.encoding': 'blob',
  'text.arrow.large_var_char': 'true',
};
const columns = Object.keys(docs[0]);
const readBack = async (table) =>
  (await table.scan({ columns, blobs: 'bytes' }).toArray()).map((row) => ({ ...row, image: Buffer.from(row.image) }));
const filesUnder = (root) =>
  readdirSync(root, { recursive: true })
    .map((name) => join(root, name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
const tasksOf = (worker) =>
  filesUnder(join(cluster.folder, worker))
    .filter((file) => file.endsWith('stderr'))
    .flatMap((file) => readFileSync(file, 'utf8').match(/Finished task/g) ?? []).length;

/** Gives the workers that finished a task meanwhile. */
async function workersOf(work) {
  const workers = ['worker1', 'worker2'];
  const before = workers.map(tasksOf);
  await work();
  return workers.filter((worker, at) => tasksOf(worker) > before[at]);
}

function openSession(on, options = secure, at = address) {
  const session = openSql(on, { engine: sparkEngine(at, options) });
  onTestFinished(() => session.close());
  return session;
}

beforeAll(async () => {
  mkdirSync(join(folder, 'events'));
  const settings = {
    'spark.connect.authenticate.token': token,
    'spark.eventLog.enabled': true,
    'spark.eventLog.compress': false,
    'spark.eventLog.dir': join(folder, 'events'),
    'spark.scheduler.minRegisteredResourcesRatio': 1,
    'spark.cores.max': 2,
  };
  const starting = startService(
    'spark',
    Object.entries(settings).map((pair) => pair.join('=')),
  );
  [bucket, cluster] = await Promise.all([createBucket(), starting]);
  wire = await TcpProxy.start(cluster.address);

  // Spark Connect has no TLS of its own, and is run behind a proxy that has.
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
  gateway = createServer({ cert: readFileSync(cert), key: readFileSync(key), ALPNProtocols: ['h2'] }, (socket) =>
    pipeline(socket, connect(Number(new URL(wire.url).port), '127.0.0.1'), socket, () => {}),
  );
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  address = `sc://localhost:${gateway.address().port}`;
  secure = { token, tls: { ca: readFileSync(cert) }, sessionFolder: join(folder, 'sessions') };

  catalog = await openCatalog({ impl: dir, ...bucket.properties, 'storage.secret_access_key': SECRET });
  await catalog.createTable('docs', docs, { properties, maxRowsPerFile: 6 });
});
afterAll(async () => {
  await catalog?.close();
  gateway?.close();
  await wire?.close();
  await cluster?.stop();
});

it('needs the token, and trusts only the given authority', async () => {
  expect(await valuesOf(openSession(catalog), 'SELECT 1')).toEqual([[1]]);
  const wrong = await failureOf(openSession(catalog, { ...secure, token: 'wrong-token' }).sql('SELECT 1'));
  expect([wrong.code, wrong.message.includes('wrong-token')]).toEqual(['Unauthenticated', false]);
  const untrusted = await failureOf(openSession(catalog, { token, tls: true }).sql('SELECT 1'));
  expect(untrusted.message).toMatch(/Cannot reach Spark.*self-signed certificate/);
});

it('renews vended credentials in the tasks, and sends namespace inserts from them', async () => {
  const store = await HttpProxy.start(bucket.endpoint);
  onTestFinished(() => store.close());
  let [vended, oldestValid] = [0, 0];
  const storageOptions = () => {
    const keys = { access_key_id: `vended-${vended++}`, secret_access_key: SECRET };
    return { ...bucket.storage, endpoint: store.url, ...keys, expires_at_millis: Date.now() + 3_600_000 };
  };
  const acme = {
    keys: [API_KEY],
    catalog: { impl: dir, ...bucket.properties, root: `${bucket.root}/acme` },
    storageOptions,
  };
  const server = await startServer({ port: 0, log() {}, tenants: { acme } });
  onTestFinished(() => server.close());
  const front = await HttpProxy.start(server.url);
  onTestFinished(() => front.close());
  const client = await openCatalog({ impl: rest, uri: front.url, headers: { 'x-api-key': API_KEY } });
  onTestFinished(() => client.close());
  await client.createTable(
    'source',
    range(40).map((id) => ({ id: BigInt(id), team: BigInt(id % 5) })),
  );
  await client.createTable('target', await (await client.openTable('source')).schema(), {
    sharding: { column: 'team' },
  });
  const session = openSession(client);

  // Only tasks read data files. The first to do so finds that the credentials it was given have expired.
  store.intercept = (request, forward) => {
    if (!request.url.includes('/data/')) return forward();
    oldestValid ||= vended;
    const isValid = Number(/Credential=vended-(\d+)/.exec(request.headers.authorization)[1]) >= oldestValid;
    return isValid ? forward() : { status: 400, body: '<Error><Code>ExpiredToken</Code></Error>' };
  };
  const inserts = [];
  front.intercept = async (request, forward) => {
    if (request.url.includes('/insert')) inserts.push(request.body);
    return forward();
  };
  const options = 'use_namespace_insert = true, namespace_insert_parallelism = 3';
  const { change } = await session.sql(`INSERT INTO target WITH (${options}) SELECT * FROM source`);
  expect([change.inserted, vended > oldestValid]).toEqual([40, true]);
  const teams = inserts.map((body) => [...new Set(tableFromIPC(body).getChild('team'))]);
  expect([teams.length > 1, teams.flat().sort()]).toEqual([true, [0n, 1n, 2n, 3n, 4n]]);
  store.intercept = undefined;
  expect(await (await client.openTable('target')).countRows()).toBe(40);
});

it('copies, backfills and compacts vectors, blobs and large strings on S3, on both workers', async () => {
  const both = ['worker1', 'worker2'];
  const sql = openSession(catalog);
  expect(await workersOf(() => sql.sql('CREATE TABLE copy USING lance AS SELECT * FROM docs'))).toEqual(both);
  await sql.close();
  const copy = await catalog.openTable('copy');
  const spark = openSpark(address, secure);
  onTestFinished(() => spark.close());
  const fill = { module: moduleAt('staged.ts'), args: {}, columns: ['id'] };
  expect(await workersOf(() => spark.addColumns(copy, fill))).toEqual(both);
  expect(await workersOf(() => spark.optimize(copy, { maxRowsPerFile: 8 }))).toEqual(both);

  expect(await copy.describe()).toMatchObject({ version: 3, fragments: 3 });
  expect(await readBack(copy)).toEqual(docs);
  const stored = (await (await catalog.openTable('docs')).schema()).fields;
  expect((await copy.schema()).fields.slice(0, 4).map((field) => [String(field.type), field.metadata])).toEqual(
    stored.map((field) => [String(field.type), field.metadata]),
  );
  const lance = await runPython(
    `table = lance.dataset(input['uri'], storage_options=input['storage'])
table.validate()
result = [table.to_table(['twice'])['twice'].to_pylist(), len(table.take_blobs('image', indices=[23])[0].read())]`,
    { uri: copy.location, storage: bucket.storage },
  );
  expect(lance).toEqual([docs.map(({ id }) => id * 2), 23 * 5000]);
});

it('gives the same rows when a worker is killed midway', async () => {
  const spark = openSpark(address, secure);
  onTestFinished(() => spark.close());
  const table = await catalog.openTable('docs');
  const args = { folder, at: 9, act: 'wait' };
  const schema = (await (await catalog.openTable('copy')).schema()).select(['twice', 'twice_on']);
  const filling = spark.addColumns(table, { module: moduleAt('staged.ts'), args, schema, batchSize: 2 });
  const began = join(folder, 'began');
  await expect.poll(() => existsSync(began) && readFileSync(began, 'utf8'), PATIENTLY).toBeTruthy();
  const { pid, cwd } = JSON.parse(readFileSync(began, 'utf8'));
  expect(readFileSync(`/proc/${pid}/cmdline`, 'utf8') + readFileSync(`/proc/${pid}/environ`)).not.toContain(SECRET);
  const victim = /worker\d/.exec(cwd)[0];
  process.kill(Number(readFileSync(join(cluster.folder, `${victim}.pid`), 'utf8')), 'SIGKILL');

  expect(await filling).toEqual({ version: 2 });
  expect(await readBack(table)).toEqual(docs);
  const filled = await table.scan({ columns: ['twice', 'twice_on'] }).toArray();
  expect(filled.map(({ twice }) => twice)).toEqual(docs.map(({ id }) => id * 2));
  expect(filled[9].twice_on).not.toContain(victim);
});

it('has shown no credential in a plan, a request, a log or a file', async () => {
  const plan = await planOf(openSession(catalog), 'EXTENDED SELECT * FROM docs');
  expect(plan).toContain('pennon_scan');
  const logs = [
    ...filesUnder(cluster.folder),
    ...filesUnder(join(folder, 'events')),
    ...filesUnder(secure.sessionFolder),
  ];
  expect(logs.some((file) => /events_/.test(file) && readFileSync(file).includes('pennon_store'))).toBe(true);
  for (const secret of [SECRET, API_KEY]) {
    expect([plan.includes(secret), Buffer.concat(wire.sent).includes(secret)]).toEqual([false, false]);
    expect(logs.filter((file) => readFileSync(file).includes(secret))).toEqual([]);
  }
});
