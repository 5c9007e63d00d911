import { encodeText } from '../platform/bytes.js';
import { joinPath, type StoreCall, type StorePath } from '../store/object-store.js';
import type { Naming } from './snapshot.js';

export const VERSIONS_FOLDER = '_versions';
export const REFS_FOLDER = '_refs';
const HIGHEST_VERSION = 2n ** 64n - 1n;
export const VERSION_HINT = 'latest_version_hint.json';
/** In `_refs`. See `noteNewest`. */
export const NEWEST_NOTE = 'newest_version_note';
export const HOW_TO_NAME_NEWEST =
  'Open a version by its number, or create a tag before you publish the table, which notes its newest version';
const SUFFIX = '.manifest';
export const INVERTED_NAME_LENGTH: number = 20 + SUFFIX.length;

export interface ManifestName {
  readonly version: number;
  readonly naming: Naming;
  /** Set where a catalog keeps the manifest under a name of its own choice. */
  readonly path?: string;
}

export interface ManifestEntry extends ManifestName {
  readonly path: string;
  readonly size: number;
  /** Tells this manifest from one of the same version, in a table that was dropped and made again. */
  readonly tag: string;
}

/** Which versions a table has, and the one atomic step that adds one. */
export interface ManifestDirectory {
  /** Whether a `publish` that failed may still take effect later. */
  readonly remote: boolean;
  latest(call?: StoreCall): Promise<ManifestEntry | undefined>;
  /** `naming` is the scheme to try first. */
  find(version: number, naming: Naming, call?: StoreCall): Promise<ManifestEntry | undefined>;
  /** Oldest first. */
  list(call?: StoreCall): Promise<ManifestName[]>;
  /** Throws `ObjectAlreadyExists` if the version is taken. After any error, the version may still be ours. */
  publish(name: ManifestName, bytes: Uint8Array): Promise<void>;
  remove(names: readonly ManifestName[]): Promise<void>;
  /** That version, or else the newest, if it was seen within `read_consistency_interval`. Only for reads. */
  recent?(version?: number): ManifestEntry | undefined;
  forget?(): void;
}

export function manifestPath(root: string, { version, naming }: ManifestName): string {
  const stem = naming === 'plain' ? String(version) : String(HIGHEST_VERSION - BigInt(version)).padStart(20, '0');
  return joinPath(root, VERSIONS_FOLDER, stem + SUFFIX);
}

export function parseManifestName(name: string): ManifestName | undefined {
  if (!/^\d{1,20}\.manifest$/.test(name)) return undefined;
  const stem = name.slice(0, -SUFFIX.length);
  if (name.length < INVERTED_NAME_LENGTH) return { version: Number(stem), naming: 'plain' };
  return { version: Number(HIGHEST_VERSION - BigInt(stem)), naming: 'inverted' };
}

/** Lance can commit a version that is outside the table's history. */
export function isDetachedManifest(name: string): boolean {
  return /^d\d+\.manifest$/.test(name);
}

/**
 * Where listings have no order, Lance notes its last commit in a file, and later probes upward from that version. It
 * would stop short at a gap that a vacuum has left, and commit there. Without the file, it lists.
 */
export async function dropVersionHint({ store, path }: StorePath): Promise<void> {
  const hint = joinPath(path, VERSIONS_FOLDER, VERSION_HINT);
  // It is seldom there, and on a disk looking costs far less than failing to delete.
  if (store.remote || (await store.head(hint)) !== undefined) await store.delete([hint]);
}

/**
 * A reader that cannot list steps upward from a known version, and would take a tagged one before a gap for the newest. So
 * it is told of a version that lies past every gap. The note has one size, so renewing it changes nothing that a vacuum counts.
 */
export function noteNewest({ store, path }: StorePath, version: number): Promise<void> {
  return store.put(joinPath(path, REFS_FOLDER, NEWEST_NOTE), encodeText(JSON.stringify({ version }).padEnd(32)));
}
