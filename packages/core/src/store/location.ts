import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidInput, messageOf, unsupported } from '../errors.js';
import { checkPath } from './store-errors.js';

export interface StoreLocation {
  readonly kind: 'local' | 'memory' | 's3' | 'hdfs';
  /** The bucket, or the name node's address. Empty for the other kinds. */
  readonly authority: string;
  readonly path: string;
}

/** Two letters at least, since `C:` is a drive. Hadoop writes `file:/x`, with one slash. */
const SCHEME = /^(?:([a-z][a-z\d+.-]+):\/\/|(file):\/)/i;
const BUCKET = /^\w[\w.-]*$/;
const HOST_AND_PORT = /^(?:[\w.-]*|\[[\da-f:.]+\])(?::\d+)?$/i;

/** Reads a URI or a local path as Lance does: escapes such as `%20` are decoded in a URI, and literal in a path. */
export function parseLocation(uri: string): StoreLocation {
  const match = SCHEME.exec(uri);
  if (!match) return localLocation(uri);
  const scheme = (match[1] ?? match[2]).toLowerCase();
  const rest = uri.slice(match[0].length);
  switch (scheme) {
    case 'file':
      return localLocation(filePathOf(uri));
    case 'memory':
      return { kind: 'memory', authority: '', path: checkPath(trimSlashes(rest)) };
    case 's3':
    case 's3a':
      return remoteLocation('s3', rest, BUCKET, 'a bucket name');
    case 'hdfs':
      return remoteLocation('hdfs', rest, HOST_AND_PORT, "the name node's host and port");
    default:
      throw unsupported(
        `${scheme}:// is not supported. Use a local path, file://, s3://, s3a://, hdfs:// or memory://`,
      );
  }
}

/** The inverse of how `parseLocation` reads the path of a URI. */
export function escapePath(path: string): string {
  return path.replace(/[%?#\\\s]/g, encodeURIComponent);
}

function localLocation(path: string): StoreLocation {
  if (path === '') throw invalidInput('A location cannot be empty');
  const absolute = sep === '/' ? resolve(path).slice(1) : resolve(path).replaceAll(sep, '/');
  return { kind: 'local', authority: '', path: absolute };
}

function filePathOf(uri: string): string {
  try {
    return fileURLToPath(uri.replace(/[?#]/g, encodeURIComponent));
  } catch (error) {
    throw invalidInput(`A file:// URI needs an absolute path, as in file:///data/lake: ${messageOf(error)}`);
  }
}

function remoteLocation(kind: 's3' | 'hdfs', rest: string, pattern: RegExp, expected: string): StoreLocation {
  const [authority] = rest.split('/', 1);
  // The URI is not quoted, since what stands there instead may be a password.
  if (!pattern.test(authority)) throw invalidInput(`${kind}:// must be followed by ${expected}, with no credentials`);
  return { kind, authority, path: checkPath(unescapePath(trimSlashes(rest.slice(authority.length)))) };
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
