import type { Abortable, CallOptions } from '../exec/call.js';
import type { WriteOptions } from '../options/write-options.js';

export interface TagOptions extends Abortable {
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
  readonly version?: number;
  readonly tag?: string;
  /** The version that was the newest at this time. */
  readonly asOf?: Date;
}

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

export interface OptimizeResult {
  /** The version that holds the result, or the one that was read if there was nothing to do. */
  readonly version: number;
  readonly fragmentsRemoved: number;
  readonly fragmentsAdded: number;
  readonly filesRemoved: number;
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

export interface VacuumResult {
  readonly removedVersions: readonly number[];
  /** Manifests too. */
  readonly removedFiles: number;
  readonly freedBytes: number;
  /** `branched`: a branch began from it. `retained`: it is within the call's limits. */
  readonly keptVersions: readonly { readonly version: number; readonly reason: KeepReason }[];
  /** Files that no version names, kept because they are under 7 days old. */
  readonly unverifiedFiles: number;
  readonly unverifiedBytes: number;
}
