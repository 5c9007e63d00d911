import { type RowCounts, userPropertiesIn } from '../commit/commit-properties.js';
import { manifestPath } from '../commit/manifest-directory.js';
import { countLiveRows, type Snapshot, timestampOf } from '../commit/snapshot.js';
import { absentIfNotFound } from '../commit/version-log.js';
import type { Abortable } from '../exec/call.js';
import { runAhead } from '../exec/run-ahead.js';
import type { TransactionMessage } from '../generated/transaction.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { requireCount } from '../options/counts.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { summaryOf } from './history-summary.js';

/** Which versions `history` lists. */
export interface HistoryOptions extends Abortable {
  /** Only this many of the newest versions. */
  readonly limit?: number;
}

/** One version in a table's history. */
export interface HistoryEntry {
  /** The version's number. A table's first is 1. */
  readonly version: number;
  /** When the version was committed. */
  readonly timestamp: Date;
  /** Lance's name for the operation, such as `Append`. Absent where the writer recorded none. */
  readonly operation?: string;
  /** What was asked for, in Delta Lake's words, such as `WRITE`, `MERGE` or `OPTIMIZE`. */
  readonly action?: string;
  /** More about the action, such as the version that a `RESTORE` went back to. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** The rows that it inserted, updated and deleted, where that is known. */
  readonly counts?: RowCounts;
  /** The writer's own, as from `withCommitProperties`. */
  readonly properties?: Readonly<Record<string, string>>;
  /** The number of rows, without those that are deleted. */
  readonly rows: number;
  /** The library that wrote the version, and its version. */
  readonly writer?: string;
}

interface Recorded {
  readonly snapshot: Snapshot;
  readonly transaction: TransactionMessage | undefined;
}

const MANIFESTS_AT_ONCE = 16;

/** The versions up to the handle's that are still there, oldest first. */
export async function historyOf(context: TableContext, options: HistoryOptions): Promise<HistoryEntry[]> {
  refuseUnknownKeys(options, ['limit', 'signal'], 'option');
  const { log } = context;
  const { signal } = options;
  const limit = options.limit === undefined ? Number.POSITIVE_INFINITY : requireCount('limit', options.limit);
  const newest = (await versionToRead(context, { signal })).snapshot.version;
  const names = (await log.manifests.list({ signal })).filter(({ version }) => version <= newest);
  const versions = runAhead(
    // One more, which the first is compared with.
    names.slice(-limit - 1),
    async (name): Promise<Recorded | undefined> => {
      const path = manifestPath(log.files.root.path, name);
      const snapshot = await log.read({ path, ...name }).catch(absentIfNotFound);
      return snapshot && { snapshot, transaction: await log.transactionOf(snapshot) };
    },
    (underWay) => underWay.length < MANIFESTS_AT_ONCE,
  );
  const history: HistoryEntry[] = [];
  let before: Snapshot | undefined;
  for await (const recorded of versions) {
    await log.files.work.yielder(signal).step();
    if (recorded === undefined) continue;
    history.push(entryOf(recorded, before?.version === recorded.snapshot.version - 1 ? before : undefined));
    before = recorded.snapshot;
  }
  return history.slice(Math.max(0, history.length - limit));
}

function entryOf({ snapshot, transaction }: Recorded, before: Snapshot | undefined): HistoryEntry {
  const kind = transaction?.operation?.$case;
  const properties = transaction && userPropertiesIn(transaction.properties);
  const { writer } = snapshot.manifest;
  return {
    version: snapshot.version,
    timestamp: timestampOf(snapshot),
    operation: kind && kind[0].toUpperCase() + kind.slice(1),
    ...(transaction && summaryOf(transaction, snapshot, before)),
    ...(properties && { properties }),
    rows: countLiveRows(snapshot.fragments),
    writer: writer && `${writer.library} ${writer.version}`,
  };
}
