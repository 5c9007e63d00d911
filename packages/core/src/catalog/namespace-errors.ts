import { type ErrorCode, isPennonError, PennonError } from '../errors.js';
import { formatId } from './identifier.js';
import type { ObjectId } from './namespace.js';

/** The error to throw when a namespace is missing. */
export function namespaceNotFound(id: ObjectId): PennonError {
  return new PennonError('NamespaceNotFound', `Namespace ${formatId(id)} does not exist`);
}

/** The error to throw when a namespace to be created is there already. */
export function namespaceAlreadyExists(id: ObjectId): PennonError {
  const subject = id.length === 0 ? 'The root namespace' : `Namespace ${formatId(id)}`;
  return new PennonError('NamespaceAlreadyExists', `${subject} already exists`);
}

/** The error to throw when a namespace to be dropped still holds something. */
export function namespaceNotEmpty(id: ObjectId): PennonError {
  return new PennonError('NamespaceNotEmpty', `Namespace ${formatId(id)} is not empty. Drop what it holds first`);
}

/** The error to throw when a table is missing. */
export function tableNotFound(id: ObjectId): PennonError {
  return new PennonError('TableNotFound', `Table ${formatId(id)} does not exist`);
}

/** The error to throw when a table to be created is there already. */
export function tableAlreadyExists(id: ObjectId): PennonError {
  return new PennonError('TableAlreadyExists', `Table ${formatId(id)} already exists`);
}

/** How a backend says that it has no such table. */
export const TABLE_ABSENT: readonly ErrorCode[] = ['TableNotFound', 'NamespaceNotFound'];

/** The result of `call`, or undefined if it fails with one of `codes`. */
export async function tolerating<T>(codes: readonly ErrorCode[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (isPennonError(error) && codes.includes(error.code)) return undefined;
    throw error;
  }
}
