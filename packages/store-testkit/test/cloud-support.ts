import { openCatalog } from '@pennon/core';
import { backendOf } from '@pennon/core/internal';
import dir from '@pennon/namespace-dir';
import { azuriteSas, createAzureContainer, createGcsBucket, HttpProxy } from '@pennon/test-infra';
import { onTestFinished } from 'vitest';

export { expectBytes, listAll, MiB, pattern, writeInSlices } from '../src/fixture.js';

const azureFailure = (status, code) => ({ status, headers: { 'x-ms-error-code': code } });
const googleFailure = (status, reason) => ({
  status,
  body: JSON.stringify({ error: { message: reason, errors: [{ reason }] } }),
});

/** What differs between the two emulators. `secret(n)` gives the n-th credentials that a catalog server vends. */
export const AZURE = {
  name: 'Azure',
  create: createAzureContainer,
  via: (url) => ({ azure_storage_endpoint: `${url}/devstoreaccount1` }),
  busy: azureFailure(503, 'ServerBusy'),
  broken: azureFailure(500, 'InternalError'),
  refusal: azureFailure(400, 'InvalidHeaderValue'),
  expired: azureFailure(403, 'AuthenticationFailed'),
  isPart: ({ url }) => url.includes('comp=block&'),
  secret: (n) => ({ azure_storage_sas_token: azuriteSas('rwdlac', new Date(Date.UTC(2100 + n))) }),
  secretOf: ({ url }) => Number(/se=(\d{4})/.exec(url)?.[1]) - 2100,
};

export const GOOGLE = {
  name: 'Google',
  create: createGcsBucket,
  via: (url) => ({ google_base_url: url }),
  busy: googleFailure(429, 'rateLimitExceeded'),
  broken: googleFailure(503, 'backendError'),
  refusal: googleFailure(400, 'invalid'),
  expired: googleFailure(401, 'authError'),
  isPart: ({ method, body }) => method === 'PUT' && body.length > 0,
  secret: (n) => ({ google_storage_token: `token-${n}` }),
  secretOf: ({ headers }) => Number(headers.authorization.replace('Bearer token-', '')),
};

export const isUploadOf = (name, { method, url }) => /^P(UT|OST)$/.test(method) && url.includes(name);

export async function open(properties) {
  const catalog = await openCatalog({ impl: dir, ...properties });
  onTestFinished(() => catalog.close());
  return catalog;
}

export async function storeOf(properties, vended = undefined) {
  const catalog = await open({ ...properties, root: 'memory://' });
  return (await backendOf(catalog).environment.stores.resolve(properties.root, vended)).store;
}

/** A new bucket behind a proxy, which closes when the test ends. */
export async function proxied(cloud, settings = {}, without = []) {
  const bucket = await cloud.create();
  const proxy = await HttpProxy.start(bucket.endpoint);
  onTestFinished(() => proxy.close());
  const properties = { root: bucket.root, storage: { ...bucket.storage, ...cloud.via(proxy.url), ...settings } };
  for (const key of without) delete properties.storage[key];
  return { bucket, proxy, properties, store: await storeOf(properties) };
}

/** An interceptor that answers the first `times` requests which `matches` picks. `reply` may be a function of `forward`. */
export const on =
  (matches, reply, times = 1) =>
  (request, forward) => {
    if (!matches(request) || times-- <= 0) return forward();
    return typeof reply === 'function' ? reply(forward) : reply;
  };
