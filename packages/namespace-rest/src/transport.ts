import { HttpClient, type HttpRequest, invalidInput, readBody } from '@pennon/core/adapter';
import type { RestResponse } from './failures.js';
import { readPem } from './host.js';
import { Tokens } from './oauth.js';
import type { RestSettings } from './settings.js';

export interface RestRequest {
  readonly method: 'GET' | 'POST';
  /** The path and query below the server's address, already escaped. */
  readonly target: string;
  readonly body?: { readonly type: string; readonly content: string | Uint8Array };
}

/** Many application servers drop an idle connection after five seconds, and a write that meets the drop is in doubt. */
const IDLE_MS = 4000;

/** The connections to one server. */
export class Transport {
  readonly #settings: RestSettings;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #http: HttpClient;
  readonly #tokens: Tokens | undefined;

  constructor(settings: RestSettings) {
    this.#settings = settings;
    this.#headers = checkedHeaders({ ...settings.header, ...settings.headers });
    const tls = {
      ca: readPem('tls.ssl_ca_cert', settings.tlsCaCert),
      cert: readPem('tls.cert_file', settings.tlsCertFile),
      key: readPem('tls.key_file', settings.tlsKeyFile),
    };
    if (!tls.cert !== !tls.key) throw invalidInput('tls.cert_file and tls.key_file must be given together');
    this.#tokens = Tokens.of(settings, ({ origin, pathname, search }, headers, body) =>
      this.#exchange({ method: 'POST', origin, target: pathname + search, headers, body }, undefined),
    );
    if (this.#tokens && 'authorization' in this.#headers)
      throw invalidInput('headers.authorization cannot go with oauth2.client_id, which sets that header');
    this.#http = new HttpClient({ tls, idleMs: IDLE_MS });
  }

  /** `text` without the values of our headers, which a server or a proxy may have echoed. */
  redact(text: string): string {
    const secrets = Object.values(this.#headers).flatMap((value) => value.split(' ').filter((word) => word.length > 6));
    return [...secrets, ...(this.#tokens?.secrets ?? [])].reduce(
      (rest, secret) => rest.replaceAll(secret, '[redacted]'),
      text,
    );
  }

  /** Throws `NoAnswer` unless the whole answer came. */
  async send({ method, target, body }: RestRequest, signal: AbortSignal | undefined): Promise<RestResponse> {
    const { origin, pathname } = new URL(this.#settings.uri);
    const headers = { ...this.#headers, ...(body && { 'content-type': body.type }) };
    const request = { method, origin, target: pathname.replace(/\/$/, '') + target, headers, body: body?.content };
    const tokens = this.#tokens;
    if (tokens === undefined) return this.#exchange(request, signal);
    const sendWith = (token: string): Promise<RestResponse> =>
      this.#exchange({ ...request, headers: { ...headers, authorization: `Bearer ${token}` } }, signal);
    const token = await tokens.get(signal);
    const response = await sendWith(token);
    // A token can be revoked before its time. The server did nothing with the request, so even a write may go again.
    return response.status === 401 ? sendWith(await tokens.get(signal, token)) : response;
  }

  close(): void {
    this.#http.close();
  }

  async #exchange(request: HttpRequest, signal: AbortSignal | undefined): Promise<RestResponse> {
    const { connectTimeout, readTimeout } = this.#settings;
    try {
      const limits = { connectTimeoutMs: connectTimeout, readTimeoutMs: readTimeout };
      const response = await this.#http.send(request, limits, signal);
      return { ...response, body: await readBody(response.body) };
    } catch (error) {
      this.#http.checkOpen(signal);
      throw error;
    }
  }
}

function checkedHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(headers).map(([name, value]) => {
    if (!/^[\w^`!#$%&'*+.|~-]+$/.test(name) || /[^\t\x20-\x7e\x80-\xff]/.test(value)) {
      throw invalidInput(`headers.${name.split(/[^\w-]/, 1)[0]} has a character that an HTTP header cannot hold`);
    }
    if (/^(content-(length|type)|transfer-encoding|connection|keep-alive|upgrade|expect)$/i.test(name)) {
      throw invalidInput(`headers.${name} cannot be set: it belongs to each request`);
    }
    return [name.toLowerCase(), value];
  });
  return Object.fromEntries(entries);
}
