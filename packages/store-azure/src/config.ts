import {
  bucketPolicyOf,
  checkProtocol,
  invalidInput,
  type Network,
  type RequestPolicy,
  type StorageOptions,
} from '@pennon/core/store';
import { type Credential, credentialOf } from './credentials.js';
import { containerNameOf } from './location.js';
import { AZURE_SETTINGS as AZURE, KEY_PREFIX, REFUSED_KEYS } from './settings.js';

const EMULATOR_ACCOUNT = 'devstoreaccount1';

export interface AzureConfig {
  readonly account: string;
  readonly origin: string;
  /** Of the container, escaped, with no slash at the end. */
  readonly path: string;
  readonly isCustomEndpoint: boolean;
  readonly credential: Credential;
  readonly policy: RequestPolicy;
}

export function azureConfigOf(authority: string, given: StorageOptions, network: Network): AzureConfig {
  const own = given.forVendor(KEY_PREFIX);
  own.refuse(REFUSED_KEYS);
  const options = own.withVariables(process.env, 'AZURE_');
  const name = containerNameOf(authority);
  const isEmulator = options.read(AZURE.emulator) ?? false;
  const configured = options.read(AZURE.account);
  const account = name.account ?? configured ?? (isEmulator ? EMULATOR_ACCOUNT : undefined);
  if (account === undefined || !/^[a-z\d-]+$/i.test(account))
    throw invalidInput(`az://${authority} needs the name of its storage account in storage.account_name`);
  const custom = options.read(AZURE.endpoint) ?? (isEmulator ? emulatorEndpoint(account) : undefined);
  if (custom && configured !== undefined && configured.toLowerCase() !== account.toLowerCase())
    throw invalidInput(`storage.endpoint is that of the account ${configured}, but the location is in ${account}`);
  const domain = name.domain ?? (options.read(AZURE.fabric) ? 'fabric.microsoft.com' : 'core.windows.net');
  const endpoint = custom ?? new URL(`https://${account}.blob.${domain}`);
  // The Data Lake endpoint of an account speaks another protocol for the same files.
  endpoint.hostname = endpoint.hostname.replace(/\.dfs\.(?=core\.|fabric\.)/, '.blob.');
  checkProtocol('Azure', endpoint.origin, isEmulator || options.read(AZURE.allowHttp));
  const policy = bucketPolicyOf(options, AZURE);
  return {
    account,
    origin: endpoint.origin,
    path: `${endpoint.pathname.replace(/\/$/, '')}/${name.container}`,
    isCustomEndpoint: custom !== undefined,
    credential: credentialOf(options, { isEmulator, network, policy }),
    policy,
  };
}

function emulatorEndpoint(account: string): URL {
  return new URL(account, `${(process.env.AZURITE_BLOB_STORAGE_URL || 'http://127.0.0.1:10000').replace(/\/$/, '')}/`);
}
