import { invalidInput } from '../errors.js';
import { checkPath } from './store-errors.js';

/** The parts of a URI that say where an object is. */
export interface StoreAddress {
  /** The bucket, or the server's address. Empty for a store that has only one root. */
  readonly authority: string;
  /** The path within the store. */
  readonly path: string;
}

const HOST_AND_PORT = /^(?!\.)(?:[\w.-]*|\[[\da-f:.]+\])(?::\d+)?$/i;

/** Reads `scheme://authority/path` as Lance does, decoding escapes such as `%20`. The authority must match `pattern`. */
export function parseUri(
  uri: string,
  expected = 'a name, or a host and port',
  pattern: RegExp = HOST_AND_PORT,
): StoreAddress {
  const start = uri.indexOf('://') + 3;
  const [authority] = uri.slice(start).split('/', 1);
  // The URI is not quoted, since what stands there instead may be a password.
  if (!pattern.test(authority))
    throw invalidInput(`${uri.slice(0, start).toLowerCase()} must be followed by ${expected}, with no credentials`);
  return { authority, path: checkPath(unescapePath(trimSlashes(uri.slice(start + authority.length)))) };
}

/** The inverse of how `parseUri` reads the path of a URI. */
export function escapePath(path: string): string {
  return path.replace(/[%?#\\\s]/g, encodeURIComponent);
}

function unescapePath(path: string): string {
  try {
    return path.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    throw invalidInput(`The path ${path} has an escape that is not UTF-8. Write a percent sign as %25`);
  }
}

function trimSlashes(path: string): string {
  let start = 0;
  let end = path.length;
  while (path[start] === '/') start++;
  while (end > start && path[end - 1] === '/') end--;
  return path.slice(start, end);
}
