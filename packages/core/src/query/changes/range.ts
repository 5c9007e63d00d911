// Which commits a call of the change feed covers.
import { NO_TABLE } from '../../commit/next-snapshot.js';
import { type Snapshot, timestampOf } from '../../commit/snapshot.js';
import type { VersionLog } from '../../commit/version-log.js';
import { invalidInput, PennonError } from '../../errors.js';
import type { Abortable } from '../../exec/call.js';
import { runAhead } from '../../exec/run-ahead.js';
import { type TableContext, versionToRead } from '../../handle/context.js';
import { isBeginning, versionAsOf } from '../../handle/time-travel.js';
import { requireCount } from '../../options/counts.js';
import type { ChangesOptions, Step } from './types.js';

const MANIFESTS_AHEAD = 8;

/** Both ends belong. It is empty where `first` is one past `last`. */
export interface VersionRange {
  readonly first: number;
  readonly last: number;
}

export async function rangeOf(context: TableContext, { from, to, signal }: ChangesOptions): Promise<VersionRange> {
  const { log } = context;
  const call = { signal };
  if (from === undefined) throw invalidInput("The change feed needs 'from': a version or a time");
  const newest = (await versionToRead(context, call)).snapshot.version;
  const last = Math.min(newest, await lastOf(log, to ?? newest, call));
  const first = await firstOf(log, from, call);
  // One past the newest is where a caller that has read everything goes on.
  const absent = [from, to].find((end, at) => typeof end === 'number' && end > newest + 1 - at);
  if (absent !== undefined)
    throw new PennonError(
      'TableVersionNotFound',
      `Table '${log.name}' has no version ${absent}: the newest is ${newest}`,
    );
  if (to !== undefined && (typeof from === typeof to ? +from > +to : first > last + 1))
    throw invalidInput('The changes that are asked for end before they begin');
  if (first <= last) await snapshotBefore(log, await snapshotAt(log, first, call), call);
  return { first, last };
}

async function lastOf(log: VersionLog, to: number | Date, call: Abortable): Promise<number> {
  if (!(to instanceof Date)) return requireCount('to', to);
  return (await versionAsOf(log, checkedTime('to', to), call)).snapshot.version;
}

async function firstOf(log: VersionLog, from: number | Date, call: Abortable): Promise<number> {
  if (from instanceof Date) checkedTime('from', from);
  else if ((await log.find(requireCount('from', from), call)) !== undefined) return from;
  const [{ version: oldest }] = await log.manifests.list(call);
  const { snapshot } = await log.at(oldest, call);
  const isEarlier = from instanceof Date ? from <= timestampOf(snapshot) : from < oldest;
  if (isEarlier && (await isBeginning(log, snapshot))) return oldest;
  return from instanceof Date ? (await versionAsOf(log, new Date(+from - 1), call)).snapshot.version + 1 : from;
}

function checkedTime(name: string, time: Date): Date {
  if (Number.isNaN(time.getTime())) throw invalidInput(`'${name}' is not a valid Date`);
  return time;
}

export async function* stepsIn(log: VersionLog, { first, last }: VersionRange, call: Abortable): AsyncGenerator<Step> {
  function* versions(): Generator<number> {
    for (let version = first; version <= last; version++) yield version;
  }
  const snapshots = runAhead(
    versions(),
    (version) => snapshotAt(log, version, call),
    (ahead) => ahead.length < (log.files.root.store.remote ? MANIFESTS_AHEAD : 1),
  );
  let before: Snapshot | undefined;
  for await (const after of snapshots) {
    await log.files.work.yielder(call.signal).step();
    before ??= await snapshotBefore(log, after, call);
    yield { before, after, transaction: await log.transactionOf(after) };
    before = after;
  }
}

async function snapshotBefore(log: VersionLog, snapshot: Snapshot, call: Abortable): Promise<Snapshot> {
  return (await isBeginning(log, snapshot)) ? NO_TABLE : snapshotAt(log, snapshot.version - 1, call);
}

async function snapshotAt(log: VersionLog, version: number, call: Abortable): Promise<Snapshot> {
  const found = await log.find(version, call);
  if (found !== undefined) return found.snapshot;
  const fault = `The changes of '${log.name}' cannot be worked out: version ${version} has been vacuumed`;
  throw new PennonError('TableVersionNotFound', `${fault}. The changes of a version need it and the one before it`);
}
