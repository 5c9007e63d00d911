import type { Abortable } from '../../exec/call.js';

/** How much of a table to check. */
export interface VerifyOptions extends Abortable {
  /** Also decodes every value, blob and index. Without it, only the sizes and the metadata of those files are checked. */
  readonly deep?: boolean;
  /** Stops at the newest whole version. Without it, every version is checked. */
  readonly newestOnly?: boolean;
  /** Checks this branch, and not the main one. */
  readonly branch?: string;
  /** Is called from time to time with how far the work has come. */
  readonly onProgress?: (progress: { readonly versions: number; readonly totalVersions: number }) => void;
}

/** A file that is missing, or that does not hold what a version says. */
export interface DamagedFile {
  /** What the file is for. */
  readonly kind: 'manifest' | 'data' | 'deletions' | 'index' | 'tag';
  /** Its URI or path. */
  readonly file: string;
  /** What is wrong with it, in words. */
  readonly problem: string;
  /** The oldest and the newest of the checked versions that need it. Absent for a tag that cannot be read. */
  readonly versions?: readonly [oldest: number, newest: number];
}

/** What a check of a table found. */
export interface VerifyResult {
  /** The number of the table's newest version. */
  readonly newestVersion: number;
  /** The newest that needs no damaged file. Absent if there is none. */
  readonly newestWholeVersion?: number;
  /** How many versions were checked. */
  readonly versionsChecked: number;
  /** Empty for a sound table. */
  readonly damagedFiles: readonly DamagedFile[];
}

/** Which version a recovery goes back to. */
export interface RecoverOptions extends Abortable {
  /** By default, the newest whose data and deletion files are all there. */
  readonly version?: number;
  /** The branch to recover. Default: the main one. */
  readonly branch?: string;
}

/** What a recovery did. */
export interface RecoverResult {
  /** The newest version now. */
  readonly version: number;
  /** The version that it is a copy of. Absent if the newest manifest could be read, so that nothing was committed. */
  readonly restoredVersion?: number;
  /** Where each damaged manifest now lies. */
  readonly setAside: readonly string[];
}
