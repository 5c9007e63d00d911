// Says what a commit did, from its transaction and, where that is still there, the version before it.
import { REWRITE_COLUMNS } from '../commit/apply-columns.js';
import { type RowCounts, rowChangeIn } from '../commit/commit-properties.js';
import { countLiveRows, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import { decodeMessage } from '../file/bytes.js';
import { FragmentMessage } from '../generated/manifest.js';
import type { TransactionMessage, Update } from '../generated/transaction.js';

interface Summary {
  readonly action?: string;
  readonly parameters?: Readonly<Record<string, string>>;
  readonly counts?: RowCounts;
}

const NO_ROWS: RowCounts = { inserted: 0, updated: 0, deleted: 0 };

export function summaryOf(transaction: TransactionMessage, after: Snapshot, before: Snapshot | undefined): Summary {
  const inferred = inferredSummary(transaction, after, before);
  const recorded = rowChangeIn(transaction.properties);
  if (recorded === undefined) return inferred;
  const { action, ...counts } = recorded;
  return { ...inferred, action, counts };
}

function inferredSummary({ operation }: TransactionMessage, after: Snapshot, before: Snapshot | undefined): Summary {
  const rows = countLiveRows(after.fragments);
  const rowsBefore = before && countLiveRows(before.fragments);
  const counted = (counts: (had: number) => Partial<RowCounts>): Summary =>
    rowsBefore === undefined ? {} : { counts: { ...NO_ROWS, ...counts(rowsBefore) } };
  switch (operation?.$case) {
    case 'append': {
      const inserted = rowsBefore === undefined ? rowsOf(operation.value.fragments) : rows - rowsBefore;
      return { action: 'WRITE', parameters: { mode: 'Append' }, counts: { ...NO_ROWS, inserted } };
    }
    case 'overwrite':
      if (after.version === 1) return { action: 'CREATE TABLE', counts: { ...NO_ROWS, inserted: rows } };
      return {
        action: 'WRITE',
        parameters: { mode: 'Overwrite' },
        ...counted((deleted) => ({ inserted: rows, deleted })),
      };
    case 'delete': {
      const { predicate } = operation.value;
      return {
        action: 'DELETE',
        ...(predicate !== '' && { parameters: { predicate } }),
        ...counted((had) => ({ deleted: had - rows })),
      };
    }
    case 'update':
      return updateSummary(operation.value, after, before);
    case 'clone': {
      const { sourceUri: source, sourceVersion, branch } = operation.value;
      return {
        action: branch === undefined ? 'CLONE' : 'CREATE BRANCH',
        parameters: { source, sourceVersion: String(sourceVersion) },
        counts: { ...NO_ROWS, inserted: rows },
      };
    }
    case 'restore':
      return { action: 'RESTORE', parameters: { version: String(operation.value.version) } };
    case 'createIndex': {
      const { added, removed } = operation.value;
      const names = new Set((added.length > 0 ? added : removed).map(({ name }) => name));
      return { action: added.length > 0 ? 'CREATE INDEX' : 'DROP INDEX', parameters: { name: [...names].join(', ') } };
    }
    // Lance's compaction takes its fragment ids in a commit of its own.
    case 'reserveFragments':
    case 'rewrite':
      return { action: 'OPTIMIZE', counts: NO_ROWS };
    case 'merge':
    case 'project':
      return { action: columnAction(after, before) };
    case 'dataReplacement':
      return { action: 'UPDATE COLUMNS' };
    case 'updateConfig':
      return { action: 'SET TBLPROPERTIES' };
    default:
      return {};
  }
}

/** Of a writer that recorded no counts. A merge that only updated cannot be told from an update. */
function updateSummary(update: Update, after: Snapshot, before: Snapshot | undefined): Summary {
  const added = rowsOf(update.newFragments);
  if (update.mode === REWRITE_COLUMNS) return { action: added > 0 ? 'MERGE' : 'UPDATE COLUMNS' };
  if (update.removedFragmentIds.length + update.updatedFragments.length === 0)
    return { action: added > 0 ? 'MERGE' : 'UPDATE', counts: { ...NO_ROWS, inserted: added } };
  if (before === undefined) return { action: 'UPDATE' };
  const gained = countLiveRows(after.fragments) - countLiveRows(before.fragments);
  if (!hasStableRowIds(after)) return { action: gained === 0 ? 'UPDATE' : 'MERGE' };
  const inserted = after.manifest.nextRowId - before.manifest.nextRowId;
  const counts = { inserted, updated: added - inserted, deleted: inserted - gained };
  return { action: inserted + counts.deleted === 0 ? 'UPDATE' : 'MERGE', counts };
}

function columnAction(after: Snapshot, before: Snapshot | undefined): string {
  if (before === undefined) return 'ALTER TABLE';
  const gained = after.schema.fields.length - before.schema.fields.length;
  if (gained !== 0) return gained > 0 ? 'ADD COLUMNS' : 'DROP COLUMNS';
  const oldNames = new Set(before.schema.fields.map(({ name }) => name));
  const isRenamed = after.schema.fields.some(({ name }) => !oldNames.has(name));
  return isRenamed ? 'RENAME COLUMN' : 'CHANGE COLUMN';
}

function rowsOf(fragments: readonly Uint8Array[]): number {
  return fragments.reduce((sum, bytes) => sum + decodeMessage(FragmentMessage, bytes, 'A fragment').physicalRows, 0);
}
