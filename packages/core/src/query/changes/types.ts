import type { Fragment, Snapshot } from '../../commit/snapshot.js';
import type { TransactionMessage } from '../../generated/transaction.js';
import type { QueryOptions } from '../types.js';

/** Delta Lake's names. An update gives the row as it was, and as it became. */
export type ChangeType = 'delete' | 'update_preimage' | 'update_postimage' | 'insert';

/** What the change feed adds to each row. */
export interface ChangeColumns {
  _change_type: ChangeType;
  _commit_version: bigint;
  _commit_timestamp: Date;
}

/** The rows have the columns of the version `to`. `where` may also name the three that the feed adds. */
export interface ChangesOptions extends Omit<QueryOptions, 'version' | 'computed' | 'orderBy'> {
  /** The first version whose changes are wanted, or the time from which they are. */
  readonly from: number | Date;
  /** The last one, or the time until which. Default: the version that the handle reads. */
  readonly to?: number | Date;
}

/** One commit. Before a table's first, `before` has no rows. */
export interface Step {
  readonly before: Snapshot;
  readonly after: Snapshot;
  readonly transaction: TransactionMessage | undefined;
}

/** Live rows of one version: the ascending offsets in each fragment, or `undefined` for all of them. */
export type Picked = Map<Fragment, Uint32Array | undefined>;

/** Deletes and preimages are rows of the version before, and the others of the version after. */
export type StepChanges = Record<ChangeType, Picked>;
