/** The Lance Namespace error names. Each one's position is its number in that spec. */
export const NAMESPACE_ERROR_CODES = [
  'Unsupported',
  'NamespaceNotFound',
  'NamespaceAlreadyExists',
  'NamespaceNotEmpty',
  'TableNotFound',
  'TableAlreadyExists',
  'TableIndexNotFound',
  'TableIndexAlreadyExists',
  'TableTagNotFound',
  'TableTagAlreadyExists',
  'TransactionNotFound',
  'TableVersionNotFound',
  'TableColumnNotFound',
  'InvalidInput',
  'ConcurrentModification',
  'PermissionDenied',
  'Unauthenticated',
  'ServiceUnavailable',
  'Internal',
  'InvalidTableState',
  'TableSchemaValidationError',
  'Throttling',
] as const;

/** The kinds of failure. Test for one of these rather than for the words of a message. */
export type ErrorCode =
  | (typeof NAMESPACE_ERROR_CODES)[number]
  | 'Aborted'
  | 'Closed'
  | 'CommitOutcomeUnknown'
  | 'CorruptData'
  | 'Io'
  | 'ObjectAlreadyExists'
  | 'ObjectNotFound'
  | 'ResourceExhausted';

const RETRYABLE_CODES: ReadonlySet<ErrorCode> = new Set(['ConcurrentModification', 'ServiceUnavailable', 'Throttling']);

/** The one error that Pennon throws. Branch on `code`; the message is for people. */
export class PennonError extends Error {
  /** Tells Pennon's errors from others in a log. */
  override readonly name = 'PennonError';
  /** The kind of failure, for a program to act on. */
  readonly code: ErrorCode;
  /** Whether the same call may succeed later, and is safe to repeat. */
  readonly retryable: boolean;

  constructor(code: ErrorCode, message: string, options: { cause?: unknown; retryable?: boolean } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.retryable = options.retryable ?? RETRYABLE_CODES.has(code);
  }
}

/** Goes by shape, since an adapter may bring its own copy of this package. With `codes`, it must be one of them. */
export function isPennonError(error: unknown, ...codes: ErrorCode[]): error is PennonError {
  if (!(error instanceof Error) || error.name !== 'PennonError') return false;
  return codes.length === 0 || codes.includes((error as PennonError).code);
}

/** The error to throw for an argument or a setting that is wrong. */
export function invalidInput(message: string): PennonError {
  return new PennonError('InvalidInput', message);
}

/** The error to throw for something that is valid, but that cannot be done here. */
export function unsupported(message: string): PennonError {
  return new PennonError('Unsupported', message);
}

export function corrupt(message: string): PennonError {
  return new PennonError('CorruptData', message);
}

/** The message of whatever was thrown, even if it is no `Error`. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Says where `error` happened. A `PennonError` keeps its code; anything else gets `fallback`. */
export function inContext(place: string, error: unknown, fallback: ErrorCode = 'Internal'): PennonError {
  const message = `${place}: ${messageOf(error)}`;
  if (!isPennonError(error)) return new PennonError(fallback, message, { cause: error });
  return new PennonError(error.code, message, { cause: error, retryable: error.retryable });
}

/** Throws Pennon's error for an aborted call if the signal has been aborted. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Closing a catalog ends its calls through their signals too. */
export function abortError({ reason }: AbortSignal): PennonError {
  if (isPennonError(reason, 'Closed')) return new PennonError('Closed', reason.message);
  return new PennonError('Aborted', 'The call was aborted', { cause: reason });
}
