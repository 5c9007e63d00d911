import { type DataType, Field, Schema } from 'apache-arrow';
import { adoptSchema } from '../arrow/adopt.js';
import { edited } from '../commit/edits.js';
import type { Edits, MetadataEdits, Operation } from '../commit/operation.js';
import { fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, unsupported } from '../errors.js';
import type { Abortable, CallOptions } from '../exec/call.js';
import { findField, matchingFields, parsePath } from '../expr/names.js';
import { isPacked, type LanceField, type LanceSchema, withChildren } from '../file/schema.js';
import { schemaFromArrow } from '../file/schema-from-arrow.js';
import type { TableContext } from '../handle/context.js';
import type { ColumnKey } from '../options/column-properties.js';
import { columnKeyOf, parseColumnProperties } from '../options/column-properties.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { withOtherSpellings } from '../options/table-properties.js';
import { columnsOf } from '../read/columns.js';
import { differsWhenStored } from '../read/user-schema.js';
import { backfill, nextFieldId } from '../write/backfill.js';
import { reencoded } from '../write/column-encodings.js';
import { warnOfIdleProperties } from '../write/idle-settings.js';
import { checkedProperties, requireUsableName } from '../write/new-schema.js';
import { changeSettings, redoOnConflict } from '../write/redo.js';
import { shardingOf } from '../write/sharding.js';
import { commitInTurn, settingsFor, versionToChange } from '../write/transact.js';
import type { Formula } from './assignments.js';
import { formulaFill } from './computed-fill.js';
import type { AlterColumnOptions, ColumnChange, VersionResult } from './types.js';

const CHANGE_KEYS = ['name', 'type', 'nullable'];

/** Changes only the manifest. The bytes go when the fragments are next rewritten. */
export async function dropColumns(
  context: TableContext,
  names: readonly string[],
  options: Abortable,
): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'dropColumns option');
  if (!Array.isArray(names) || names.length === 0) throw invalidInput('dropColumns needs an array of column names');
  const yielder = context.log.files.work.yielder(options.signal);
  return reshape(context, options, async (snapshot) => {
    let { fields } = snapshot.schema;
    const config = new Map<string, undefined>();
    for (const name of names) {
      const path = pathOf(fields, name);
      fields = editField(fields, path, (field) => {
        requireNotSharding(snapshot, field);
        for (const [key] of propertiesOf(snapshot, path)) config.set(key, undefined);
        return [];
      });
      await yielder.step();
    }
    return { schema: { ...snapshot.schema, fields }, config };
  });
}

export async function alterColumn(
  context: TableContext,
  column: string,
  options: AlterColumnOptions,
): Promise<VersionResult> {
  refuseUnknownKeys(options, [...CHANGE_KEYS, 'signal', 'onProgress'], 'alterColumn option');
  const { name, type, nullable, ...call } = options;
  return alterColumns(context, [{ column, name, type, nullable }], call);
}

/** Each change names its column as those before it have left it. */
export async function alterColumns(
  context: TableContext,
  changes: readonly ColumnChange[],
  options: CallOptions,
): Promise<VersionResult> {
  const { signal } = options;
  const read = await versionToChange(context, signal);
  const settings = changeSettings(context, read, options, [], 'alterColumns');
  if (!Array.isArray(changes) || changes.length === 0) throw invalidInput('alterColumns needs an array of changes');
  for (const change of changes) requireValid(change);
  if (changes.every(({ type }) => type === undefined))
    return reshape(context, { signal }, (snapshot) => {
      const { schema, config } = relabelAll(snapshot, changes);
      return { schema, config };
    });

  const { snapshot } = read;
  const { schema: relabelled, config, types } = relabelAll(snapshot, changes);
  const columns = retyped(
    snapshot,
    [...types].map(([index, type]) => [relabelled.fields[index], type]),
  );
  const fields = [...relabelled.fields];
  const copies = new Map<string, Formula>();
  for (const [at, index] of [...types.keys()].entries()) {
    const old = columnsOf(snapshot.schema).columns[index];
    fields[index] = columns.fields[at];
    copies.set(fields[index].name, { type: old.field.type, inputs: [old], evaluate: (_, batch) => batch.columns[0] });
  }
  const fill = formulaFill(context.log.files, snapshot, copies, signal);
  const rewrite = (): Promise<VersionResult> =>
    backfill(context, { read, settings, fill, columns, schema: { ...relabelled, fields }, config }, options);
  return context.environment.work.jobs.run(rewrite, signal);
}

function requireValid(change: ColumnChange): void {
  refuseUnknownKeys(change, ['column', ...CHANGE_KEYS], 'alterColumns option');
  const { name, type, nullable } = change;
  if (nullable !== undefined && nullable !== true)
    throw unsupported('A column can be made nullable, but not the other way');
  if ([name, type, nullable].every((given) => given === undefined))
    throw invalidInput("alterColumn needs 'name', 'type' or 'nullable'");
}

/** `types` has the new types, by the places of their columns. */
function relabelAll(snapshot: Snapshot, changes: readonly ColumnChange[]): Reshaped & { types: Map<number, DataType> } {
  let { schema } = snapshot;
  const config = new Map<string, string | undefined>();
  const types = new Map<number, DataType>();
  for (const change of changes) {
    const [first, ...rest] = pathOf(schema.fields, change.column);
    if (change.type !== undefined && rest.length > 0)
      throw unsupported(`Only a whole column's type can change. Give '${first}' a new struct type`);
    if (change.type !== undefined) types.set(findField(schema.fields, first), change.type);
    const manifest = { ...snapshot.manifest, config: edited(snapshot.manifest.config, config) };
    const step = relabel({ ...snapshot, schema, manifest }, change.column, change);
    schema = step.schema;
    for (const [key, value] of step.config) config.set(key, value);
  }
  return { schema, config, types };
}

