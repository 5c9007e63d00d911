// LanceDB's `db://` client is older than the spec, and has its own forms of many of the same routes.
import type { IncomingMessage } from 'node:http';
import { NAMESPACE_ERROR_CODES } from '@pennon/core/adapter';
import type { Failure } from '../failures.js';

/** At this level the client sends structured text queries and several vectors at once, and each write in one request. */
export const LANCEDB_HEADERS = { 'phalanx-version': '0.3.0' };

/** The client sends a request again after any of these, even an insert. */
const RETRIED = [409, 429, 500, 502, 503, 504];
/** It takes every 404 to be about the table, and knows a table that exists by 400. */
const AS_BAD_REQUEST = ['TableColumnNotFound', 'TableTagNotFound', 'TableAlreadyExists'];
const BRANCH_EXISTS = 23;
const FAILED_DEPENDENCY = 424;

/** LanceDB also has a client of the spec, which sends the same header but ends no path with a slash. */
export function isFromLanceDb({ headers }: IncomingMessage, path: string): boolean {
  return (
    headers['x-lancedb-database'] !== undefined &&
    (path.endsWith('/') || path.endsWith('/clone') || path.startsWith('/v1/namespace/'))
  );
}

/** A change that may have been committed must not get a status that has the client make it again. */
export function statusForLanceDb(
  { status, response: { code } }: Failure,
  isRetryable: boolean,
  changes: boolean,
): number {
  if (AS_BAD_REQUEST.includes(NAMESPACE_ERROR_CODES[code])) return 400;
  if (isRetryable || code === BRANCH_EXISTS || !RETRIED.includes(status)) return status;
  if (status === 409) return 400;
  return changes ? FAILED_DEPENDENCY : status;
}
