import { readFileSync } from 'node:fs';
import {
  bucketPolicyOf,
  checkProtocol,
  endpointType,
  invalidInput,
  type Network,
  type RequestPolicy,
  type Setting,
  type StorageOptions,
} from '@pennon/core/store';
import { GCS_SETTINGS as GCS, KEY_PREFIX } from './settings.js';

const GOOGLE = 'https://storage.googleapis.com';
const FILES = [GCS.accountFile, GCS.credentialsFile];
const IDENTITY = [...FILES, GCS.accountKey, GCS.token, GCS.anonymous];

export type Headers = Readonly<Record<string, string>>;

/** A file of Google credentials. The last two fields are Lance's, for emulators. */
export interface KeyFile {
  readonly type?: string;
  readonly gcs_base_url?: string;
  readonly disable_oauth?: boolean;
}

export interface GcsConfig {
  readonly origin: string;
  /** What comes before `/storage/v1`, with no slash at the end. */
  readonly path: string;
  readonly isCustomEndpoint: boolean;
  readonly policy: RequestPolicy;
  /** The headers that say who asks. */
  authorize(): Promise<Headers>;
}

export function gcsConfigOf(given: StorageOptions, network: Network): GcsConfig {
  const options = given.forVendor(KEY_PREFIX).withVariables(process.env, 'GOOGLE_');
  options.refuseVended(...FILES);
  // All of it comes from the first source that names any identity, so a tenant never gets the process's.
  const identity = options.together(...IDENTITY);
  const { token, anonymous } = identity.readAll(GCS);
  const key = keyFileOf(identity);
  // A vended token leaves the endpoint where the catalog's own key puts it.
  const own = options.own();
  const ownEndpoint = (): URL | undefined => own.read(GCS.baseUrl) ?? endpointIn(keyFileOf(own.together(...IDENTITY)));
  const isVended = identity.isVended(...IDENTITY);
  const custom = options.read(GCS.baseUrl) ?? endpointIn(key) ?? (isVended ? ownEndpoint() : undefined);
  if (!isVended && options.isVended(GCS.baseUrl) && custom?.href !== ownEndpoint()?.href)
    throw invalidInput(
      "A catalog server vended storage.base_url without credentials, and this machine's are not sent there",
    );
  const endpoint = custom ?? new URL(GOOGLE);
  checkProtocol('Google Cloud Storage', endpoint.origin, options.read(GCS.allowHttp));
  const policy = bucketPolicyOf(options, GCS);
  let source: Promise<() => Promise<Headers>> | undefined;
  return {
    origin: endpoint.origin,
    path: endpoint.pathname.replace(/\/$/, ''),
    isCustomEndpoint: endpoint.origin !== GOOGLE,
    policy,
    async authorize(): Promise<Headers> {
      if (anonymous) return {};
      if (token !== undefined) return { authorization: `Bearer ${token}` };
      if (key?.disable_oauth) return {};
      source ??= import('./sign-in.js').then(({ headerSource }) => headerSource(key, network, policy));
      return (await source)();
    },
  };
}

function keyFileOf(identity: StorageOptions): KeyFile | undefined {
  const [text, accountFile, credentialsFile] = [GCS.accountKey, ...FILES].map((setting) => identity.read(setting));
  if (text !== undefined && accountFile !== undefined)
    throw invalidInput(`Give ${GCS.accountFile.key} or ${GCS.accountKey.key}, not both`);
  if (accountFile !== undefined) return parseKey(readKey(accountFile, GCS.accountFile), GCS.accountFile);
  if (text !== undefined) {
    const key = parseKey(text, GCS.accountKey);
    // Other kinds can name a file to read or a program to run, and text may come from a server.
    if (key.type === undefined || key.type === 'service_account') return key;
    throw invalidInput(
      `${GCS.accountKey.key} must be a service account's. Name other kinds by ${GCS.credentialsFile.key}`,
    );
  }
  return credentialsFile === undefined
    ? undefined
    : parseKey(readKey(credentialsFile, GCS.credentialsFile), GCS.credentialsFile);
}

/** Its errors quote neither the path nor the text, since either may be the key. */
function readKey(path: string, { key }: Setting): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw invalidInput(`${key} must be the path of a file that can be read (${(error as NodeJS.ErrnoException).code})`);
  }
}

function parseKey(text: string, { key }: Setting): KeyFile {
  try {
    const parsed: unknown = JSON.parse(text);
    if (typeof parsed === 'object' && parsed !== null) return parsed;
  } catch {
    // The parser's message would quote the key.
  }
  throw invalidInput(`${key} must hold Google credentials as JSON`);
}

function endpointIn(key: KeyFile | undefined): URL | undefined {
  if (!key?.gcs_base_url) return undefined;
  const url = endpointType.parse(key.gcs_base_url);
  if (url === undefined) throw invalidInput(`gcs_base_url in the key must be ${endpointType.expected}`);
  return url;
}
