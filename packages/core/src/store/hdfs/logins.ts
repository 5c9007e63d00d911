import {
  type HttpResponse,
  inContext,
  isPennonError,
  type Network,
  PennonError,
  RequestFailure,
  readBody,
  startKerberos,
} from '../kit.js';
import type { HdfsConfig } from './hdfs-config.js';

/** Logs in to each name node with Kerberos once it asks, and keeps the cookie that it gives. */
export class Logins {
  readonly #config: HdfsConfig;
  readonly #network: Network;
  readonly #cookies = new Map<string, Promise<string>>();

  constructor(config: HdfsConfig, network: Network) {
    this.#config = config;
    this.#network = network;
  }

  /** Undefined until `origin` has asked for a login. */
  cookieOf(origin: string): Promise<string> | undefined {
    return this.#cookies.get(origin);
  }

  /** True if `response` asks for a login. Requests that were refused with the same cookie share the next one. */
  async renewIfAsked(origin: string, used: Promise<string> | undefined, response: HttpResponse): Promise<boolean> {
    if (response.status !== 401 || !/\bnegotiate\b/i.test(response.headers['www-authenticate'] ?? '')) return false;
    await readBody(response.body);
    if (this.#cookies.get(origin) !== used && this.#cookies.has(origin)) return true;
    const login = this.#logIn(origin);
    this.#cookies.set(origin, login);
    login.catch(() => this.#cookies.get(origin) === login && this.#cookies.delete(origin));
    return true;
  }

  async #logIn(origin: string): Promise<string> {
    const headers = { authorization: `Negotiate ${await this.#token(new URL(origin).hostname)}` };
    const request = { method: 'GET', origin, target: '/webhdfs/v1/?op=GETHOMEDIRECTORY', headers };
    // A standby refuses the operation, but only after it has given the cookie.
    const { status, headers: answered, body } = await this.#network.http.send(request, this.#config.policy);
    await readBody(body);
    const cookies = [answered['set-cookie'] ?? []].flat().map((cookie) => cookie.split(';', 1)[0]);
    const kept = cookies.filter((cookie) => !/=("")?$/.test(cookie));
    if (kept.length > 0) return kept.join('; ');
    const code = status >= 500 ? 'ServiceUnavailable' : 'Unauthenticated';
    throw new RequestFailure(code, `the name node answered the Kerberos login with ${status}, and no session`, false);
  }

  async #token(host: string): Promise<string> {
    const { keytab, principal } = this.#config;
    try {
      const client = await startKerberos({ service: 'HTTP', host, mechanism: 'SPNEGO', keytab, principal });
      return await client.step('').finally(() => client.close?.());
    } catch (error) {
      if (isPennonError(error)) throw error;
      const { message } = inContext('the name node wants a Kerberos login, which failed', error);
      throw new PennonError(
        'Unauthenticated',
        keytab ? message : `${message}. Run kinit, or set hadoop.kerberos.keytab`,
      );
    }
  }
}
