import type { FileVersion } from '../file/data-file.js';
import type { LanceSchema } from '../file/schema.js';
import type { IndexMessage, ManifestMessage } from '../generated/manifest.js';
import type { TransactionMessage } from '../generated/transaction.js';
import type { StorePath } from '../store/object-store.js';
import type { Fragment } from './snapshot.js';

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
  readonly indices: readonly IndexMessage[];
}

export type Operation = Append | Overwrite;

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
