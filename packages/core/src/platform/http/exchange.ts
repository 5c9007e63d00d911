import { messageOf, PennonError } from '../../errors.js';

/** A request for the `HttpClient` to send. */
export interface HttpRequest {
  /** The HTTP method, such as `GET`. */
  readonly method: string;
  /** Scheme, host and port. */
  readonly origin: string;
  /** The path and query, already escaped. They are sent as they are, since a signature may cover them. */
  readonly target: string;
  /** The headers to send, by name. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The whole body, if the request has one. */
  readonly body?: Uint8Array | string;
  /** Lets a browser, which does not show where a redirect leads, follow it. Nothing else ever follows one. */
  readonly mayFollow?: boolean;
}

/** Limits on one HTTP request. */
export interface HttpLimits {
  /** How long to wait for a connection, in milliseconds. */
  readonly connectTimeoutMs?: number;
  /** The longest silence on a connection. */
  readonly readTimeoutMs?: number;
  /** Accepts a TLS certificate that cannot be verified. Use it only in tests. */
  readonly allowInvalidCertificates?: boolean;
  /** The proxies through which requests go. */
  readonly proxy?: HttpProxies;
}

/** The URLs of the proxies for plain and for encrypted requests. */
export interface HttpProxies {
  readonly http?: string;
  readonly https?: string;
  /** Domains, addresses and networks that are reached directly, with commas between. */
  readonly excludes?: string;
  /** A further authority to trust on the way through a proxy, in PEM. */
  readonly ca?: string;
}

/** A server's answer to a request. */
export interface HttpResponse {
  /** The HTTP status code, such as 200. */
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** It holds its connection until it is read to its end, or destroyed. On Node it is a stream, which SDKs take. */
  readonly body: AsyncIterable<Uint8Array> & { destroy(): void };
  /** Where a browser was redirected to. */
  readonly finalUrl?: string;
  /** Set where `fetch` has undone a `Content-Encoding`, which is then not among the headers. */
  readonly wasDecoded?: boolean;
}

/** A request whose body the caller writes. Only connecting is timed. */
export interface HttpUpload {
  /** Gives something to wait for while too much is unsent. It never settles if the request fails: `response` does. */
  write(bytes: Uint8Array): Promise<void> | undefined;
  /** Says that the whole body has been written. */
  end(): void;
  /** Abandons the request. */
  destroy(): void;
  /** The server's answer, once it comes. */
  readonly response: Promise<HttpResponse>;
}

/** How an `HttpClient` makes its connections. */
export interface HttpOptions {
  /** In PEM. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
  /** How long an unused connection is kept. Default: 15 seconds, which is less than most servers keep theirs. */
  readonly idleMs?: number;
  /** What errors put before `connect_timeout` and `read_timeout`, such as `storage.`. */
  readonly keyPrefix?: string;
  /** Hears of each request that has ended, with the bytes that its connection carried for it. */
  onExchange?(bytesRead: number, bytesWritten: number): void;
}

/** A request that got no whole answer. It is `retryable`, unless TLS failed. */
export class NoAnswer extends PennonError {
  /** The cause in a few words. */
  readonly reason: string;
  /** False only where it is certain that the server never saw the request. */
  readonly sent: boolean;

  constructor(message: string, reason: string, sent: boolean, cause?: unknown) {
    const isTlsFailure = /CERT|SSL|TLS|SELF_SIGNED|UNABLE_TO|EPROTO/.test((cause as { code?: string })?.code ?? '');
    super(isTlsFailure ? 'Io' : 'ServiceUnavailable', message, { cause });
    this.reason = reason;
    this.sent = sent;
  }
}

/** A body that began to arrive and did not end. */
export class BrokenDownload extends NoAnswer {
  constructor(cause: unknown) {
    const reason = cause instanceof NoAnswer ? cause.reason : messageOf(cause);
    super(`the answer broke off (${messageOf(cause)})`, reason, true);
    this.cause = cause;
  }
}

export function timedOut(what: string, ms: number, key: string, sent = true): NoAnswer {
  const reason = `${what} for ${ms} ms (${key})`;
  return new NoAnswer(`timed out: ${reason}`, reason, sent);
}

export function noAnswerFrom(origin: string, cause: unknown, sent: boolean): NoAnswer {
  const reason = messageOf(cause) || String((cause as { code?: string }).code);
  return new NoAnswer(`no answer from ${origin} (${reason})`, reason, sent, cause);
}
