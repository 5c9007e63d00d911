import { requireNoConflict } from '../commit/conflicts.js';
import { requireSafeForMemWal } from '../commit/mem-wal.js';
import type { ChangeColumns, Edits } from '../commit/operation.js';
import { countLiveRows, type Snapshot } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import { isPennonError } from '../errors.js';
import type { CallOptions } from '../exec/call.js';
import type { LanceSchema } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import type { WriteSettings } from '../options/write-options.js';
import { userSchemaOf } from '../read/user-schema.js';
import { ColumnFiles, type Values } from './column-files.js';
import type { Fill, FillElsewhere } from './fill.js';
import { progressOf } from './progress.js';
import { redoOnConflict } from './redo.js';
import { commitInTurn, targetFor } from './transact.js';

const NO_EDITS: Edits = new Map();

/** A change to some columns, with the values that they get. */
export interface Backfill {
  readonly read: Version;
  readonly settings: WriteSettings;
  /** None for new columns that are all null. */
  readonly fill: Fill | FillElsewhere | undefined;
  /** The columns to write. */
  readonly columns: LanceSchema;
  /** The table's schema afterwards, if that changes. */
  readonly schema?: LanceSchema;
  readonly config?: Edits;
}

/** Writes one file for each fragment, and commits them. After a conflict, only new and rewritten fragments are filled again. */
export async function backfill(
  context: TableContext,
  change: Backfill,
  options: CallOptions,
): Promise<{ version: number }> {
  const { read: first, settings, fill, columns, schema, config = NO_EDITS } = change;
  const { signal } = options;
  const target = { ...targetFor(context, first.snapshot, settings, signal), schema: columns };
  const written = new ColumnFiles(target);
  const report = progressOf(target.files, options, countLiveRows(fill?.fragments ?? first.snapshot.fragments));
  const coversTable = fill !== undefined && fill.fragments === undefined;
  const operation: ChangeColumns = { kind: 'changeColumns', schema, files: new Map(), coversTable, config };

  // The commit would refuse it too, but only after all the values were computed.
  await requireSafeForMemWal(target.files, operation, first.snapshot);

  async function* reported(values: AsyncIterable<Values>): AsyncGenerator<Values> {
    for await (const each of values) {
      yield each;
      await report(each.batch);
    }
  }
  const fillAndCommit = async (read: Version): Promise<{ version: number }> => {
    const fragments = fill === undefined ? [] : (fill.fragments ?? read.snapshot.fragments);
    const missing = fragments.filter((fragment) => !written.has(fragment));
    if (fill && 'filesOf' in fill) {
      for (const file of await fill.filesOf(read, missing, target)) await written.adopt(file);
    } else if (fill) {
      for (const fragment of missing)
        await written.write(fragment, reported(fill.valuesOf(read.snapshot, fragment, userSchemaOf(columns))));
    }
    const { files, givenRuns, staged } = await written.keepOnly(fragments);
    if (schema === undefined && files.size === 0) return { version: read.snapshot.version };
    const { version } = await commitInTurn(context, {
      operation: { ...operation, files, givenRuns },
      read,
      staged,
      signal,
    });
    return { version };
  };
  const requireSameColumns = ({ snapshot }: Version): Promise<void> =>
    requireNoConflict(context.log, { ...operation, coversTable: false }, first.snapshot, snapshot);
  try {
    return await (coversTable
      ? redoOnConflict(context, signal, fillAndCommit, requireSameColumns)
      : fillAndCommit(first));
  } catch (error) {
    if (!isPennonError(error, 'CommitOutcomeUnknown')) await written.keepOnly([]);
    throw error;
  }
}

/** Files of older versions may still hold a dropped column, so its id is not free while any fragment names it. */
export function nextFieldId({ manifest, fragments }: Snapshot): number {
  let highest = manifest.fields.reduce((most, { id }) => Math.max(most, id), -1);
  for (const { files } of fragments)
    for (const { fieldIds } of files) for (const id of fieldIds) highest = Math.max(highest, id);
  return highest + 1;
}
