import {
  codeOfStatus,
  type ErrorCode,
  type HttpResponse,
  isPennonError,
  NAMESPACE_ERROR_CODES,
  type NoAnswer,
  PennonError,
} from '@pennon/core/adapter';
import type { ErrorResponse } from './models.js';

const LONGEST_MESSAGE = 2000;
/** The spec's codes for branches, which Pennon counts among versions. */
const NEWER_CODES: Readonly<Record<number, ErrorCode>> = { 22: 'TableVersionNotFound', 23: 'InvalidInput' };
/** For an answer that is not the spec's. A bare 404 is not here, since it may come from anything along the way. */
const STATUS_CODES: Readonly<Record<number, ErrorCode>> = {
  400: 'InvalidInput',
  406: 'Unsupported',
  413: 'ResourceExhausted',
  414: 'InvalidInput',
  422: 'InvalidInput',
  431: 'InvalidInput',
};
/** Lance's own server calls these Internal: a name that no folder can have, and the loser of racing drops. */
const LANCE_INTERNALS: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^Failed to stage table .*kind: InvalidFilename/s, 'InvalidInput'],
  [/^Failed to delete table directory: NotFound/, 'TableNotFound'],
];

export interface RestResponse extends Omit<HttpResponse, 'body'> {
  readonly body: Uint8Array;
}

/** What a failure is about. */
export interface Attempted {
  /** Such as `describeTable db.t at http://host`. */
  readonly subject: string;
  readonly reads: boolean;
}

/** The server has no such route, or is no Lance server at all. */
export class UnknownRoute extends PennonError {}

/** The server was reached, and failed in the call: it answered 500. */
export class ServerFault extends PennonError {}

export function errorOfResponse(
  { subject, reads }: Attempted,
  { status, body }: RestResponse,
  redact: (text: string) => string,
): PennonError {
  const reported = errorResponseIn(body);
  if (reported === undefined && (status === 404 || status === 405)) {
    return new UnknownRoute(
      'Io',
      `${subject}: the server answered ${status}, and not as the Lance spec does. Check uri`,
    );
  }
  const code = codeOf(status, reported);
  const text = redact(typeof reported?.error === 'string' ? reported.error : `the server answered ${status}`);
  const message = `${subject}: ${text.slice(0, LONGEST_MESSAGE)}`;
  // Of a write that failed in a gateway or a store, only the server can know that nothing came.
  const unsafe = !reads && code === 'ServiceUnavailable' ? false : undefined;
  const Failure = status === 500 ? ServerFault : PennonError;
  return new Failure(code, message, { retryable: reported?.pennon ? reported.pennon.retryable === true : unsafe });
}

export function errorOfNoAnswer({ subject, reads }: Attempted, { reason, sent, code }: NoAnswer): PennonError {
  if (code === 'Io') return new PennonError('Io', `${subject}: the TLS connection failed: ${reason}`);
  if (reads || !sent) return new PennonError('ServiceUnavailable', `${subject}: no answer: ${reason}`);
  const doubt = 'It may or may not have been applied: look before you send it again';
  return new PennonError('CommitOutcomeUnknown', `${subject}: no answer: ${reason}. ${doubt}`);
}

export function isTransient(error: unknown): boolean {
  return isPennonError(error, 'ServiceUnavailable', 'Throttling');
}

export function notLanceAnswer({ subject }: Pick<Attempted, 'subject'>): PennonError {
  return new PennonError('Io', `${subject}: the answer is not that of a Lance REST server. Check uri`);
}

export function parseJson(body: Uint8Array): unknown {
  try {
    // Servers write null for a field that they leave out.
    return JSON.parse(new TextDecoder().decode(body), (_, value) => value ?? undefined);
  } catch {
    return undefined;
  }
}

/** Gateways answer with a `code` of their own, often the status, so only the spec's range counts. */
function errorResponseIn(body: Uint8Array): ErrorResponse | undefined {
  const parsed = parseJson(body);
  const isSpecCode = isRecord(parsed) && typeof parsed.code === 'number' && specCode(parsed.code) !== undefined;
  return isSpecCode ? (parsed as unknown as ErrorResponse) : undefined;
}

function specCode(number: number): ErrorCode | undefined {
  return NAMESPACE_ERROR_CODES[number] ?? NEWER_CODES[number];
}

function codeOf(status: number, reported: ErrorResponse | undefined): ErrorCode {
  if (reported?.pennon?.outcome_unknown) return 'CommitOutcomeUnknown';
  const byStatus = STATUS_CODES[status] ?? codeOfStatus(status);
  const code = reported && specCode(reported.code);
  if (code === undefined || [401, 403, 413].includes(status)) return byStatus;
  if (code === 'Internal') return LANCE_INTERNALS.find(([text]) => text.test(String(reported?.error)))?.[1] ?? code;
  // Absence is believed only where the status agrees, since callers act on it.
  return code.endsWith('NotFound') && status !== 404 && status !== 400 ? byStatus : code;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
