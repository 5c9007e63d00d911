// The JSON files in which Lance keeps tags and branches.
import { corrupt, isPennonError } from '../errors.js';
import { isRecord } from '../options/value-types.js';
import { compareBytes, encodeText } from '../platform/bytes.js';
import type { StoreCall, StorePath } from '../store/object-store.js';
import { MAIN_BRANCH } from './ref-names.js';
import { inFile } from './table-files.js';
import { absentIfNotFound } from './version-log.js';

/** A name for one version of a table. A vacuum keeps that version. */
export interface Tag {
  /** The tag's name, which is unique in its table. */
  readonly name: string;
  /** The version that the tag names. */
  readonly version: number;
  /** Absent on the main branch. */
  readonly branch?: string;
}

/** A line of versions that began from a version of the table, and is written apart from it. */
export interface Branch {
  /** The branch's name, which is unique in its table. */
  readonly name: string;
  /** The version that it began from. */
  readonly parentVersion: number;
  /** Absent where it began from the main branch. */
  readonly parentBranch?: string;
  /** When the branch was made. */
  readonly createdAt: Date;
}

/** What else the file of a tag or a branch may record. */
export interface RefDetails {
  readonly createdAt?: Date;
  readonly updatedAt?: Date;
  readonly manifestSize: number;
}

export type Contents = Readonly<Record<string, unknown>>;

export function branchFrom(name: string, { parentVersion, parentBranch, createAt }: Contents): Branch {
  return {
    name,
    parentVersion: versionIn(name, parentVersion),
    ...(typeof parentBranch === 'string' && parentBranch !== MAIN_BRANCH && { parentBranch }),
    createdAt: new Date(Number(createAt) * 1000),
  };
}

export function metadataOf({ metadata }: Contents): Contents {
  return isRecord(metadata) ? metadata : {};
}

/** Lance tells a branch from an earlier one of its name, and finds its ancestors, by a pair for each step from main. */
export function ancestryOf({ identifier }: Contents): unknown[] {
  return isRecord(identifier) && Array.isArray(identifier.version_mapping) ? identifier.version_mapping : [];
}

export function detailsOf({ createdAt, updatedAt, manifestSize }: Contents): RefDetails {
  const dateOf = (text: unknown): Date | undefined => (typeof text === 'string' ? new Date(text) : undefined);
  return { createdAt: dateOf(createdAt), updatedAt: dateOf(updatedAt), manifestSize: Number(manifestSize ?? 0) };
}

export function decodeName(stem: string): string {
  try {
    return decodeURIComponent(stem);
  } catch {
    return stem;
  }
}

export function tagFrom(name: string, { version, branch }: Contents): Tag {
  const onBranch = typeof branch === 'string' && branch !== MAIN_BRANCH;
  return { name, version: versionIn(name, version), ...(onBranch && { branch }) };
}

function versionIn(name: string, version: unknown): number {
  if (typeof version === 'number' && Number.isSafeInteger(version) && version >= 0) return version;
  throw corrupt(`The tag or branch '${name}' names no version`);
}

export function encode(contents: Contents): Uint8Array {
  return encodeText(JSON.stringify(contents, undefined, 2));
}

export async function readJson(location: StorePath, call?: StoreCall): Promise<Contents | undefined> {
  const stored = await location.store.get(location.path, call).catch(absentIfNotFound);
  if (stored === undefined) return undefined;
  try {
    const contents: unknown = JSON.parse(new TextDecoder().decode(stored.bytes));
    if (isRecord(contents)) return contents;
    throw corrupt('It is not a JSON object');
  } catch (error) {
    throw inFile(location, error);
  }
}

/** False if another file is there. */
export async function createJson({ store, path }: StorePath, contents: Contents): Promise<boolean> {
  const bytes = encode(contents);
  try {
    await store.put(path, bytes, { ifAbsent: true });
  } catch (error) {
    // A retried request can meet its own first attempt.
    const stored = await store.get(path).catch(() => undefined);
    if (stored !== undefined && compareBytes(stored.bytes, bytes) === 0) return true;
    if (isPennonError(error, 'ObjectAlreadyExists')) return false;
    throw error;
  }
  return true;
}
