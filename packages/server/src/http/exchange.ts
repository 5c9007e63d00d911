import { once } from 'node:events';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { isPennonError, PennonError } from '@pennon/core';
import { ARROW_FILE } from '@pennon/namespace-rest/internal';
import { failureOf, Refusal } from '../failures.js';
import { isFromLanceDb, LANCEDB_HEADERS, statusForLanceDb } from '../lancedb/conventions.js';
import type { LogEntry } from '../options.js';
import type { Tenant } from '../tenant.js';

/** A client that is still sending reads no answer, so its body is thrown away for a while before it is cut off. */
const LINGER_MS = 5000;
/** By convention, the status of a request whose client left. */
const CLIENT_LEFT = 499;
const WHOLE_ANSWER_BYTES = 64 << 10;

/** One request and its answer. */
export class Exchange {
  readonly path: string;
  readonly query: string;
  readonly isFromLanceDb: boolean;
  operation = 'unknown';
  /** Whether the operation changes anything. */
  changes = false;
  tenant: Tenant | undefined;
  readonly #response: ServerResponse;
  readonly #aborter = new AbortController();
  readonly #startedAt = performance.now();
  #failure: Pick<LogEntry, 'status' | 'error' | 'instance'> | undefined;

  constructor(
    readonly request: IncomingMessage,
    response: ServerResponse,
    timeoutMs: number,
  ) {
    [this.path, this.query = ''] = (request.url ?? '').split(/\?(.*)/s);
    this.#response = response;
    this.isFromLanceDb = isFromLanceDb(request, this.path);
    if (this.isFromLanceDb) for (const header of Object.entries(LANCEDB_HEADERS)) response.setHeader(...header);
    const askedMs = Number(request.headers['x-request-timeout-ms']);
    const [limit, ms] =
      askedMs > 0 && askedMs < timeoutMs ? ['its own timeout', askedMs] : ["the server's request_timeout", timeoutMs];
    const deadline = setTimeout(() => this.abort(`The request took longer than ${limit}, ${ms} ms`), ms);
    response.once('close', () => {
      clearTimeout(deadline);
      if (!response.writableFinished) this.#aborter.abort(new Refusal(CLIENT_LEFT, 'InvalidInput', 'The client left'));
    });
  }

  get signal(): AbortSignal {
    return this.#aborter.signal;
  }

  abort(reason: string): void {
    this.#aborter.abort(new Refusal(503, 'ServiceUnavailable', reason));
    // Nothing else ends a wait for a body that never comes, or for a client that does not read.
    if (!this.request.complete || this.#response.headersSent) this.#response.destroy();
  }

  /** Tells the client not to send more on this connection. */
  closeAfterwards(): void {
    if (!this.#response.headersSent) this.#response.setHeader('connection', 'close');
  }

  sendJson(value: unknown, status = 200, headers: OutgoingHttpHeaders = {}): void {
    this.sendText(JSON.stringify(value) ?? '', 'application/json', status, headers);
  }

  sendText(text: string, type: string, status = 200, headers: OutgoingHttpHeaders = {}): void {
    const content = { 'content-type': type, 'content-length': Buffer.byteLength(text), 'cache-control': 'no-store' };
    this.#response.writeHead(status, { ...content, ...headers }).end(text);
    this.#discardBody();
  }

  /**
   * The head waits for the first `WHOLE_ANSWER_BYTES`. So a small answer is one write, and a query which fails early gets
   * an error and not a broken file.
   */
  async sendArrow(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const response = this.#response;
    const held: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of chunks) {
      held.push(chunk);
      size += chunk.length;
      if (size <= WHOLE_ANSWER_BYTES) continue;
      if (!response.headersSent) response.writeHead(200, { 'content-type': ARROW_FILE });
      if (!this.#writeNow(held.splice(0))) await this.#drained();
    }
    if (response.headersSent) response.end();
    else response.writeHead(200, { 'content-type': ARROW_FILE, 'content-length': size }).end(Buffer.concat(held));
  }

  fail(error: unknown): void {
    const interrupted = isPennonError(error, 'Aborted');
    const failure = failureOf(interrupted && this.signal.aborted ? this.signal.reason : error);
    const { response, withheld } = failure;
    // A write that was interrupted may have been sent to the catalog already.
    const pennon = interrupted ? { retryable: false } : response.pennon;
    const status = this.isFromLanceDb
      ? statusForLanceDb(failure, pennon?.retryable === true, this.changes)
      : failure.status;
    const redact = (text: string | undefined): string | undefined => text && (this.tenant?.redact(text) ?? text);
    this.#failure = { status, ...(withheld && { error: redact(withheld), instance: response.instance }) };
    if (this.#response.headersSent) {
      this.#response.destroy();
      return;
    }
    const headers = status === 401 ? { 'www-authenticate': 'Bearer' } : {};
    this.sendJson({ ...response, error: redact(response.error), pennon }, status, headers);
  }

  logEntry(): LogEntry {
    const { tenant, operation } = this;
    const durationMs = performance.now() - this.#startedAt;
    return { tenant: tenant?.name, operation, status: this.#response.statusCode, durationMs, ...this.#failure };
  }

  /** Node would put the system call off until the tenant's run is over, and its time would be nobody's. */
  #writeNow(chunks: readonly Uint8Array[]): boolean {
    const response = this.#response;
    response.cork();
    const hasRoom = chunks.map((chunk) => response.write(chunk)).every(Boolean);
    response.uncork();
    return hasRoom;
  }

  async #drained(): Promise<void> {
    await once(this.#response, 'drain', { signal: this.signal }).catch((cause: unknown) => {
      throw new PennonError('Aborted', 'The answer broke off', { cause });
    });
  }

  #discardBody(): void {
    const { request } = this;
    // A reader that stopped halfway would keep it paused.
    request.removeAllListeners('readable').resume();
    if (request.complete) return;
    const timer = setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
    request.once('close', () => clearTimeout(timer));
  }
}