/** `null` removes a property. One that chooses a column's encoding acts on the files that are written from then on. */
export async function setProperties(
  context: TableContext,
  properties: Readonly<Record<string, string | null>>,
  options: Abortable,
): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'setProperties option');
  const { signal } = options;
  const given = new Map(Object.entries(properties).map(([key, value]) => [key, value ?? undefined]));
  const set = checkedProperties(
    Object.fromEntries(Object.entries(properties).filter((entry): entry is [string, string] => entry[1] !== null)),
  );
  const shaped = [...parseColumnProperties(set).keys()];
  // A bad value here would fail every later write.
  settingsFor(context, {}, set);
  return redoOnConflict(context, signal, async (read: Version) => {
    const { snapshot } = read;
    const column = shaped.find((name) => matchingFields(snapshot.schema.fields, name).length > 0);
    if (column !== undefined)
      throw invalidInput(`The properties that shape '${column}' act when it is created. Use alterColumn`);
    const config = withOtherSpellings(given, snapshot.manifest.config);
    const schema = reencoded(snapshot, config);
    const operation: Operation =
      schema === snapshot.schema
        ? { kind: 'configure', config }
        : { kind: 'changeColumns', schema, config, files: new Map(), coversTable: false };
    const committed = await commitInTurn(context, { operation, read, staged: [], signal });
    warnOfIdleProperties(context, given, committed);
    return { version: committed.version };
  });
}

interface Reshaped {
  readonly schema: LanceSchema;
  readonly config: Edits;
  readonly metadata?: MetadataEdits;
}

export function reshape(
  context: TableContext,
  { signal }: Abortable,
  change: (snapshot: Snapshot) => Reshaped | Promise<Reshaped>,
): Promise<VersionResult> {
  return redoOnConflict(context, signal, async (read: Version) => {
    const operation = {
      kind: 'changeColumns',
      ...(await change(read.snapshot)),
      files: new Map(),
      coversTable: false,
    } as const;
    const { version } = await commitInTurn(context, { operation, read, staged: [], signal });
    return { version };
  });
}

function relabel(snapshot: Snapshot, column: string, { name, nullable }: AlterColumnOptions): Reshaped {
  const config = new Map<string, string | undefined>();
  const path = pathOf(snapshot.schema.fields, column);
  const fields = editField(snapshot.schema.fields, path, (field, siblings) => {
    const labels = { name: name ?? field.name, nullable: nullable ?? field.nullable };
    if (labels.nullable !== field.nullable && field.stored[0].primaryKey)
      throw invalidInput(`The key '${field.name}' may not be null`);
    if (labels.name !== field.name) {
      requireUsableName(labels.name);
      if (siblings.some((other) => other !== field && other.name.toLowerCase() === labels.name.toLowerCase())) {
        throw invalidInput(`There is already a column '${labels.name}'`);
      }
      for (const [key, value, named] of propertiesOf(snapshot, path))
        config.set(key, undefined).set(named.keyFor(named.path.with(path.length - 1, labels.name)), value);
    }
    return [{ ...field, ...labels, stored: field.stored.with(0, { ...field.stored[0], ...labels }) }];
  });
  return { schema: { ...snapshot.schema, fields }, config };
}

/** Files go by field id, so a new type needs a new one. */
function retyped(snapshot: Snapshot, changes: readonly (readonly [LanceField, DataType])[]): LanceSchema {
  const fields = changes.map(([field, type]) => {
    requireNotSharding(snapshot, field);
    if (differsWhenStored(field))
      throw unsupported(`The type of '${field.name}' cannot change, since it holds blobs or JSON`);
    return new Field(field.name, type, field.nullable, new Map(field.metadata));
  });
  return schemaFromArrow(adoptSchema(new Schema(fields)), fileVersionOf(snapshot), nextFieldId(snapshot));
}

export function pathOf(fields: readonly LanceField[], name: string): string[] {
  return fields.some((field) => field.name === name) ? [name] : parsePath(name);
}

/** Puts what `change` gives in the place of the field at `path`, which leads through structs. */
export function editField(
  fields: readonly LanceField[],
  [name, ...rest]: readonly string[],
  change: (field: LanceField, siblings: readonly LanceField[]) => LanceField[],
): LanceField[] {
  const index = findField(fields, name);
  const field = fields[index];
  if (rest.length > 0 && (field.logicalType !== 'struct' || field.blob !== undefined || isPacked(field))) {
    throw invalidInput(`'${field.name}' is not a struct whose fields can change one by one`);
  }
  const result = fields.toSpliced(
    index,
    1,
    ...(rest.length === 0 ? change(field, fields) : [withChildren(field, editField(field.children, rest, change))]),
  );
  if (result.length === 0)
    throw invalidInput(`'${field.name}' is the last column of its table or struct, and cannot be dropped`);
  return result;
}

/** The properties of the field at `path`, and of the fields inside it. */
function propertiesOf({ manifest }: Snapshot, path: readonly string[]): [string, string, ColumnKey][] {
  return [...manifest.config].flatMap(([key, value]) => {
    const named = columnKeyOf(key);
    const isOwn = named && path.every((name, at) => name.toLowerCase() === named.path[at]?.toLowerCase());
    return isOwn ? [[key, value, named]] : [];
  });
}

function requireNotSharding(snapshot: Snapshot, { id, name }: LanceField): void {
  const column = shardingOf(snapshot)?.column;
  if (name === column && snapshot.schema.fields.some((field) => field.id === id))
    throw invalidInput(`The table is sharded by '${name}'`);
}
