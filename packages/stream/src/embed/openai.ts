import { PennonError } from '@pennon/core';
import {
  codeOfStatus,
  type HttpResponse,
  invalidInput,
  messageOf,
  retryAfterMs,
  throwIfAborted,
} from '@pennon/core/adapter';
import { readOptions } from '@pennon/core/internal';
import { OPENAI_SETTINGS } from '../settings.js';
import { childSignal } from '../signals.js';
import type { Embedder } from './embedder.js';
import { inRequests } from './limits.js';

/** How to reach a service that has OpenAI's embeddings API. */
export interface OpenAiEmbedderOptions {
  /** The base URL, such as `https://api.openai.com/v1`. Its query goes on every request. */
  readonly url: string;
  /** The model's name, as the service knows it. */
  readonly model: string;
  /** Default: the variable `PENNON_EMBED_API_KEY`. */
  readonly apiKey?: string;
  /** Asks for vectors of this length, where the model can shorten them. */
  readonly dimensions?: number;
  /** Default: `60s`. */
  readonly timeout?: string;
}

interface Response extends Pick<HttpResponse, 'status' | 'headers'> {
  readonly text: string;
}

interface Answer {
  readonly data?: readonly { readonly index?: number; readonly embedding: readonly number[] }[];
  readonly error?: { readonly message?: string; readonly code?: unknown };
}

/** Any endpoint that speaks OpenAI's `POST /embeddings`. */
export function openAiEmbedder(options: OpenAiEmbedderOptions): Embedder {
  const { url, model, apiKey, dimensions, timeout } = readOptions(
    OPENAI_SETTINGS,
    options,
    'openAiEmbedder option',
    [],
    process.env,
  );
  const endpoint = endpointOf(url);
  // The query may hold a key.
  const name = endpoint.origin + endpoint.pathname;
  if (apiKey !== undefined && !/^[!-~]+$/.test(apiKey)) throw invalidInput('The API key holds a space or a line end');
  const headers = { 'content-type': 'application/json', ...(apiKey && { authorization: `Bearer ${apiKey}` }) };
  const secrets = [apiKey ?? '', ...endpoint.searchParams.values()].filter((secret) => secret.length > 3);

  const post = async (body: string, outer: AbortSignal | undefined): Promise<Response> => {
    const { signal, end } = childSignal(outer);
    const timer = setTimeout(end, timeout);
    try {
      // Unlike a catalog's client, `fetch` goes through the application's proxy, and takes compressed answers.
      const answer = await fetch(name + endpoint.search, { method: 'POST', headers, body, signal, redirect: 'manual' });
      return { status: answer.status, headers: Object.fromEntries(answer.headers), text: await answer.text() };
    } catch (error) {
      throwIfAborted(outer);
      const cause = ((error as Error).cause ?? error) as { code?: string };
      const reason = signal.aborted ? `nothing came in ${timeout} ms` : messageOf(cause) || cause.code;
      throw new PennonError('ServiceUnavailable', `No answer from ${name}: ${reason}`);
    } finally {
      clearTimeout(timer);
      end();
    }
  };

  const request = async (input: readonly string[], signal?: AbortSignal): Promise<(readonly number[])[]> => {
    const response = await post(JSON.stringify({ model, input, dimensions, encoding_format: 'float' }), signal);
    const { data, error } = parseAnswer(response.text);
    if (response.status >= 300 || !Array.isArray(data)) {
      const said = secrets.reduce(
        (all, secret) => all.replaceAll(secret, '***'),
        String(error?.message ?? response.text),
      );
      throw refusal(response, `${name} answered ${response.status}: ${said.slice(0, 300)}`, error?.code);
    }
    const ordered = data.map((item, at) => ({ index: item?.index ?? at, vector: item?.embedding }));
    ordered.sort((a, b) => a.index - b.index);
    if (ordered.some(({ index }, at) => index !== at)) throw invalidInput(`${name} numbered its vectors wrongly`);
    const odd = dimensions === undefined ? undefined : ordered.find(({ vector }) => vector?.length !== dimensions);
    if (odd) throw invalidInput(`${name} gave ${odd.vector?.length} dimensions when it was asked for ${dimensions}`);
    return ordered.map(({ vector }) => vector);
  };

  return {
    async embed(texts, { signal }) {
      const answers: (readonly number[])[][] = [];
      for (const input of inRequests(texts)) answers.push(await request(input, signal));
      return answers.flat();
    },
  };
}

function endpointOf(url: string): URL {
  const endpoint = URL.canParse(url) ? new URL(url) : undefined;
  if (!endpoint || !/^https?:$/.test(endpoint.protocol) || endpoint.username || endpoint.password) {
    throw invalidInput("The embedder's URL must begin with http:// or https://, and hold no user name or password");
  }
  endpoint.pathname = endpoint.pathname.replace(/(?:\/embeddings)?\/*$/, '/embeddings');
  return endpoint;
}

function parseAnswer(text: string): Answer {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function refusal({ status, headers }: Response, message: string, reason: unknown): PennonError {
  // OpenAI answers 429 for an empty account too, which no wait mends.
  if (reason === 'insufficient_quota') return new PennonError('ResourceExhausted', message);
  const code = status >= 500 ? 'ServiceUnavailable' : codeOfStatus(status);
  const error = new PennonError(code === 'Io' ? 'InvalidInput' : code, message);
  return Object.assign(error, { status, retryAfterMs: retryAfterMs(headers) });
}
