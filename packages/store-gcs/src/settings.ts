import {
  BUCKET_SETTINGS,
  endpointType,
  flagType,
  type SettingTable,
  storageSetting as setting,
  textType,
  withPrefix,
} from '@pennon/core/store';

export const KEY_PREFIX = 'google_';

const UNPREFIXED = {
  accountFile: setting('service_account', textType, "The path of a service account's key.", 'service_account_path'),
  accountKey: setting('service_account_key', textType, 'The same key, as JSON.'),
  credentialsFile: setting('application_credentials', textType, 'The path of any file of Google credentials.'),
  token: setting('bearer_token', textType, 'An OAuth 2 access token.', 'storage_token'),
  anonymous: setting('skip_signature', flagType, 'Sends no credentials, for public buckets.'),
  baseUrl: setting('base_url', endpointType, 'The URL of an emulator or a private endpoint.'),
  ...BUCKET_SETTINGS,
} satisfies SettingTable;

export const GCS_SETTINGS = withPrefix(UNPREFIXED, KEY_PREFIX);
