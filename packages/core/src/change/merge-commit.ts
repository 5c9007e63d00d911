import { NULL_REFUSAL } from '../arrow/builders/builder.js';
import { conformBatch } from '../arrow/cast.js';
import { fillLeftOut } from '../arrow/left-out.js';
import { RefusedValue } from '../arrow/place.js';
import { sliceBatch } from '../arrow/slice.js';
import { requireStaged } from '../commit/commit.js';
import { fileVersionOf, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import type { LanceField, LanceSchema } from '../file/schema.js';
import { columnsOf, projectionOf } from '../read/columns.js';
import { loadedParts } from '../read/output.js';
import { takePositions } from '../read/take.js';
import { userSchemaOf } from '../read/user-schema.js';
import type { Join } from './merge-join.js';
import type { Merge } from './merge-source.js';
import { warnOfRepeatedInserts } from './repeated-keys.js';
import { RowChanges } from './row-changes.js';
import type { ChangeResult } from './types.js';

/** Of the table's columns that an update keeps, whose size is not known beforehand. */
const MOST_KEPT_ROWS_AT_ONCE = 2048;

/** Where `schema` has each column of `other`, or -1. */
function placesIn(schema: LanceSchema, other: LanceSchema): number[] {
  const places = new Map(schema.fields.map(({ id }, at) => [id, at]));
  return other.fields.map(({ id }) => places.get(id) ?? -1);
}

export async function canCommitSource(
  { options, source, omissions, superseded }: Merge,
  snapshot: Snapshot,
  join: Join,
): Promise<boolean> {
  const { whenNotMatched = 'insert' } = options;
  const { matchedCount, usedCount } = join;
  const wholeRows = !placesIn(source.schema, snapshot.schema).includes(-1);
  if (!wholeRows || superseded || fileVersionOf(snapshot) === '0.1') return false;
  const replacesOneToOne = join.updatesAll && matchedCount === usedCount && !hasStableRowIds(snapshot);
  if ((usedCount > 0 && !replacesOneToOne) || (usedCount < source.staged.rows && whenNotMatched !== 'insert'))
    return false;
  for (const column of omissions.columns)
    for await (const rows of join.sourceRows(true)) if (rows.some((row) => omissions.has(column, row))) return false;
  return true;
}

export async function commitJoin(
  merge: Merge,
  read: Version,
  join: Join,
  sourceAsItIs: boolean,
): Promise<ChangeResult> {
  const { context, settings, source, options } = merge;
  const inserts = options.whenNotMatched !== 'ignore';
  if (inserts) await requireInsertable(merge, read.snapshot, join);
  if (inserts) await warnOfRepeatedInserts(merge, (row) => join.isNew(row));
  const details = { action: 'MERGE', predicate: '', holdsInsertedKey: inserts ? join.holdsUnmatchedKey : undefined };
  return RowChanges.run(context, { read, settings, signal: options.signal }, async (changes) => {
    await merge.rider?.(read.snapshot, changes);
    for await (const positions of join.absentPositions()) changes.delete(positions);
    if (sourceAsItIs || options.whenMatched === 'delete') {
      for await (const positions of join.matchedPositions()) changes.delete(positions);
    } else await updateMatched(merge, read.snapshot, join, changes);
    if (!sourceAsItIs) {
      if (inserts) await insertUnmatched(merge, read.snapshot, join, changes);
      return changes.commit(details);
    }
    await requireStaged(context.log.name, source.staged.locations);
    return changes.commit(details, { ...source.staged, replacing: join.matchedCount });
  });
}

/** A new row has no value to keep, so it may leave out only what can be null. */
async function requireInsertable({ source, omissions }: Merge, { schema }: Snapshot, join: Join): Promise<void> {
  const places = placesIn(schema, source.schema);
  for (const column of omissions.columns) {
    const field: LanceField | undefined = schema.fields[places[column]];
    if (field === undefined || field.nullable) continue;
    for await (const rows of join.sourceRows(false)) {
      const row = rows.find((at) => omissions.has(column, at));
      if (row !== undefined) throw new RefusedValue(field.name, row, NULL_REFUSAL);
    }
  }
}

async function updateMatched(
  { files, source, omissions }: Merge,
  snapshot: Snapshot,
  join: Join,
  changes: RowChanges,
): Promise<void> {
  const { schema } = snapshot;
  const [places, omitted] = [placesIn(source.schema, schema), new Set(omissions.columns)];
  const keeps = places.map((place) => place < 0 || omitted.has(place));
  const kept = projectionOf(
    schema,
    columnsOf(schema).whole.columns.filter((_, index) => keeps[index]),
    'bytes',
  );
  const step = kept.columns.length === 0 ? source.rowsPerBatch : Math.min(source.rowsPerBatch, MOST_KEPT_ROWS_AT_ONCE);
  for await (const { positions, sourceRows } of join.pairs(step)) {
    const given = await source.take(sourceRows);
    let at = 0;
    for await (const old of loadedParts(files, kept, await takePositions(files, snapshot, kept.columns, positions))) {
      const { length } = old;
      const fresh = sliceBatch(given, at, at + length).columns;
      let next = 0;
      const columns = places.map((place, index) => {
        if (!keeps[index]) return fresh[place];
        const before = old.columns[next++];
        if (place < 0) return before;
        const marks = omissions.among(place, sourceRows.subarray(at, at + length));
        return marks ? fillLeftOut(fresh[place], before, marks) : fresh[place];
      });
      await changes.update(positions.subarray(at, at + length), { length, columns });
      at += length;
    }
  }
}

async function insertUnmatched({ source }: Merge, snapshot: Snapshot, join: Join, changes: RowChanges): Promise<void> {
  const [given, wanted] = [userSchemaOf(source.schema).fields, userSchemaOf(snapshot.schema).fields];
  for await (const rows of join.sourceRows(false, source.rowsPerBatch))
    await changes.insert(conformBatch(await source.take(rows), given, wanted, rows[0]));
}
