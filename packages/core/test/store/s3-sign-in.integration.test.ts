// Every source of credentials here is a file of the test's or a server on loopback. None runs the default chain.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HttpProxy, useService } from '@pennon/test-infra';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { accessKeyOf, openS3, s3Failure } from './s3-support.js';
import { failure, openPool, pattern, temporaryFolder } from './support.js';

const ROLE = 'arn:aws:iam::000000000000:role/lake';
const NO_KEYS = { access_key_id: '', secret_access_key: '' };
const regionOf = ({ headers }) => /Credential=[^/]+\/\d+\/([^/]+)/.exec(headers.authorization)[1];
const formOf = ({ body }) => Object.fromEntries(new URLSearchParams(String(body)));

function fileWith(text) {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, text);
  return file;
}

/** The emulator's STS, which hands out a new key for each session. */
async function sts() {
  const proxy = await HttpProxy.start(await useService('glue'));
  onTestFinished(() => proxy.close());
  const issued = [];
  proxy.intercept = async (_, forward) => {
    const reply = await forward();
    issued.push(/<AccessKeyId>(.*?)</.exec(String(reply.body))?.[1]);
    return reply;
  };
  return { proxy, issued, storage: { endpoint_url_sts: proxy.url } };
}

beforeEach(() => {
  for (const name of ['AWS_PROFILE', 'AWS_REGION', 'AWS_DEFAULT_REGION']) vi.stubEnv(name, undefined);
  vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', fileWith('[team]\naws_access_key_id=team\naws_secret_access_key=hidden\n'));
  const profiles = ['[default]\nregion=eu-north-1', '[profile team]\nregion=eu-west-3'];
  vi.stubEnv(
    'AWS_CONFIG_FILE',
    fileWith([...profiles, `[profile role]\nrole_arn=${ROLE}\nsource_profile=team`].join('\n')),
  );
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test("the profile's region serves where none is given, and a store may still name its own", async () => {
  const { store, proxy } = await openS3({ region: '' });
  const wrong = '<Error><Code>AuthorizationHeaderMalformed</Code><Region>us-east-1</Region></Error>';
  proxy.intercept = (request, forward) =>
    regionOf(request) === 'us-east-1' ? forward() : { status: 400, body: wrong };
  await store.put('a', pattern(1));
  expect(proxy.requests.map(regionOf)).toEqual(['eu-north-1', 'us-east-1']);
});

test('a profile gives its keys and its region, whatever the environment has', async () => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'environment');
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'environment');
  const { store, proxy } = await openS3({ ...NO_KEYS, region: '', profile: 'team' });
  await store.put('a', pattern(1));
  expect([accessKeyOf(proxy.requests[0]), regionOf(proxy.requests[0])]).toEqual(['team', 'eu-west-3']);
  const missing = await openS3({ ...NO_KEYS, profile: 'nobody' });
  await expect(missing.store.head('a')).rejects.toMatchObject(failure('Unauthenticated', /the profile nobody/));
  expect(missing.proxy.requests).toEqual([]);
});

test.each([
  ['keys', { role_arn: ROLE }, 'test'],
  ['a profile', { ...NO_KEYS, role_arn: ROLE, profile: 'team' }, 'team'],
  ["a profile's own", { ...NO_KEYS, profile: 'role' }, 'team'],
])('a role is assumed once for many requests, and again before it expires: %s', async (_, storage, source) => {
  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  const service = await sts();
  const { store, proxy } = await openS3({ ...storage, ...service.storage });
  await Promise.all(['a', 'b', 'c'].map((name) => store.put(name, pattern(1))));
  expect(service.proxy.requests.map(accessKeyOf)).toEqual([source]);
  expect(formOf(service.proxy.requests[0])).toMatchObject({ Action: 'AssumeRole', RoleArn: ROLE });
  vi.setSystemTime(Date.now() + 58 * 60_000);
  await store.head('a');
  const [first, second] = [service.issued[0], service.issued.at(-1)];
  expect(proxy.requests.map(accessKeyOf)).toEqual([first, first, first, second]);
  expect(second).not.toBe(first);
});

test("a role's session has its name and external id, and a refusal or a throttled STS is told apart", async () => {
  const service = await sts();
  const storage = { role_arn: ROLE, role_session_name: 'nightly', external_id: 'acme', ...service.storage };
  const stsFailure = (status, code) => ({
    status,
    body: `<ErrorResponse>${s3Failure(status, code).body}</ErrorResponse>`,
  });
  const { store } = await openS3(storage);
  service.proxy.intercept = () => stsFailure(403, 'AccessDenied');
  await expect(store.head('a')).rejects.toMatchObject(failure('Unauthenticated', /the role arn:.*lake.*AccessDenied/));
  service.proxy.intercept = (_, forward) =>
    service.proxy.requests.length < 3 ? stsFailure(400, 'Throttling') : forward();
  expect(await store.head('a')).toBeUndefined();
  expect(formOf(service.proxy.requests[2])).toMatchObject({ RoleSessionName: 'nightly', ExternalId: 'acme' });
});

test.each(['keys', 'provider_scheme'])('a web identity is named by %s', async (way) => {
  const service = await sts();
  const tokenFile = fileWith('a.b.c');
  vi.stubEnv('AWS_ROLE_ARN', ROLE);
  vi.stubEnv('AWS_WEB_IDENTITY_TOKEN_FILE', way === 'keys' ? fileWith('other') : tokenFile);
  const storage =
    way === 'keys' ? { ...NO_KEYS, role_arn: ROLE, web_identity_token_file: tokenFile } : { provider_scheme: 'irsa' };
  const { store, proxy } = await openS3({ ...storage, ...service.storage });
  await store.put('a', pattern(1));
  expect(formOf(service.proxy.requests[0])).toMatchObject({
    Action: 'AssumeRoleWithWebIdentity',
    WebIdentityToken: 'a.b.c',
  });
  expect(proxy.requests.map(accessKeyOf)).toEqual(service.issued);
});

test("a container's credentials come from its endpoint", async () => {
  const { proxy: agent } = await sts();
  const Expiration = new Date(Date.now() + 3_600_000).toISOString();
  const body = JSON.stringify({ AccessKeyId: 'container', SecretAccessKey: 's', Token: 't', Expiration });
  agent.intercept = () => ({ status: 200, body });
  const container = {
    container_credentials_full_uri: `${agent.url}/keys`,
    container_authorization_token_file: fileWith('pod'),
  };
  const { store, proxy } = await openS3({ ...NO_KEYS, ...container });
  await store.put('a', pattern(1));
  expect([agent.requests[0].headers.authorization, accessKeyOf(proxy.requests[0])]).toEqual(['pod', 'container']);
});

test.each(['profile', 'web_identity_token_file', 'proxy_url'])('a catalog server cannot vend %s', async (key) => {
  const { root, storage } = await openS3();
  const options = { [key]: 'http://127.0.0.1:1' };
  await expect(openPool({ storage }).resolve(root, { options, refresh: async () => options })).rejects.toMatchObject(
    failure('Unsupported', new RegExp(`storage.${key} .* vends`)),
  );
});
