// Signing in to Google, with Google's own library.
import { type Network, type RequestPolicy, SignInRequests } from '@pennon/core/store';
import { type AuthClient, GoogleAuth } from 'google-auth-library';
import type { KeyFile, Headers as SentHeaders } from './config.js';

const SCOPE = 'https://www.googleapis.com/auth/cloud-platform';

/** Without a `key`, uses the application default credentials. The library keeps a token, and renews it in time. */
export function headerSource(
  key: KeyFile | undefined,
  network: Network,
  policy: RequestPolicy,
): () => Promise<SentHeaders> {
  const requests = new SignInRequests(network, policy);
  const clientOptions = { transporterOptions: { fetchImplementation: fetchThrough(requests) } };
  const auth = new GoogleAuth({ scopes: SCOPE, clientOptions });
  // As in Lance, a service account signs its own tokens, and needs no server for them.
  auth.useJWTAccessWithScope = true;
  let client: Pick<AuthClient, 'getRequestHeaders'> | undefined;
  return () =>
    requests.run('Google', async () => {
      client ??= key ? auth.fromJSON(key, clientOptions) : await auth.getClient();
      return Object.fromEntries(await client.getRequestHeaders());
    });
}

function fetchThrough(requests: SignInRequests): typeof fetch {
  return async (url, { method, headers, body, signal } = {}) => {
    const request = new Request(url, { method, headers, body });
    const answer = await requests.send(request.url, {
      method: request.method,
      headers: Object.fromEntries(request.headers),
      body: body ? await request.text() : undefined,
      signal: signal ?? undefined,
    });
    return new Response(answer.text || null, answer);
  };
}
