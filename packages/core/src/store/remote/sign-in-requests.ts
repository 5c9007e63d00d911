import { type ErrorCode, isPennonError, messageOf } from '../../errors.js';
import { decodeText } from '../../platform/bytes.js';
import { codeOfStatus, readBody } from '../../platform/http/client.js';
import type { HttpProxies } from '../../platform/http/exchange.js';
import { RequestFailure } from '../store-errors.js';
import type { Network } from './network.js';
import type { RequestPolicy } from './request-policy.js';

/** Where a cloud's machine asks for its own identity. No proxy can do that for it. */
const OWN_IDENTITY = '169.254.0.0/16,metadata.google.internal';

interface SignInRequest {
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  readonly signal?: AbortSignal;
}

/** Carries the requests of a vendor's credential library, so that they keep to the catalog's proxy and timeouts. */
export class SignInRequests {
  readonly #network: Network;
  readonly #policy: RequestPolicy;
  /** Why the last request failed, if that is known better than a library's error tells. */
  #trouble: { readonly code: ErrorCode; readonly message?: string } | undefined;

  constructor(network: Network, policy: RequestPolicy) {
    const proxy: HttpProxies | undefined = policy.proxy && {
      ...policy.proxy,
      excludes: `${policy.proxy.excludes ?? ''},${OWN_IDENTITY}`,
    };
    this.#network = network;
    this.#policy = { ...policy, proxy };
  }

  /** One request, with no retry. */
  async send(
    url: string,
    { signal, ...request }: SignInRequest,
  ): Promise<{ status: number; headers: Record<string, string>; text: string }> {
    const { origin, pathname, search } = new URL(url);
    // The answer is not decompressed here.
    const headers = Object.fromEntries(
      Object.entries(request.headers).filter(([name]) => !/^accept-encoding$/i.test(name)),
    );
    try {
      const answer = await this.#network.http.send(
        { ...request, headers, origin, target: pathname + search },
        this.#policy,
        signal,
      );
      const { status } = answer;
      const text = decodeText(await readBody(answer.body));
      this.#trouble = status === 429 || status >= 500 ? { code: codeOfStatus(status) } : undefined;
      return {
        status,
        text,
        headers: Object.fromEntries(Object.entries(answer.headers).map(([name, value]) => [name, String(value)])),
      };
    } catch (error) {
      this.#trouble = isPennonError(error) ? error : undefined;
      throw error;
    }
  }

  /** Runs a library's call. Its failure is `Unauthenticated`, unless the `service` was down or busy. */
  async run<T>(service: string, signIn: () => Promise<T>): Promise<T> {
    try {
      return await signIn();
    } catch (error) {
      const { code = 'Unauthenticated', message = messageOf(error) } = this.#trouble ?? {};
      this.#trouble = undefined;
      // With no cause: a library's error may hold the request, and so the secret.
      throw new RequestFailure(code, `signing in to ${service} failed: ${message.replace(/\s+/g, ' ').trim()}`, false);
    }
  }
}
