// Tokens come from oidc-provider, a certified OAuth server. A gateway before Lance's own server asks it about each.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { HttpProxy } from '@pennon/test-infra';
import Provider from 'oidc-provider';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { clientOf, json, labelsOf, newName, open, proxied, rows } from './support.js';

const SECRET = 'a s3cret: with+odd/&=%chars';
const http = createServer();
await once(http.listen(0, '127.0.0.1'), 'listening');
const issuer = `http://127.0.0.1:${http.address().port}`;
const client = { client_secret: SECRET, grant_types: ['client_credentials'], redirect_uris: [], response_types: [] };
const provider = new Provider(issuer, {
  clients: [
    { ...client, client_id: 'app:1' },
    { ...client, client_id: 'poster', token_endpoint_auth_method: 'client_secret_post' },
  ],
  scopes: ['lake.read', 'lake.write'],
  features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
  ttl: { ClientCredentials: 600 },
});
http.on('request', provider.callback());
afterAll(() => void http.close().closeAllConnections());

async function guarded(more = {}) {
  const [gateway, idp] = await Promise.all([proxied(), HttpProxy.start(issuer)]);
  onTestFinished(() => idp.close());
  const seen = [];
  gateway.intercept = async ({ headers }, forward) => {
    const token = await provider.ClientCredentials.find(headers.authorization?.replace('Bearer ', ''));
    if (!token) return json(401, { code: 16, error: `not valid: ${headers.authorization}` });
    seen.push(token);
    return forward();
  };
  const settings = {
    'oauth2.client_id': 'app:1',
    'oauth2.client_secret': SECRET,
    'oauth2.token_url': `${idp.url}/token`,
    ...more,
  };
  const list = (rest, options) => rest.call('listTables', { id: [] }, options);
  return { gateway, idp, seen, settings, list, rest: clientOf(gateway.url, { ...settings, max_retries: 1 }) };
}

it('signs in once for a catalog, with its scope and further params', async () => {
  const { gateway, idp, seen, settings } = await guarded({
    'oauth2.scope': 'lake.read lake.write',
    'oauth2.params.audience': 'lake',
  });
  const catalog = await open(gateway.url, settings);
  const names = [newName(), newName()];
  await Promise.all(names.map((name) => catalog.createTable(name, rows(name))));
  expect(await labelsOf(catalog.openTable(names[0]))).toEqual([names[0]]);
  expect(idp.requests.map(({ body }) => new URLSearchParams(String(body)).get('audience'))).toEqual(['lake']);
  expect(seen.at(-1)).toMatchObject({ clientId: 'app:1', scope: 'lake.read lake.write' });
});

it('sends the secret in the form with auth_method post, and by default below the uri', async () => {
  const { gateway, idp, settings, list } = await guarded({
    'oauth2.client_id': 'poster',
    'oauth2.auth_method': 'post',
  });
  await list(clientOf(gateway.url, settings));
  expect(idp.requests[0].headers.authorization).toBeUndefined();
  await expect(list(clientOf(idp.url, { ...settings, 'oauth2.token_url': undefined }))).rejects.toThrow(
    `${idp.url}/oauth/token`,
  );
});

it('renews a token early, in one request, and keeps the old one through an outage', async () => {
  const { idp, seen, rest, list } = await guarded();
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  await list(rest);
  vi.advanceTimersByTime(550_000);
  idp.intercept = () => ({ status: 503, body: 'down' });
  await list(rest);
  idp.intercept = undefined;
  await Promise.all([list(rest), list(rest), list(rest)]);
  expect([idp.requests.length, new Set(seen.map(({ jti }) => jti)).size]).toEqual([3, 2]);
  vi.advanceTimersByTime(700_000);
  idp.intercept = () => ({ status: 503, body: 'down' });
  await expect(list(rest)).rejects.toMatchObject({ code: 'ServiceUnavailable', retryable: true });
});

it('sends a write again with a new token after a revocation, and only once', async () => {
  const { gateway, seen, rest, list } = await guarded();
  await list(rest);
  await seen[0].destroy();
  await rest.call('createNamespace', { id: [newName()] });
  expect(seen[1].jti).not.toBe(seen[0].jti);
  gateway.intercept = ({ headers }) => json(401, { code: 16, error: `never: ${headers.authorization}` });
  const before = gateway.requests.length;
  await expect(list(rest)).rejects.toMatchObject({
    code: 'Unauthenticated',
    message: expect.stringMatching(/Bearer \[redacted\]$/),
  });
  expect(gateway.requests.length - before).toBe(2);
});

it('names a refusal without the secret, and lets one caller give up alone', async () => {
  const { gateway, idp, settings, rest, list } = await guarded();
  const wrong = list(clientOf(gateway.url, { ...settings, 'oauth2.client_secret': 'wrong' }));
  await expect(wrong).rejects.toMatchObject({
    code: 'Unauthenticated',
    message: expect.stringContaining('invalid_client'),
  });
  idp.intercept = () => json(400, { error: 'invalid_request', error_description: `got ${SECRET}` });
  await expect(list(rest)).rejects.toThrow(/invalid_request: got \[redacted\]$/);
  const aborter = new AbortController();
  idp.intercept = (_, forward) => {
    aborter.abort();
    return forward();
  };
  const [impatient, patient] = await Promise.allSettled([list(rest, { signal: aborter.signal }), list(rest)]);
  expect([impatient.reason.code, patient.status]).toEqual(['Aborted', 'fulfilled']);
});

it.each([
  [{ 'oauth2.scope': 'a' }, 'needs both'],
  [{ oauth2ClientId: 'a', oauth2ClientSecret: 'b', 'headers.Authorization': 'c' }, 'cannot go with'],
  [{ oauth2ClientId: 'a', oauth2ClientSecret: 'b', 'oauth2.params.grant_type': 'password' }, 'cannot be set'],
])('refuses %j', (settings, message) => {
  expect(() => clientOf(issuer, settings)).toThrow(message);
});
