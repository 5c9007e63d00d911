import { describe, expect, test } from 'vitest';
import { StorageOptions } from '../../src/store/remote/storage-options.js';
import { partSize } from '../../src/store/s3/part-sizes.js';
import { s3ConfigOf } from '../../src/store/s3/s3-config.js';
import { MiB } from './support.js';

const configOf = (storage: Record<string, string>, variables = {}) =>
  s3ConfigOf('lake', StorageOptions.of(storage), variables);

describe('S3 options', () => {
  test.each(['', 'aws_', 'AWS_'])('keys may begin with %j', (prefix) => {
    const storage = {
      access_key_id: 'id',
      secret_access_key: 'secret',
      token: 'token',
      default_region: 'eu-west-1',
      endpoint_url: 'http://127.0.0.1:1',
      allow_http: '1',
      timeout: '2m',
      connect_timeout: '250ms',
      client_max_retries: '0',
      client_retry_timeout: '7',
    };
    expect(
      configOf(Object.fromEntries(Object.entries(storage).map(([key, value]) => [prefix + key, value]))),
    ).toMatchObject({
      credentials: { accessKeyId: 'id', secretAccessKey: 'secret', sessionToken: 'token' },
      region: 'eu-west-1',
      endpoint: 'http://127.0.0.1:1/',
      pathStyle: true,
      policy: { timeoutMs: 120_000, connectTimeoutMs: 250, retries: 0, retryForMs: 7000 },
    });
  });

  test('the environment fills gaps, but never wins and never joins a group of keys', () => {
    const variables = {
      AWS_REGION: 'us-west-2',
      AWS_ENDPOINT_URL_S3: 'https://other.test',
      AWS_SESSION_TOKEN: 'other',
      AWS_SKIP_SIGNATURE: 'true',
      AWS_SERVER_SIDE_ENCRYPTION: 'aws:kms',
      AWS_SSE_KMS_KEY_ID: 'other',
    };
    expect(configOf({}, variables)).toMatchObject({ region: 'us-west-2', endpoint: 'https://other.test/' });
    const own = {
      access_key_id: 'id',
      secret_access_key: 'secret',
      default_region: 'eu-west-1',
      endpoint: 'https://own.test',
    };
    expect(configOf({ ...own, server_side_encryption: 'AES256' }, variables)).toMatchObject({
      credentials: { accessKeyId: 'id', sessionToken: undefined },
      region: 'eu-west-1',
      endpoint: 'https://own.test/',
      inputs: { creation: { ServerSideEncryption: 'AES256', SSEKMSKeyId: undefined } },
    });
  });

  test.each(['https://lake.store.test', 'https://store.test'])('the virtual hosted style takes %s', (endpoint) => {
    expect(configOf({ endpoint, virtual_hosted_style_request: 'true' })).toMatchObject({
      endpoint: 'https://store.test/',
      pathStyle: false,
    });
  });

  test.each([
    [{ endpoint: 'http://127.0.0.1:1' }, /storage\.allow_http/],
    [{ endpoint: 'store.test:9000' }, /storage\.endpoint must be/],
    [{ aws_endpoint: 'https://me:hunter2@store.test' }, /^storage\.aws_endpoint must be(?!.*hunter2)/],
    [{ allow_http: 'maybe' }, /storage\.allow_http must be true or false/],
    [{ timeout: 'soon' }, /storage\.timeout must be/],
    [{ client_max_retries: '-1' }, /storage\.client_max_retries must be/],
    [{ access_key_id: 'id' }, /secret_access_key must be given together/],
    [{ sse_kms_key_id: 'key' }, /server_side_encryption/],
    [{ server_side_encryption: 'sse-c', sse_customer_key_base64: 'c2hvcnQ=' }, /32 bytes/],
    [{ metadata_endpoint: 'http://127.0.0.1:1' }, /storage\.metadata_endpoint is not supported/],
    [{ proxy_url: 'socks5://me:hunter2@127.0.0.1:1' }, /storage\.proxy_url must be(?!.*hunter2)/],
    [{ checksum_algorithm: 'md4' }, /storage\.checksum_algorithm must be/],
    [{ provider_scheme: 'token' }, /provider_scheme=token needs/],
    [{ external_id: 'x' }, /external_id needs storage\.role_arn/],
  ])('%j is refused by key', (storage, message) => {
    expect(() => configOf(storage)).toThrow(message);
  });

  // Only the choice is checked, since that path is at a fixed address of the cloud's.
  test('a path on ECS asks for the credentials of a container', () => {
    const { signIn } = configOf({ container_credentials_relative_uri: '/v2/keys' });
    expect(signIn).toMatchObject({ kind: 'container', containerPath: '/v2/keys' });
  });

  test('parts grow by 5 MiB every 100, unless the store wants them equal', () => {
    const sizes = (storage: Record<string, string>) =>
      [0, 99, 100, 9999].map((index) => partSize(index, 8 * MiB, configOf(storage).equalParts) / MiB);
    expect(sizes({})).toEqual([8, 8, 13, 503]);
    expect(sizes({ use_constant_size_upload_parts: 'true' })).toEqual([8, 8, 8, 8]);
    expect(sizes({ endpoint: 'https://account.r2.cloudflarestorage.com' })).toEqual([8, 8, 8, 8]);
  });
});
