// What a batch means for a table with a key. It is held in memory, and comes before the embedder, so that no vector is
// made for a row that loses.
import { invalidInput } from '@pennon/core/adapter';
import { changeFields, keysOf, type Yielder } from '@pennon/core/internal';
import { type ColumnBatch, takeBatch, toRecordBatch, toValues, withFinalTypes } from '@pennon/core/internal/arrow';
import { type RecordBatch, Schema } from 'apache-arrow';
import { collect, type Rows } from '../batch.js';
import { columnIndex } from '../columns.js';

const CHANGE_NAMES = changeFields().map(({ name }) => name);
/** A preimage counts as a delete, since the update may have changed the key, or the transform dropped what followed. */
const REMOVES: ReadonlyMap<unknown, boolean> = new Map(
  Object.entries({ insert: false, update_postimage: false, update_preimage: true, delete: true }),
);

export interface KeyedRows {
  readonly upserts: Rows;
  /** Only the key columns. */
  readonly deletes: readonly RecordBatch[];
}

/** A delete may bring no more than its key. */
export function withChangeFields({ fields, metadata }: Schema): Schema {
  return new Schema([...fields.map((field) => field.clone({ nullable: true })), ...changeFields()], metadata);
}

export function withoutChangeFields({ fields, metadata }: Schema): Schema {
  return new Schema(
    fields.filter(({ name }) => !CHANGE_NAMES.includes(name)),
    metadata,
  );
}

/** The last row of each key decides. With `areChanges`, its `_change_type` says whether it is written or deleted. */
export async function lastOfEachKey(
  rows: Rows,
  keyColumns: readonly string[],
  areChanges: boolean,
  yielder: Yielder,
): Promise<KeyedRows> {
  const all = await collect(rows);
  const schema = all.at(-1)?.schema ?? rows.schema;
  const written = areChanges ? withoutChangeFields(schema) : schema;
  const places = keyColumns.map((name) => columnIndex(schema, name, 'upsertOn'));
  const keySchema = new Schema(places.map((at) => schema.fields[at]));
  const writtenPlaces = written.fields.map((field) => schema.fields.indexOf(field));
  const seen = new Set<unknown>();
  const [upserts, deletes] = [[] as ColumnBatch[], [] as RecordBatch[]];
  for (const batch of withFinalTypes(all, rows.schema).reverse()) {
    const some = (columns: readonly number[], chosen: Uint32Array): ColumnBatch => {
      const whole = { length: batch.length, columns: columns.map((at) => batch.columns[at]) };
      return chosen.length === batch.length ? whole : takeBatch(whole, chosen);
    };
    const keys = keysOf(places.map((at) => batch.columns[at]));
    // It would match nothing, and so be added again with each change.
    if (keys.includes(null)) throw invalidInput(`A row has a null in its key, ${keyColumns.join(', ')}`);
    const winners = Uint32Array.from(keys.keys())
      .reverse()
      .filter((row) => !seen.has(keys[row]) && seen.add(keys[row]))
      .reverse();
    const removes = areChanges ? removalsIn(schema, batch) : [];
    const [kept, gone] = [winners.filter((row) => !removes[row]), winners.filter((row) => removes[row])];
    if (kept.length > 0) upserts.push(some(writtenPlaces, kept));
    if (gone.length > 0) deletes.push(toRecordBatch(keySchema, some(places, gone)));
    await yielder.step();
  }
  return { upserts: { schema: written, batches: upserts.reverse() }, deletes };
}

function removalsIn(schema: Schema, { columns }: ColumnBatch): boolean[] {
  return toValues(columns[columnIndex(schema, CHANGE_NAMES[0], 'applyChanges')]).map((type) => {
    const removes = REMOVES.get(type);
    if (removes !== undefined) return removes;
    const remedy = type === null ? 'A transform must pass that column on' : `Use ${[...REMOVES.keys()].join(', ')}`;
    throw invalidInput(`A row's _change_type is ${type === null ? 'missing' : `'${type}'`}. ${remedy}`);
  });
}
