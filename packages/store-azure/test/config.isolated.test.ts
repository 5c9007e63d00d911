// Nothing here sends a request. Microsoft's credentials are replaced, since the real ones would ask a metadata address.
import { StorageOptions } from '@pennon/core/store';
import { expect, test, vi } from 'vitest';
import { azureConfigOf } from '../src/config.js';
import { locate, uriOf } from '../src/location.js';

vi.mock('@azure/identity', () => {
  const named = (kind) =>
    class {
      constructor(readonly options) {}
      async getToken() {
        const { clientId, objectId, resourceId } = this.options;
        return {
          token: `${kind} ${clientId ?? objectId ?? resourceId ?? ''}`.trim(),
          expiresOnTimestamp: Number.POSITIVE_INFINITY,
        };
      }
    };
  return {
    AzureCliCredential: named('cli'),
    ManagedIdentityCredential: named('managed'),
    DefaultAzureCredential: named('default'),
  };
});

const configOf = (storage, authority = 'lake') => azureConfigOf(authority, StorageOptions.of(storage), undefined);
const ACME = { account_name: 'acme' };

test.each([
  ['lake', ACME, 'https://acme.blob.core.windows.net/lake'],
  ['lake@other.dfs.core.windows.net', ACME, 'https://other.blob.core.windows.net/lake'],
  ['lake@acme.dfs.core.chinacloudapi.cn', {}, 'https://acme.blob.core.chinacloudapi.cn/lake'],
  ['lake', { account_name: 'onelake', use_fabric_endpoint: 'true' }, 'https://onelake.blob.fabric.microsoft.com/lake'],
  ['lake', { ...ACME, endpoint: 'https://acme.dfs.core.windows.net/' }, 'https://acme.blob.core.windows.net/lake'],
  ['lake', { ...ACME, azure_endpoint: 'https://own.test', endpoint: 'https://s3.test' }, 'https://own.test/lake'],
  ['lake', { ...ACME, aws_endpoint: 'https://s3.test' }, 'https://acme.blob.core.windows.net/lake'],
])('the container %s with %j is at %s', (authority, storage, url) => {
  const { origin, path } = configOf(storage, authority);
  expect(origin + path).toBe(url);
});

test.each([
  [{ use_azure_cli: 'true' }, 'cli'],
  [{ client_id: 'c' }, 'managed c'],
  [{ object_id: 'o' }, 'managed o'],
  [{ azure_msi_resource_id: 'r' }, 'managed r'],
  [{}, 'default'],
])('%j picks the identity', async (storage, token) => {
  expect(await configOf({ ...ACME, ...storage }).credential.token()).toBe(token);
});

test.each([
  [{}, /storage\.account_name/],
  [{ account_name: 'a.test/' }, /storage\.account_name/],
  [{ ...ACME, endpoint: 'http://127.0.0.1:1' }, /storage\.allow_http/],
  [{ ...ACME, account_key: 'hunter2!' }, /account_key must be in base64$/],
  [{ ...ACME, sas_token: 'hunter2' }, /sas_token must be(?!.*hunter2)/],
  [{ ...ACME, client_secret: 's' }, /needs storage\.client_id and storage\.tenant_id/],
  [{ ...ACME, azure_msi_endpoint: 'http://127.0.0.1:1' }, /azure_msi_endpoint is not supported/],
])('%j is refused by key', (storage, message) => {
  expect(() => configOf(storage)).toThrow(message);
});

test("a location names only Microsoft's hosts, and an endpoint serves only its own account", () => {
  expect(uriOf(locate('abfs://lake@acme.dfs.core.windows.net/a%20b/'))).toBe(
    'abfss://lake@acme.dfs.core.windows.net/a%20b',
  );
  for (const host of ['acme.test', 'acme.dfs.core.windows.net.test'])
    expect(() => locate(`abfss://lake@${host}/t`)).toThrow('must be followed by');
  const storage = { ...ACME, endpoint: 'https://own.test' };
  expect(() => configOf(storage, 'lake@other.dfs.core.windows.net')).toThrow('that of the account acme');
});
