import {
  codeOfStatus,
  type ErrorCode,
  failedAnswer,
  type HttpResponse,
  PennonError,
  readBody,
} from '@pennon/core/store';

/** What Google said of a request that failed. */
export interface Failure {
  readonly status: number;
  /** Such as `rateLimitExceeded`. */
  readonly reason: string | undefined;
  readonly text: string | undefined;
}

interface ErrorBody {
  readonly error?: { readonly message?: string; readonly errors?: readonly { readonly reason?: string }[] };
}

export async function textOf({ body }: HttpResponse): Promise<string> {
  return new TextDecoder().decode(await readBody(body));
}

export function parseJson<T>(text: string): Partial<T> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A download's failure is one line of plain text, and any other's is JSON. */
export async function failureOf(response: HttpResponse): Promise<Failure> {
  const body = await textOf(response);
  const { message, errors } = parseJson<ErrorBody>(body)?.error ?? {};
  const text = message ?? (/^\s*[<{]/.test(body) ? undefined : body.trim());
  return {
    status: response.status,
    reason: errors?.[0]?.reason,
    text: text?.split('\n', 1)[0].slice(0, 500) || undefined,
  };
}

export function gcsError({ status, reason, text }: Failure): PennonError {
  return failedAnswer(codeOf(status, reason, text), `the server answered ${status}${text ? `: ${text}` : ''}`, status);
}

export function notGcsAnswer(): PennonError {
  return new PennonError('Io', "the server's answer is not that of Google Cloud Storage. Check storage.base_url");
}

function codeOf(status: number, reason = '', text = ''): ErrorCode {
  if (/ratelimitexceeded$/i.test(reason)) return 'Throttling';
  // Absence of an object never comes this far, so this is the bucket.
  if (status === 404 && (/bucket does not exist/.test(text) || text === 'Not Found')) return 'InvalidInput';
  return codeOfStatus(status);
}
