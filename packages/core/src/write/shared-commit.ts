// Small appends that wait for the same table are stored in one file and committed as one version. Nothing waits for a
// timer: a group is whatever arrived while the one before it was being written.
import type { Schema } from 'apache-arrow';
import { concatBatches } from '../arrow/concat.js';
import type { ColumnBatch } from '../arrow/data.js';
import { fileVersionOf } from '../commit/snapshot.js';
import { uriOf } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { abortError, isPennonError, throwIfAborted } from '../errors.js';
import type { KeyedQueue } from '../exec/keyed-queue.js';
import type { TableContext } from '../handle/context.js';
import { afterTurn, allowManyListeners } from '../platform/event-loop.js';
import type { FileTarget } from './data-file-builder.js';
import { stageBatches } from './fragment-writer.js';
import { commitStored } from './settle-types.js';

const MOST_GROUP_BYTES = 8 << 20;
const MOST_GROUP_BATCHES = 1024;

/** An append whose rows have all been read, and found to fit the table's columns. */
export interface SmallAppend {
  readonly context: TableContext;
  readonly read: Version;
  readonly target: FileTarget;
  readonly schema: Schema;
  readonly batches: readonly ColumnBatch[];
  readonly bytes: number;
}

interface Member extends SmallAppend {
  resolve(version: number): void;
  reject(error: unknown): void;
}

/** For each catalog, by table, the group that has not started yet. */
const openGroups = new WeakMap<KeyedQueue, Map<string, Group[]>>();

/** Gives the version that holds the rows. After an abort or any error but `CommitOutcomeUnknown`, none does. */
export function commitShared(append: SmallAppend): Promise<number> {
  throwIfAborted(append.target.signal);
  const { environment, log } = append.context;
  const key = `${uriOf(log.files.root)}#shared`;
  const byTable = openGroups.get(environment.writers) ?? new Map<string, Group[]>();
  openGroups.set(environment.writers, byTable);
  const waiting = byTable.get(key) ?? [];
  byTable.set(key, waiting);
  const open = waiting.findLast((group) => group.admits(append));
  if (open !== undefined) return open.join(append);
  const group = new Group(append);
  waiting.push(group);
  void environment.writers.run(key, async () => {
    // Callers whom the last commit has just answered get the chance to come again.
    await new Promise<void>(afterTurn);
    waiting.shift();
    if (waiting.length === 0) byTable.delete(key);
    await group.commit();
  });
  return group.join(append);
}

class Group {
  readonly #first: SmallAppend;
  /** Each with the function that stops listening for its abort. */
  readonly #members = new Map<Member, () => void>();
  #bytes = 0;
  #batches = 0;

  constructor(first: SmallAppend) {
    this.#first = first;
  }

  admits({ context, read, target, bytes, batches }: SmallAppend): boolean {
    const first = this.#first;
    return (
      this.#bytes + bytes <= Math.min(MOST_GROUP_BYTES, target.files.work.memory.limit / 16) &&
      this.#batches + batches.length <= MOST_GROUP_BATCHES &&
      context.log.name === first.context.log.name &&
      read.snapshot.schema === first.read.snapshot.schema &&
      fileVersionOf(read.snapshot) === fileVersionOf(first.read.snapshot) &&
      Object.entries(target.settings).every(([name, value]) => Reflect.get(first.target.settings, name) === value)
    );
  }

  join(append: SmallAppend): Promise<number> {
    this.#bytes += append.bytes;
    this.#batches += append.batches.length;
    return new Promise((resolve, reject) => {
      const member = { ...append, resolve, reject };
      const leave = (signal: AbortSignal): void => {
        this.#members.delete(member);
        reject(abortError(signal));
      };
      this.#members.set(member, onAbort(member, leave));
    });
  }

  commit(): Promise<void> {
    for (const stopListening of this.#members.values()) stopListening();
    return commitTogether([...this.#members.keys()]);
  }
}

/** Answers every member, and so never fails. */
async function commitTogether(all: readonly Member[]): Promise<void> {
  const members = withoutAborted(all);
  if (members.length === 0) return;
  // An aborted append must leave no rows, so the others start again without it.
  const attempt = new AbortController();
  allowManyListeners(attempt.signal);
  const listening = members.map((member) => onAbort(member, () => attempt.abort()));
  const [{ context, read, schema }] = members;
  const target = { ...members[0].target, signal: attempt.signal };
  let isStored = false;
  try {
    const staged = await stageBatches(target, joined(schema, members));
    isStored = true;
    const { version } = await commitStored(context, read, target, { ...staged, schema: target.schema });
    for (const member of members) member.resolve(version);
  } catch (error) {
    if (attempt.signal.aborted && !isPennonError(error, 'CommitOutcomeUnknown')) await commitTogether(members);
    else if (isStored || members.length === 1) for (const member of members) member.reject(error);
    else {
      // Some values, such as bad JSON, are refused only as they are stored. Halving finds whose they are.
      await commitTogether(members.slice(0, members.length >> 1));
      await commitTogether(members.slice(members.length >> 1));
    }
  } finally {
    for (const stopListening of listening) stopListening();
  }
}

async function* joined({ fields }: Schema, members: readonly Member[]): AsyncGenerator<ColumnBatch> {
  if (members.length === 1) return yield* members[0].batches;
  yield concatBatches(
    fields,
    members.flatMap(({ batches }) => batches),
  );
}

function withoutAborted(members: readonly Member[]): Member[] {
  return members.filter(({ target: { signal }, reject }) => {
    if (signal?.aborted) reject(abortError(signal));
    return !signal?.aborted;
  });
}

function onAbort({ target: { signal } }: Member, act: (signal: AbortSignal) => void): () => void {
  if (signal === undefined) return () => {};
  const listener = (): void => act(signal);
  signal.addEventListener('abort', listener);
  return () => signal.removeEventListener('abort', listener);
}
