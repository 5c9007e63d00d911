import { corrupt, invalidInput, PennonError } from '../errors.js';
import type { Range } from './object-store.js';

const UNSAFE_PATH = /(?:^|\/)\.{0,2}(?:\/|$)|\0/;

/** Paths come from manifests and catalogs, so none may climb out of its folder. The empty path is the root. */
export function checkPath(path: string): string {
  if (path !== '' && UNSAFE_PATH.test(path)) {
    throw invalidInput(`The path ${JSON.stringify(path)} has an empty, "." or ".." part, or a NUL character`);
  }
  return path;
}

export function objectNotFound(uri: string): PennonError {
  return new PennonError('ObjectNotFound', `${uri} does not exist`);
}

export function objectAlreadyExists(uri: string): PennonError {
  return new PennonError('ObjectAlreadyExists', `${uri} already exists`);
}

export function rangePastEnd(uri: string, range: Range): PennonError {
  return corrupt(`${uri} is too short to hold bytes ${range.start} to ${range.end}`);
}

export function storeClosed(): PennonError {
  return new PennonError('Closed', 'The catalog is closed');
}

export function writerEnded(uri: string): PennonError {
  return new PennonError('Closed', `The write of ${uri} has already ended`);
}
