import { createHmac, type KeyObject } from 'node:crypto';
import { type HttpResponse, LiveConfig, type StoreContext } from '@pennon/core/store';
import { type AzureConfig, azureConfigOf } from './config.js';
import { answerOf, azureError, type Failure } from './errors.js';
import { blobNameOf } from './location.js';

/** The first whose listings can name any blob. */
const API_VERSION = '2021-08-06';
/** In the order in which a shared key signs them. */
const SIGNED_HEADERS = [
  ...['content-encoding', 'content-language', 'content-length', 'content-md5', 'content-type', 'date'],
  ...['if-modified-since', 'if-match', 'if-none-match', 'if-unmodified-since', 'range'],
];

export interface BlobRequest {
  readonly method: 'GET' | 'HEAD' | 'PUT' | 'DELETE';
  /** Absent for a request to the container itself. */
  readonly blob?: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
}

export interface Reading<T> {
  /** Reads a good answer. Its body is released afterwards. */
  read(response: HttpResponse): T | Promise<T>;
  /** Gives a failure its meaning for this request: a result, or an error that it throws. Otherwise undefined. */
  recover?(failure: Failure): { readonly result: T } | undefined;
}

/** Sends requests to one container, with fresh credentials and with retries. */
export class Container {
  readonly #context: StoreContext;
  readonly #config: LiveConfig<AzureConfig>;

  constructor(context: StoreContext) {
    this.#context = context;
    this.#config = new LiveConfig(context, (options) => azureConfigOf(context.authority, options, context.network));
  }

  get config(): AzureConfig {
    return this.#config.latest;
  }

  /** Errors say `Cannot ACTION` and the URI of `path`. */
  call<T>(
    action: string,
    path: string,
    request: BlobRequest,
    signal: AbortSignal | undefined,
    reading: Reading<T>,
  ): Promise<T> {
    const uri = this.#context.uriOf(path);
    return this.#context.network.call(`Cannot ${action} ${uri}`, this.config.policy, signal, async (stop) => {
      for (let mayRenew = true; ; mayRenew = false) {
        const config = await this.#config.current();
        const response = await this.#send(config, request, stop);
        try {
          if (response.status < 300) return await reading.read(response);
          const failure = await answerOf(response);
          const recovered = reading.recover?.(failure);
          if (recovered) return recovered.result;
          // Vended credentials can end early.
          const isRefused = failure.status === 401 || failure.status === 403;
          if (!(mayRenew && isRefused && this.#config.refused(config))) throw azureError(failure, uri);
        } finally {
          response.body.destroy();
        }
      }
    });
  }

  async #send(config: AzureConfig, request: BlobRequest, signal: AbortSignal): Promise<HttpResponse> {
    const { method, blob, body } = request;
    const { credential } = config;
    const path =
      blob === undefined
        ? config.path
        : `${config.path}/${blobNameOf(blob).split('/').map(encodeURIComponent).join('/')}`;
    const query = Object.entries(request.query ?? {}).filter((pair): pair is [string, string] => Boolean(pair[1]));
    const headers: Record<string, string> = {
      ...request.headers,
      ...(body && { 'content-length': String(body.length) }),
      ...(credential.kind === 'bearer' && { authorization: `Bearer ${await credential.token()}` }),
      'x-ms-date': new Date().toUTCString(),
      'x-ms-version': API_VERSION,
    };
    if (credential.kind === 'key') {
      const signature = signatureOf(credential.key, method, headers, `/${config.account}${path}`, query);
      headers.authorization = `SharedKey ${config.account}:${signature}`;
    }
    const fields = query.map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    if (credential.kind === 'sas') fields.push(credential.query);
    const target = fields.length > 0 ? `${path}?${fields.join('&')}` : path;
    return this.#context.network.http.send(
      { method, origin: config.origin, target, headers, body },
      config.policy,
      signal,
    );
  }
}

function signatureOf(
  key: KeyObject,
  method: string,
  headers: Readonly<Record<string, string>>,
  resource: string,
  query: readonly [string, string][],
): string {
  const inOrder = (pairs: readonly [string, string][]): string[] =>
    pairs.toSorted(([a], [b]) => (a < b ? -1 : 1)).map(([name, value]) => `${name}:${value}`);
  const standard = SIGNED_HEADERS.map((name) =>
    name === 'content-length' && headers[name] === '0' ? '' : (headers[name] ?? ''),
  );
  const own = inOrder(Object.entries(headers).filter(([name]) => name.startsWith('x-ms-')));
  const text = [method, ...standard, ...own, resource, ...inOrder(query)].join('\n');
  return createHmac('sha256', key).update(text).digest('base64');
}
