import type { WriteInput } from '../arrow/input.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, isPennonError } from '../errors.js';
import type { TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { primaryKeyOf } from '../write/primary-key.js';
import { changeRowsInTurn } from '../write/redo.js';
import { columnsChanged, settleStored } from '../write/settle-types.js';
import { versionToChange } from '../write/transact.js';
import { SourceKeys } from './key-matching.js';
import { canCommitSource, commitJoin } from './merge-commit.js';
import { Join } from './merge-join.js';
import { keptKeyTypes, type Merge, type Rider, spool } from './merge-source.js';
import { supersededRows } from './repeated-keys.js';
import type { ChangeResult, MergeFilter, MergeOptions } from './types.js';

/**
 * The source is stored once, and only the join is redone after a conflict. For a plain upsert of whole rows, what was
 * stored is committed as it is.
 */
export async function mergeRows(
  context: TableContext,
  rows: WriteInput,
  given: Partial<MergeOptions> | undefined,
  rider?: Rider,
): Promise<ChangeResult> {
  const first = await versionToChange(context, given?.signal);
  const options = checked({ ...given, on: given?.on ?? primaryKeyOf(first.snapshot.schema) });
  const { signal } = options;
  const keys = new SourceKeys(context.log.files, signal);
  try {
    return await mergeSpooled({ ...(await spool(context, first, rows, options, keys)), rider }, first);
  } finally {
    keys.release();
  }
}

async function mergeSpooled(spooled: Merge, first: Version): Promise<ChangeResult> {
  let merge = spooled;
  const { context } = merge;
  const { signal } = merge.options;
  let keepsSource = false;
  const joinAndCommit = (read: Version): Promise<ChangeResult> =>
    Join.run(merge, read.snapshot, (join) => commit(read, join));
  const commit = async (read: Version, join: Join): Promise<ChangeResult> => {
    const asItIs = await canCommitSource(merge, read.snapshot, join);
    try {
      const result = await commitJoin(merge, read, join, asItIs);
      keepsSource = asItIs;
      return result;
    } catch (error) {
      keepsSource = asItIs && isPennonError(error, 'CommitOutcomeUnknown');
      throw error;
    }
  };
  const requireSameColumns = async ({ snapshot }: Version): Promise<void> => {
    await merge.source.follow(context, snapshot);
    if (!keptKeyTypes(merge)) throw columnsChanged(context);
  };
  try {
    merge = { ...merge, superseded: await supersededRows(merge) };
    await settleStored(context, first.snapshot, { settings: merge.settings, signal }, merge.source);
    // It takes its turn only now: the caller's rows, which might have waited for another job, have all been read.
    const inTurn = (): Promise<ChangeResult> => changeRowsInTurn(context, signal, joinAndCommit, requireSameColumns);
    return await context.environment.work.jobs.run(inTurn, signal);
  } finally {
    if (!keepsSource) await merge.source.discard();
  }
}

function checked(options: MergeOptions): MergeOptions {
  if ([options?.on ?? []].flat().length === 0)
    throw invalidInput("merge needs 'on': the column or columns of the key, since the table has no primary key");
  const { whenMatched = 'update', whenNotMatched = 'insert', whenAbsentFromSource = 'keep' } = options;
  const oneOf = (name: string, value: unknown, choices: string[], takesFilter = false): void => {
    if (takesFilter && typeof value === 'object' && typeof (value as MergeFilter | null)?.where === 'string')
      refuseUnknownKeys(value as MergeFilter, ['where', 'params'], `${name} option`);
    else if (!choices.includes(value as string)) {
      const filter = takesFilter ? ', or { where }' : '';
      throw invalidInput(`'${name}' must be one of ${choices.join(', ')}${filter}, not '${value}'`);
    }
  };
  oneOf('whenMatched', whenMatched, ['update', 'delete', 'ignore'], true);
  oneOf('whenNotMatched', whenNotMatched, ['insert', 'ignore']);
  oneOf('whenAbsentFromSource', whenAbsentFromSource, ['keep', 'delete'], true);
  if (options.whenRepeated !== undefined) oneOf('whenRepeated', options.whenRepeated, ['fail', 'first', 'last']);
  return options;
}
