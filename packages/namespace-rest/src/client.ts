import {
  decodeArrowTable,
  formatId,
  inContext,
  invalidInput,
  type NamespaceCall,
  NoAnswer,
  type ObjectId,
  refuseUnknownKeys,
  refuseUnknownSettings,
  resolveSettings,
  retry,
  retryAfterMs,
} from '@pennon/core/adapter';
import { encodeRequest } from './encode-request.js';
import {
  type Attempted,
  errorOfNoAnswer,
  errorOfResponse,
  isRecord,
  isTransient,
  notLanceAnswer,
  parseJson,
} from './failures.js';
import type { RequestOf, ResponseOf } from './models.js';
import { type Operation, ROUTES, type Route } from './routes.js';
import { REST_SETTINGS } from './settings.js';
import { type RestRequest, Transport } from './transport.js';

/** A server that asks for a longer wait gets no retry. */
const LONGEST_RETRY_AFTER_MS = 10_000;

/** The settings of a `rest` catalog, by their text keys or these twins. */
export interface RestClientOptions {
  /** The server's address, such as `https://lake.example.com`. */
  readonly uri: string;
  /** Headers to send with every request. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Joins the parts of an id in a URL. Default: `$`. */
  readonly delimiter?: string;
  /** Such as `'5s'`. */
  readonly connectTimeout?: string;
  /** The longest silence of the server. Default: `60s`. */
  readonly readTimeout?: string;
  /** Further attempts at a read, or at a write that never left. Default: 3. */
  readonly maxRetries?: number;
  /** With `oauth2ClientSecret`, signs in by OAuth 2.0 client credentials. */
  readonly oauth2ClientId?: string;
  /** The client's secret, for signing in by OAuth 2. */
  readonly oauth2ClientSecret?: string;
  /** The address that hands out OAuth 2 tokens. */
  readonly oauth2TokenUrl?: string;
  /** The scope to ask for with a token. */
  readonly oauth2Scope?: string;
  readonly [key: string]: unknown;
}

/** Makes the calls of the Lance REST spec. The server does the work, so the client needs no access to the store. */
export class RestClient {
  /** The server's address. */
  readonly uri: string;
  readonly #delimiter: string;
  readonly #maxRetries: number;
  readonly #transport: Transport;

  constructor(options: RestClientOptions) {
    refuseUnknownSettings(options, [REST_SETTINGS], 'REST client option');
    const settings = resolveSettings(REST_SETTINGS, options);
    this.uri = settings.uri;
    this.#delimiter = settings.delimiter;
    this.#maxRetries = settings.maxRetries;
    this.#transport = new Transport(settings);
  }

  /** Requests and responses are the spec's. A read is retried; a write that may have reached the server never is. */
  async call<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    options: NamespaceCall = {},
  ): Promise<ResponseOf<Name>> {
    refuseUnknownKeys(options, ['signal'], 'call option');
    if (!Object.hasOwn(ROUTES, operation)) refuseUnknownKeys({ [operation]: true }, Object.keys(ROUTES), 'operation');
    if (!isRecord(request)) throw invalidInput(`${operation} needs a request, such as { id: ['db', 'table'] }`);
    const route: Route = ROUTES[operation];
    const encoded = await encodeRequest(route, request, this.#delimiter);
    const { id } = request as { id?: ObjectId };
    const name = Array.isArray(id) && id.length > 0 ? ` ${formatId(id)}` : '';
    const attempted = { subject: `${operation}${name} at ${this.uri}`, reads: route.reads ?? false };
    const body = await this.#sendWithRetries(attempted, encoded, options.signal);
    return (await decodeResponse(operation, attempted, body)) as ResponseOf<Name>;
  }

  /** Ends the calls in flight, and releases the connections. */
  async close(): Promise<void> {
    this.#transport.close();
  }

  #sendWithRetries(attempted: Attempted, request: RestRequest, signal?: AbortSignal): Promise<Uint8Array> {
    let last = { repeatable: true, waitMs: 0 };
    const policy = {
      retries: this.#maxRetries,
      firstMs: 100,
      maxMs: 2000,
      retryIf: (error: unknown) => isTransient(error) && last.repeatable && last.waitMs <= LONGEST_RETRY_AFTER_MS,
      extraWaitMs: () => last.waitMs,
    };
    return retry(policy, signal, async () => {
      last = { repeatable: true, waitMs: 0 };
      const response = await this.#transport.send(request, signal).catch((failure: unknown) => {
        throw failure instanceof NoAnswer ? errorOfNoAnswer(attempted, failure) : failure;
      });
      if (response.status >= 200 && response.status < 300) return response.body;
      last = { repeatable: attempted.reads, waitMs: retryAfterMs(response.headers) };
      throw errorOfResponse(attempted, response, (text) => this.#transport.redact(text));
    });
  }
}

async function decodeResponse(operation: Operation, attempted: Attempted, body: Uint8Array): Promise<unknown> {
  if (operation === 'queryTable') {
    return decodeArrowTable(body).catch((error: unknown) => {
      throw inContext(attempted.subject, error);
    });
  }
  // A login page also comes with 200, and must not pass for success.
  const parsed = body.length === 0 ? {} : parseJson(body);
  const expected = operation.endsWith('Plan') ? 'string' : operation === 'countTableRows' ? 'number' : 'object';
  if (typeof parsed !== expected) throw notLanceAnswer(attempted);
  return operation.endsWith('Exists') ? undefined : parsed;
}
