import type { FragmentStatistics as Fragment } from '@pennon/core';
import type { Handle } from './handle.js';

/** What `Table.optimize` may remove. */
export interface OptimizeOptions {
  /** Default: a week ago. The newest version and tagged ones always stay. */
  cleanupOlderThan: Date;
  /** Also removes recent files that no version names. Stop all writers first. */
  deleteUnverified: boolean;
}

/** What merging small fragments did. */
export interface CompactionStats {
  /** The number of fragments that were replaced. */
  fragmentsRemoved: number;
  /** The number of fragments that took their place. */
  fragmentsAdded: number;
  /** The number of files that the new version no longer uses. They stay for the older versions. */
  filesRemoved: number;
  /** The number of files that were written. */
  filesAdded: number;
}

/** What removing old versions did. */
export interface RemovalStats {
  /** The size of the files that were removed, in bytes. */
  bytesRemoved: number;
  /** The number of versions that were removed. */
  oldVersionsRemoved: number;
}

/** What `Table.optimize` gives. */
export interface OptimizeStats {
  /** What merging small fragments did. */
  compaction: CompactionStats;
  /** What removing old versions did. */
  prune: RemovalStats;
}

/** The spread of the fragments' numbers of rows. */
export type FragmentSummaryStats = Record<'min' | 'max' | 'mean' | 'p25' | 'p50' | 'p75' | 'p99', number>;

/** A small fragment has under 100,000 rows. */
export interface FragmentStatistics {
  /** The number of fragments, which are the groups of rows that share data files. */
  numFragments: number;
  /** How many of them are small enough to be worth compacting. */
  numSmallFragments: number;
  /** How the fragments' numbers of rows are distributed. */
  lengths: FragmentSummaryStats;
}

/** What `Table.stats` gives. */
export interface TableStatistics {
  /** Of its data files and its indices. */
  totalBytes: number;
  /** The number of rows, without those that are deleted. */
  numRows: number;
  /** The number of indices that the table has. */
  numIndices: number;
  /** The number and sizes of its fragments. */
  fragmentStats: FragmentStatistics;
}

/** One version of a table. `metadata` has its totals of rows, fragments and files. */
export interface Version {
  /** The version's number. A table's first is 1. */
  version: number;
  /** When the version was committed. */
  timestamp: Date;
  /** The keys and values that describe the version. */
  metadata: Record<string, string>;
}

const SMALL_FRAGMENT_ROWS = 100_000;

function sum<T>(items: readonly T[], figureOf: (item: T) => number): number {
  return items.reduce((total, item) => total + figureOf(item), 0);
}

export async function optimize(handle: Handle, options: Partial<OptimizeOptions> = {}): Promise<OptimizeStats> {
  const table = handle.writable;
  const { cleanupOlderThan: olderThan, deleteUnverified } = options;
  const { fragmentsRemoved, fragmentsAdded, filesRemoved } = await table.optimize();
  await table.updateIndices();
  const { freedBytes, removedVersions } = await table.vacuum({ olderThan, deleteUnverified });
  return {
    compaction: { fragmentsRemoved, fragmentsAdded, filesRemoved, filesAdded: fragmentsAdded },
    prune: { bytesRemoved: freedBytes, oldVersionsRemoved: removedVersions.length },
  };
}

export async function stats(handle: Handle): Promise<TableStatistics> {
  const { fragments, indices } = await handle.readable.statistics();
  const lengths = Float64Array.from(fragments, ({ rows, deletedRows }) => rows + deletedRows).sort();
  const at = (share: number): number => lengths[Math.min(lengths.length - 1, Math.floor(lengths.length * share))] ?? 0;
  const mean = Math.floor(lengths.reduce((total, rows) => total + rows, 0) / (lengths.length || 1));
  return {
    totalBytes: sum(fragments, ({ bytes }) => bytes) + sum(indices, ({ bytes = 0 }) => bytes),
    numRows: sum(fragments, ({ rows }) => rows),
    numIndices: indices.length,
    fragmentStats: {
      numFragments: fragments.length,
      numSmallFragments: lengths.filter((rows) => rows < SMALL_FRAGMENT_ROWS).length,
      lengths: { min: at(0), max: at(1), mean, p25: at(0.25), p50: at(0.5), p75: at(0.75), p99: at(0.99) },
    },
  };
}

/** All of the branch's, whichever is checked out. */
export async function listVersions(handle: Handle): Promise<Version[]> {
  const table = handle.requireOpen().newest;
  handle.origin.catalog.refresh();
  const versions: Version[] = [];
  for (const { version, timestamp } of await table.history()) {
    const { fragments } = await table.statistics({ version });
    const total = (figureOf: (fragment: Fragment) => number): string => String(sum(fragments, figureOf));
    const metadata = {
      total_fragments: String(fragments.length),
      total_rows: total(({ rows }) => rows),
      total_data_files: total(({ dataFiles }) => dataFiles),
      total_data_file_rows: total(({ rows, deletedRows }) => rows + deletedRows),
      total_deletion_files: total(({ deletedRows }) => Math.sign(deletedRows)),
      total_deletion_file_rows: total(({ deletedRows }) => deletedRows),
      total_files_size: total(({ bytes }) => bytes),
    };
    versions.push({ version, timestamp, metadata });
  }
  return versions;
}
