import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, type SecureContext, TLSSocket } from 'node:tls';
import { PennonError } from '@pennon/core';
import { inContext, unsupported } from '@pennon/core/adapter';
import { ByteReader, int8, int16, int32, string } from './bytes.js';
import { unavailable } from './errors.js';
import { type Address, API_VERSIONS, type Request } from './requests.js';

export interface ConnectionOptions {
  readonly clientId: string;
  /** The longest silence while an answer is due. */
  readonly timeoutMs: number;
  readonly tls: SecureContext | undefined;
}

interface Waiting {
  resolve(answer: Buffer): void;
  reject(error: Error): void;
}

/** Far above any answer that is asked for, and below what the start of a TLS alert or of HTTP would read as. */
const LARGEST_ANSWER = 256 << 20;

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** To one broker, which answers in the order of the requests. Its first failure ends it. */
export class Connection {
  readonly #name: string;
  readonly #options: ConnectionOptions;
  readonly #socket: Socket;
  readonly #waiting: Waiting[] = [];
  #versions: ReadonlyMap<number, readonly [number, number]> | undefined;
  #failure: Error | undefined;
  #requests = 0;
  #chunks: Buffer[] = [];
  #received = 0;
  /** How many bytes it takes before there is anything to look at. */
  #needed = 4;

  constructor(address: Address, options: ConnectionOptions) {
    const { host, port } = address;
    const { tls: secureContext, timeoutMs } = options;
    this.#name = formatAddress(address);
    this.#options = options;
    this.#socket = secureContext
      ? connectTls({ host, port, secureContext, servername: isIP(host) ? undefined : host })
      : connect({ host, port });
    this.#socket
      .setNoDelay()
      .on('data', (chunk: Buffer) => this.#receive(chunk))
      .on('timeout', () => this.close(unavailable(`${this.#name} did not answer within ${timeoutMs} ms`)))
      .on('error', (error) => this.close(this.#explain(error)))
      .on('close', () => this.close(unavailable(`${this.#name} closed the connection`)));
  }

  get isClosed(): boolean {
    return this.#failure !== undefined;
  }

  /** Comes before any other request. */
  async greet(): Promise<void> {
    this.#versions = await this.send(API_VERSIONS);
  }

  takes(key: number, version: number): boolean {
    const [oldest, newest] = this.#versions?.get(key) ?? [0, -1];
    return oldest <= version && version <= newest;
  }

  async send<Response>({ name, key, version, isCompact, fields, parse }: Request<Response>): Promise<Response> {
    if (this.#failure) throw this.#failure;
    if (this.#versions && !this.takes(key, version))
      throw unsupported(`${this.#name} does not take version ${version} of ${name}, as Kafka 2.1 to 4 do`);
    const id = this.#requests++ | 0;
    const head = [int16(key), int16(version), int32(id), string(this.#options.clientId)];
    const request = Buffer.concat([...head, ...(isCompact ? [int8(0)] : []), ...fields]);
    this.#socket.setTimeout(this.#options.timeoutMs).write(Buffer.concat([int32(request.length), request]));
    const answer = await new Promise<Buffer>((resolve, reject) => this.#waiting.push({ resolve, reject }));
    try {
      const reader = new ByteReader(answer, isCompact);
      if (reader.end(reader.int32()) !== id) throw new Error('it is for another request');
      return parse(reader);
    } catch (error) {
      throw this.close(inContext(`The answer of ${this.#name} to ${name} is not Kafka's`, error, 'Io'));
    }
  }

  /** Fails the requests under way with `reason`, and gives it back. */
  close(reason: Error): Error {
    this.#failure ??= reason;
    this.#socket.destroy();
    for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
    return reason;
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#received += chunk.length;
    while (this.#received >= this.#needed) {
      const bytes = this.#chunks.length === 1 ? this.#chunks[0] : Buffer.concat(this.#chunks);
      const end = 4 + bytes.readUInt32BE();
      if (end > LARGEST_ANSWER || this.#waiting.length === 0) {
        const hint = 'If it speaks TLS, set kafka.security.protocol to SSL or SASL_SSL';
        this.close(new PennonError('Io', `${this.#name} does not answer as Kafka does. ${hint}`));
        return;
      }
      const isWhole = bytes.length >= end;
      this.#chunks = [isWhole ? bytes.subarray(end) : bytes];
      this.#received = this.#chunks[0].length;
      this.#needed = isWhole ? 4 : end;
      if (isWhole) this.#waiting.shift()?.resolve(bytes.subarray(4, end));
    }
    if (this.#waiting.length === 0) this.#socket.setTimeout(0);
  }

  /** Waiting mends no certificate. */
  #explain(cause: NodeJS.ErrnoException): PennonError {
    const isOfTls = this.#socket instanceof TLSSocket && this.#socket.authorizationError;
    const reason = (cause as { reason?: string }).reason ?? (cause.message || cause.code);
    if (!isOfTls && !cause.code?.startsWith('ERR_SSL_'))
      return unavailable(`${this.#name} cannot be reached: ${reason}`, cause);
    return new PennonError('Io', `TLS with ${this.#name} failed: ${reason}`, { cause, retryable: false });
  }
}
