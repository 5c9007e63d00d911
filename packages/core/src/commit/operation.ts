import type { FileVersion } from '../file/data-file.js';
import type { LanceSchema } from '../file/schema.js';
import type { DataFileMessage, IndexMessage, ManifestMessage } from '../generated/manifest.js';
import type { TransactionMessage } from '../generated/transaction.js';
import type { StorePath } from '../store/object-store.js';
import type { Fragment, Snapshot } from './snapshot.js';

// An operation says what to change, not what the table will be, so that it can be applied to a newer version.
// New fragments get their ids, and their rows theirs, when it is applied.

export interface Append {
  readonly kind: 'append';
  readonly fragments: readonly Fragment[];
}

export interface Overwrite {
  readonly kind: 'overwrite';
  /** Fails if the table exists. */
  readonly creates: boolean;
  readonly schema: LanceSchema;
  readonly fileVersion: FileVersion;
  readonly fragments: readonly Fragment[];
  /** Set on top of the table's config, which an overwrite keeps. */
  readonly config: ReadonlyMap<string, string>;
  /** Turns them on. A table that has them keeps them either way. */
  readonly stableRowIds?: boolean;
  readonly indices: readonly IndexMessage[];
}

/** A delete, an update or a merge. A changed row is removed from its fragment, and added in a new one. */
export interface ChangeRows {
  readonly kind: 'changeRows';
  /** Ascending offsets, by fragment id. */
  readonly removed: ReadonlyMap<number, Uint32Array>;
  readonly fragments: readonly Fragment[];
  /** For the history. */
  readonly predicate: string;
  /** Where rows are added because their keys were absent: whether any of those keys is in these fragments. */
  readonly holdsInsertedKey?: (base: Snapshot, fragments: readonly Fragment[]) => Promise<boolean>;
}

/** Adds, replaces, renames or drops columns. No row moves. */
export interface ChangeColumns {
  readonly kind: 'changeColumns';
  /** Absent where only values change. */
  readonly schema?: LanceSchema;
  /** One more file for each of these fragments. Its columns take the place of those with the same ids. */
  readonly files: ReadonlyMap<number, DataFileMessage>;
  /** For a fragment in which only some rows get a value: where each run of those starts and ends, in turn. */
  readonly givenRuns?: ReadonlyMap<number, readonly number[]>;
  /** Whether the values were computed for every row, so that none may have been added meanwhile. */
  readonly coversTable: boolean;
  readonly config: Edits;
  /** Where these are all that `schema` changes. */
  readonly metadata?: MetadataEdits;
}

export interface MetadataEdits {
  readonly schema: Edits;
  /** By field id. */
  readonly fields: ReadonlyMap<number, Edits>;
}

/** `undefined` deletes a key. */
export type Edits = ReadonlyMap<string, string | undefined>;

export interface Configure {
  readonly kind: 'configure';
  readonly config: Edits;
}

/** Neighbouring fragments as they were read, and the new ones that hold their live rows in the same order. */
export interface RewriteGroup {
  readonly sources: readonly Fragment[];
  readonly outputs: readonly Fragment[];
}

/** A compaction. No row changes, and none changes its place in the table's order. */
export interface Rewrite {
  readonly kind: 'rewrite';
  readonly groups: readonly RewriteGroup[];
}

export interface Restore {
  readonly kind: 'restore';
  readonly target: Snapshot;
}

/** Creates, replaces or drops indices. Every segment that has one of the names makes way. */
export interface ChangeIndices {
  readonly kind: 'changeIndices';
  readonly names: readonly string[];
  readonly added: readonly IndexMessage[];
}

export type Operation = ChangeIndices | Rewrite | Restore | Append | Overwrite | ChangeRows | ChangeColumns | Configure;

/** What an operation makes of one version. Whatever it leaves out is carried forward. */
export interface Draft {
  readonly transaction: TransactionMessage['operation'];
  readonly fragments?: readonly Fragment[];
  readonly schema?: LanceSchema;
  readonly indices?: readonly IndexMessage[];
  readonly manifest?: Partial<ManifestMessage>;
  /** Files written for this attempt alone. */
  readonly written?: readonly StorePath[];
}
