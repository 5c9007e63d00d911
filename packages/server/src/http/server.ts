import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer, Server as TlsServer } from 'node:https';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import { PennonError } from '@pennon/core';
import { inContext } from '@pennon/core/adapter';
import { Limiter } from '@pennon/core/internal';
import { type Configuration, readConfiguration } from '../configuration.js';
import { Refusal } from '../failures.js';
import { Metrics } from '../metrics.js';
import type { ServerOptions } from '../options.js';
import { TenantCatalogs } from '../tenant-catalogs.js';
import { admitPage } from './cors.js';
import { dispatch } from './dispatch.js';
import { Exchange } from './exchange.js';

/** Room for the longest identifier, in any script. */
const MAX_HEADER_BYTES = 64 << 10;
const HEADERS_TIMEOUT_MS = 30_000;
/** Longer than clients and load balancers keep an idle connection, so that no write meets one as it closes. */
const KEEP_ALIVE_MS = 120_000;

/** A server that is listening. */
export interface RunningServer {
  /** Such as `http://127.0.0.1:2333`: the `uri` for a client. */
  readonly url: string;
  /** Stops listening, lets the requests under way end within `shutdownTimeout`, and closes the catalogs. */
  close(): Promise<void>;
}

/** What `startServer` gives. */
export interface ReloadableServer extends RunningServer {
  /**
   * Serves new requests by these options, and reads the TLS files again. No connection or request is ended. If the options
   * are wrong it fails, and nothing changes. Without `log`, the old one stays.
   */
  reload(options: ServerOptions): Promise<void>;
}

/** Serves the Lance REST spec. It resolves once the configuration is checked and the server is listening. */
export async function startServer(options: ServerOptions): Promise<ReloadableServer> {
  const service = new Service(await readConfiguration(options));
  try {
    return { url: await service.listen(), close: () => service.close(), reload: (next) => service.reload(next) };
  } catch (error) {
    await service.close();
    throw error;
  }
}

class Service {
  #configuration: Configuration;
  readonly #catalogs: TenantCatalogs;
  readonly #metrics: Metrics;
  readonly #http: Server;
  readonly #exchanges = new Set<Exchange>();
  /** Node's own list lacks those that are still in their TLS handshake. */
  readonly #sockets = new Set<Socket>();
  readonly #reloads = new Limiter(1);
  #closing: Promise<void> | undefined;

  constructor(configuration: Configuration) {
    const { settings, tls } = configuration;
    this.#configuration = configuration;
    this.#catalogs = new TenantCatalogs(settings);
    this.#metrics = new Metrics(() => [...this.#configuration.access.tenants.values()], this.#catalogs);
    const timeouts = { requestTimeout: 0, keepAliveTimeout: KEEP_ALIVE_MS, headersTimeout: HEADERS_TIMEOUT_MS };
    const limits = { maxHeaderSize: MAX_HEADER_BYTES, ...timeouts };
    this.#http = tls
      ? createTlsServer({ ...limits, ...tls, requestCert: tls.ca !== undefined, handshakeTimeout: HEADERS_TIMEOUT_MS })
      : createServer(limits);
    this.#http.on('request', (request, response) => void this.#serve(request, response));
    this.#http.on('connection', (socket: Socket) => {
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
    });
  }

  async listen(): Promise<string> {
    const { settings, access, tls } = this.#configuration;
    const { host, port } = settings;
    await this.#catalogs.check([...access.tenants.values()]);
    try {
      await once(this.#http.listen(port, host), 'listening');
    } catch (error) {
      throw inContext(`Cannot listen on ${host}, port ${port}`, error, 'Io');
    }
    const name = isIPv6(host) ? `[${host}]` : host;
    return `${tls ? 'https' : 'http'}://${name}:${(this.#http.address() as AddressInfo).port}`;
  }

  reload(options: ServerOptions): Promise<void> {
    return this.#reloads.run(async () => {
      if (this.#closing) throw new PennonError('Closed', 'The server is closed');
      const before = this.#configuration;
      const next = await readConfiguration(options, before);
      const tenants = [...next.access.tenants.values()];
      await this.#catalogs.check(
        tenants.filter((now) => now.catalogKey !== before.access.tenants.get(now.name)?.catalogKey),
      );
      if (next.tls && this.#http instanceof TlsServer) this.#http.setSecureContext(next.tls);
      this.#configuration = next;
    });
  }

  close(): Promise<void> {
    this.#closing ??= this.#drain();
    return this.#closing;
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const configuration = this.#configuration;
    const exchange = new Exchange(request, response, configuration.settings.requestTimeout);
    this.#exchanges.add(exchange);
    response.once('close', () => {
      this.#exchanges.delete(exchange);
      if (this.#closing && this.#exchanges.size === 0) this.#closeConnections();
    });
    await this.#answer(exchange, response, configuration).catch((error: unknown) => exchange.fail(error));
    const entry = exchange.logEntry();
    this.#metrics.record(entry);
    try {
      configuration.log?.(entry);
    } catch {
      // The request is answered, and a broken log must not end the process for every tenant.
    }
  }

  async #answer(exchange: Exchange, response: ServerResponse, { access, settings }: Configuration): Promise<void> {
    const { path, request } = exchange;
    const isPreflight = admitPage(request, response, settings.corsOrigins);
    if (this.#closing) {
      exchange.closeAfterwards();
      throw new Refusal(503, 'ServiceUnavailable', 'The server is shutting down');
    }
    if (isPreflight) {
      exchange.operation = 'preflight';
      exchange.sendText('', 'text/plain');
    } else if (path === '/health') {
      exchange.operation = 'health';
      exchange.sendJson({ status: 'ok' });
    } else if (path === '/metrics') {
      exchange.operation = 'metrics';
      access.checkOperator(request.headers);
      exchange.sendText(await this.#metrics.text(), this.#metrics.contentType);
    } else {
      const caller = access.callerOf(request.headers);
      exchange.tenant = caller.tenant;
      await dispatch(exchange, caller, this.#catalogs, settings);
    }
  }

  #closeConnections(): void {
    this.#http.closeAllConnections();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #drain(): Promise<void> {
    const closed = new Promise((resolve) => this.#http.close(resolve));
    if (this.#exchanges.size === 0) this.#closeConnections();
    for (const exchange of this.#exchanges) exchange.closeAfterwards();
    const deadline = setTimeout(() => {
      for (const exchange of this.#exchanges) exchange.abort('The server is shutting down');
    }, this.#configuration.settings.shutdownTimeout);
    await closed;
    clearTimeout(deadline);
    await this.#catalogs.close();
  }
}
