import type { Field } from 'apache-arrow';
import type { OpenedInput, WriteInput } from '../arrow/input.js';
import type { Version } from '../commit/version-log.js';
import type { CallOptions } from '../exec/call.js';
import type { TableContext } from '../handle/context.js';
import type { FileTarget } from './data-file-builder.js';
import type { Staged } from './fragment-writer.js';
import { settledSchema } from './settled-schema.js';
import { type StoredRows, storeRows } from './stored-rows.js';

/**
 * Input that other processes hold, and store where it is. A method gives `undefined` where they cannot, and the input is
 * then read here, like any other.
 */
export abstract class RowsElsewhere {
  abstract readonly columns: readonly Field[];
  abstract stage(context: TableContext, target: FileTarget): (() => Promise<Staged>) | undefined;
  /** Through the table's namespace. Gives the number of rows. */
  abstract insert(context: TableContext, target: FileTarget, read: Version): Promise<number | undefined>;
}

/** Stores `input`, which is `rows` once opened, as new fragments. */
export async function stageRows(
  context: TableContext,
  target: FileTarget,
  rows: WriteInput,
  input: OpenedInput,
  onProgress: CallOptions['onProgress'],
): Promise<StoredRows> {
  if (rows instanceof RowsElsewhere && !target.settings.mergeSchema) {
    const schema = settledSchema(target.schema, rows.columns, target.version);
    const stageThere = rows.stage(context, { ...target, schema });
    if (stageThere !== undefined) {
      await input.close();
      return { ...(await stageThere()), schema };
    }
  }
  return storeRows(target, input.batches, onProgress);
}
