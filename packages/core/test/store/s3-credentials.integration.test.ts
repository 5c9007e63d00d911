import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { inspect } from 'node:util';
import { runPython } from '@pennon/test-infra';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { PennonError } from '../../src/errors.js';
import { collectGarbage } from './memory-use.js';
import { accessKeyOf, openS3, s3Failure } from './s3-support.js';
import { failure, MiB, pattern, temporaryFolder, upload } from './support.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

function stubKeys() {
  vi.stubEnv('AWS_PROFILE', undefined);
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'environment');
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'environment');
  vi.stubEnv('AWS_SESSION_TOKEN', 'environment');
}

test("the catalog's own keys win wholly over the environment", async () => {
  stubKeys();
  vi.stubEnv('AWS_REGION', 'ap-south-1');
  const { store, proxy } = await openS3({ access_key_id: 'own' });
  await store.put('a', pattern(1));
  expect(proxy.requests[0].headers.authorization).toMatch(/Credential=own\/\d+\/us-east-1\//);
  expect(proxy.requests[0].headers).not.toHaveProperty('x-amz-security-token');
});

test('without keys of its own, a catalog takes those of the environment', async () => {
  stubKeys();
  const { store, proxy } = await openS3({ access_key_id: '', secret_access_key: '' });
  await store.put('a', pattern(1));
  expect([accessKeyOf(proxy.requests[0]), proxy.requests[0].headers['x-amz-security-token']]).toEqual([
    'environment',
    'environment',
  ]);
});

// LocalStack takes any signature, so AWS's Python library signs again what went over the wire.
test('every kind of request is signed as it is sent', async () => {
  const { store, proxy } = await openS3({ session_token: 'token' });
  const folder = "a b+%$'(*)!&=é";
  await store.put(`${folder}/a`, pattern(9), { ifAbsent: true });
  await upload(store, `${folder}/b`, pattern(6 * MiB));
  await store.head(`${folder}/a`);
  await store.getRanges(`${folder}/a`, [{ start: 1, end: 5 }]);
  await store.listFolder(folder);
  await store.deleteFolder(folder);
  const code = `
    import re
    from botocore.auth import S3SigV4Auth
    from botocore.awsrequest import AWSRequest
    from botocore.credentials import Credentials
    signer = S3SigV4Auth(Credentials("test", "test"), "s3", "us-east-1")
    result = []
    for sent in input:
        names = re.search("SignedHeaders=([^,]+)", sent["headers"]["authorization"])[1].split(";")
        headers = {name: sent["headers"][name] for name in names} | {"x-amz-content-sha256": sent["hash"]}
        request = AWSRequest(sent["method"], "http://" + headers["host"] + sent["url"], headers)
        request.context["timestamp"] = headers["x-amz-date"]
        result.append(signer.signature(signer.string_to_sign(request, signer.canonical_request(request)), request))
  `;
  const sent = proxy.requests.map(({ body, ...head }) => ({
    ...head,
    hash: createHash('sha256').update(body).digest('hex'),
  }));
  expect(sent.length).toBe(13);
  expect(await runPython(code, sent, 'lance-adapters')).toEqual(
    sent.map(({ headers }) => headers.authorization?.slice(-64)),
  );
});

test('an untrusted certificate is refused, unless allow_invalid_certificates is set', async () => {
  const { pool, root, proxy } = await openS3();
  const file = `${temporaryFolder()}/server.pem`;
  const args = [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-subj',
    '/CN=test',
    '-keyout',
    file,
    '-out',
    `${file}.crt`,
  ];
  execFileSync('openssl', args, { stdio: 'ignore' });
  const server = createServer({ key: readFileSync(file), cert: readFileSync(`${file}.crt`) }, (socket) => {
    pipeline(socket, connect(Number(new URL(proxy.url).port), '127.0.0.1'), socket, () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const list = async (allow_invalid_certificates: string) => {
    const endpoint = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const options = { endpoint, allow_http: 'false', allow_invalid_certificates };
    return (await pool.resolve(root, { options, refresh: async () => options })).store.listFolder('');
  };
  expect(await list('true')).toEqual({ files: [], folders: [] });
  await expect(list('false')).rejects.toMatchObject(failure('Io', /certificate/));
});

test('skip_signature sends no credentials', async () => {
  const { store, proxy } = await openS3({ skip_signature: 'true' });
  await store.listFolder('');
  expect(proxy.requests[0].headers).not.toHaveProperty('authorization');
});

test('neither an error nor the store shows a secret', async () => {
  const { pool, store, proxy } = await openS3({
    secret_access_key: 'hunter2',
    session_token: 'hunter2',
    client_max_retries: '0',
  });
  for (const [reply, code] of [
    [s3Failure(403, 'SignatureDoesNotMatch'), 'Unauthenticated'],
    ['reset', 'ServiceUnavailable'],
  ] as const) {
    proxy.intercept = () => reply;
    const error = await store.get('a').catch((thrown) => thrown);
    expect(error).toMatchObject(failure(code));
    expect(inspect([error, store, pool], { depth: null, showHidden: true })).not.toContain('hunter2');
  }
});

describe('vended credentials', () => {
  const HOUR = 3_600_000;
  const keys = (id: string) => ({
    aws_access_key_id: id,
    aws_secret_access_key: 'x',
    expires_at_millis: String(Date.now() + HOUR),
  });

  async function openVended(more = {}) {
    const { pool, root, proxy } = await openS3({ session_token: 'of-the-catalog' });
    vi.useFakeTimers({ toFake: ['Date'] });
    const refresh = vi.fn(async () => keys('second'));
    const { store } = await pool.resolve(root, { options: { ...keys('first'), ...more }, refresh });
    await store.put('a', pattern(1));
    const keysOfReads = async () => {
      proxy.requests = [];
      await Promise.all([1, 2, 3, 4].map(() => store.get('a')));
      return [...new Set(proxy.requests.map(accessKeyOf))];
    };
    return { proxy, refresh, keysOfReads };
  }

  test('are refreshed as early as refresh_offset_millis says', async () => {
    const { keysOfReads } = await openVended({ refresh_offset_millis: String(HOUR / 2) });
    vi.setSystemTime(Date.now() + HOUR * 0.4);
    expect(await keysOfReads()).toEqual(['first']);
    vi.setSystemTime(Date.now() + HOUR * 0.2);
    expect(await keysOfReads()).toEqual(['second']);
  });

  test('are refreshed once, shortly before they expire', async () => {
    const { proxy, refresh, keysOfReads } = await openVended();
    vi.setSystemTime(Date.now() + HOUR - 90_000);
    expect(await keysOfReads()).toEqual(['first']);
    vi.setSystemTime(Date.now() + 60_000);
    expect(await keysOfReads()).toEqual(['second']);
    expect(refresh).toHaveBeenCalledOnce();
    expect(proxy.requests[0].headers).not.toHaveProperty('x-amz-security-token');
  });

  test('are refreshed once when the store says that they have expired', async () => {
    const { proxy, refresh, keysOfReads } = await openVended();
    proxy.intercept = (request, forward) =>
      accessKeyOf(request) === 'first' ? s3Failure(400, 'ExpiredToken') : forward();
    expect(await keysOfReads()).toEqual(['first', 'second']);
    expect(refresh).toHaveBeenCalledOnce();
  });

  test('serve while they last if the refresh fails', async () => {
    const { refresh, keysOfReads } = await openVended();
    refresh.mockRejectedValue(new PennonError('PermissionDenied', 'The catalog says no'));
    vi.setSystemTime(Date.now() + HOUR - 30_000);
    expect(await keysOfReads()).toEqual(['first']);
    vi.setSystemTime(Date.now() + 30_000);
    await expect(keysOfReads()).rejects.toMatchObject(failure('PermissionDenied', /expired.*The catalog says no/));
  });

  test('share connections, and go with whatever they were vended for', async () => {
    const { pool, root, proxy } = await openS3();
    const useOnce = async (id: string) => {
      const vended = { options: keys(id), refresh: async () => keys(id) };
      const { store } = await pool.resolve(root, vended);
      expect((await pool.resolve(`${root}/t`, vended)).store).toBe(store);
      await store.listFolder('');
      return new WeakRef(store);
    };
    const stores = [];
    for (let index = 0; index < 10; index++) stores.push(await useOnce(`key${index}`));
    await collectGarbage();
    expect(stores.filter((store) => store.deref()).length).toBeLessThanOrEqual(1);
    expect(proxy.connections).toBe(1);
  });
});
