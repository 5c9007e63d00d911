import { readFileSync } from 'node:fs';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { PennonError, throwIfAborted } from '@pennon/core/adapter';
import { inContext, invalidInput, messageOf } from '@pennon/core/internal';
import type { Dispatcher } from 'undici';
import type { RestSettings } from './settings.js';

export interface HttpRequest {
  readonly method: 'GET' | 'POST';
  /** The path and query below the server's address, already escaped. */
  readonly target: string;
  readonly body?: { readonly type: string; readonly content: string | Uint8Array };
}

export interface HttpResponse {
  readonly status: number;
  readonly retryAfter: string | undefined;
  readonly body: Uint8Array;
}

/** A request that got no whole answer. */
export class NoAnswer extends Error {
  constructor(
    message: string,
    /** False only where it is certain that the server never saw the request. */
    readonly sent: boolean,
    /** Whether another attempt would fail in the same way. */
    readonly lasting: boolean,
  ) {
    super(message);
  }
}

const CONNECT_TIMEOUT = 'UND_ERR_CONNECT_TIMEOUT';
const READ_TIMEOUTS = ['UND_ERR_HEADERS_TIMEOUT', 'UND_ERR_BODY_TIMEOUT'];
const TLS_FAILURE = /CERT|SSL|TLS|SELF_SIGNED|UNABLE_TO|EPROTO/;

/** The connections to one server. It sends each request once, and follows no redirect, which would take the headers along. */
export class Transport {
  readonly #settings: RestSettings;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #tls: { ca?: Buffer; cert?: Buffer; key?: Buffer };
  /** Failures that arose before there was a connection. */
  readonly #unsent = new WeakSet<Error>();
  #pool: Promise<Dispatcher> | undefined;
  #closed = false;

  constructor(settings: RestSettings) {
    this.#settings = settings;
    this.#headers = checkedHeaders({ ...settings.header, ...settings.headers });
    this.#tls = {
      ca: readPem('tls.ssl_ca_cert', settings.tlsCaCert),
      cert: readPem('tls.cert_file', settings.tlsCertFile),
      key: readPem('tls.key_file', settings.tlsKeyFile),
    };
    if (!this.#tls.cert !== !this.#tls.key) throw invalidInput('tls.cert_file and tls.key_file must be given together');
  }

  /** `text` without the values of our headers, which a server or a proxy may have echoed. */
  redact(text: string): string {
    const secrets = Object.values(this.#headers).flatMap((value) => value.split(' ').filter((word) => word.length > 6));
    return secrets.reduce((rest, secret) => rest.replaceAll(secret, '[redacted]'), text);
  }

  async send({ method, target, body }: HttpRequest, signal: AbortSignal | undefined): Promise<HttpResponse> {
    this.#checkLive(signal);
    this.#pool ??= this.#openPool();
    const pool = await this.#pool;
    const path = new URL(this.#settings.uri).pathname.replace(/\/$/, '') + target;
    const headers = { ...this.#headers, ...(body && { 'content-type': body.type }) };
    try {
      const response = await pool.request({ method, path, headers, body: body?.content, signal });
      const bytes = new Uint8Array(await response.body.arrayBuffer());
      return { status: response.statusCode, retryAfter: response.headers['retry-after']?.toString(), body: bytes };
    } catch (error) {
      this.#checkLive(signal);
      throw this.#noAnswer(error as NodeJS.ErrnoException);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await (await this.#pool)?.destroy();
  }

  #checkLive(signal: AbortSignal | undefined): void {
    throwIfAborted(signal);
    if (this.#closed) throw new PennonError('Closed', 'The connection to the REST server is closed');
  }

  async #openPool(): Promise<Dispatcher> {
    const { buildConnector, Pool } = await import('undici');
    const { uri, connectTimeout, readTimeout } = this.#settings;
    const connect = buildConnector({ ...this.#tls, timeout: connectTimeout });
    return new Pool(new URL(uri).origin, {
      headersTimeout: readTimeout,
      bodyTimeout: readTimeout,
      connect: (options, done) =>
        connect(options, (...outcome) => {
          if (outcome[0] !== null) this.#unsent.add(outcome[0]);
          done(...outcome);
        }),
    });
  }

  /** The cause is left out: it leads back to the request, and so to its headers. */
  #noAnswer(error: NodeJS.ErrnoException): NoAnswer {
    const { connectTimeout, readTimeout } = this.#settings;
    const code = error.code ?? '';
    let reason = messageOf(error) || code;
    if (code === CONNECT_TIMEOUT) reason = `no connection for ${connectTimeout} ms (connect_timeout)`;
    if (READ_TIMEOUTS.includes(code)) reason = `silence for ${readTimeout} ms (read_timeout)`;
    return new NoAnswer(reason, !this.#unsent.has(error), TLS_FAILURE.test(code));
  }
}

function checkedHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(headers).map(([name, value]) => {
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      throw invalidInput(`headers.${name.split(/[^\w-]/, 1)[0]} has a character that an HTTP header cannot hold`);
    }
    if (/^(content-(length|type)|transfer-encoding|connection|keep-alive|upgrade|expect)$/i.test(name)) {
      throw invalidInput(`headers.${name} cannot be set: it belongs to each request`);
    }
    return [name.toLowerCase(), value];
  });
  return Object.fromEntries(entries);
}

function readPem(key: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    // Not the error's own text, since a key that was given in place of its path would show in it.
    throw inContext(key, `the file cannot be read (${(error as NodeJS.ErrnoException).code})`, 'InvalidInput');
  }
}
