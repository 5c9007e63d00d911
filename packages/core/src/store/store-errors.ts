import { corrupt, type ErrorCode, invalidInput, isPennonError, PennonError } from '../errors.js';
import type { NoAnswer } from '../platform/http/exchange.js';
import type { Range } from './object-store.js';

const UNSAFE_PATH = /(?:^|\/)\.{0,2}(?:\/|$)|\0/;

/** Paths come from manifests and catalogs, so none may climb out of its folder. The empty path is the root. */
export function checkPath(path: string): string {
  if (path !== '' && UNSAFE_PATH.test(path)) {
    throw invalidInput(`The path ${JSON.stringify(path)} has an empty, "." or ".." part, or a NUL character`);
  }
  return path;
}

/** The error to throw when an object is missing. */
export function objectNotFound(uri: string): PennonError {
  return new PennonError('ObjectNotFound', `${uri} does not exist`);
}

/** The error to throw when a write with `ifAbsent` finds the object there. */
export function objectAlreadyExists(uri: string): PennonError {
  return new PennonError('ObjectAlreadyExists', `${uri} already exists`);
}

/** The error to throw when a read goes past the end of an object. */
export function rangePastEnd(uri: string, range: Range): PennonError {
  return corrupt(`${uri} is too short to hold bytes ${range.start} to ${range.end}`);
}

/** The error to throw when a store is used after it was closed. */
export function storeClosed(): PennonError {
  return new PennonError('Closed', 'The catalog is closed');
}

/** The error to throw when a writer is used after it was finished or aborted. */
export function writerEnded(uri: string): PennonError {
  return new PennonError('Closed', `The write of ${uri} has already ended`);
}

/** A failed request of which it is known whether the server may have carried it out all the same. */
export class RequestFailure extends PennonError {
  constructor(
    code: ErrorCode,
    message: string,
    /** Whether the server may have carried out the request all the same. */
    readonly mayHaveActed: boolean,
    cause?: unknown,
  ) {
    super(code, message, { cause, retryable: isPennonError(cause) ? cause.retryable : undefined });
  }
}

/** The error for a server's answer. A status of 4xx, or a request to slow down, means that nothing was done. */
export function failedAnswer(code: ErrorCode, message: string, status: number): PennonError {
  // A gateway answers 408 or 499 when it gives up on a request that it has passed on.
  const refused = status >= 400 && status < 499 && status !== 408;
  return new RequestFailure(code, message, !refused && code !== 'Throttling' && code !== 'Unsupported');
}

/** Undefined where the store does not say. Goes by shape, since a store may bring its own copy of this package. */
export function mayHaveActed(error: unknown): boolean | undefined {
  const { mayHaveActed: acted, sent } = (isPennonError(error) ? error : {}) as Partial<RequestFailure & NoAnswer>;
  return acted ?? sent;
}

/** The failure of a `put` that certainly stored nothing, and never will. One refused request of several does not show that. */
export class NotWritten extends PennonError {
  constructor(cause: PennonError) {
    super(cause.code, cause.message, { cause, retryable: cause.retryable });
  }
}
