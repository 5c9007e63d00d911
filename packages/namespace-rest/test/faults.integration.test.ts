import { once } from 'node:events';
import { createServer } from 'node:net';
import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { clientOf, json, labelsOf, newName, open, proxied, rows } from './support.js';

const calls = (proxy, name) => proxy.requests.filter(({ url }) => url.includes(`/${name}?`));

async function withTable(properties = {}) {
  const proxy = await proxied();
  const catalog = await open(proxy.url, properties);
  const db = newName();
  await catalog.createNamespace(db);
  const table = await catalog.createTable([db, 't'], rows('first'));
  proxy.reset();
  return { proxy, catalog, db, table };
}

describe('retries', () => {
  it('repeats a read, max_retries times', async () => {
    const { proxy, catalog, db } = await withTable({ max_retries: 2 });
    const faults = ['reset', { status: 429, headers: { 'retry-after': '0' } }];
    proxy.intercept = (_, forward) => faults.shift() ?? forward();
    expect(await catalog.listTables(db)).toEqual(['t']);
    proxy.reset();
    proxy.intercept = () => ({ status: 502 });
    await expect(catalog.listTables(db)).rejects.toMatchObject({ code: 'ServiceUnavailable', retryable: true });
    expect(proxy.requests).toHaveLength(3);
  });

  it('leaves a long Retry-After to the caller', async () => {
    const { proxy, catalog, db } = await withTable();
    proxy.intercept = () => ({ status: 429, headers: { 'retry-after': '3600' } });
    await expect(catalog.listTables(db)).rejects.toMatchObject({ code: 'Throttling' });
    expect(proxy.requests).toHaveLength(1);
  });

  it.each([
    ['is lost', 'reset', 'CommitOutcomeUnknown'],
    ['breaks off', { status: 200, body: '{"version":2}', cutAfter: 3 }, 'CommitOutcomeUnknown'],
    ['is a 504', { status: 504 }, 'ServiceUnavailable'],
  ])('never repeats an insert whose answer %s', async (_, reply, code) => {
    const { proxy, table } = await withTable();
    proxy.intercept = async (_request, forward) => (await forward()) && reply;
    const append = table.append(rows('second'), { useNamespaceInsert: true });
    await expect(append).rejects.toMatchObject({ code, retryable: false });
    expect(calls(proxy, 'insert')).toHaveLength(1);
    expect(await labelsOf(table)).toEqual(['first', 'second']);
  });

  it('says that a write which never left is safe to repeat', async () => {
    const proxy = await proxied();
    const client = clientOf(proxy.url, { maxRetries: 1 });
    await proxy.close();
    proxy.close = async () => {};
    const drop = client.call('dropTable', { id: ['t'] });
    await expect(drop).rejects.toMatchObject({ code: 'ServiceUnavailable', retryable: true });
  });

  it('leaves the name usable when the answer to a declare is lost', async () => {
    const { proxy, catalog, db } = await withTable();
    proxy.intercept = async ({ url }, forward) => {
      const reply = await forward();
      return url.includes('/declare') ? 'reset' : reply;
    };
    await expect(catalog.createTable([db, 'u'], rows('lost'))).rejects.toMatchObject({ code: 'CommitOutcomeUnknown' });
    expect(await labelsOf(catalog.createTable([db, 'u'], rows('kept')))).toEqual(['kept']);
  });
});

describe('timeouts', () => {
  it('gives up on a silent server after read_timeout', async () => {
    const proxy = await proxied();
    proxy.intercept = () => 'hang';
    await expect(open(proxy.url, { read_timeout: '50ms', max_retries: 0 })).rejects.toMatchObject({
      code: 'ServiceUnavailable',
      message: expect.stringContaining('50 ms (read_timeout)'),
    });
  });

  it('gives up on a handshake after connect_timeout', async () => {
    const mute = createServer((socket) => socket.resume());
    await once(mute.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void mute.close());
    const opening = open(`https://127.0.0.1:${mute.address().port}`, { connect_timeout: '50ms', max_retries: 0 });
    await expect(opening).rejects.toThrow('50 ms (connect_timeout)');
  });

  it('ends a call on its signal, and on close', async () => {
    const { proxy, catalog, db } = await withTable();
    const aborter = new AbortController();
    proxy.intercept = () => aborter.abort() ?? 'hang';
    await expect(catalog.listTables(db, { signal: aborter.signal })).rejects.toMatchObject({ code: 'Aborted' });
    proxy.intercept = () => catalog.close() && 'hang';
    await expect(catalog.listTables(db)).rejects.toMatchObject({ code: 'Closed' });
  });
});

