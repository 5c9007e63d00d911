import { isPennonError, messageOf, unsupported } from '../../errors.js';
import { utf8Length } from '../bytes.js';
import {
  type HttpLimits,
  type HttpOptions,
  type HttpRequest,
  type HttpResponse,
  type HttpUpload,
  NoAnswer,
  noAnswerFrom,
  timedOut,
} from './exchange.js';

/** That of the page or its worker. An edge runtime has none, and no rules about origins. */
const PAGE_ORIGIN = 'isSecureContext' in globalThis ? globalThis.location?.origin : undefined;
/** `fetch` does not tell how a request's body is getting on, so each byte of it adds to the time that an answer may take. */
const SLOWEST_BYTES_PER_MS = 50;

/** The requests of one `HttpClient`, through `fetch`. The connections themselves are the runtime's. */
export class Connections {
  readonly #options: HttpOptions;
  readonly #underWay = new Set<AbortController>();

  constructor(options: HttpOptions) {
    this.#options = options;
  }

  async send(request: HttpRequest, limits: HttpLimits, signal: AbortSignal | undefined): Promise<HttpResponse> {
    const { tls = {}, keyPrefix = '', onExchange } = this.#options;
    if (limits.allowInvalidCertificates || Object.values(tls).some((pem) => pem !== undefined))
      throw unsupported('A browser or an edge runtime checks certificates by itself, and takes no setting for TLS');
    if (limits.proxy) throw unsupported('A browser or an edge runtime finds its own way, and takes no proxy_url');
    const { body = '' } = request;
    const bytesSent = typeof body === 'string' ? utf8Length(body) : body.length;
    const control = new AbortController();
    const abort = (): void => control.abort(signal?.reason);
    let bytesRead = 0;
    const end = (): void => {
      if (!this.#underWay.delete(control)) return;
      signal?.removeEventListener('abort', abort);
      onExchange?.(bytesRead, bytesSent);
    };
    const timed = async <T>(step: Promise<T>, extraMs = 0): Promise<T> => {
      const ms = limits.readTimeoutMs;
      const giveUp = (): void => control.abort(timedOut('silence', ms ?? 0, `${keyPrefix}read_timeout`));
      const timer = ms === undefined ? undefined : setTimeout(giveUp, Math.min(ms + extraMs, 2 ** 31 - 1));
      try {
        return await step;
      } catch (error) {
        end();
        throw control.signal.aborted ? control.signal.reason : error;
      } finally {
        clearTimeout(timer);
      }
    };
    this.#underWay.add(control);
    signal?.addEventListener('abort', abort);
    // Connecting cannot be told from waiting, so the answer has the time of both.
    const headMs = (limits.connectTimeoutMs ?? 0) + bytesSent / SLOWEST_BYTES_PER_MS;
    const response = await timed(start(request, control.signal), headMs).catch((error: unknown) => {
      throw isPennonError(error) ? error : failureOf(request, error);
    });
    const reader = response.body?.getReader();
    if (reader === undefined) end();
    const destroy = (): void => {
      if (this.#underWay.has(control)) void reader?.cancel().catch(() => {});
      end();
    };
    async function* chunks(): AsyncGenerator<Uint8Array> {
      try {
        while (reader !== undefined) {
          const { value } = await timed(reader.read());
          if (value === undefined) return end();
          bytesRead += value.length;
          yield value;
        }
      } finally {
        destroy();
      }
    }
    return { ...headOf(response), body: { [Symbol.asyncIterator]: chunks, destroy } };
  }

  upload(_request: HttpRequest, _limits: HttpLimits): HttpUpload {
    throw unsupported('A browser or an edge runtime cannot send a request piece by piece');
  }

  close(): void {
    for (const control of this.#underWay) control.abort();
  }
}

async function start(request: HttpRequest, signal: AbortSignal): Promise<Response> {
  const { method, origin, target, headers, body, mayFollow } = request;
  const init: RequestInit = { method, headers, body: body as BodyInit | undefined, signal, redirect: 'manual' };
  if (PAGE_ORIGIN !== undefined) {
    if (mayFollow) init.redirect = 'follow';
    // The cache could hide a new version, and makes the ranges of one file wait for one another.
    init.cache = 'no-store';
  }
  return fetch(origin + target, init);
}

function headOf({ status, headers, type, redirected, url }: Response): Omit<HttpResponse, 'body'> {
  // A browser tells that there was a redirect, but neither its status nor its target.
  if (type === 'opaqueredirect') return { status: 302, headers: {} };
  // Its bodies come decoded, and their stated length is then not their own.
  const { 'content-encoding': coding, ...rest } = Object.fromEntries(headers as unknown as Iterable<[string, string]>);
  const isDecoded = coding !== undefined && coding !== 'identity';
  return {
    status,
    headers: isDecoded ? { ...rest, 'content-length': undefined } : rest,
    ...(isDecoded && { wasDecoded: true }),
    ...(redirected && { finalUrl: url }),
  };
}

/** A browser gives the same error for a server that is down and for one that does not let the page read its answer. */
function failureOf({ origin, method }: HttpRequest, cause: unknown): NoAnswer {
  if (PAGE_ORIGIN === undefined || PAGE_ORIGIN === origin) return noAnswerFrom(origin, cause, true);
  const advice = `if it is up, its CORS headers do not allow this: every answer, a 404 too, needs Access-Control-Allow-Origin for ${PAGE_ORIGIN}`;
  const reason = `${messageOf(cause)}; ${advice}`;
  const failure = new NoAnswer(`no answer from ${origin} (${reason})`, reason, true, cause);
  // Missing headers are the likelier cause, and no retry brings them. By the time of a write, reads have shown them.
  return Object.assign(failure, { retryable: method !== 'GET' && method !== 'HEAD' });
}
