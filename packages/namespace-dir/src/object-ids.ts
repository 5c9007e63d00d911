import type { ObjectId } from '@pennon/core/adapter';

export const DELIMITER = '$';

/** `escaped` says whether the manifest has the feature that lets a name hold the delimiter. */
export function encodeObjectId(id: ObjectId, escaped: boolean): string {
  return (escaped ? id.map((name) => name.replace(/[%$]/g, escapeOf)) : id).join(DELIMITER);
}

export function decodeObjectId(text: string, escaped: boolean): ObjectId {
  const names = text.split(DELIMITER);
  return escaped ? names.map((name) => name.replace(/%2[45]/g, decodeURIComponent)) : names;
}

function escapeOf(character: string): string {
  return character === DELIMITER ? '%24' : '%25';
}
