import { isPennonError, PennonError, throwIfAborted } from '../errors.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import { Retries, type RetryPolicy } from '../exec/retry.js';
import { yielderFor } from '../exec/yielding.js';
import { TransactionMessage } from '../generated/transaction.js';
import { randomUUID } from '../platform/crypto.js';
import type { StorePath } from '../store/object-store.js';
import { applyOperation } from './apply.js';
import { type RowChangeSummary, storedProperties } from './commit-properties.js';
import { requireNoConflict } from './conflicts.js';
import { requireFlags } from './feature-flags.js';
import { type MetadataUpdate, withMetadataUpdate } from './metadata-update.js';
import { NO_TABLE, nextSnapshot } from './next-snapshot.js';
import type { Draft, Operation } from './operation.js';
import { publish } from './publish.js';
import type { Snapshot } from './snapshot.js';
import { discard, sizeOf, TRANSACTIONS_FOLDER } from './table-files.js';
import type { Version, VersionLog } from './version-log.js';

/** Each lost attempt is another writer's success, so this many only run out under heavy, lasting contention. */
const MOST_ATTEMPTS = 100;
const RETRIES: RetryPolicy = { retries: MOST_ATTEMPTS - 1, firstMs: 4, maxMs: 1000 };

export interface Commit {
  readonly operation: Operation;
  /** The version that the operation was prepared against; none if there was no table. */
  readonly read: Version | undefined;
  /** Files that were written for the operation. */
  readonly staged: readonly StorePath[];
  /** Throws if the operation must not go on top of this version. Runs before each attempt. */
  readonly check?: (base: Snapshot) => void;
  readonly metadataUpdate?: MetadataUpdate;
  /** For the history: the user's own properties, and what a change of rows did. */
  readonly properties?: ReadonlyMap<string, string>;
  readonly summary?: RowChangeSummary;
  readonly signal?: AbortSignal;
}

/**
 * Applies the operation to the newest version until it wins the next.
 * After any error but `CommitOutcomeUnknown`, nothing refers to the staged files.
 */
export async function commit(log: VersionLog, request: Commit): Promise<Snapshot> {
  for (const retries = new Retries(RETRIES); ; ) {
    throwIfAborted(request.signal);
    const committed = await attemptOn(log, request, await baseFor(log, request));
    if (committed !== undefined) return committed;
    const message = `Nothing was written to '${log.name}': other writers won ${MOST_ATTEMPTS} times in a row. Try again`;
    await retries.after(new PennonError('ConcurrentModification', message), request.signal);
  }
}

export function requireWritable(snapshot: Snapshot): void {
  requireFlags(snapshot.manifest.writerFlags, 'write');
}

export function tableAlreadyExists(name: string): PennonError {
  return new PennonError('TableAlreadyExists', `Table '${name}' already exists`);
}

/** The newest version, once it is known that the operation can go on top of it. */
async function baseFor(
  log: VersionLog,
  { operation, read, staged, check, metadataUpdate, signal }: Commit,
): Promise<Version | undefined> {
  const base = await (read === undefined ? log.findLatest({ signal }) : log.latest({ signal }));
  if (base === undefined) return undefined;
  if (operation.kind === 'overwrite' && operation.creates) throw tableAlreadyExists(log.name);
  requireWritable(base.snapshot);
  check?.(base.snapshot);
  // Ahead of the conflict rules, whose error would have a refused change worked out again.
  metadataUpdate?.next(base.snapshot.manifest.tableMetadata.get(metadataUpdate.key));
  if (read === undefined || (base.entry.path === read.entry.path && base.entry.tag === read.entry.tag)) return base;
  await requireNoConflict(log, operation, read.snapshot, base.snapshot);
  if (!(await log.stillHas(read.entry, { signal }))) await requireStaged(log.name, staged);
  return base;
}

/** Whatever removed the version that we read, a vacuum or a drop, may have taken our files with it. */
export async function requireStaged(table: string, staged: readonly StorePath[]): Promise<void> {
  try {
    await mapInSteps(staged, yielderFor(), sizeOf);
  } catch (cause) {
    if (!isPennonError(cause, 'ObjectNotFound')) throw cause;
    const message = `Nothing was written to '${table}': a vacuum or a drop removed this write's files. Try again`;
    throw new PennonError('ConcurrentModification', message, { cause });
  }
}

async function attemptOn(
  log: VersionLog,
  { operation, metadataUpdate, properties, summary }: Commit,
  base: Version | undefined,
): Promise<Snapshot | undefined> {
  const previous = base?.snapshot ?? NO_TABLE;
  const applied = await applyOperation(log.files, operation, previous);
  const draft = metadataUpdate === undefined ? applied : withMetadataUpdate(applied, previous, metadataUpdate);
  return storeVersion(log, { previous, draft, base, properties: storedProperties(properties, summary) });
}

interface NewVersion {
  readonly previous: Snapshot;
  readonly draft: Draft;
  /** `previous` as this log has it, if it does. */
  readonly base?: Version;
  readonly properties?: ReadonlyMap<string, string>;
  readonly readVersion?: number;
}

/** `undefined` means that another writer took the version. */
export async function storeVersion(
  log: VersionLog,
  { previous, draft, base, properties, readVersion = previous.version }: NewVersion,
): Promise<Snapshot | undefined> {
  const uuid = randomUUID();
  const message = { readVersion, uuid, properties: new Map(properties), operation: draft.transaction };
  const transaction = TransactionMessage.encode(message).finish();
  // Older releases of Lance look for the transaction only in this file.
  const fileName = `${readVersion}-${uuid}.txn`;
  const file = log.files.at(TRANSACTIONS_FOLDER, fileName);
  const written = [file, ...(draft.written ?? [])];
  try {
    await file.store.put(file.path, transaction);
    const snapshot = nextSnapshot(previous, draft, transaction, fileName);
    await log.files.work.yielder().step();
    if (await publish(log, snapshot, base)) return snapshot;
  } catch (error) {
    if (!isPennonError(error, 'CommitOutcomeUnknown')) await discard(written);
    throw error;
  }
  await discard(written);
  return undefined;
}
