// Every catalog names its credentials, and any token comes from loopback. None runs the default chain.
import { createVerify, generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { HttpProxy } from '@pennon/test-infra';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../../core/test/store/support.js';
import {
  expectBytes,
  GOOGLE,
  MiB,
  on,
  pattern,
  proxied,
  storeOf,
  writeInSlices,
} from '../../store-testkit/test/cloud-support.js';

afterEach(() => void vi.unstubAllEnvs());

const withOnly = (settings) => proxied(GOOGLE, settings, ['google_storage_token', 'google_service_account_key']);
const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const ACCOUNT = JSON.stringify({
  type: 'service_account',
  project_id: 'test',
  client_email: 'etl@acme.test',
  private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
});

function fileWith(text) {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, text);
  return file;
}

async function shownWith(settings) {
  const { store, proxy } = await withOnly(settings);
  await store.put('a', pattern(1));
  return proxy.requests[0].headers.authorization;
}

test.each(['service_account_key', 'service_account', 'application_credentials'])(
  'a service account in %s signs its own token',
  async (key) => {
    vi.stubEnv('GOOGLE_STORAGE_TOKEN', 'of-the-process');
    const shown = await shownWith({ [key]: key.endsWith('key') ? ACCOUNT : fileWith(ACCOUNT) });
    const [header, claims, signature] = shown.replace('Bearer ', '').split('.');
    expect(createVerify('RSA-SHA256').update(`${header}.${claims}`).verify(publicKey, signature, 'base64url')).toBe(
      true,
    );
    expect(JSON.parse(Buffer.from(claims, 'base64url'))).toMatchObject({
      iss: 'etl@acme.test',
      scope: expect.stringContaining('cloud-platform'),
    });
  },
);

test('a token is shown as it is, and skip_signature shows none', async () => {
  vi.stubEnv('GOOGLE_STORAGE_TOKEN', 'of-the-process');
  const shown = [
    await shownWith({}),
    await shownWith({ bearer_token: 'own' }),
    await shownWith({ skip_signature: 'true' }),
  ];
  expect(shown).toEqual(['Bearer of-the-process', 'Bearer own', undefined]);
});

test('a key may name an emulator, as in Lance, and a vended token then goes there too', async () => {
  const { bucket, proxy } = await proxied(GOOGLE);
  const key = JSON.stringify({ gcs_base_url: proxy.url, disable_oauth: true });
  const properties = { root: bucket.root, storage: { service_account_key: key, allow_http: 'true' } };
  const options = GOOGLE.secret(1);
  for (const vended of [undefined, { options, refresh: async () => options }])
    await (await storeOf(properties, vended)).put('a', pattern(1));
  expect(proxy.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, 'Bearer token-1']);
});

test('a federated identity trades its token once, and a refusal is told from an outage', async () => {
  const sts = await HttpProxy.start('http://127.0.0.1:1');
  onTestFinished(() => sts.close());
  const json = (status, body) => ({
    status,
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const federated = {
    type: 'external_account',
    audience: '//iam.googleapis.com/projects/1/locations/global/workloadIdentityPools/p/providers/p',
    subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
    token_url: `${sts.url}/v1/token`,
    credential_source: { file: fileWith('hidden-subject') },
  };
  const { store, proxy } = await withOnly({ application_credentials: fileWith(JSON.stringify(federated)) });
  sts.intercept = () => json(400, { error: 'invalid_grant', error_description: 'The audience is wrong' });
  const error = await store.put('a', pattern(1)).catch((reason) => reason);
  expect(error).toMatchObject({ code: 'Unauthenticated', message: expect.stringContaining('audience is wrong') });
  expect(inspect(error, { depth: 20 })).not.toContain('hidden');
  sts.reset();
  sts.intercept = () =>
    sts.requests.length === 1 ? json(503, {}) : json(200, { access_token: 'traded', expires_in: 3600 });
  await store.put('a', pattern(1));
  await store.head('a');
  expect(proxy.requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer traded', 'Bearer traded']);
  expect(sts.requests.map(({ body }) => new URLSearchParams(String(body)).get('subject_token'))).toEqual(
    Array(2).fill('hidden-subject'),
  );
});

test.each([
  [{ service_account: ACCOUNT }, /service_account must be the path of a file(?!.*PRIVATE)/],
  [{ service_account_key: '{"hunter2' }, /must hold Google credentials as JSON$/],
  [{ service_account_key: '{"type":"external_account"}' }, /must be a service account's/],
  [{ skip_signature: 'true', allow_http: 'false' }, /storage\.allow_http/],
])('wrong settings are refused by key: %#', async (settings, message) => {
  await expect(withOnly(settings)).rejects.toThrow(message);
});

test('an upload goes on where the server says, if that kept only some of a part', async () => {
  const { store, proxy } = await proxied(GOOGLE);
  const kept = 5 * MiB + (512 << 10);
  proxy.intercept = (request, forward) => {
    if (request.headers['content-range']?.startsWith(`bytes ${5 * MiB}-`)) {
      request.body = request.body.subarray(0, kept - 5 * MiB);
      request.headers['content-range'] = `bytes ${5 * MiB}-${kept - 1}/*`;
    }
    return forward();
  };
  const writer = await store.createWriter('a');
  await writeInSlices(writer, pattern(11 * MiB));
  await writer.finish();
  expectBytes((await store.get('a')).bytes, pattern(11 * MiB));
});

test('an object is copied within the bucket, and one that Google would unzip is refused', async () => {
  const { store, proxy } = await proxied(GOOGLE);
  await store.put('a/b c', pattern(9));
  expect(await store.copy(await store.head('a/b c'), 'd/e')).toBe(true);
  expectBytes((await store.get('d/e')).bytes, pattern(9));
  proxy.intercept = on(() => true, {
    status: 200,
    headers: { 'x-goog-generation': '1', 'x-goog-stored-content-encoding': 'gzip' },
  });
  await expect(store.get('d/e')).rejects.toMatchObject({ code: 'Unsupported' });
});
