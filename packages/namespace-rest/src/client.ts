import { setTimeout as sleep } from 'node:timers/promises';
import { formatId, type NamespaceCall, type ObjectId, type PennonError, throwIfAborted } from '@pennon/core/adapter';
import {
  backoff,
  decodeIpc,
  inContext,
  invalidInput,
  isRecord,
  refuseUnknownKeys,
  refuseUnknownSettings,
  resolveSettings,
  toArrowTable,
} from '@pennon/core/internal';
import { encodeRequest } from './encode-request.js';
import {
  type Attempted,
  errorOfNoAnswer,
  errorOfResponse,
  isTransient,
  notLanceAnswer,
  parseJson,
} from './failures.js';
import type { RequestOf, ResponseOf } from './models.js';
import { type Operation, ROUTES, type Route } from './routes.js';
import { REST_SETTINGS } from './settings.js';
import { type HttpRequest, NoAnswer, Transport } from './transport.js';

const RETRY_SCALE = { firstMs: 100, maxMs: 2000 };
/** A server that asks for a longer wait gets no retry. */
const LONGEST_RETRY_AFTER_MS = 10_000;

/** The settings of a `rest` catalog, by their text keys or these twins. */
export interface RestClientOptions {
  readonly uri: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly delimiter?: string;
  /** Such as `'5s'`. */
  readonly connectTimeout?: string;
  readonly readTimeout?: string;
  readonly maxRetries?: number;
  readonly [key: string]: unknown;
}

interface Failure {
  readonly error: PennonError;
  readonly repeatable: boolean;
  readonly waitMs?: number;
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
    const encoded = encodeRequest(route, request, this.#delimiter);
    const { id } = request as { id?: ObjectId };
    const name = Array.isArray(id) && id.length > 0 ? ` ${formatId(id)}` : '';
    const attempted = { subject: `${operation}${name} at ${this.uri}`, reads: route.reads ?? false };
    const body = await this.#sendWithRetries(attempted, encoded, options.signal);
    return (await decodeResponse(operation, attempted, body)) as ResponseOf<Name>;
  }

  /** Ends the calls in flight, and releases the connections. */
  close(): Promise<void> {
    return this.#transport.close();
  }

  async #sendWithRetries(attempted: Attempted, request: HttpRequest, signal?: AbortSignal): Promise<Uint8Array> {
    for (let attempt = 0; ; attempt++) {
      const outcome = await this.#send(attempted, request, signal);
      if (outcome instanceof Uint8Array) return outcome;
      const { error, repeatable, waitMs = 0 } = outcome;
      if (!repeatable || attempt >= this.#maxRetries || waitMs > LONGEST_RETRY_AFTER_MS) throw error;
      await sleep(waitMs, undefined, { signal }).catch(() => throwIfAborted(signal));
      await backoff(attempt, signal, RETRY_SCALE);
    }
  }

  async #send(attempted: Attempted, request: HttpRequest, signal?: AbortSignal): Promise<Uint8Array | Failure> {
    try {
      const response = await this.#transport.send(request, signal);
      if (response.status >= 200 && response.status < 300) return response.body;
      const error = errorOfResponse(attempted, response, (text) => this.#transport.redact(text));
      return { error, repeatable: attempted.reads && isTransient(error), waitMs: delayOf(response.retryAfter) };
    } catch (failure) {
      if (!(failure instanceof NoAnswer)) throw failure;
      const error = errorOfNoAnswer(attempted, failure);
      return { error, repeatable: isTransient(error) };
    }
  }
}

/** `Retry-After` is a number of seconds or a date. */
function delayOf(retryAfter = '0'): number {
  return Math.max(0, /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now() || 0);
}

async function decodeResponse(operation: Operation, attempted: Attempted, body: Uint8Array): Promise<unknown> {
  if (operation === 'queryTable') {
    const { schema, batches } = await decodeIpc(body).catch((error: unknown) => {
      throw inContext(attempted.subject, error);
    });
    return toArrowTable(schema, batches);
  }
  // A login page also comes with 200, and must not pass for success.
  const parsed = body.length === 0 ? {} : parseJson(body);
  const expected = { countTableRows: 'number', explainTableQueryPlan: 'string' }[operation as string] ?? 'object';
  if (typeof parsed !== expected) throw notLanceAnswer(attempted);
  return operation.endsWith('Exists') ? undefined : parsed;
}
