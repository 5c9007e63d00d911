// The client credentials grant of OAuth 2.0: RFC 6749, section 4.4.
import { abortError, invalidInput, NoAnswer, PennonError, throwIfAborted } from '@pennon/core/adapter';
import { isRecord, parseJson, type RestResponse } from './failures.js';
import { REST_SETTINGS, type RestSettings } from './settings.js';

/** Throws `NoAnswer` unless the whole answer came. */
type Post = (url: URL, headers: Readonly<Record<string, string>>, body: string) => Promise<RestResponse>;

interface Token {
  readonly value: string;
  readonly renewAt: number;
  readonly expiresAt: number;
}

/** Where the Lance REST spec has it, below the server's address. */
const TOKEN_PATH = '/oauth/token';
const MOST_EARLY_MS = 60_000;
const OPTIONAL = ['oauth2TokenUrl', 'oauth2Scope', 'oauth2AuthMethod'] as const;
const OWN_PARAMS = ['grant_type', 'client_id', 'client_secret', 'scope'];

/** Gets access tokens, and renews each before it expires. Calls that need one at the same time share one request. */
export class Tokens {
  /** The client's secret in each form that is sent, and the last token. */
  secrets: readonly string[];
  readonly #url: URL;
  readonly #headers: Record<string, string> = { 'content-type': 'application/x-www-form-urlencoded' };
  readonly #body: string;
  readonly #post: Post;
  readonly #ownSecrets: readonly string[];
  #token: Token | undefined;
  #renewing: Promise<Token> | undefined;

  /** Undefined where the settings ask for no OAuth. */
  static of(settings: RestSettings, post: Post): Tokens | undefined {
    const { oauth2ClientId: id, oauth2ClientSecret: secret, oauth2Params: params } = settings;
    if (id !== undefined && secret !== undefined) return new Tokens(settings, id, secret, post);
    const isAsked = [id, secret, ...OPTIONAL.map((name) => settings[name]), ...Object.keys(params)].some(Boolean);
    if (!isAsked) return undefined;
    throw invalidInput(
      `OAuth needs both ${REST_SETTINGS.oauth2ClientId.key} and ${REST_SETTINGS.oauth2ClientSecret.key}`,
    );
  }

  private constructor(settings: RestSettings, id: string, secret: string, post: Post) {
    const { oauth2Params: params, oauth2Scope: scope } = settings;
    const taken = OWN_PARAMS.find((name) => name in params);
    if (taken) throw invalidInput(`oauth2.params.${taken} cannot be set there`);
    const form = new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }), ...params });
    const basic = btoa(`${formEncoded(id)}:${formEncoded(secret)}`);
    if (settings.oauth2AuthMethod === 'post') {
      form.set('client_id', id);
      form.set('client_secret', secret);
    } else this.#headers.authorization = `Basic ${basic}`;
    this.#url = new URL(settings.oauth2TokenUrl ?? settings.uri + TOKEN_PATH);
    this.#body = form.toString();
    this.#post = post;
    this.secrets = this.#ownSecrets = [basic, secret, formEncoded(secret)];
  }

  /** `refused` is a token that the server no longer takes. */
  async get(signal: AbortSignal | undefined, refused?: string): Promise<string> {
    if (this.#token?.value === refused) this.#token = undefined;
    const old = this.#token;
    if (old && Date.now() < old.renewAt) return old.value;
    this.#renewing ??= this.#request().finally(() => {
      this.#renewing = undefined;
    });
    try {
      return (await unlessAborted(this.#renewing, signal)).value;
    } catch (error) {
      throwIfAborted(signal);
      // Renewing early is what lets a short outage of the token's server pass unnoticed.
      if (old && Date.now() < old.expiresAt) return old.value;
      throw error;
    }
  }

  async #request(): Promise<Token> {
    const subject = `Signing in at ${this.#url.origin}${this.#url.pathname}`;
    const askedAt = Date.now();
    const { status, body } = await this.#post(this.#url, this.#headers, this.#body).catch((failure: unknown) => {
      if (!(failure instanceof NoAnswer)) throw failure;
      throw new PennonError(
        failure.retryable ? 'ServiceUnavailable' : 'Io',
        `${subject}: no answer: ${failure.reason}`,
      );
    });
    const parsed = parseJson(body);
    const answer = isRecord(parsed) ? parsed : {};
    const { access_token: value, token_type: type = 'Bearer', expires_in: seconds } = answer;
    if (status !== 200 || typeof value !== 'string') throw this.#failure(subject, status, answer);
    if (!/^bearer$/i.test(String(type)) || !/^[!-~]+$/.test(value))
      throw new PennonError('Unsupported', `${subject}: the token is not a Bearer token`);
    const lifeMs = Number(seconds) > 0 ? Number(seconds) * 1000 : Number.POSITIVE_INFINITY;
    const expiresAt = askedAt + lifeMs;
    this.secrets = [...this.#ownSecrets, value];
    this.#token = { value, expiresAt, renewAt: expiresAt - Math.min(MOST_EARLY_MS, lifeMs / 4) };
    return this.#token;
  }

  #failure(subject: string, status: number, { error, error_description: why }: Record<string, unknown>): PennonError {
    const told = [error, why].filter((part) => typeof part === 'string').join(': ');
    const text = this.secrets.reduce((rest, secret) => rest.replaceAll(secret, '[redacted]'), told).slice(0, 500);
    const message = `${subject}: ${text || `the server answered ${status}, and not with a token`}`;
    if (status === 429 || status >= 500) return new PennonError('ServiceUnavailable', message);
    return new PennonError('Unauthenticated', text ? message : `${message}. Check oauth2.token_url`);
  }
}

function formEncoded(text: string): string {
  return new URLSearchParams({ '': text }).toString().slice(1);
}

/** The request goes on for the other calls that wait for it. */
function unlessAborted<T>(shared: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => signal && reject(abortError(signal));
    signal?.addEventListener('abort', onAbort);
    shared.then(resolve, reject).finally(() => signal?.removeEventListener('abort', onAbort));
    if (signal?.aborted) onAbort();
  });
}
