import { randomUUID } from 'node:crypto';
import { type ErrorCode, isPennonError, messageOf, NAMESPACE_ERROR_CODES, PennonError } from '@pennon/core/adapter';
import { OutsideAllowedLocations } from '@pennon/core/internal';
import type { ErrorResponse } from '@pennon/namespace-rest/internal';

type SpecCode = (typeof NAMESPACE_ERROR_CODES)[number];

/** The server's own answer to a request, as opposed to something that happened to it in a catalog or a store. */
export class Refusal extends PennonError {
  constructor(
    readonly status: number,
    override readonly code: SpecCode,
    message: string,
  ) {
    super(code, message);
  }
}

export function tooLarge(what: string, limit: number, setting: string): Refusal {
  return new Refusal(413, 'InvalidInput', `${what} is larger than the server's ${setting}, ${limit} bytes`);
}

export interface Failure {
  readonly status: number;
  readonly response: ErrorResponse;
  /** The message that was kept from the client. */
  readonly withheld?: string;
}

/** Failures that are about the request, and so may be told. The statuses are those of Lance's server. */
const STATUSES: Partial<Record<ErrorCode, number>> = {
  Unsupported: 406,
  InvalidInput: 400,
  TableSchemaValidationError: 400,
  NamespaceNotFound: 404,
  TableNotFound: 404,
  TableIndexNotFound: 404,
  TableTagNotFound: 404,
  TableVersionNotFound: 404,
  TableColumnNotFound: 404,
  TransactionNotFound: 404,
  NamespaceAlreadyExists: 409,
  NamespaceNotEmpty: 409,
  TableAlreadyExists: 409,
  TableIndexAlreadyExists: 409,
  TableTagAlreadyExists: 409,
  ConcurrentModification: 409,
  InvalidTableState: 409,
};

/** The spec has codes for branches, which Pennon's errors have not: each with its status and its number. */
const BRANCH_FAILURES: readonly (readonly [ErrorCode, RegExp, number, number])[] = [
  ['TableVersionNotFound', /' has no branch '/, 404, 22],
  ['InvalidInput', /' already has a branch '/, 409, 23],
];

export function failureOf(error: unknown): Failure {
  for (let cause = error; cause instanceof Error; cause = cause.cause) {
    // Whatever led to it, doubt about a commit is what the client must hear.
    if (isPennonError(cause, 'CommitOutcomeUnknown')) break;
    if (cause instanceof Refusal) return told(cause.status, cause);
    if (cause instanceof OutsideAllowedLocations) return told(403, cause);
  }
  if (!isPennonError(error)) return withheld(new PennonError('Internal', messageOf(error)));
  const ofBranch = BRANCH_FAILURES.find(([code, text]) => code === error.code && text.test(error.message));
  if (ofBranch) return { status: ofBranch[2], response: { ...told(ofBranch[2], error).response, code: ofBranch[3] } };
  const status = STATUSES[error.code];
  return status === undefined ? withheld(error) : told(status, error);
}

function told(status: number, { code, message, retryable }: PennonError): Failure {
  return { status, response: { code: numberOf(code as SpecCode), error: message, pennon: { retryable } } };
}

/**
 * What a store or a catalog says can name the server's account, keys and hosts. And where it refused the server's
 * credentials, the client's own are not at fault, so that is no 401 or 403.
 */
function withheld({ code, message, retryable }: PennonError): Failure {
  const instance = randomUUID();
  const [status, specCode, text] = summaryOf(code);
  const pennon = { retryable, ...(code === 'CommitOutcomeUnknown' && { outcome_unknown: true as const }) };
  const error = `${text}. The server's log has the cause, under ${instance}`;
  return { status, response: { code: numberOf(specCode), error, instance, pennon }, withheld: `${code}: ${message}` };
}

function summaryOf(code: ErrorCode): [number, SpecCode, string] {
  switch (code) {
    case 'Throttling':
      return [429, 'Throttling', 'The catalog or store behind the server asks for fewer requests'];
    case 'ServiceUnavailable':
    case 'Closed':
    case 'Aborted':
      return [503, 'ServiceUnavailable', 'The catalog or store behind the server is not available'];
    case 'CommitOutcomeUnknown':
      return [500, 'Internal', 'The change may or may not have been committed: look before you send it again'];
    default:
      return [500, 'Internal', 'The request failed in the server'];
  }
}

function numberOf(code: SpecCode): number {
  return NAMESPACE_ERROR_CODES.indexOf(code);
}
