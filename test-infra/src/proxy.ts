import { once } from 'node:events';
import {
  Agent,
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  request,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** An interceptor may change `url`, `headers` and `body` before it forwards. */
export interface ProxyRequest {
  readonly method: string;
  /** The path and query. */
  url: string;
  readonly headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface ProxyReply {
  readonly status: number;
  readonly headers?: IncomingHttpHeaders;
  readonly body?: Buffer | string;
  /** Drops the connection after this many bytes of the body. */
  readonly cutAfter?: number;
  /** Sends this many bytes of the body, and then nothing. */
  readonly stallAfter?: number;
}

/** `reset` drops the connection, and `hang` never answers. Calling `forward` first loses only the answer. */
export type Interceptor = (
  request: ProxyRequest,
  forward: () => Promise<ProxyReply>,
) => ProxyReply | 'reset' | 'hang' | Promise<ProxyReply | 'reset' | 'hang'>;

/** Stands before an HTTP server, to count what a client sends and to inject faults. Bodies are held in memory. */
export class HttpProxy {
  /** Every request since the last `reset`, in order of arrival. */
  requests: ProxyRequest[] = [];
  intercept: Interceptor | undefined;
  /** Delays every request, which also lets concurrent ones be seen together. */
  latencyMs = 0;
  private overlaps: ProxyRequest[][] = [];
  private readonly inFlight = new Set<ProxyRequest>();
  private readonly sockets = new Set<Socket>();
  private readonly agent = new Agent();
  private readonly server = createServer({ keepAliveTimeout: 60_000 }, (incoming, response) => {
    this.serve(incoming, response).catch(() => response.destroy());
  });

  private constructor(private readonly target: URL) {
    this.server.on('connection', (socket) => {
      this.sockets.add(socket.on('close', () => this.sockets.delete(socket)));
    });
  }

  static async start(target: string): Promise<HttpProxy> {
    const proxy = new HttpProxy(new URL(target));
    await once(proxy.server.listen(0, '127.0.0.1'), 'listening');
    return proxy;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Connections that clients hold open. */
  get connections(): number {
    return this.sockets.size;
  }

  /** The most requests, of those that `matches` picks, that were in flight at once. */
  peak(matches: (request: ProxyRequest) => boolean = () => true): number {
    return this.overlaps.reduce((most, requests) => Math.max(most, requests.filter(matches).length), 0);
  }

  /** Forgets the requests, the interceptor and the latency. */
  reset(): void {
    this.requests = [];
    this.overlaps = [];
    this.inFlight.clear();
    this.intercept = undefined;
    this.latencyMs = 0;
  }

  async close(): Promise<void> {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
    this.agent.destroy();
    await once(this.server, 'close');
  }

  private async serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method = 'GET', url = '/', headers } = incoming;
    const seen: ProxyRequest = { method, url, headers, body: Buffer.alloc(0) };
    this.requests.push(seen);
    this.overlaps.push([...this.inFlight.add(seen)]);
    try {
      seen.body = await buffer(incoming);
      if (this.latencyMs > 0) await sleep(this.latencyMs);
      const forward = (): Promise<ProxyReply> => this.forward(seen);
      const reply = await (this.intercept ? this.intercept(seen, forward) : forward());
      if (reply === 'reset') response.destroy();
      else if (reply !== 'hang') send(reply, method, response);
    } finally {
      this.inFlight.delete(seen);
    }
  }

  private async forward({ method, url, headers, body }: ProxyRequest): Promise<ProxyReply> {
    const sent = { ...endToEnd(headers), 'content-length': body.length };
    const outgoing = request(this.target, { method, path: url, headers: sent, agent: this.agent }).end(body);
    // A server may answer and hang up before it has read the body.
    outgoing.on('error', () => {});
    const [reply] = (await once(outgoing, 'response')) as [IncomingMessage];
    return { status: reply.statusCode ?? 502, headers: reply.headers, body: await buffer(reply) };
  }
}

function send(reply: ProxyReply, method: string, response: ServerResponse): void {
  const body = Buffer.from(reply.body ?? '');
  const length = method === 'HEAD' ? {} : { 'content-length': body.length };
  response.writeHead(reply.status, { ...endToEnd(reply.headers ?? {}), ...length });
  if (reply.cutAfter !== undefined) response.write(body.subarray(0, reply.cutAfter), () => response.destroy());
  else if (reply.stallAfter !== undefined) response.write(body.subarray(0, reply.stallAfter));
  else response.end(body);
}

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  const perHop = ['connection', 'keep-alive', 'transfer-encoding', 'expect'];
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !perHop.includes(name)));
}
