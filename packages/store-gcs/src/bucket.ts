import { type HttpResponse, LiveConfig, type StoreContext } from '@pennon/core/store';
import { type GcsConfig, gcsConfigOf, type Headers } from './config.js';
import { type Failure, failureOf, gcsError, notGcsAnswer, parseJson, textOf } from './errors.js';

export interface GcsRequest {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Escaped, from `/storage/v1` or `/upload/storage/v1` on. */
  readonly path: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Headers;
  readonly body?: Uint8Array;
}

/** Makes one request. A failure is thrown, unless its status is among `expected`. */
export type Send = (request: GcsRequest, ...expected: number[]) => Promise<HttpResponse | Failure>;

export function isFailure(answer: HttpResponse | Failure): answer is Failure {
  return !('body' in answer);
}

/** The JSON of a good answer. */
export async function jsonOf<T>(answer: HttpResponse | Failure): Promise<Partial<T>> {
  if (isFailure(answer)) throw gcsError(answer);
  const json = parseJson<T>(await textOf(answer));
  if (json === undefined) throw notGcsAnswer();
  return json;
}

/** Sends requests of the JSON API to one bucket, with fresh credentials and with retries. */
export class Bucket {
  /** The path of its objects in the API. */
  readonly objects: string;
  readonly #context: StoreContext;
  readonly #config: LiveConfig<GcsConfig>;

  constructor(context: StoreContext) {
    this.objects = `/storage/v1/b/${context.authority}/o`;
    this.#context = context;
    this.#config = new LiveConfig(context, (options) => gcsConfigOf(options, context.network));
  }

  get config(): GcsConfig {
    return this.#config.latest;
  }

  object(name: string): string {
    return `${this.objects}/${encodeURIComponent(name)}`;
  }

  /** `attempt` may be run several times. Errors say `Cannot ACTION` and the URI of `path`. */
  call<T>(
    action: string,
    path: string,
    signal: AbortSignal | undefined,
    attempt: (send: Send) => Promise<T>,
  ): Promise<T> {
    const { network, uriOf } = this.#context;
    return network.call(`Cannot ${action} ${uriOf(path)}`, this.config.policy, signal, async (stop) => {
      const responses: HttpResponse[] = [];
      try {
        return await attempt(async (request, ...expected) => {
          const answer = await this.#send(request, stop);
          if (!isFailure(answer)) responses.push(answer);
          else if (!expected.includes(answer.status)) throw gcsError(answer);
          return answer;
        });
      } finally {
        // A body that is left unread would hold its connection.
        for (const { body } of responses) body.destroy();
      }
    });
  }

  async #send(
    { method, path, query = {}, headers, body }: GcsRequest,
    signal: AbortSignal,
  ): Promise<HttpResponse | Failure> {
    const fields = Object.entries(query).flatMap(([name, value]) =>
      value ? `${name}=${encodeURIComponent(value)}` : [],
    );
    for (let mayRenew = true; ; mayRenew = false) {
      const config = await this.#config.current();
      const target = `${config.path}${path}${fields.length > 0 ? `?${fields.join('&')}` : ''}`;
      const length: Headers = method === 'GET' ? {} : { 'content-length': String(body?.length ?? 0) };
      const request = {
        method,
        origin: config.origin,
        target,
        headers: { ...headers, ...length, ...(await config.authorize()) },
        body,
      };
      const response = await this.#context.network.http.send(request, config.policy, signal);
      // An upload answers 308 to each part but the last.
      if (response.status < 300 || response.status === 308) return response;
      const failure = await failureOf(response);
      // Vended credentials can end early.
      const isRefused = failure.status === 401 || failure.status === 403;
      if (!(mayRenew && isRefused && this.#config.refused(config))) return failure;
    }
  }
}
