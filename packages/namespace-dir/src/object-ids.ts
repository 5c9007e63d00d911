// An id as one text. In memory it is a key, which is always escaped. Rows are many, so they stay keys until asked for.
import type { ObjectId } from '@pennon/core/adapter';

export const DELIMITER = '$';
const ESCAPED_DELIMITER = '%24';

export function keyOf(id: ObjectId): string {
  return id.map((name) => name.replace(/[%$]/g, escapeOf)).join(DELIMITER);
}

export function idOf(key: string): ObjectId {
  return key.split(DELIMITER).map(nameOf);
}

/** One level of a key. */
export function nameOf(part: string): string {
  return part.includes('%') ? part.replace(/%2[45]/g, decodeURIComponent) : part;
}

/** `escaped` says whether the manifest has the feature that lets a name hold the delimiter. */
export function keyOfStored(text: string, escaped: boolean): string {
  return text.includes('%') ? keyOf(escaped ? idOf(text) : text.split(DELIMITER)) : text;
}

export function storedFormOf(key: string, escaped: boolean): string {
  return escaped ? key : nameOf(key);
}

export function needsEscaping(key: string): boolean {
  return key.includes(ESCAPED_DELIMITER);
}

function escapeOf(character: string): string {
  return character === DELIMITER ? ESCAPED_DELIMITER : '%25';
}
