import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { createBucket, createCertificate } from '@pennon/test-infra';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { proxyFor } from '../../src/platform/http/proxies.js';
import { bucketPolicyOf } from '../../src/store/remote/bucket-settings.js';
import { StorageOptions } from '../../src/store/remote/storage-options.js';
import { expectBytes, failure, openPool, pattern, temporaryFolder } from './support.js';

afterEach(() => void vi.unstubAllEnvs());

const LOGIN = `Basic ${btoa('me:p@ss')}`;

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** A bucket that is also behind TLS, and a proxy that wants a login and reaches only this machine. */
async function setUp(proxyScheme) {
  const bucket = await createBucket();
  const files = createCertificate(temporaryFolder());
  const pem = { cert: readFileSync(files.cert, 'utf8'), key: readFileSync(files.key, 'utf8') };
  const relay = (socket, port) => pipeline(socket, connect(Number(port), '127.0.0.1'), socket, () => {});
  const secure = await listening(createTlsServer(pem, (socket) => relay(socket, new URL(bucket.endpoint).port)));
  const seen = [];
  const server = proxyScheme === 'https' ? createSecureServer(pem) : createServer();
  server.on('request', (incoming, response) => {
    const { method, url, headers } = incoming;
    seen.push(method);
    if (headers['proxy-authorization'] !== LOGIN) return response.writeHead(407).end();
    const { port, pathname, search } = new URL(url);
    const outgoing = request({ host: '127.0.0.1', port, path: pathname + search, method, headers, agent: false });
    incoming.pipe(outgoing).on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers)));
  });
  server.on('connect', ({ url, headers }, socket) => {
    seen.push('CONNECT');
    if (headers['proxy-authorization'] !== LOGIN) return socket.end('HTTP/1.1 407 No\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    relay(socket, url.split(':')[1]);
  });
  const place = await listening(server);
  const open = async (scheme, storage = {}, password = 'p%40ss') => {
    const endpoint = scheme === 'https' ? `https://${secure}` : bucket.endpoint;
    const route = { endpoint, proxy_url: `${proxyScheme}://me:${password}@${place}`, proxy_ca_certificate: pem.cert };
    return (await openPool({ storage: { ...bucket.storage, ...route, ...storage } }).resolve(bucket.root)).store;
  };
  return { open, seen };
}

test.each([
  ['http', 'http', ['PUT', 'GET']],
  ['https', 'http', ['CONNECT']],
  ['http', 'https', ['PUT', 'GET']],
  ['https', 'https', ['CONNECT']],
])('proxy_url carries %s through an %s proxy', async (scheme, proxyScheme, methods) => {
  const { open, seen } = await setUp(proxyScheme);
  const store = await open(scheme);
  await store.put('a b', pattern(100_000));
  expectBytes((await store.get('a b')).bytes, pattern(100_000));
  expect(seen).toEqual(methods);
});

test('a refusal names the proxy and not its password, and the certificate behind it is still checked', async () => {
  const { open, seen } = await setUp('http');
  const refused = (await open('https', {}, 'hunter2')).get('a');
  await expect(refused).rejects.toMatchObject(failure('Io', /^(?!.*hunter2).*the proxy http:\S+ answered 407/));
  await expect((await open('https', { proxy_ca_certificate: '' })).get('a')).rejects.toThrow(/certificate/);
  seen.length = 0;
  await (await open('http', { proxy_excludes: 'example.test, 127.0.0.0/8' })).put('a', pattern(1));
  expect(seen).toEqual([]);
});

test('the variables name a proxy for all but NO_PROXY and this machine', () => {
  for (const name of ['https_proxy', 'http_proxy', 'HTTP_PROXY', 'all_proxy', 'ALL_PROXY', 'no_proxy'])
    vi.stubEnv(name, undefined);
  vi.stubEnv('HTTPS_PROXY', 'proxy.test:3128');
  vi.stubEnv('NO_PROXY', '.inside.test,10.0.0.0/8, fd00::/8');
  const { proxy } = bucketPolicyOf(StorageOptions.of({}));
  const direct = ['a.inside.test', 'inside.test', '10.1.2.3', '[fd00::1]', 'localhost:9', '127.0.0.1'];
  expect(direct.filter((host) => proxyFor(`https://${host}`, proxy))).toEqual([]);
  for (const host of ['notinside.test', '11.0.0.1'])
    expect(proxyFor(`https://${host}`, proxy)).toBe('http://proxy.test:3128/');
  expect(proxyFor('http://store.test', proxy)).toBeUndefined();
});
