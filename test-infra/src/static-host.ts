import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, normalize } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';

/** The ways in which real hosts differ. */
export interface Quirks {
  readonly ignoresRange?: boolean;
  /** `range` compresses what it sends. `file` compresses first, and gives ranges of that. */
  readonly compresses?: 'range' | 'file';
  /** For a file that it does not have: a status, or a body that it sends with 200. */
  readonly missing?: number | string;
  /** `bare` lets any page read its answers, but shows it only the headers that are safe anyway. Default: no CORS. */
  readonly cors?: 'bare' | 'full';
  /** Gives where to send the client instead. */
  readonly redirect?: (path: string) => string | undefined;
}

interface Answer {
  readonly status: number;
  readonly headers?: OutgoingHttpHeaders;
  readonly body?: Uint8Array;
}

const TYPES: Readonly<Record<string, string>> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** Serves a folder on loopback, as a static host does: by ranges, and with no listings. */
export class StaticHost {
  quirks: Quirks = {};
  /** Every request since this was last emptied, with the bytes of its answer's body. */
  requests: { path: string; range: string | undefined; bytes: number }[] = [];
  private readonly server = createServer(async (request, response) => {
    const { status, headers, body = new Uint8Array(0) } = await this.answer(request);
    const { cors } = this.quirks;
    const bytes = request.method === 'HEAD' ? 0 : body.length;
    this.requests.push({ path: request.url ?? '', range: request.headers.range, bytes });
    if (cors) response.setHeader('access-control-allow-origin', '*');
    if (cors === 'full') response.setHeader('access-control-expose-headers', '*');
    response.writeHead(status, { ...headers, 'content-length': body.length }).end(body);
  });

  private constructor(private readonly folder: string) {}

  static async start(folder: string): Promise<StaticHost> {
    const host = new StaticHost(folder);
    await once(host.server.listen(0, '127.0.0.1'), 'listening');
    return host;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  get bytesSent(): number {
    return this.requests.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  async close(): Promise<void> {
    this.server.closeAllConnections();
    await once(this.server.close(), 'close');
  }

  private async answer({ url = '/', headers: { range } }: IncomingMessage): Promise<Answer> {
    const { ignoresRange, compresses, missing = 404, redirect } = this.quirks;
    const location = redirect?.(url);
    if (location !== undefined) return { status: 302, headers: { location } };
    const file = join(this.folder, normalize(decodeURIComponent(url.split('?')[0])).replace(/\/$/, '/index.html'));
    const stored = await stat(file).catch(() => undefined);
    if (!stored?.isFile() && typeof missing === 'number') return { status: missing };
    const made = stored?.isFile() ? undefined : Buffer.from(String(missing));
    const held = compresses === 'file' ? gzipSync(made ?? (await readFile(file))) : made;
    const size = held?.length ?? stored?.size ?? 0;
    const headers = {
      'content-type': made ? 'text/html' : (TYPES[extname(file)] ?? 'application/octet-stream'),
      ...(stored && { etag: `"${stored.mtimeMs}"` }),
      ...(compresses && { 'content-encoding': 'gzip' }),
    };
    const bodyOf = async (start: number, end: number): Promise<Uint8Array> => {
      const part =
        held?.subarray(start, end) ?? (await buffer(createReadStream(file, { start, end: Math.max(0, end - 1) })));
      return compresses === 'range' ? gzipSync(part) : part;
    };
    const [, first, last] = (!ignoresRange && /^bytes=(\d+)-(\d*)$/.exec(range ?? '')) || [];
    if (first === undefined) return { status: 200, headers, body: await bodyOf(0, size) };
    const [start, end] = [Number(first), Math.min(size, last ? Number(last) + 1 : size)];
    if (start >= end) return { status: 416, headers: { 'content-range': `bytes */${size}` } };
    const sent = { ...headers, 'content-range': `bytes ${start}-${end - 1}/${size}` };
    return { status: 206, headers: sent, body: await bodyOf(start, end) };
  }
}
