import { createSecretKey, type KeyObject } from 'node:crypto';
import { invalidInput, type Network, type RequestPolicy, type StorageOptions } from '@pennon/core/store';
import type { SignIn } from './entra.js';
import { AZURE_SETTINGS as AZURE } from './settings.js';

/** Microsoft publishes it: every Azurite has it. */
const EMULATOR_KEY = 'Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==';
/** They choose a file or an identity of this machine. */
const LOCAL = [AZURE.tokenFile, AZURE.objectId, AZURE.resourceId, AZURE.cli, AZURE.authorityHost];
const SECRETS = [AZURE.key, AZURE.sas, AZURE.token, AZURE.anonymous, AZURE.clientSecret];
const IDENTITY = [...SECRETS, AZURE.clientId, AZURE.tokenFile, AZURE.objectId, AZURE.resourceId, AZURE.cli];

export type Credential =
  | { readonly kind: 'anonymous' }
  | { readonly kind: 'key'; readonly key: KeyObject }
  | { readonly kind: 'sas'; readonly query: string }
  | { readonly kind: 'bearer'; token(): Promise<string> };

interface Surroundings {
  readonly isEmulator: boolean;
  readonly network: Network;
  readonly policy: RequestPolicy;
}

/** All of it comes from the first source that names any identity, so one tenant's half never meets another's. */
export function credentialOf(options: StorageOptions, { isEmulator, network, policy }: Surroundings): Credential {
  options.refuseVended(...LOCAL);
  const identity = options.together(...IDENTITY);
  const isVended = identity.isVended(...IDENTITY);
  if (isVended && !identity.isVended(...SECRETS))
    throw invalidInput('A catalog server that vends storage.client_id must also vend storage.client_secret');
  if (!isVended && options.isVended(AZURE.endpoint) && !sameEndpoint(options))
    throw invalidInput(
      "A catalog server vended storage.endpoint without credentials, and this machine's are not sent there",
    );
  const values = identity.readAll(AZURE);
  if (values.anonymous) return { kind: 'anonymous' };
  const { token, key, sas } = values;
  if (token !== undefined) return { kind: 'bearer', token: async () => token };
  if (key !== undefined) return sharedKey(key);
  if (sas !== undefined) return sharedSignature(sas);
  const { clientId, clientSecret, tokenFile, objectId, resourceId, cli } = values;
  if (isEmulator && !clientId && !cli) return sharedKey(EMULATOR_KEY);
  const [tenantId, authorityHost] = [options.read(AZURE.tenantId), options.read(AZURE.authorityHost)?.origin];
  if ((clientSecret || tokenFile) && !(clientId && tenantId)) {
    const given = clientSecret ? AZURE.clientSecret : AZURE.tokenFile;
    throw invalidInput(`${given.key} needs storage.client_id and storage.tenant_id`);
  }
  // The variable alone is also how the default chain is told of a certificate's application.
  const isNamed = clientId !== undefined && clientId !== process.env.AZURE_CLIENT_ID;
  const signIn: SignIn = {
    tenantId,
    authorityHost,
    clientId,
    clientSecret,
    tokenFile,
    objectId,
    resourceId,
    cli,
    isNamed,
  };
  let source: Promise<() => Promise<string>> | undefined;
  return {
    kind: 'bearer',
    async token() {
      source ??= import('./entra.js').then(({ tokenSource }) => tokenSource(signIn, network, policy));
      return (await source)();
    },
  };
}

function sameEndpoint(options: StorageOptions): boolean {
  return options.read(AZURE.endpoint)?.href === options.own().read(AZURE.endpoint)?.href;
}

function sharedKey(key: string): Credential {
  if (!/^[A-Za-z\d+/]+={0,2}$/.test(key.trim())) throw invalidInput('storage.account_key must be in base64');
  return { kind: 'key', key: createSecretKey(key.trim(), 'base64') };
}

/** A signature is given escaped, as the portal shows it, but a `+` in it is never a space. */
function sharedSignature(sas: string): Credential {
  const fields = new URLSearchParams(sas.trim().replaceAll('+', '%2B'));
  if (!fields.get('sig') || /^https?:/i.test(sas))
    throw invalidInput('storage.sas_token must be the query of a shared access signature, such as sv=...&sig=...');
  return { kind: 'sas', query: fields.toString().replaceAll('+', '%20') };
}
