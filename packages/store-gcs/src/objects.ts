import type { ListingPage, ListingRequest, ObjectInfo } from '@pennon/core/store';
import { type Bucket, jsonOf, type Send } from './bucket.js';
import { notGcsAnswer } from './errors.js';

/** The fields of an object that Pennon asks for. */
export interface GcsObject {
  readonly name: string;
  readonly size: string;
  readonly updated: string;
  readonly generation: string;
}

interface Listing {
  readonly kind: string;
  readonly items: readonly Partial<GcsObject>[];
  readonly prefixes: readonly string[];
  readonly nextPageToken: string;
}

export const OBJECT_FIELDS = 'name,size,updated,generation';

/** The time is cut to the second, which is all that a download's headers give. */
export function objectInfoOf({ name, size = '0', updated, generation }: Partial<GcsObject>): ObjectInfo {
  const modifiedMs = Math.floor(Date.parse(updated ?? '') / 1000) * 1000;
  if (name === undefined || !/^\d+$/.test(size) || Number.isNaN(modifiedMs) || !generation) throw notGcsAnswer();
  return { path: name, size: Number(size), modifiedMs, tag: String(generation) };
}

export async function listPage(
  bucket: Bucket,
  send: Send,
  { prefix, delimiter, size, token }: Omit<ListingRequest, 'folder'>,
): Promise<ListingPage> {
  const fields = `kind,prefixes,nextPageToken,items(${OBJECT_FIELDS})`;
  const query = { prefix, delimiter, maxResults: String(size), pageToken: token, fields, prettyPrint: 'false' };
  const listing = await jsonOf<Listing>(await send({ method: 'GET', path: bucket.objects, query }));
  // Any other JSON would otherwise pass for an empty folder.
  if (listing.kind !== 'storage#objects') throw notGcsAnswer();
  const { items, prefixes, nextPageToken } = listing;
  return { objects: (items ?? []).map(objectInfoOf), prefixes: prefixes ?? [], next: nextPageToken || undefined };
}
