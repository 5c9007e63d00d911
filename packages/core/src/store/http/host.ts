import {
  codeOfStatus,
  type HttpResponse,
  invalidInput,
  type Network,
  objectNotFound,
  PennonError,
  type RequestPolicy,
  type StoreContext,
} from '../kit.js';

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 10;
const RANGE_PAST_END = 416;

export interface Request {
  readonly method?: 'HEAD';
  /** As in a `Range` header, after `bytes=`. */
  readonly range?: string;
  readonly signal: AbortSignal | undefined;
}

/** Asks one web server for files. It follows redirects as far as the catalog may go, and retries. */
export class Host {
  readonly network: Network;
  readonly uriOf: (path: string) => string;
  readonly #origin: string;
  readonly #checkLocation: StoreContext['checkLocation'];

  constructor(
    { network, uriOf, checkLocation }: Pick<StoreContext, 'network' | 'uriOf' | 'checkLocation'>,
    private readonly policy: RequestPolicy,
    private readonly allowHttp: boolean,
  ) {
    this.network = network;
    this.uriOf = uriOf;
    this.#checkLocation = checkLocation;
    this.#origin = new URL(uriOf('')).origin;
    this.#checkProtocol(new URL(this.#origin));
  }

  /** `read` gets an answer of 200, 206 or 416, and may be run several times. Throws `ObjectNotFound`. */
  ask<T>(path: string, request: Request, read: (response: HttpResponse) => Promise<T>): Promise<T> {
    const url = new URL(`/${path.toWellFormed().split('/').map(encodeURIComponent).join('/')}`, this.#origin);
    return this.network.call(`Cannot read ${this.uriOf(path)}`, this.policy, request.signal, async (signal) => {
      const response = await this.#follow(url, { ...request, signal });
      const { status } = response;
      try {
        if (status === 200 || (request.range && (status === 206 || status === RANGE_PAST_END)))
          return await read(response);
        await drain(response);
        if (status === 404 || status === 410) throw objectNotFound(this.uriOf(path));
        throw new PennonError(codeOfStatus(status), `the server answered ${status}`);
      } finally {
        response.body.destroy();
      }
    });
  }

  async #follow(first: URL, { method, range, signal }: Request): Promise<HttpResponse> {
    const headers = { 'accept-encoding': 'identity', ...(range && { range: `bytes=${range}` }) };
    // A browser does not tell where a redirect leads until it has gone there.
    const mayFollow = this.#checkLocation === undefined;
    for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const request = {
        method: method ?? 'GET',
        origin: url.origin,
        target: url.pathname + url.search,
        headers,
        mayFollow,
      };
      const response = await this.network.http.send(request, this.policy, signal);
      const isRedirect = REDIRECTS.includes(response.status);
      try {
        if (response.finalUrl !== undefined) this.#checkProtocol(new URL(response.finalUrl));
        if (!isRedirect) return response;
        url = this.#targetOf(response, url);
      } catch (error) {
        response.body.destroy();
        throw error;
      }
      await drain(response);
    }
    throw new PennonError('Io', `the server redirects more than ${MOST_REDIRECTS} times`);
  }

  #targetOf({ headers: { location } }: HttpResponse, from: URL): URL {
    if (location === undefined || !URL.canParse(location, from.href)) {
      if (this.#checkLocation === undefined) throw new PennonError('Io', 'the server redirects to no valid address');
      throw new PennonError('PermissionDenied', 'the server redirects, and allowed_locations cannot tell where to');
    }
    const url = new URL(location, from);
    if (!/^https?:$/.test(url.protocol)) throw new PennonError('Io', `the server redirects to a ${url.protocol} URL`);
    this.#checkLocation?.(url.origin + url.pathname);
    this.#checkProtocol(url);
    return url;
  }

  #checkProtocol({ protocol, origin }: URL): void {
    if (protocol === 'https:' || this.allowHttp) return;
    throw invalidInput(`${origin} is not encrypted. Use https://, or set storage.allow_http to true`);
  }
}

/** A short body is read to its end, so that its connection serves the next request. */
async function drain({ body }: HttpResponse): Promise<void> {
  let bytes = 0;
  try {
    for await (const chunk of body) {
      bytes += chunk.length;
      if (bytes > 1 << 16) break;
    }
  } catch {
    // The status has said all that matters.
  }
}
