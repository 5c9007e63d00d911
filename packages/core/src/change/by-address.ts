import type { Data, Field } from 'apache-arrow';
import { conformBatch } from '../arrow/cast.js';
import type { ColumnBatch } from '../arrow/data.js';
import { sliceBatch } from '../arrow/slice.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import type { Abortable } from '../exec/call.js';
import type { TableContext } from '../handle/context.js';
import { columnsOf, projectionOf } from '../read/columns.js';
import { loadedParts } from '../read/output.js';
import { Positions } from '../read/positions.js';
import { takePositions } from '../read/take.js';
import { userSchemaOf } from '../read/user-schema.js';
import { changeRowsInTurn, changeSettings } from '../write/redo.js';
import { redoIfTypesArrive } from '../write/settle-types.js';
import { RowChanges } from './row-changes.js';
import type { ChangeResult } from './types.js';

/** `addresses` is a column of `_rowaddr`. `fields` name some of the table's columns, and `rows` has their values. */
export type AddressedChange =
  | { readonly action: 'delete'; readonly addresses: Data }
  | {
      readonly action: 'update';
      readonly addresses: Data;
      readonly fields: readonly Field[];
      readonly rows: ColumnBatch;
    }
  | { readonly action: 'insert'; readonly fields: readonly Field[]; readonly rows: ColumnBatch };

/** Of the columns that an update keeps, whose size is not known beforehand. */
const MOST_KEPT_ROWS_AT_ONCE = 8192;

/**
 * Commits, as one, the changes that a query engine works out from a version. After a conflict, `evaluate` is called
 * again with a newer one. Inserts count as depending on every row, so any row that was added meanwhile is a conflict.
 */
export function changeByAddress(
  context: TableContext,
  evaluate: (version: number) => AsyncIterable<AddressedChange>,
  { signal, action }: Abortable & { readonly action?: string } = {},
): Promise<ChangeResult> {
  return changeRowsInTurn(context, signal, (read) => {
    const { snapshot } = read;
    const settings = changeSettings(context, read, {}, [], 'change');
    const [positions, { fields }] = [new Positions(snapshot), userSchemaOf(snapshot.schema)];
    return RowChanges.run(context, { read, settings, signal }, async (changes) => {
      let inserted = 0;
      for await (const change of evaluate(snapshot.version)) {
        if (change.action !== 'delete') await redoIfTypesArrive(context, snapshot, change.fields, signal);
        if (change.action === 'delete') changes.delete(positions.ofAddresses(change.addresses));
        else if (change.action === 'update') {
          await update(context.log.files, snapshot, changes, positions.ofAddresses(change.addresses), change);
        } else {
          await changes.insert(conformBatch(change.rows, change.fields, fields, inserted));
          inserted += change.rows.length;
        }
      }
      return changes.commit({ action, predicate: '', holdsInsertedKey: async () => inserted > 0 });
    });
  });
}

/** The other columns are copied from the table, so they never pass through the engine's types. */
async function update(
  files: TableFiles,
  snapshot: Snapshot,
  changes: RowChanges,
  positions: Float64Array,
  given: { readonly fields: readonly Field[]; readonly rows: ColumnBatch },
): Promise<void> {
  const { schema } = snapshot;
  const { fields } = userSchemaOf(schema);
  const isGiven = fields.map(({ name }) => given.fields.some((field) => field.name === name));
  const kept = projectionOf(
    schema,
    columnsOf(schema).whole.columns.filter((_, index) => !isGiven[index]),
    'bytes',
  );
  const from = [...given.fields, ...fields.filter((_, index) => !isGiven[index])];
  for (let at = 0; at < positions.length; ) {
    const taken = await takePositions(
      files,
      snapshot,
      kept.columns,
      positions.subarray(at, at + MOST_KEPT_ROWS_AT_ONCE),
    );
    for await (const { length, columns } of loadedParts(files, kept, taken)) {
      const whole = { length, columns: [...sliceBatch(given.rows, at, at + length).columns, ...columns] };
      await changes.update(positions.subarray(at, at + length), conformBatch(whole, from, fields, at));
      at += length;
    }
  }
}
