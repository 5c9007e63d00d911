import { type ClientRequest, Agent as HttpAgent, request as httpRequest, type IncomingMessage } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { type ErrorCode, isPennonError, messageOf, PennonError } from '../../errors.js';
import type { RequestPolicy } from './request-policy.js';

export interface HttpRequest {
  readonly method: string;
  /** Scheme, host and port. */
  readonly origin: string;
  /** The path and query, already escaped. They are sent as they are, since a signature may cover them. */
  readonly target: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | string;
}

/** Servers drop idle connections after some 20 seconds. Dropping them first avoids a request that meets the drop. */
const IDLE_MS = 15_000;

const STATUS_CODES: Readonly<Record<number, ErrorCode>> = {
  401: 'Unauthenticated',
  403: 'PermissionDenied',
  408: 'ServiceUnavailable',
  429: 'Throttling',
  501: 'Unsupported',
};

/** A body that began to arrive and did not end. */
export class BrokenDownload extends PennonError {
  constructor(cause: unknown) {
    super('ServiceUnavailable', `the answer broke off (${messageOf(cause)})`, { cause });
  }
}

/** The kept-alive connections of one catalog. */
export class HttpClient {
  readonly #http = new HttpAgent({ keepAlive: true, timeout: IDLE_MS });
  readonly #https = new HttpsAgent({ keepAlive: true, timeout: IDLE_MS });

  /** Resolves with the head of the response. The caller must read its body, or destroy it. */
  send(request: HttpRequest, policy: RequestPolicy, signal: AbortSignal | undefined): Promise<IncomingMessage> {
    const { outgoing, response } = this.open(request, policy, signal);
    let incoming: IncomingMessage | undefined;
    outgoing.once('response', (message) => {
      incoming = message;
    });
    outgoing.setTimeout(policy.readTimeoutMs, () => {
      (incoming ?? outgoing).destroy(timedOut('silence', policy.readTimeoutMs, 'read_timeout'));
    });
    outgoing.end(request.body);
    return response;
  }

  /** Starts a request whose body the caller writes. Only connecting is timed. */
  open(
    { method, origin, target, headers }: HttpRequest,
    policy: RequestPolicy,
    signal: AbortSignal | undefined,
  ): { outgoing: ClientRequest; response: Promise<IncomingMessage> } {
    const options = { method, path: target, headers };
    const insecure = policy.allowInvalidCertificates ? { rejectUnauthorized: false } : {};
    const outgoing = origin.startsWith('https:')
      ? httpsRequest(origin, { ...options, ...insecure, agent: this.#https })
      : httpRequest(origin, { ...options, agent: this.#http });
    limitConnecting(outgoing, policy.connectTimeoutMs);
    // Not Node's own `signal` option, which can destroy a connection that has gone on to another request.
    const abort = (): void => void outgoing.destroy(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort, { once: true });
    outgoing.once('close', () => signal?.removeEventListener('abort', abort));
    const response = new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on('response', resolve).on('error', (error) => reject(connectionError(origin, error)));
    });
    return { outgoing, response };
  }

  close(): void {
    this.#http.destroy();
    this.#https.destroy();
  }
}

/** Reads a body into `target`, and gives its length. It stops, with a length above the target's, if it does not fit. */
export async function readBodyInto(body: AsyncIterable<Uint8Array>, target: Uint8Array): Promise<number> {
  let length = 0;
  try {
    for await (const chunk of body) {
      if (length + chunk.length > target.length) return length + chunk.length;
      target.set(chunk, length);
      length += chunk.length;
    }
  } catch (error) {
    throw new BrokenDownload(error);
  }
  return length;
}

/** Never absence: a 404 alone may come from anything between here and the store. */
export function codeOfStatus(status: number): ErrorCode {
  return STATUS_CODES[status] ?? (status >= 500 ? 'ServiceUnavailable' : 'Io');
}

export function timedOut(what: string, ms: number, key: string): PennonError {
  return new PennonError('ServiceUnavailable', `timed out: ${what} for ${ms} ms (storage.${key})`);
}

function limitConnecting(outgoing: ClientRequest, ms: number): void {
  outgoing.once('socket', (socket) => {
    if (!socket.connecting) return;
    const timer = setTimeout(() => outgoing.destroy(timedOut('no connection', ms, 'connect_timeout')), ms);
    socket.once('connect', () => clearTimeout(timer)).once('close', () => clearTimeout(timer));
  });
}

function connectionError(origin: string, error: NodeJS.ErrnoException): PennonError {
  if (isPennonError(error)) return error;
  const lasting = /CERT|SSL|TLS|SELF_SIGNED|UNABLE_TO|EPROTO/.test(error.code ?? '');
  const message = `no answer from ${origin} (${error.message || error.code})`;
  return new PennonError(lasting ? 'Io' : 'ServiceUnavailable', message, { cause: error });
}
