// Reads a merge's source once: stores its rows, and keeps its keys.
import { type DataType, type Schema, Type } from 'apache-arrow';
import { mapBatches } from '../arrow/closing.js';
import type { WriteInput } from '../arrow/input.js';
import type { Snapshot } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput } from '../errors.js';
import type { LanceSchema } from '../file/schema.js';
import { STABLE_VERSION } from '../file/version.js';
import type { TableContext } from '../handle/context.js';
import type { WriteSettings } from '../options/write-options.js';
import { userSchemaOf } from '../read/user-schema.js';
import { growthOf } from '../write/growth.js';
import { blobColumnsOf, openRows } from '../write/input.js';
import { changeSettings, FILE_OPTION_NAMES } from '../write/redo.js';
import { targetFor } from '../write/transact.js';
import { findColumns } from './assignments.js';
import { KeyHint } from './key-hint.js';
import type { SourceKeys } from './key-matching.js';
import type { JoinRequest } from './merge-join.js';
import { requireKeyType, sameKeyType } from './merge-keys.js';
import { Omissions } from './omissions.js';
import type { RowChanges } from './row-changes.js';
import { SpooledRows } from './spooled-rows.js';
import type { MergeOptions } from './types.js';

const OPTION_NAMES = [
  'on',
  'whenMatched',
  'whenNotMatched',
  'whenAbsentFromSource',
  'whenRepeated',
  'mergeSchema',
  ...FILE_OPTION_NAMES,
];

/** Adds changes of its own to those of a merge, each time that is worked out. */
export type Rider = (snapshot: Snapshot, changes: RowChanges) => Promise<void>;

export interface Merge extends JoinRequest {
  readonly rider?: Rider;
  readonly context: TableContext;
  readonly settings: WriteSettings;
  /** The types that `keys` were read as. */
  readonly keyTypes: readonly DataType[];
  /** By the source's columns. */
  readonly omissions: Omissions;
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
export function keptKeyTypes({ keyNames, keyTypes, source }: Merge): boolean {
  return source.schema.fields.every(({ name, type }) => {
    const read = keyTypes[keyNames.indexOf(name)] ?? type;
    return read.typeId === Type.Null || sameKeyType(read, type);
  });
}

/** The files still describe each column as the table does, so that they can be committed if no null came. */
function withNullableColumns(schema: LanceSchema): LanceSchema {
  return { ...schema, fields: schema.fields.map((field) => ({ ...field, nullable: true })) };
}
