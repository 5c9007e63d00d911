// Signing in to Microsoft Entra, with Microsoft's own library.
import { readFile } from 'node:fs/promises';
import {
  type AccessToken,
  AzureCliCredential,
  ClientAssertionCredential,
  ClientSecretCredential,
  DefaultAzureCredential,
  ManagedIdentityCredential,
  type TokenCredential,
  type TokenCredentialOptions,
} from '@azure/identity';
import { type Network, type RequestPolicy, SignInRequests } from '@pennon/core/store';

const SCOPE = 'https://storage.azure.com/.default';
const RENEW_BEFORE_MS = 120_000;

export interface SignIn {
  readonly tenantId?: string;
  readonly authorityHost?: string;
  readonly clientId?: string;
  readonly clientSecret?: string;
  readonly tokenFile?: string;
  readonly objectId?: string;
  readonly resourceId?: string;
  readonly cli?: boolean;
  /** Whether `clientId` is the catalog's own, and not the process's. */
  readonly isNamed: boolean;
}

/** However many requests need a new token, Entra is asked once. */
export function tokenSource(signIn: SignIn, network: Network, policy: RequestPolicy): () => Promise<string> {
  const requests = new SignInRequests(network, policy);
  let credential: TokenCredential | undefined;
  let held: AccessToken | null = null;
  let asking: Promise<AccessToken | null> | undefined;
  const signInAgain = async (): Promise<AccessToken | null> => {
    credential ??= credentialFor(signIn, requests);
    return credential.getToken(SCOPE);
  };
  const ask = (): Promise<AccessToken | null> =>
    requests.run('Microsoft Entra', signInAgain).catch((error: unknown) => {
      // After one 5xx, the library would fail for a minute without asking.
      credential = undefined;
      if (held === null || Date.now() >= held.expiresOnTimestamp) throw error;
      return held;
    });
  return async () => {
    if (held === null || Date.now() > held.expiresOnTimestamp - RENEW_BEFORE_MS) {
      asking ??= ask().finally(() => {
        asking = undefined;
      });
      held = await asking;
    }
    return held?.token ?? '';
  };
}

function credentialFor(signIn: SignIn, requests: SignInRequests): TokenCredential {
  const { tenantId = '', clientId = '', clientSecret, tokenFile, objectId, resourceId, authorityHost } = signIn;
  const options = {
    ...(authorityHost && { authorityHost }),
    // Discovery would ask Microsoft's public cloud about a host that the user has already vouched for.
    disableInstanceDiscovery: authorityHost !== undefined,
    httpClient: transportOf(requests),
  };
  // The catalog retries by its own policy. A managed identity's service needs the library's patience as it starts.
  const once = { ...options, retryOptions: { maxRetries: 0 } };
  if (clientSecret) return new ClientSecretCredential(tenantId, clientId, clientSecret, once);
  if (tokenFile) {
    const assertion = async (): Promise<string> => (await readFile(tokenFile, 'utf8')).trim();
    return new ClientAssertionCredential(tenantId, clientId, assertion, once);
  }
  if (signIn.cli) return new AzureCliCredential({ tenantId: signIn.tenantId });
  if (objectId) return new ManagedIdentityCredential({ ...options, objectId });
  if (resourceId) return new ManagedIdentityCredential({ ...options, resourceId });
  if (signIn.isNamed) return new ManagedIdentityCredential({ ...options, clientId });
  return new DefaultAzureCredential({ ...options, tenantId: signIn.tenantId });
}

function transportOf(requests: SignInRequests): NonNullable<TokenCredentialOptions['httpClient']> {
  return {
    async sendRequest(request) {
      const { url, method, timeout } = request;
      const body = typeof request.body === 'string' ? request.body : undefined;
      // The default chain probes for a managed identity with a short timeout.
      const signal = timeout > 0 ? AbortSignal.timeout(timeout) : undefined;
      const { status, headers, text } = await requests.send(url, {
        method,
        headers: request.headers.toJSON(),
        body,
        signal,
      });
      const answered = new (request.headers.constructor as new () => typeof request.headers)();
      for (const [name, value] of Object.entries(headers)) answered.set(name, value);
      return { request, status, headers: answered, bodyAsText: text };
    },
  };
}
