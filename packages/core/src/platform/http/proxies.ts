import { type ClientRequestArgs, type RequestOptions as HttpRequestOptions, request as httpRequest } from 'node:http';
import { type AgentOptions, Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { BlockList, isIP, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';
import { PennonError } from '../../errors.js';
import { codeOfStatus } from './client.js';
import { type HttpProxies, NoAnswer } from './exchange.js';

/** One HTTP proxy. Plain requests are handed to it, and TLS passes through it in tunnels that are kept alive. */
export class HttpProxy {
  readonly url: URL;
  /** Whose certificate an `https://` proxy must show. Node would go by the `Host` header, which names the server behind it. */
  readonly serverName: string;
  readonly tunnels: HttpsAgent;
  /** For requests to the proxy itself. */
  readonly options: HttpRequestOptions & { readonly secureContext?: SecureContext };

  constructor(url: string, ca: string | undefined, pooling: AgentOptions, connectTimeoutMs: number | undefined) {
    const { origin, username, password } = new URL(url);
    const login = Buffer.from(`${unescaped(username)}:${unescaped(password)}`).toString('base64');
    const trust = ca === undefined ? {} : { secureContext: createSecureContext({ ca: [...rootCertificates, ca] }) };
    this.url = new URL(origin);
    this.serverName = isIP(bare(this.url.hostname)) ? '' : this.url.hostname;
    this.options = { ...trust, headers: username ? { 'proxy-authorization': `Basic ${login}` } : {} };
    this.tunnels = new HttpsAgent({ ...pooling, ...trust });
    const secure = this.tunnels.createConnection.bind(this.tunnels);
    this.tunnels.createConnection = (
      options: ClientRequestArgs,
      done?: (error: Error | null, socket: Duplex) => void,
    ) => {
      const host = isIP(options.host ?? '') === 6 ? `[${options.host}]` : options.host;
      this.#tunnel(`${host}:${options.port}`, connectTimeoutMs)
        .then((socket) => secure({ ...options, socket } as ClientRequestArgs) as Duplex)
        .then((socket) => done?.(null, socket), done as (error: Error) => void);
      return undefined;
    };
  }

  #tunnel(place: string, timeout: number | undefined): Promise<Socket> {
    const request = this.url.protocol === 'https:' ? httpsRequest : httpRequest;
    const headers = { ...this.options.headers, host: place };
    const name = `the proxy ${this.url.origin}`;
    return new Promise((resolve, reject) => {
      const options = {
        ...this.options,
        servername: this.serverName,
        method: 'CONNECT',
        path: place,
        headers,
        timeout,
      };
      const outgoing = request(this.url, { ...options, agent: false });
      outgoing.on('timeout', () => outgoing.destroy(new Error(`no tunnel in ${timeout} ms`)));
      outgoing.on('error', (error) =>
        reject(new NoAnswer(`no answer from ${name} (${error.message})`, error.message, false, error)),
      );
      outgoing.on('connect', ({ statusCode = 0 }, socket) => {
        if (statusCode === 200) return resolve(socket.setTimeout(0));
        socket.destroy();
        const failure = new PennonError(codeOfStatus(statusCode), `${name} answered ${statusCode} for ${place}`);
        reject(Object.assign(failure, { sent: false }));
      });
      outgoing.end();
    });
  }
}

/** The URL of the proxy through which `origin` is reached, if there is one. */
export function proxyFor(origin: string, { http, https, excludes = '' }: HttpProxies): string | undefined {
  const { protocol, hostname } = new URL(origin);
  const host = bare(hostname).replace(/\.$/, '');
  const isExcluded = excludes.split(',').some((entry) => matches(host, entry.trim().toLowerCase()));
  return isExcluded ? undefined : protocol === 'https:' ? https : http;
}

/** `entry` is `*`, an address, a network, or a domain, which stands for its subdomains too. */
function matches(host: string, entry: string): boolean {
  const [address, bits] = bare(entry).split('/');
  const family = isIP(address);
  if (family === 0) return entry === '*' || (entry !== '' && `.${host}`.endsWith(`.${entry.replace(/^\*?\./, '')}`));
  const [type, most] = family === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  if (isIP(host) !== family || !/^\d+$/.test(bits ?? '0') || Number(bits ?? most) > most) return false;
  const network = new BlockList();
  network.addSubnet(address, Number(bits ?? most), type);
  return network.check(host, type);
}

function bare(host: string): string {
  return host.replace(/[[\]]/g, '');
}

function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}