describe('paging', () => {
  const paging = (pages) => (request) =>
    json(200, pages[new URL(request.url, 'http://x').searchParams.get('page_token') ?? '']);

  it('goes on past an empty page that has a token', async () => {
    const { proxy, catalog, db } = await withTable();
    proxy.intercept = paging({
      '': { tables: [], page_token: 'a+&=' },
      'a+&=': { tables: ['t2', 't1'], page_token: 'b' },
      b: { tables: ['t2'], page_token: null },
    });
    expect(await catalog.listTables(db)).toEqual(['t1', 't2']);
  });

  it('refuses a token that repeats', async () => {
    const { proxy, catalog, db } = await withTable();
    proxy.intercept = () => json(200, { tables: ['t'], page_token: 'again' });
    await expect(catalog.listTables(db)).rejects.toThrow('same page token twice');
  });
});

describe('single_level_ns', () => {
  const listingAnswers = async (reply) => {
    const proxy = await proxied();
    proxy.intercept = ({ url }, forward) => (/^\/v1\/namespace\/[^/]+\/list/.test(url) ? reply : forward());
    return proxy.url;
  };

  it.each([
    ['says Unsupported', json(406, { code: 0 })],
    ['has no such route', { status: 404 }],
    ['fails in that call', { status: 500 }],
    ['reports an internal error', json(500, { code: 18 })],
  ])('turns itself on where the server %s', async (_, reply) => {
    const uri = await listingAnswers(reply);
    const [catalog, name] = [await open(uri), newName()];
    await catalog.createTable(['default', name], rows('flat'));
    expect(await catalog.listNamespaces()).toEqual(['default']);
    expect(await labelsOf(catalog.openTable([name]))).toEqual(['flat']);
    await expect((await open(uri, { single_level_ns: false, max_retries: 0 })).listNamespaces()).rejects.toThrow(
      'listNamespaces',
    );
  });

  it.each([
    [{ status: 503 }, 'ServiceUnavailable'],
    [{ status: 401 }, 'Unauthenticated'],
    [{ status: 403 }, 'PermissionDenied'],
  ])('takes %o for an error', async (reply, code) => {
    await expect(open(await listingAnswers(reply), { max_retries: 0 })).rejects.toMatchObject({ code });
  });

  it('takes a wrong address for an error', async () => {
    await expect(open(`${(await proxied()).url}/wrong`)).rejects.toThrow('Check uri');
  });
});

describe('settings', () => {
  it('sends headers with every request, and shows them in no error', async () => {
    const { proxy, catalog, db, table } = await withTable({
      'headers.Authorization': 'Bearer sesame-1234',
      'header.x-team': 'a',
    });
    await catalog.listTables(db);
    await table.append(rows('second'), { useNamespaceInsert: true });
    expect(proxy.requests.map(({ headers }) => [headers.authorization, headers['x-team']])).toEqual(
      Array(2).fill(['Bearer sesame-1234', 'a']),
    );
    proxy.intercept = () => json(401, { code: 16, error: 'The token sesame-1234 has expired' });
    const error = await catalog.listTables(db).catch((failure) => failure);
    expect(error.message).toContain('[redacted] has expired');
    expect(inspect([error, catalog, table], { depth: 20 })).not.toContain('sesame');
  });

  it('puts the path of the uri first, and joins ids with the delimiter', async () => {
    const proxy = await proxied();
    proxy.intercept = (request, forward) =>
      Object.assign(request, { url: request.url.replace('/lance', '') }) && forward();
    const [catalog, db] = [await open(`${proxy.url}/lance/`, { delimiter: '::' }), newName()];
    await catalog.createNamespace([db, 'a'], { parents: true });
    expect(proxy.requests.at(-1).url).toBe(`/v1/namespace/${db}%3A%3Aa/create?delimiter=%3A%3A`);
    await expect(catalog.createNamespace([`${db}:`, 'a'])).rejects.toThrow('holds the delimiter');
    await expect(catalog.renameTable([db, 't'], [db, 'a::b'])).rejects.toThrow('holds the delimiter');
  });

  it.each([
    [{ uri: 'http://user:sesame@127.0.0.1' }, 'no user name'],
    [{ 'headers.x-api-key': 'sesame\r\nx: y' }, 'headers.x-api-key has a character'],
    [{ 'headers.Content-Length': '1' }, 'cannot be set'],
    [{ 'tls.key_file': 'sesame' }, 'tls.key_file: the file cannot be read'],
    [{ root: './lake' }, "Unknown rest catalog setting 'root'"],
  ])('refuses %o', async (properties, message) => {
    const error = await open((await proxied()).url, properties).catch((failure) => failure);
    expect(error).toMatchObject({ code: 'InvalidInput', message: expect.stringContaining(message) });
    expect(inspect(error)).not.toContain('sesame');
  });
});

it("reads the loser of Lance's racing drops as a missing table", async () => {
  const { proxy, catalog, db } = await withTable();
  proxy.intercept = () => json(500, { code: 18, error: 'Failed to delete table directory: NotFound { uri: "t" }' });
  await expect(catalog.dropTable([db, 't'])).rejects.toMatchObject({ code: 'TableNotFound' });
});
