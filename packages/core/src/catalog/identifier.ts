import { invalidInput, type PennonError } from '../errors.js';
import { parsePath, quoteName } from '../expr/names.js';
import type { ObjectId } from './namespace.js';

/** Dotted text, in which backticks quote a part, or the parts themselves. `''` and `[]` are the root namespace. */
export type Identifier = string | readonly string[];

/** Control characters, and halves of surrogate pairs, which would all become the same character in UTF-8. */
const UNFIT_CHARACTER = /[\p{Cc}\p{Cs}]/u;
const LONGEST_NAME = 512;
/** Most names are so, and need no parser. */
const PLAIN_NAME = /^\w{1,512}$/;
const MOST_PARTS = 32;
/** Every part at its longest, with each character a doubled backtick. */
const LONGEST_TEXT = MOST_PARTS * (2 * LONGEST_NAME + 3);

/** Splits a name such as `sales.orders` into its levels. The empty string is the root. */
export function parseIdentifier(identifier: Identifier): ObjectId {
  if (identifier === '') return [];
  if (typeof identifier === 'string' && PLAIN_NAME.test(identifier)) return [identifier];
  if (identifier?.length > LONGEST_TEXT) throw tooLong();
  const parts: unknown = typeof identifier === 'string' ? parsePath(identifier) : identifier;
  if (!Array.isArray(parts))
    throw invalidInput(`An identifier is dotted text or an array of names, not ${typeof parts}`);
  if (parts.length > MOST_PARTS) throw tooLong();
  return [...parts].map(checkedName);
}

function tooLong(): PennonError {
  return invalidInput(`An identifier has at most ${MOST_PARTS} parts, each of at most ${LONGEST_NAME} characters`);
}

function checkedName(name: unknown): string {
  if (typeof name !== 'string') throw invalidInput(`Each part of an identifier must be text, not ${typeof name}`);
  if (name === '') throw invalidInput('An identifier has an empty part');
  if (name.length > LONGEST_NAME) throw tooLong();
  // In a URL or a path, these two would reach another object.
  if (name === '.' || name === '..') throw invalidInput(`'${name}' cannot be a name`);
  if (UNFIT_CHARACTER.test(name))
    throw invalidInput(`The name ${JSON.stringify(name)} has a character that is not text`);
  return name;
}

/** Dotted text that parses to `id` again. */
export function formatId(id: ObjectId): string {
  return id.map((name) => (/^[\p{L}\p{N}_-]+$/u.test(name) ? name : quoteName(name))).join('.');
}

/** For a backend with narrower rules: refuses a name that `allowed` does not match. `rule` says what it takes. */
export function checkNames(id: ObjectId, allowed: RegExp, rule: string): void {
  const refused = id.find((name) => !allowed.test(name));
  if (refused !== undefined) throw invalidInput(`The name ${quoteName(refused)} cannot be used: ${rule}`);
}
