import {
  BUCKET_SETTINGS,
  choiceType,
  endpointType,
  flagType,
  type SettingTable,
  storageSetting as setting,
  textType,
} from '../kit.js';

/** The SDK takes this only from `AWS_EC2_METADATA_SERVICE_ENDPOINT`. Ignoring it would ask for another identity. */
export const REFUSED_KEYS = ['metadata_endpoint'];

const encryptionType = choiceType({
  AES256: 'AES256',
  'aws:kms': 'aws:kms',
  'aws:kms:dsse': 'aws:kms:dsse',
  'sse-c': 'sse-c',
});

const schemeType = choiceType({ token: 'token', ecs: 'ecs', irsa: 'irsa' });
const checksumType = choiceType({ sha256: 'SHA256', crc32: 'CRC32', crc32c: 'CRC32C', crc64nvme: 'CRC64NVME' });

/** They choose an identity of this machine, so a catalog server cannot vend them. */
export const SIGN_IN_SETTINGS = {
  profile: setting('profile', textType, 'A profile of `~/.aws/config` and `~/.aws/credentials`.'),
  roleArn: setting('role_arn', textType, 'A role to assume.'),
  sessionName: setting('role_session_name', textType, "The name of the role's session."),
  externalId: setting('external_id', textType, 'For a role that asks for one.'),
  tokenFile: setting('web_identity_token_file', textType, 'The token with which the role is assumed.'),
  containerUri: setting('container_credentials_full_uri', textType, 'Where a container gets its credentials.'),
  containerPath: setting('container_credentials_relative_uri', textType, 'The same, as a path on ECS.'),
  containerTokenFile: setting('container_authorization_token_file', textType, 'What a container shows for them.'),
  scheme: setting('provider_scheme', schemeType, 'The one source of credentials to use.'),
} satisfies SettingTable;

export const S3_SETTINGS = {
  accessKeyId: setting('access_key_id', textType, "Default: the AWS SDK's chain."),
  secretAccessKey: setting('secret_access_key', textType, 'Goes with `access_key_id`.'),
  sessionToken: setting('session_token', textType, 'For temporary keys.', 'token'),
  skipSignature: setting('skip_signature', flagType, 'Sends no credentials, for public buckets.'),
  region: setting('region', textType, 'Where to ask first. A bucket in another region is followed there.'),
  defaultRegion: setting('default_region', textType, 'Serves where `region` is not set.'),
  endpoint: setting('endpoint', endpointType, 'The URL of a compatible store.', 'endpoint_url'),
  s3Endpoint: setting('endpoint_url_s3', endpointType, 'Comes before `endpoint`.'),
  stsEndpoint: setting('endpoint_url_sts', endpointType, 'Where roles are assumed.'),
  checksum: setting('checksum_algorithm', checksumType, 'Sends this checksum with each upload.'),
  virtualHosted: setting('virtual_hosted_style_request', flagType, 'Puts the bucket in the host name.'),
  express: setting('s3_express', flagType, 'The bucket lists in no order.'),
  encryption: setting('server_side_encryption', encryptionType, 'How the store encrypts objects.'),
  kmsKey: setting('sse_kms_key_id', textType, 'The key for `aws:kms`.'),
  bucketKey: setting('sse_bucket_key_enabled', flagType, "Uses the bucket's key with `aws:kms`."),
  customerKey: setting('sse_customer_key_base64', textType, 'The key for `sse-c`.'),
  requestPayer: setting('request_payer', flagType, 'Accepts the charges of a requester-pays bucket.'),
  equalParts: setting('use_constant_size_upload_parts', flagType, 'Gives all parts but the last the same size.'),
  noBulkDelete: setting('disable_bulk_delete', flagType, 'Deletes with one request for each object.'),
  ...SIGN_IN_SETTINGS,
  ...BUCKET_SETTINGS,
} satisfies SettingTable;
