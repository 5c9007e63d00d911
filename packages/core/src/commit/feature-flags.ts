import { unsupported } from '../errors.js';
import type { ManifestMessage } from '../generated/manifest.js';

export const FLAG = {
  deletionFiles: 1n << 0n,
  stableRowIds: 1n << 1n,
  oldFormat2: 1n << 2n,
  config: 1n << 3n,
  basePaths: 1n << 4n,
  noTransactionFiles: 1n << 5n,
  coveringIndices: 1n << 7n,
  mixedFileVersions: 1n << 8n,
  taggedFragmentReuse: 1n << 10n,
  /** Some index holds addresses though row ids are stable, and so must not follow its rows to new fragments. */
  addressIndices: 1n << 18n,
} as const;

const SUPPORTED = Object.values(FLAG).reduce((all, flag) => all | flag);
/** These follow from a manifest's content, so each commit works them out anew. The others are carried forward. */
const DERIVED = FLAG.deletionFiles | FLAG.oldFormat2 | FLAG.config | FLAG.basePaths | FLAG.noTransactionFiles;

const UNSUPPORTED_NAMES: ReadonlyMap<number, string> = new Map([
  [6, 'data overlays'],
  [9, 'fragment reuse with stable row ids'],
  [11, 'spilled row lineage'],
  [12, 'a fragment tree'],
  [13, 'independent covering fields'],
  [14, 'managed blobs'],
  [15, 'field ids that are never reused'],
  [16, 'zone write seeds'],
  [17, 'object metadata'],
]);

export function requireFlags(flags: string, purpose: 'read' | 'write'): void {
  const unknown = BigInt(flags) & ~SUPPORTED;
  if (unknown === 0n) return;
  const bits = Array.from({ length: 64 }, (_, bit) => bit).filter((bit) => (unknown >> BigInt(bit)) & 1n);
  const names = bits.map((bit) => `${UNSUPPORTED_NAMES.get(bit) ?? 'an unknown feature'} (flag ${1n << BigInt(bit)})`);
  throw unsupported(`Pennon cannot ${purpose} a table that uses ${names.join(' and ')}`);
}

type Flags = Pick<ManifestMessage, 'readerFlags' | 'writerFlags'>;

export function flagsFor(manifest: ManifestMessage, hasDeletions: boolean): Flags {
  const both = (hasDeletions ? FLAG.deletionFiles : 0n) | (manifest.basePaths.length > 0 ? FLAG.basePaths : 0n);
  const writerOnly = manifest.config.size > 0 ? FLAG.config : 0n;
  return {
    readerFlags: String((BigInt(manifest.readerFlags) & ~DERIVED) | both),
    writerFlags: String((BigInt(manifest.writerFlags) & ~DERIVED) | both | writerOnly),
  };
}
