import { type ErrorCode, PennonError, throwIfAborted } from '../../errors.js';
import { concatBytes } from '../bytes.js';
import type { Connections } from './connections.js';
import {
  BrokenDownload,
  type HttpLimits,
  type HttpOptions,
  type HttpRequest,
  type HttpResponse,
  type HttpUpload,
} from './exchange.js';

const STATUS_CODES: Readonly<Record<number, ErrorCode>> = {
  401: 'Unauthenticated',
  403: 'PermissionDenied',
  408: 'ServiceUnavailable',
  429: 'Throttling',
  501: 'Unsupported',
};

/** Sends each request once, on connections of its own. It follows no redirect, which would take the headers along. */
export class HttpClient {
  readonly #options: HttpOptions;
  #connections: Connections | undefined;
  #closed = false;

  constructor(options: HttpOptions = {}) {
    this.#options = options;
  }

  /** Resolves with the head of the response, whatever its status. Throws `NoAnswer` if there is none. */
  async send(request: HttpRequest, limits: HttpLimits = {}, signal?: AbortSignal): Promise<HttpResponse> {
    const connections = this.#connections ?? (await this.#load());
    this.checkOpen(signal);
    return connections.send(request, limits, signal).catch((error: unknown) => {
      this.checkOpen(signal);
      throw error;
    });
  }

  /** Begins a request whose body is sent piece by piece. */
  async upload(request: HttpRequest, limits: HttpLimits = {}): Promise<HttpUpload> {
    const connections = this.#connections ?? (await this.#load());
    this.checkOpen(undefined);
    return connections.upload(request, limits);
  }

  /** Throws `Aborted` or `Closed`, which is what a body that was cut off by either comes down to. */
  checkOpen(signal: AbortSignal | undefined): void {
    throwIfAborted(signal);
    if (this.#closed) throw new PennonError('Closed', 'The connection to the server is closed');
  }

  /** Ends the requests in flight, and releases the connections. */
  close(): void {
    this.#closed = true;
    this.#connections?.close();
  }

  /** A program that stays on the local disk never loads HTTP or TLS. */
  async #load(): Promise<Connections> {
    const { Connections } = await import('./connections.js');
    this.#connections ??= new Connections(this.#options);
    return this.#connections;
  }
}

/** Throws `BrokenDownload` if the body does not end. */
export async function readBody(body: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of body) chunks.push(chunk);
  } catch (error) {
    throw new BrokenDownload(error);
  }
  return concatBytes(chunks);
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

/** Never absence: a 404 alone may come from anything between here and the server. */
export function codeOfStatus(status: number): ErrorCode {
  return STATUS_CODES[status] ?? (status >= 500 ? 'ServiceUnavailable' : 'Io');
}

/** The wait that a response asks for. `Retry-After` is a number of seconds or a date. */
export function retryAfterMs({ 'retry-after': after = '', 'retry-after-ms': ms }: HttpResponse['headers']): number {
  const asked = Number(ms) || (/^[\d.]*$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now());
  return Math.max(0, asked || 0);
}
