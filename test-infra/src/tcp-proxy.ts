import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** What becomes of a piece that the client sent. `lose-answer` forwards it, and drops the connection on the answer. */
export type TcpVerdict = 'forward' | 'reset' | 'hang' | 'lose-answer' | { readonly answer: Buffer };

/** Stands before a TCP server, to count connections and to inject faults. An interceptor may edit a piece in place. */
export class TcpProxy {
  /** Every piece that clients sent, in order of arrival. */
  readonly sent: Buffer[] = [];
  intercept: ((piece: Buffer) => TcpVerdict) | undefined;
  /** How many connections there have been, and the most at once. */
  opened = 0;
  peak = 0;
  private readonly clients = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (client) => this.serve(client));

  private constructor(private readonly target: URL) {}

  static async start(target: string): Promise<TcpProxy> {
    const proxy = new TcpProxy(new URL(target));
    await once(proxy.server.listen(0, '127.0.0.1'), 'listening');
    return proxy;
  }

  /** With the scheme of the target. */
  get url(): string {
    return `${this.target.protocol}//127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  get connections(): number {
    return this.clients.size;
  }

  /** How many of the pieces hold `text`. */
  count(text: string): number {
    return this.sent.filter((piece) => piece.includes(text)).length;
  }

  async close(): Promise<void> {
    for (const client of this.clients) client.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private serve(client: Socket): void {
    this.opened++;
    this.peak = Math.max(this.peak, this.clients.add(client).size);
    const server = connect({ host: this.target.hostname, port: Number(this.target.port), noDelay: true });
    let losesAnswer = false;
    client.on('error', () => {}).on('close', () => this.clients.delete(client) && server.destroy());
    server.on('error', () => {}).on('close', () => client.end());
    server.on('data', (piece) => (losesAnswer ? client.destroy() : client.write(piece)));
    client.on('data', (piece) => {
      this.sent.push(piece);
      const verdict = this.intercept?.(piece) ?? 'forward';
      losesAnswer = verdict === 'lose-answer';
      if (verdict === 'reset') client.resetAndDestroy();
      else if (typeof verdict === 'object') client.write(verdict.answer);
      else if (verdict !== 'hang') server.write(piece);
    });
  }
}
