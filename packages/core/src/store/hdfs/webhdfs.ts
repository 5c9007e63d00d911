import { type HttpRequest, type HttpResponse, isPennonError, type Network, PennonError, readBody } from '../kit.js';
import type { HdfsConfig } from './hdfs-config.js';
import { hdfsError, isStaleToken, type RemoteException } from './hdfs-errors.js';
import { Logins } from './logins.js';

/** A WebHDFS operation on one path. */
export interface Operation {
  readonly method: 'GET' | 'PUT' | 'DELETE';
  readonly path: string;
  readonly query: { readonly op: string } & Readonly<Record<string, string>>;
}

const TRUST_MS = 10_000;
/** A token lasts a day by default, and a long upload needs its own to the end. */
const DELEGATION_MS = 3_600_000;

/** Speaks WebHDFS to one cluster. Every method but `call` makes a single attempt. */
export class WebHdfs {
  readonly #logins: Logins;
  #active = 0;
  /** Until when the name node in use is taken to be no observer. */
  #trustedUntil = 0;
  #delegation: { readonly token: Promise<string | undefined>; readonly until: number } | undefined;

  constructor(
    readonly uriOf: (path: string) => string,
    readonly config: HdfsConfig,
    readonly network: Network,
  ) {
    this.#logins = new Logins(config, network);
  }

  /** Runs `attempt`, with retries. */
  async call<T>(
    action: string,
    path: string,
    signal: AbortSignal | undefined,
    attempt: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return this.network.call(`Cannot ${action} ${this.uriOf(path)}`, this.config.policy, signal, attempt);
  }

  /** The name node's answer, as parsed JSON. */
  async ask<T>(operation: Operation, signal: AbortSignal): Promise<Partial<T>> {
    const body = await readText(await this.#sendToNameNode(operation, signal));
    const answer = body === '' ? {} : parseJson(body);
    if (answer === undefined) throw notWebHdfsAnswer();
    return answer;
  }

  /** The request to the data node that the name node picks for a read or a write. */
  async locate(operation: Operation, signal: AbortSignal): Promise<HttpRequest> {
    const response = await this.#sendToNameNode(operation, signal);
    await readText(response);
    const match = /^(https?:\/\/[^/]+)(\/.*)$/.exec(response.headers.location ?? '');
    if (response.status !== 307 || !match) throw notWebHdfsAnswer();
    if (this.config.origins[this.#active].startsWith('https:') && !match[1].startsWith('https:')) {
      throw new PennonError('Io', 'the name node sends an encrypted request on to an unencrypted data node');
    }
    const headers = { 'content-type': 'application/octet-stream' };
    return { method: operation.method, origin: match[1], target: match[2], headers };
  }

  async send(request: HttpRequest, path: string, signal: AbortSignal): Promise<HttpResponse> {
    return this.check(await this.network.http.send(request, this.config.policy, signal), path);
  }

  /** Throws what a failed response says. */
  async check(response: HttpResponse, path: string): Promise<HttpResponse> {
    const status = response.status;
    if (status < 400) return response;
    const failure = parseJson(await readText(response)) as { RemoteException?: RemoteException } | undefined;
    if (isStaleToken(failure?.RemoteException)) this.#delegation = undefined;
    throw hdfsError(status, failure?.RemoteException, this.uriOf(path));
  }

  async #sendToNameNode({ method, path, query }: Operation, signal: AbortSignal): Promise<HttpResponse> {
    const { origins, isService } = this.config;
    const active = this.#active;
    const escaped = path.split('/').map(encodeURIComponent).join('/');
    const targetOf = async (isLoggedIn: boolean): Promise<string> => {
      // Without a token to pass on to the data node, the name node would make and log a new one for each request.
      const delegation = isLoggedIn && (query.op === 'OPEN' || query.op === 'CREATE') ? await this.#token() : undefined;
      const fields = new URLSearchParams(query);
      if (delegation) fields.set('delegation', delegation);
      if (!isLoggedIn) fields.set('user.name', this.config.user());
      return `/webhdfs/v1/${escaped}?${fields}`;
    };
    try {
      if (isService && Date.now() >= this.#trustedUntil) await this.#checkActive(origins[active], signal);
      return await this.check(await this.#sendLoggedIn(method, origins[active], targetOf, signal), path);
    } catch (error) {
      if (isPennonError(error, 'ServiceUnavailable') && this.#active === active)
        [this.#active, this.#trustedUntil] = [(active + 1) % origins.length, 0];
      throw error;
    }
  }

  async #sendLoggedIn(
    method: string,
    origin: string,
    targetOf: (isLoggedIn: boolean) => Promise<string>,
    signal: AbortSignal,
  ): Promise<HttpResponse> {
    for (let mayLogIn = true; ; mayLogIn = false) {
      const session = this.#logins.cookieOf(origin);
      const headers = session && { cookie: await session };
      const request = { method, origin, target: await targetOf(session !== undefined), headers };
      const response = await this.network.http.send(request, this.config.policy, signal);
      if (!mayLogIn || !(await this.#logins.renewIfAsked(origin, session, response))) return response;
    }
  }

  /** An observer answers reads from a view that may lack the newest commits. Hadoop 2 has neither it nor this page. */
  async #checkActive(origin: string, signal: AbortSignal): Promise<void> {
    const targetOf = async (isLoggedIn: boolean): Promise<string> =>
      isLoggedIn ? '/isActive' : `/isActive?${new URLSearchParams({ 'user.name': this.config.user() })}`;
    const response = await this.#sendLoggedIn('GET', origin, targetOf, signal);
    await readText(response);
    if (response.status === 405)
      throw new PennonError('ServiceUnavailable', `the name node ${origin} is not the active one`);
    if (origin === this.config.origins[this.#active]) this.#trustedUntil = Date.now() + TRUST_MS;
  }

  /** Undefined where only the web server asks for a login. Many requests wait for it, so it takes no one's signal. */
  #token(): Promise<string | undefined> {
    if (this.#delegation === undefined || Date.now() >= this.#delegation.until) {
      const operation = { method: 'GET', path: '', query: { op: 'GETDELEGATIONTOKEN' } } as const;
      const asked = this.ask<{ Token: { urlString: string } | null }>(operation, new AbortController().signal);
      this.#delegation = { token: asked.then(({ Token }) => Token?.urlString), until: Date.now() + DELEGATION_MS };
      asked.catch(() => {
        this.#delegation = undefined;
      });
    }
    return this.#delegation.token;
  }
}

export function notWebHdfsAnswer(): PennonError {
  return new PennonError('Io', "the server's answer is not that of WebHDFS. Check hadoop.dfs.namenode.http-address");
}

export async function readText(response: HttpResponse): Promise<string> {
  return new TextDecoder().decode(await readBody(response.body));
}

function parseJson(body: string): object | undefined {
  try {
    const value: unknown = JSON.parse(body);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
