import type { CallOptions } from '../exec/call.js';

/** Progress counts the rows that are written anew. */
export type PurgeOptions = CallOptions;

/** Something that may keep bytes of a deleted row or a dropped column, even after a vacuum to one version. */
export interface PurgeHolder {
  /**
   * `source`: a table or folder whose files this one has used, as a clone does. `files`: files that no version names, or that
   * were set aside. `dictionary`: a column of format 0.1, whose entries are in the manifest.
   */
  readonly kind: 'tag' | 'branch' | 'index' | 'source' | 'files' | 'dictionary';
  /** Which one it is, such as the tag's name. */
  readonly name: string;
  /** What to do about it, as a sentence. */
  readonly remedy: string;
}

/** What a purge wrote anew, and what it could not reach. */
export interface PurgeResult {
  /** The first version that holds none of the erased bytes. */
  readonly version: number;
  /** The number of fragments that were written anew. */
  readonly fragmentsRewritten: number;
  /** The number of rows that were copied into new files. */
  readonly rowsRewritten: number;
  /** The names of the indices that were built again. */
  readonly indicesRebuilt: readonly string[];
  /** If this is empty, a vacuum to one version completes the erasure. */
  readonly stillHeldBy: readonly PurgeHolder[];
}
