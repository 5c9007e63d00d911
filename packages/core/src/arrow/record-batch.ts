import { RecordBatch, type Schema, Struct, Table, Vector } from 'apache-arrow';
import { type ColumnBatch, nullData, structData } from './data.js';
import { markAsOwn } from './own-batches.js';
import { recogniseObjectsOf, teachRequiredCopies } from './recognition.js';
import { withUniqueDictionaryIds } from './types.js';

/** Lets the application's own apache-arrow take what is made here. */
export function introduceResults(): Promise<unknown> {
  return recogniseObjectsOf({ Table, RecordBatch, Vector });
}

/** Wraps the columns without copying them. The caller must not change their buffers afterwards. */
export function toRecordBatch(schema: Schema, batch: ColumnBatch): RecordBatch {
  teachRequiredCopies();
  const safeSchema = withUniqueDictionaryIds(schema);
  const data = structData(new Struct(safeSchema.fields), batch.length, batch.columns);
  // The constructor rebuilds the schema in time quadratic in its width, and merges columns that share a name.
  const made: RecordBatch = Object.create(RecordBatch.prototype);
  Object.assign(made, { schema: safeSchema, data, _metadata: new Map() });
  return markAsOwn(made, batch.leftOut);
}

/** Like `toRecordBatch`, for a whole table. It has one empty batch when there are none. */
export function toArrowTable(schema: Schema, batches: readonly ColumnBatch[]): Table {
  const safeSchema = withUniqueDictionaryIds(schema);
  const parts = batches.length > 0 ? batches : [emptyBatch(schema)];
  // The constructor's checks would be a tenth of a small take.
  const table: Table = Object.create(Table.prototype);
  const offsets = new Uint32Array(parts.length + 1);
  for (let at = 0; at < parts.length; at++) offsets[at + 1] = offsets[at] + parts[at].length;
  const made = parts.map((batch) => toRecordBatch(safeSchema, batch));
  return Object.assign(table, { schema: safeSchema, batches: made, _offsets: offsets });
}

export function emptyBatch(schema: Schema): ColumnBatch {
  return { length: 0, columns: schema.fields.map((field) => nullData(field.type, 0)) };
}
