import { inspect } from 'node:util';
import { useService } from '@pennon/test-infra';
import { expect, it, vi } from 'vitest';
import { i32, struct, text } from '../src/thrift/codecs.js';
import { method } from '../src/thrift/messages.js';
import { codeOf, fakeServer, labelsOf, metastore, open, proxyTo, stoppedServer, uniqueName } from './support.js';

const nameOf = (request) => request.toString('utf8', 8, 8 + request.readInt32BE(4));

/** Gives `verdict` to the first `times` calls of `name`. */
const on =
  (name, verdict, times = 1) =>
  (request) => {
    if (nameOf(request) !== name || times-- <= 0) return 'forward';
    return typeof verdict === 'function' ? verdict(request) : verdict;
  };

function answerTo(request, type, args, values) {
  const name = nameOf(request);
  const answer = method(name, { args, throws: [] }).encode(values, request.readInt32BE(8 + name.length));
  answer[3] = type;
  return { answer };
}

const unknownMethod = (request) => answerTo(request, 3, { type: [2, i32] }, { type: 1 });
const throwing = (field, message) => (request) =>
  answerTo(request, 2, { thrown: [field, struct({ message: [1, text] })] }, { thrown: { message } });

async function behindProxy(properties = {}) {
  const proxy = await proxyTo(await useService('hive2'));
  const catalog = await open(proxy.url, properties);
  const db = uniqueName();
  await catalog.createNamespace(db);
  await catalog.createTable([db, 't'], [{ label: 't' }]);
  proxy.sent.length = 0;
  return { proxy, catalog, db };
}

it.each([
  [undefined, 3],
  [1, 1],
  [7, 7],
])('with client.pool-size %s, serves 200 calls at once on %i connections', async (size, most) => {
  const { proxy, catalog, db } = await behindProxy({ 'client.pool-size': size });
  const answers = await Promise.all(Array.from({ length: 200 }, () => catalog.namespaceExists(db)));
  expect(answers).toEqual(Array(200).fill(true));
  expect([proxy.peak, proxy.opened]).toEqual([most, most]);
  await catalog.close();
  await vi.waitFor(() => expect(proxy.connections).toBe(0), 30_000);
});

it('passes over metastores that are down or speak nonsense, and stays with the one that works', async () => {
  let tries = 0;
  const nonsense = await fakeServer((socket) => socket.end(`nonsense ${++tries}`));
  const catalog = await open([await stoppedServer(), nonsense.uri, await useService('hive2')].join(','));
  await catalog.listNamespaces();
  expect(await Promise.all([1, 2, 3].map(() => catalog.namespaceExists('default')))).toEqual([true, true, true]);
  expect(tries).toBe(1);
});

it('moves to the next metastore when one fails in the middle of a read', async () => {
  const [first, second] = [await proxyTo(await useService('hive2')), await proxyTo(await useService('hive2'))];
  const catalog = await open(`${first.url},${second.url}`);
  first.intercept = on('get_databases', 'reset', Infinity);
  expect(await catalog.listNamespaces()).toContain('default');
  expect([first.count('get_databases'), second.count('get_databases')]).toEqual([1, 1]);
});

it.each([0, 2])('repeats a read %i times if told to', async (retries) => {
  const { proxy, catalog } = await behindProxy(metastore({ 'failure.retries': retries }));
  proxy.intercept = on('get_databases', 'lose-answer', Infinity);
  expect(await codeOf(catalog.listNamespaces())).toBe('ServiceUnavailable');
  expect(proxy.count('get_databases')).toBe(retries + 1);
});

it('never repeats a change whose answer was lost, and then deletes no file', async () => {
  const { proxy, catalog, db } = await behindProxy();
  const { location } = await catalog.openTable([db, 't']);
  proxy.intercept = on('alter_table_with_environment_context', 'lose-answer');
  expect(await codeOf(catalog.renameTable([db, 't'], [db, 'u']))).toBe('CommitOutcomeUnknown');
  proxy.intercept = on('drop_table', 'lose-answer');
  await expect(catalog.dropTable([db, 'u'])).rejects.toMatchObject({ code: 'CommitOutcomeUnknown', retryable: false });
  expect([proxy.count('alter_table'), proxy.count('drop_table')]).toEqual([1, 1]);
  expect(await labelsOf(catalog.openPath(location))).toEqual(['t']);
});

