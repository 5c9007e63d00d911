import { type DataType, type Schema, Type } from 'apache-arrow';
import { NULL_REFUSAL } from '../arrow/builders/builder.js';
import { conformBatch } from '../arrow/cast.js';
import { mapBatches } from '../arrow/closing.js';
import type { WriteInput } from '../arrow/input.js';
import { fillLeftOut } from '../arrow/left-out.js';
import { RefusedValue } from '../arrow/place.js';
import { sliceBatch } from '../arrow/slice.js';
import { requireStaged } from '../commit/commit.js';
import { fileVersionOf, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, isPennonError } from '../errors.js';
import type { LanceField, LanceSchema } from '../file/schema.js';
import { STABLE_VERSION } from '../file/version.js';
import type { TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import type { WriteSettings } from '../options/write-options.js';
import { columnsOf, projectionOf } from '../read/columns.js';
import { loadedParts } from '../read/output.js';
import { takePositions } from '../read/take.js';
import { userSchemaOf } from '../read/user-schema.js';
import { growthOf } from '../write/growth.js';
import { blobColumnsOf, openRows } from '../write/input.js';
import { primaryKeyOf } from '../write/primary-key.js';
import { changeRowsInTurn, changeSettings, FILE_OPTION_NAMES } from '../write/redo.js';
import { columnsChanged, settleStored } from '../write/settle-types.js';
import { targetFor, versionToChange } from '../write/transact.js';
import { findColumns } from './assignments.js';
import { KeyHint } from './key-hint.js';
import { SourceKeys } from './key-matching.js';
import { Join, type JoinRequest } from './merge-join.js';
import { requireKeyType, sameKeyType } from './merge-keys.js';
import { Omissions } from './omissions.js';
import { supersededRows, warnOfRepeatedInserts } from './repeated-keys.js';
import { RowChanges } from './row-changes.js';
import { SpooledRows } from './spooled-rows.js';
import type { ChangeResult, MergeFilter, MergeOptions } from './types.js';

const OPTION_NAMES = [
  'on',
  'whenMatched',
  'whenNotMatched',
  'whenAbsentFromSource',
  'whenRepeated',
  'mergeSchema',
  ...FILE_OPTION_NAMES,
];
/** Of the table's columns that an update keeps, whose size is not known beforehand. */
const MOST_KEPT_ROWS_AT_ONCE = 2048;

/** Adds changes of its own to those of a merge, each time that is worked out. */
type Rider = (snapshot: Snapshot, changes: RowChanges) => Promise<void>;

export interface Merge extends JoinRequest {
  readonly rider?: Rider;
  readonly context: TableContext;
  readonly settings: WriteSettings;
  /** The types that `keys` were read as. */
  readonly keyTypes: readonly DataType[];
  /** By the source's columns. */
  readonly omissions: Omissions;
}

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

export async function spool(
  context: TableContext,
  read: Version,
  rows: WriteInput,
  options: MergeOptions,
  keys: SourceKeys,
): Promise<Merge> {
  const { snapshot } = read;
  const { signal, onProgress } = options;
  const settings = changeSettings(context, read, options, OPTION_NAMES, 'merge');
  const keyFields = findColumns(snapshot.schema, [options.on].flat()).map((index) => snapshot.schema.fields[index]);
  for (const field of keyFields) if (field.type.typeId !== Type.Null) requireKeyType(field);
  const keyTypes = keyFields.map(({ type }) => type);
  const keyNames = keyFields.map(({ name }) => name);
  const growth = growthOf(snapshot, settings, keyNames);
  let schema = snapshot.schema;
  const schemaByNames = (names: string[], _: string, mayGrow: boolean): Schema => {
    if (growth) {
      const absent = keyFields.find(({ name }) => !names.some((each) => each.toLowerCase() === name.toLowerCase()));
      if (absent && names.length > 0 && !mayGrow) throw invalidInput(`The source has no key column '${absent.name}'`);
      return userSchemaOf(schema);
    }
    const given = new Set(names.flatMap((name) => findColumns(snapshot.schema, [name])));
    if (names.length > 0 && !mayGrow)
      schema = { ...schema, fields: snapshot.schema.fields.filter((_, index) => given.has(index)) };
    const missing = keyFields.find((field) => !schema.fields.includes(field));
    if (missing !== undefined) throw invalidInput(`The source has no key column '${missing.name}'`);
    return userSchemaOf(schema);
  };
  const input = await openRows(rows, { files: context.log.files, settings, signal }, blobColumnsOf(snapshot.schema), {
    schemaByNames,
    marksLeftOut: true,
    bringsTypes: growth ?? true,
  });
  const [keyHint, omissions] = [new KeyHint(snapshot, keyFields), new Omissions()];
  const batches = mapBatches(input.batches, async (batch) => {
    const keyColumns = keyFields.map((field) => batch.columns[schema.fields.indexOf(field)]);
    keyColumns.forEach(({ type }, at) => {
      if (keyTypes[at].typeId !== Type.Null || type.typeId === Type.Null) return;
      requireKeyType({ ...keyFields[at], type });
      keyTypes[at] = type;
    });
    await keys.add(keyColumns);
    keyHint.add(keyColumns);
    omissions.add(batch);
    return batch;
  });
  const target = targetFor(context, snapshot, settings, signal);
  // What is left out is stored as null, which format 0.1 lacks for most types.
  const version = target.version === '0.1' ? STABLE_VERSION : target.version;
  const source = await SpooledRows.write(
    { ...target, version, schema: withNullableColumns(schema) },
    snapshot,
    batches,
    onProgress,
  );
  return {
    context,
    files: context.log.files,
    keyNames,
    keyTypes,
    keys,
    keyHint,
    options,
    settings,
    source,
    omissions,
  };
}

/** A key column of nulls may have got another type from another writer, and keys of two types never match. */
function keptKeyTypes({ keyNames, keyTypes, source }: Merge): boolean {
  return source.schema.fields.every(({ name, type }) => {
    const read = keyTypes[keyNames.indexOf(name)] ?? type;
    return read.typeId === Type.Null || sameKeyType(read, type);
  });
}

/** The files still describe each column as the table does, so that they can be committed if no null came. */
function withNullableColumns(schema: LanceSchema): LanceSchema {
  return { ...schema, fields: schema.fields.map((field) => ({ ...field, nullable: true })) };
}

/** Where `schema` has each column of `other`, or -1. */
function placesIn(schema: LanceSchema, other: LanceSchema): number[] {
  const places = new Map(schema.fields.map(({ id }, at) => [id, at]));
  return other.fields.map(({ id }) => places.get(id) ?? -1);
}

async function canCommitSource(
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

async function commitJoin(merge: Merge, read: Version, join: Join, sourceAsItIs: boolean): Promise<ChangeResult> {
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
