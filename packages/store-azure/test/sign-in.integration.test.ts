// Entra is a stand-in on loopback, and every catalog names its credentials. None runs the default chain.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { AZURITE_KEY, azuriteSas, createAzureContainer, createCertificate, startService } from '@pennon/test-infra';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../../core/test/store/support.js';
import { AZURE, listAll, pattern, proxied, storeOf } from '../../store-testkit/test/cloud-support.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

const KEY = 'azure_storage_account_key';
const codeOf = (call) => call.then(() => 'ok').catch(({ code }) => code);

test('a key, a signature or nothing is shown, and Azurite judges it', async () => {
  const outcomesOf = async (settings) => {
    const { store } = await proxied(AZURE, settings, [KEY]);
    return [await codeOf(store.listFolder('')), await codeOf(store.put('a', pattern(1)))];
  };
  expect(await outcomesOf({ account_key: AZURITE_KEY, aws_token: 'of-s3' })).toEqual(['ok', 'ok']);
  expect(await outcomesOf({ account_key: btoa('wrong') })).toEqual(['PermissionDenied', 'PermissionDenied']);
  expect(await outcomesOf({ sas_token: `?${azuriteSas()}` })).toEqual(['ok', 'ok']);
  expect(await outcomesOf({ sas_key: decodeURIComponent(azuriteSas('rl')) })).toEqual(['ok', 'PermissionDenied']);
  expect(await outcomesOf({ skip_signature: 'true' })).toEqual(['PermissionDenied', 'PermissionDenied']);
});

test("use_emulator needs nothing else, and a catalog's credentials are never mixed with the environment's", async () => {
  const { root, endpoint } = await createAzureContainer();
  vi.stubEnv('AZURITE_BLOB_STORAGE_URL', endpoint);
  await (await storeOf({ root, storage: { use_emulator: 'true' } })).put('a', pattern(1));
  vi.stubEnv('AZURE_STORAGE_ACCOUNT_NAME', 'devstoreaccount1');
  vi.stubEnv('AZURE_STORAGE_ENDPOINT', `${endpoint}/devstoreaccount1`);
  vi.stubEnv('AZURE_STORAGE_ACCOUNT_KEY', AZURITE_KEY);
  const putWith = async (storage) =>
    codeOf((await storeOf({ root, storage: { allow_http: 'true', ...storage } })).put('a', pattern(1)));
  expect([await putWith({}), await putWith({ sas_token: azuriteSas('rl') })]).toEqual(['ok', 'PermissionDenied']);
});

test('the marks of folders are no objects, and go with their folder', async () => {
  const { store, bucket } = await proxied(AZURE);
  const ask = (path, request) =>
    fetch(`${bucket.storage.azure_storage_endpoint}/${bucket.root.slice(5)}${path}${azuriteSas()}`, request);
  const headers = { 'x-ms-blob-type': 'BlockBlob', 'x-ms-meta-hdi_isfolder': 'true' };
  for (const folder of ['t', 't/data', 't/empty']) await ask(`/${folder}?`, { method: 'PUT', headers });
  await store.put('t/data/a%5Cb\\c', pattern(1));
  expect([await store.head('t/data'), await codeOf(store.get('t'))]).toEqual([undefined, 'ObjectNotFound']);
  expect(await store.listFolder('t')).toEqual({ files: [], folders: ['data'] });
  expect(await listAll(store, '')).toMatchObject([{ path: 't/data/a%5Cb\\c' }]);
  await store.deleteFolder('t');
  expect(await (await ask('?restype=container&comp=list&')).text()).not.toContain('<Blob>');
});

test('an application signs in to Entra with its secret or its federated token, and Azurite takes the result', async () => {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  const folder = temporaryFolder();
  const { cert, key } = createCertificate(folder);
  const azurite = await startService('azure', ['--oauth', 'basic', '--cert', cert, '--key', key]);
  onTestFinished(() => azurite.stop());
  const now = Math.floor(Date.now() / 1000);
  const claims = {
    aud: 'https://storage.azure.com',
    iss: 'https://sts.windows.net/acme/',
    iat: now - 60,
    nbf: now - 60,
    exp: now + 3600,
  };
  const token = `${[{ alg: 'none' }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
  const forms = [];
  let outages = 0;
  const entra = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, async (request, response) => {
    const reply = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    const base = `${authority}/acme`;
    const endpoints = {
      token_endpoint: `${base}/token`,
      authorization_endpoint: `${base}/authorize`,
      jwks_uri: `${base}/keys`,
    };
    if (request.method === 'GET') return reply(200, { ...endpoints, issuer: `${base}/v2.0` });
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    if (outages-- > 0) return reply(503, {});
    forms.push(form);
    if (form.client_secret === 'hidden-wrong')
      return reply(401, { error: 'invalid_client', error_description: 'AADSTS7000215' });
    reply(200, { token_type: 'Bearer', expires_in: 3600, access_token: token });
  });
  await once(entra.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void entra.close());
  const authority = `https://127.0.0.1:${entra.address().port}`;
  const account = { account_name: 'devstoreaccount1', endpoint: `https://127.0.0.1:${azurite.port}/devstoreaccount1` };
  const storeWith = (storage) =>
    storeOf({ root: 'az://lake', storage: { ...account, allow_invalid_certificates: 'true', ...storage } });
  const application = { authority_host: authority, tenant_id: 'acme', client_id: 'etl' };
  // Azurite says that the container is missing only to those whom it lets in.
  const isLetIn = (store) => store.head('a').catch(({ message }) => message.includes('ContainerNotFound') || message);

  expect(await isLetIn(await storeWith({ bearer_token: token }))).toBe(true);
  expect(await isLetIn(await storeWith({ bearer_token: 'other' }))).toMatch(/answered 40[13]/);
  const store = await storeWith({ ...application, client_secret: 'hidden-right' });
  outages = 1;
  expect(await Promise.all([store, store, store].map(isLetIn))).toEqual([true, true, true]);
  expect(forms).toMatchObject([
    { client_id: 'etl', client_secret: 'hidden-right', scope: 'https://storage.azure.com/.default' },
  ]);

  const wrong = await (await storeWith({ ...application, client_secret: 'hidden-wrong' }))
    .head('a')
    .catch((error) => error);
  expect(wrong).toMatchObject({ code: 'Unauthenticated', message: expect.stringContaining('AADSTS7000215') });
  expect(inspect([wrong, store], { depth: 20 })).not.toContain('hidden');

  writeFileSync(join(folder, 'token'), 'a.b.c\n');
  expect(await isLetIn(await storeWith({ ...application, federated_token_file: join(folder, 'token') }))).toBe(true);
  expect(forms.at(-1)).toMatchObject({ client_assertion: 'a.b.c' });

  forms.length = 0;
  vi.setSystemTime(Date.now() + 59 * 60_000);
  await isLetIn(store);
  expect(forms).toHaveLength(1);
});
