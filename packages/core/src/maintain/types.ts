import type { Abortable, CallOptions } from '../exec/call.js';
import type { WriteOptions } from '../options/write-options.js';

/** What `createTag` and `updateTag` take. */
export interface TagOptions extends Abortable {
  /** The version to name. Default: the one that the table's handle reads. */
  readonly version?: number;
}

/** Where a branch begins. Without either, it is at the version that the handle reads. */
export interface BranchOptions extends Abortable {
  /** A version of the handle's own branch. */
  readonly version?: number;
  /** A tag on any branch. */
  readonly tag?: string;
}

/** The version to go back to. Give one. */
export interface RestoreTarget {
  /** The number of the version to go back to. */
  readonly version?: number;
  /** A tag that names the version to go back to. */
  readonly tag?: string;
  /** The version that was the newest at this time. */
  readonly asOf?: Date;
}

/** How `optimize` chooses the fragments to compact, and how large it makes the new ones. */
export interface OptimizeOptions
  extends CallOptions,
    Pick<WriteOptions, 'maxRowsPerFile' | 'maxBytesPerFile' | 'maxRowsPerGroup' | 'blobPackFileSizeThreshold'> {
  /** A fragment is rewritten once more than this share of its rows is deleted. Default: 0.1. */
  readonly deletedShare?: number;
  /** Rewrites no more fragments than this, to bound the work of one call. */
  readonly maxFragments?: number;
  /** Leaves the indices as they are, to be read through Lance's fragment reuse index until `updateIndices`. */
  readonly deferIndexRemap?: boolean;
  /** How many runs of fragments are rewritten at once. Default: 1. */
  readonly concurrency?: number;
  /** The most rows that are read in one piece. Pages that are copied as they are have none. */
  readonly batchSize?: number;
}

/** What `optimize` did. */
export interface OptimizeResult {
  /** The version that holds the result, or the one that was read if there was nothing to do. */
  readonly version: number;
  /** The number of fragments that were replaced. */
  readonly fragmentsRemoved: number;
  /** The number of fragments that took their place. */
  readonly fragmentsAdded: number;
  /** The number of files that the new version no longer uses. They stay for the older versions. */
  readonly filesRemoved: number;
  /** The number of rows that were copied into new files. */
  readonly rowsRewritten: number;
}

/** A version goes only if each limit that is given allows it. With none, `olderThan` is 7 days. */
export interface VacuumOptions extends Abortable {
  /** Keeps the versions that were the newest within this age, such as `'12h'`, or since this time. */
  readonly olderThan?: string | Date;
  /** Keeps this many of the newest versions. */
  readonly retainVersions?: number;
  /** Keeps this version and later ones. */
  readonly beforeVersion?: number;
  /** Also removes recent files that no version names. A write that is under way needs those: stop all writers first. */
  readonly deleteUnverified?: boolean;
  /** Fails, and removes nothing, if a version is kept only for its tag. Default: false. */
  readonly errorIfTagged?: boolean;
  /** Reports what would go, and removes nothing. */
  readonly dryRun?: boolean;
  /** Counts the versions that were looked at. */
  readonly onProgress?: (progress: { readonly versions: number; readonly totalVersions: number }) => void;
}

export type KeepReason = 'newest' | 'tagged' | 'branched' | 'retained';

/** What `vacuum` removed, and what it kept. */
export interface VacuumResult {
  /** The numbers of the versions that were removed. */
  readonly removedVersions: readonly number[];
  /** Manifests too. */
  readonly removedFiles: number;
  /** The size of the files that were removed, in bytes. */
  readonly freedBytes: number;
  /** `branched`: a branch began from it. `retained`: it is within the call's limits. */
  readonly keptVersions: readonly { readonly version: number; readonly reason: KeepReason }[];
  /** Files that no version names, kept because they are under 7 days old. */
  readonly unverifiedFiles: number;
  /** The size of the `unverifiedFiles`, in bytes. */
  readonly unverifiedBytes: number;
}
