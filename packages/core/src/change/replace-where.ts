import type { Data } from 'apache-arrow';
import type { WriteInput } from '../arrow/input.js';
import { requireStaged } from '../commit/commit.js';
import type { Snapshot } from '../commit/snapshot.js';
import { discard } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, isPennonError } from '../errors.js';
import type { TableContext } from '../handle/context.js';
import { withIndices } from '../query/with-indices.js';
import { compileFilter } from '../read/columns.js';
import { Positions } from '../read/positions.js';
import { scanFragmentRows } from '../read/scan-batches.js';
import { growthOf } from '../write/growth.js';
import { warnOfIdleOptions } from '../write/idle-settings.js';
import { inputFor } from '../write/input.js';
import { changeRowsInTurn } from '../write/redo.js';
import { stageRows } from '../write/rows-elsewhere.js';
import { followTypes, settleStored } from '../write/settle-types.js';
import { settingsFor, targetFor, versionToChange } from '../write/transact.js';
import type { TableWriteOptions } from '../write/types.js';
import { RowChanges } from './row-changes.js';
import type { ChangeResult, ReplaceWhereOptions } from './types.js';

/** Deletes, from one version, the rows that are to go. */
type Remove = (snapshot: Snapshot, changes: RowChanges) => Promise<void>;

const WHOLE_WRITE_OPTIONS = ['writeMode', 'shareCommit', 'useNamespaceInsert', 'namespaceInsertParallelism'] as const;

export async function replaceWhere(
  context: TableContext,
  rows: WriteInput,
  options: ReplaceWhereOptions,
): Promise<ChangeResult> {
  if (typeof options?.where !== 'string') throw invalidInput('replaceWhere needs { where }');
  const { where, params, ...others } = options;
  const [{ files }, { signal }] = [context.log, options];
  const filterFor = ({ schema }: Snapshot): ReturnType<typeof compileFilter> =>
    compileFilter(files, schema, options, true);
  const first = await versionToChange(context, signal);
  // A mistake in the filter should not wait until all the rows are stored.
  await filterFor(first.snapshot);
  return replaceRows(context, first, rows, others, async (snapshot, changes) => {
    const { fragments } = snapshot;
    const plan = withIndices(files, { snapshot, fragments, columns: [], filter: await filterFor(snapshot), signal });
    const indexById = new Map(fragments.map(({ id }, index) => [id, index]));
    for await (const found of scanFragmentRows(files, plan, async (each) => each))
      changes.deleteRows(indexById.get(found.reader.fragment.id) as number, found.rows);
  });
}

/** For a query engine, which gives the `_rowaddr` of the rows to replace. After a conflict it is asked again. */
export async function replaceByAddress(
  context: TableContext,
  rows: WriteInput,
  addressesAt: (version: number) => AsyncIterable<Data>,
  options: TableWriteOptions,
): Promise<ChangeResult> {
  const first = await versionToChange(context, options.signal);
  return replaceRows(context, first, rows, options, async (snapshot, changes) => {
    const positions = new Positions(snapshot);
    for await (const addresses of addressesAt(snapshot.version)) changes.delete(positions.ofAddresses(addresses));
  });
}

/** The rows are stored once. Any row that is added meanwhile might be one to replace, so the deletion is then redone. */
async function replaceRows(
  context: TableContext,
  first: Version,
  rows: WriteInput,
  options: TableWriteOptions,
  remove: Remove,
): Promise<ChangeResult> {
  const { signal, onProgress } = options;
  const idle = WHOLE_WRITE_OPTIONS.find((name) => options[name] !== undefined);
  if (idle) throw invalidInput(`Replacing some rows is one commit of its own, and takes no '${idle}'`);
  const settings = settingsFor(context, options, first.snapshot.manifest.config);
  warnOfIdleOptions(context, options, first.snapshot);
  const target = targetFor(context, first.snapshot, settings, signal);
  const input = await inputFor(first.snapshot.schema, rows, target, growthOf(first.snapshot, settings) ?? true);
  let stored = await stageRows(context, target, rows, input, onProgress);
  const commit = (read: Version): Promise<ChangeResult> =>
    RowChanges.run(context, { read, settings, signal }, async (changes) => {
      await remove(read.snapshot, changes);
      await requireStaged(context.log.name, stored.locations);
      return changes.commit({ action: 'WRITE', predicate: '', holdsInsertedKey: async () => true }, stored);
    });
  const follow = async ({ snapshot }: Version): Promise<void> => {
    stored = await followTypes(context, first.snapshot, snapshot, target, stored);
  };
  try {
    await settleStored(context, first.snapshot, target, stored);
    return await context.environment.work.jobs.run(() => changeRowsInTurn(context, signal, commit, follow), signal);
  } catch (error) {
    if (!isPennonError(error, 'CommitOutcomeUnknown')) await discard(stored.locations);
    throw error;
  }
}
