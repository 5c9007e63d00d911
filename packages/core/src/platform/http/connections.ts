import { type ClientRequest, Agent as HttpAgent, request as httpRequest, type IncomingMessage } from 'node:http';
import { type AgentOptions, Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { isPennonError } from '../../errors.js';
import {
  type HttpLimits,
  type HttpOptions,
  type HttpRequest,
  type HttpResponse,
  type HttpUpload,
  noAnswerFrom,
  timedOut,
} from './exchange.js';
import { HttpProxy, proxyFor } from './proxies.js';

/** Dropping an idle connection before the server does avoids a request that meets the drop. */
const IDLE_MS = 15_000;

/** The kept-alive connections of one `HttpClient`. */
export class Connections {
  readonly #options: HttpOptions;
  readonly #pooling: AgentOptions;
  readonly #proxies = new Map<string, HttpProxy>();
  readonly #http: HttpAgent;
  readonly #https: HttpsAgent;

  constructor(options: HttpOptions) {
    const pooling = { keepAlive: true, timeout: options.idleMs ?? IDLE_MS };
    this.#options = options;
    this.#pooling = pooling;
    this.#http = new HttpAgent(pooling);
    this.#https = new HttpsAgent({ ...pooling, ...options.tls });
  }

  send(request: HttpRequest, limits: HttpLimits, signal: AbortSignal | undefined): Promise<HttpResponse> {
    const { outgoing, response } = this.#start(request, limits);
    // Not Node's own `signal` option, which can destroy a connection that has gone on to another request.
    const abort = (): void => void outgoing.destroy(signal?.reason);
    signal?.addEventListener('abort', abort, { once: true });
    outgoing.once('close', () => signal?.removeEventListener('abort', abort)).end(request.body);
    return response;
  }

  upload(request: HttpRequest, limits: HttpLimits): HttpUpload {
    const { outgoing, response } = this.#start(request, { ...limits, readTimeoutMs: undefined });
    // A failure between two calls waits in the promise for the next one.
    response.catch(() => {});
    return {
      write: (bytes) => (outgoing.write(bytes) ? undefined : new Promise((done) => outgoing.once('drain', done))),
      end: () => outgoing.end(),
      destroy: () => outgoing.destroy(),
      response,
    };
  }

  close(): void {
    this.#http.destroy();
    this.#https.destroy();
    for (const { tunnels } of this.#proxies.values()) tunnels.destroy();
  }

  #proxyOf(origin: string, { proxy, connectTimeoutMs }: HttpLimits): HttpProxy | undefined {
    const url = proxy && proxyFor(origin, proxy);
    if (!proxy || !url) return undefined;
    const key = `${url} ${proxy.ca}`;
    const found = this.#proxies.get(key) ?? new HttpProxy(url, proxy.ca, this.#pooling, connectTimeoutMs);
    this.#proxies.set(key, found);
    return found;
  }

  #open({ method, origin, target, headers }: HttpRequest, limits: HttpLimits): ClientRequest {
    const proxy = this.#proxyOf(origin, limits);
    const options = {
      method,
      path: target,
      headers,
      ...(limits.allowInvalidCertificates && { rejectUnauthorized: false }),
    };
    if (origin.startsWith('https:')) return httpsRequest(origin, { ...options, agent: proxy?.tunnels ?? this.#https });
    if (proxy === undefined) return httpRequest(origin, { ...options, agent: this.#http });
    const forwarded = { host: new URL(origin).host, ...headers, ...proxy.options.headers };
    const handedOver = { ...options, ...proxy.options, path: origin + target, headers: forwarded };
    return proxy.url.protocol === 'https:'
      ? httpsRequest(proxy.url, { ...handedOver, servername: proxy.serverName, agent: this.#https })
      : httpRequest(proxy.url, { ...handedOver, agent: this.#http });
  }

  #start(request: HttpRequest, limits: HttpLimits): { outgoing: ClientRequest; response: Promise<HttpResponse> } {
    const { keyPrefix = '', onExchange } = this.#options;
    const { origin } = request;
    const { connectTimeoutMs, readTimeoutMs } = limits;
    const outgoing = this.#open(request, limits);
    let incoming: IncomingMessage | undefined;
    let connected = false;
    let timer: NodeJS.Timeout | undefined;
    const onConnected = (): void => {
      connected = true;
      clearTimeout(timer);
      if (readTimeoutMs === undefined) return;
      outgoing.setTimeout(readTimeoutMs, () =>
        (incoming ?? outgoing).destroy(timedOut('silence', readTimeoutMs, `${keyPrefix}read_timeout`)),
      );
    };
    outgoing.once('socket', (socket) => {
      const { bytesRead, bytesWritten } = socket;
      outgoing.once('close', () => {
        clearTimeout(timer);
        onExchange?.(socket.bytesRead - bytesRead, connected ? socket.bytesWritten - bytesWritten : 0);
      });
      if (outgoing.reusedSocket) return onConnected();
      socket.once('encrypted' in socket ? 'secureConnect' : 'connect', onConnected);
      if (connectTimeoutMs === undefined) return;
      timer = setTimeout(
        () => outgoing.destroy(timedOut('no connection', connectTimeoutMs, `${keyPrefix}connect_timeout`, false)),
        connectTimeoutMs,
      );
    });
    const response = new Promise<HttpResponse>((resolve, reject) => {
      outgoing.on('error', (error) => reject(isPennonError(error) ? error : noAnswerFrom(origin, error, connected)));
      outgoing.on('response', (body) => {
        incoming = body;
        resolve({ status: body.statusCode ?? 0, headers: body.headers as HttpResponse['headers'], body });
      });
    });
    return { outgoing, response };
  }
}
