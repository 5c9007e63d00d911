import {
  BUCKET_SETTINGS,
  endpointType,
  flagType,
  type SettingTable,
  storageSetting as setting,
  textType,
  withPrefix,
} from '@pennon/core/store';

export const KEY_PREFIX = 'azure_';

/** Lance's keys that decide who asks, or how blobs are encrypted. Ignoring one would do something else than it says. */
export const REFUSED_KEYS = [
  'msi_endpoint',
  'identity_endpoint',
  'credential_type',
  'encryption_key',
  'storage_encryption_key',
  'fabric_token_service_url',
  'fabric_session_token',
].flatMap((key) => [key, KEY_PREFIX + key]);

const UNPREFIXED = {
  account: setting('account_name', textType, 'The storage account, for `az://`.', 'storage_account_name'),
  endpoint: setting('endpoint', endpointType, "The URL of the account's blob service.", 'storage_endpoint'),
  emulator: setting('use_emulator', flagType, 'Uses Azurite.', 'storage_use_emulator', 'object_store_use_emulator'),
  fabric: setting('use_fabric_endpoint', flagType, "Uses Microsoft Fabric's domain."),
  key: setting(
    'account_key',
    textType,
    "The account's key.",
    ...['access_key', 'master_key', 'storage_account_key', 'storage_access_key', 'storage_master_key'],
  ),
  sas: setting('sas_token', textType, 'A shared access signature.', 'sas_key', 'storage_sas_token', 'storage_sas_key'),
  token: setting('bearer_token', textType, 'An access token of Microsoft Entra.', 'token', 'storage_token'),
  anonymous: setting('skip_signature', flagType, 'Sends no credentials, for public containers.'),
  clientId: setting('client_id', textType, 'An application, or a managed identity.', 'storage_client_id'),
  clientSecret: setting('client_secret', textType, "The application's secret.", 'storage_client_secret'),
  tenantId: setting(
    'tenant_id',
    textType,
    "The application's directory.",
    ...['authority_id', 'storage_tenant_id', 'storage_authority_id'],
  ),
  authorityHost: setting('authority_host', endpointType, 'Where it signs in.', 'storage_authority_host'),
  tokenFile: setting('federated_token_file', textType, 'The token of a workload identity.'),
  objectId: setting('object_id', textType, 'A managed identity.'),
  resourceId: setting('msi_resource_id', textType, 'A managed identity.'),
  cli: setting('use_azure_cli', flagType, 'Takes the login of the `az` command.'),
  ...BUCKET_SETTINGS,
} satisfies SettingTable;

export const AZURE_SETTINGS = withPrefix(UNPREFIXED, KEY_PREFIX);