it('finds out what became of a create whose connection broke', async () => {
  const { proxy, catalog, db } = await behindProxy();
  proxy.intercept = on('create_table', 'lose-answer');
  expect(await labelsOf(catalog.createTable([db, 'landed'], [{ label: 'landed' }]))).toEqual(['landed']);
  proxy.intercept = on('create_table', 'reset');
  expect(await codeOf(catalog.createTable([db, 'lost'], [{ label: 'first' }]))).toBe('CommitOutcomeUnknown');
  expect(proxy.count('create_table')).toBe(2);
  expect(await labelsOf(catalog.createTable([db, 'lost'], [{ label: 'second' }]))).toEqual(['second']);
});

it('times out a call that hangs, and those that wait behind it', async () => {
  const proxy = await proxyTo(await useService('hive2'));
  const patience = metastore({ 'client.socket.timeout': '100ms', 'failure.retries': 0 });
  const catalog = await open(proxy.url, { ...patience, 'client.pool-size': 1 });
  proxy.intercept = on('get_databases', 'hang', Infinity);
  const [first, second] = await Promise.all([1, 2].map(() => catalog.listNamespaces().catch((error) => error)));
  expect([first.code, second.code]).toEqual(['ServiceUnavailable', 'ServiceUnavailable']);
  expect(first.message).toMatch(/no answer in 100 ms/);
  expect(second.message).toMatch(/came free in time/);
});

it('ends calls on their signal and on close, whether they run or wait', async () => {
  const { proxy, catalog } = await behindProxy({ 'client.pool-size': 1 });
  const hanging = async (options) => {
    proxy.sent.length = 0;
    proxy.intercept = on('get_databases', 'hang');
    const calls = Promise.all([1, 2].map(() => codeOf(catalog.listNamespaces([], options))));
    await vi.waitFor(() => expect(proxy.count('get_databases')).toBe(1), 30_000);
    return { calls };
  };
  const controller = new AbortController();
  const aborted = await hanging({ signal: controller.signal });
  controller.abort();
  expect(await aborted.calls).toEqual(['Aborted', 'Aborted']);
  expect(await catalog.listNamespaces()).toContain('default');
  const closed = await hanging({});
  await catalog.close();
  expect(await closed.calls).toEqual(['Closed', 'Closed']);
});

// Hive 4 is the real case of the opposite.
it('works with a metastore that has only get_table, and asks for the other once', async () => {
  const { proxy, catalog, db } = await behindProxy();
  proxy.intercept = (request) => (nameOf(request).endsWith('_req') ? unknownMethod(request) : 'forward');
  expect(await labelsOf(catalog.openTable([db, 't']))).toEqual(['t']);
  expect(await catalog.listTables(db)).toEqual(['t']);
  expect(await catalog.tableExists([db, 'missing'])).toBe(false);
  expect(proxy.count('_req')).toBe(1);
});

it("tells a refusal and a failure of the server's database from absence", async () => {
  const { proxy, catalog, db } = await behindProxy();
  proxy.intercept = on('get_table_req', throwing(1, 'java.security.AccessControlException: Permission denied: user=x'));
  expect(await codeOf(catalog.tableExists([db, 't']))).toBe('PermissionDenied');
  const failure = throwing(1, 'javax.jdo.JDODataStoreException: Communications link failure');
  proxy.intercept = (request) => (nameOf(request).startsWith('get_database') ? failure(request) : 'forward');
  expect(await codeOf(catalog.namespaceExists(db))).toBe('ServiceUnavailable');
  proxy.intercept = on('get_database', failure);
  expect(await catalog.namespaceExists(db)).toBe(true);
});

it.each([true, false])('with setugi %s, tells the server the user or not', async (setugi) => {
  const proxy = await proxyTo(await useService('hive2'));
  const catalog = await open(proxy.url, { 'hadoop.user.name': 'ada', ...metastore({ 'execute.setugi': setugi }) });
  await catalog.listNamespaces();
  expect([proxy.count('set_ugi'), proxy.count('ada')]).toEqual([Number(setugi), Number(setugi)]);
  expect(inspect(catalog, { depth: 10 })).not.toContain('ada');
});
