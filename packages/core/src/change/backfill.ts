import { Schema } from 'apache-arrow';
import { adoptSchema } from '../arrow/adopt.js';
import { withTypesOf } from '../arrow/untyped.js';
import { type Fragment, fileVersionOf, fragmentsById, type Snapshot, sameDeletions } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import { invalidInput, PennonError, unsupported } from '../errors.js';
import type { LanceSchema } from '../file/schema.js';
import { schemaFromArrow } from '../file/schema-from-arrow.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { withOtherSpellings } from '../options/table-properties.js';
import type { WriteSettings } from '../options/write-options.js';
import { userSchemaOf } from '../read/user-schema.js';
import { type Backfill, backfill, nextFieldId } from '../write/backfill.js';
import { reencoded, withEncodings } from '../write/column-encodings.js';
import type { Fill, FillElsewhere } from '../write/fill.js';
import { ValuesElsewhere } from '../write/fill.js';
import { warnOfIdleProperties } from '../write/idle-settings.js';
import {
  checkedProperties,
  requireUsableColumns,
  withColumnProperties,
  withLargeOffsets,
} from '../write/new-schema.js';
import { BATCH_OPTION_NAMES, changeSettings } from '../write/redo.js';
import { settleTypes } from '../write/settle-types.js';
import { gainsTypes } from '../write/settled-schema.js';
import { versionToChange } from '../write/transact.js';
import type { Formula } from './assignments.js';
import { findColumns, sqlFormula } from './assignments.js';
import { formulaFill, functionFill, TypesArrived, type Typing } from './computed-fill.js';
import { sourceFill } from './source-fill.js';
import type { AddColumnsOptions, BackfillOptions, VersionResult } from './types.js';

const OPTION_NAMES = ['set', 'compute', 'columns', 'source', 'version', ...BATCH_OPTION_NAMES];

export async function addColumns(context: TableContext, options: AddColumnsOptions): Promise<VersionResult> {
  const read = await versionToFill(context, options);
  const { snapshot } = read;
  const settings = changeSettings(context, read, options, [...OPTION_NAMES, 'schema', 'properties'], 'addColumns');
  const config = withOtherSpellings(checkedProperties(options.properties), snapshot.manifest.config);
  const retype = (found: Schema): Schema => {
    requireUsableColumns(found);
    const names = new Set(snapshot.schema.fields.map(({ name }) => name.toLowerCase()));
    const taken = found.fields.find(({ name }) => names.has(name.toLowerCase()));
    if (taken !== undefined) throw invalidInput(`The table already has a column '${taken.name}'. Use updateColumns`);
    const typed = withColumnProperties(found, config, snapshot.manifest.config);
    return settings.useLargeVarTypes ? withLargeOffsets(typed) : typed;
  };
  const given = options.schema && retype(adoptSchema(options.schema));
  const fill = await openFill(context, snapshot, options, settings, { schema: given, retype }, false);
  const again = (schema: Schema): Promise<VersionResult> => addColumns(context, { ...options, schema });
  return filling(fill, again, async () => {
    const found = given ? withTypesOf(given, fill?.schema.fields ?? []) : fill && retype(fill.schema);
    if (found === undefined) throw invalidInput("addColumns needs one of 'set', 'compute', 'source' and 'schema'");
    if (fill === undefined || (fill.fragments ?? snapshot.fragments).length < snapshot.fragments.length)
      requireAbsenceIsNull(snapshot, found);
    const plain = schemaFromArrow(new Schema(found.fields), fileVersionOf(snapshot), nextFieldId(snapshot));
    const columns = withEncodings(plain, new Map([...snapshot.manifest.config, ...config]));
    const schema = { ...snapshot.schema, fields: [...reencoded(snapshot, config).fields, ...columns.fields] };
    const result = await backfillInTurn(context, { read, settings, fill, columns, schema, config }, options);
    warnOfIdleProperties(context, config, { ...snapshot, schema });
    return result;
  });
}

export async function updateColumns(context: TableContext, options: BackfillOptions): Promise<VersionResult> {
  const read = await versionToFill(context, options);
  const { snapshot } = read;
  const settings = changeSettings(context, read, options, OPTION_NAMES, 'updateColumns');
  if (fileVersionOf(snapshot) === '0.1')
    throw unsupported('Format LEGACY cannot replace a column in place. Use update');
  if (snapshot.fragments.length === 0 && options.compute !== undefined) return { version: snapshot.version };
  const fill = await openFill(
    context,
    snapshot,
    options,
    settings,
    { schemaByNames: (names) => userSchemaOf(columnsNamed(snapshot, names)) },
    true,
  );
  if (fill === undefined) throw invalidInput("updateColumns needs one of 'set', 'compute' and 'source'");
  const again = async ({ fields }: Schema): Promise<VersionResult> => {
    await settleTypes(context, fields, options.signal);
    return updateColumns(context, options);
  };
  return filling(fill, again, async () => {
    const names = fill.schema.fields.map((field) => field.name);
    const columns = columnsNamed(snapshot, names);
    if ((fill.fragments ?? snapshot.fragments).length === 0) return { version: snapshot.version };
    if (!gainsTypes(columns, fill.schema.fields))
      return backfillInTurn(context, { read, settings, fill, columns }, options);
    if (fill.fragments === undefined) return again(fill.schema);
    // A source cannot be read again, so it moves on to the version that has its types.
    await settleTypes(context, fill.schema.fields, options.signal);
    const typed = await versionToChange(context, options.signal);
    const moved = { ...fill, fragments: withSameRows(context, fill.fragments, typed.snapshot) };
    return backfillInTurn(
      context,
      { read: typed, settings, fill: moved, columns: columnsNamed(typed.snapshot, names) },
      options,
    );
  });
}

/** It waits its turn under `max_concurrency`, unless it would then wait for the caller's function or for other processes. */
function backfillInTurn(context: TableContext, change: Backfill, options: BackfillOptions): Promise<VersionResult> {
  const run = (): Promise<VersionResult> => backfill(context, change, options);
  const isOwnWork = change.fill !== undefined && 'valuesOf' in change.fill && options.compute === undefined;
  return isOwnWork ? context.environment.work.jobs.run(run, options.signal) : run();
}

function columnsNamed({ schema }: Snapshot, names: readonly string[]): LanceSchema {
  if (names.length === 0) throw invalidInput('updateColumns was given no column');
  return { ...schema, fields: findColumns(schema, names).map((index) => schema.fields[index]) };
}

/** The fragments as `latest` has them, provided that every address still means its row. */
function withSameRows({ log }: TableContext, fragments: readonly Fragment[], latest: Snapshot): Fragment[] {
  const byId = fragmentsById(latest);
  return fragments.map((was) => {
    const now = byId.get(was.id);
    if (now !== undefined && sameDeletions(was, now) && now.physicalRows === was.physicalRows) return now;
    const message = `No value was written to '${log.name}': rows of fragment ${was.id} changed meanwhile. Try again`;
    throw new PennonError('ConcurrentModification', message);
  });
}

async function versionToFill(
  context: TableContext,
  { version, source, compute, columns, set, signal }: BackfillOptions,
): Promise<Version> {
  if ([set, compute, source].filter((given) => given !== undefined).length > 1)
    throw invalidInput("Give only one of 'set', 'compute' and 'source'");
  if (version !== undefined && source === undefined) throw invalidInput("'version' goes with 'source'");
  if (columns !== undefined && compute === undefined) throw invalidInput("'columns' goes with 'compute'");
  const latest = await versionToChange(context, signal);
  return version === undefined ? latest : versionToRead(context, { version, signal });
}

async function openFill(
  context: TableContext,
  snapshot: Snapshot,
  options: BackfillOptions,
  settings: WriteSettings,
  typing: Typing,
  keepsOthers: boolean,
): Promise<Fill | FillElsewhere | undefined> {
  const { files } = context.log;
  const { set, compute, source, signal } = options;
  if (compute !== undefined) return functionFill(files, snapshot, { ...options, compute }, settings, typing);
  if (source !== undefined)
    return (
      (source instanceof ValuesElsewhere ? source.fill(context, snapshot, keepsOthers) : undefined) ??
      sourceFill({ files, settings, signal }, snapshot, source, typing, keepsOthers)
    );
  if (set === undefined) return undefined;
  const formulas = new Map<string, Formula>();
  for (const [name, sql] of Object.entries(set))
    formulas.set(name, await sqlFormula({ work: files.work, signal }, snapshot.schema, name, sql));
  return formulaFill(files, snapshot, formulas, signal);
}

function requireAbsenceIsNull(snapshot: Snapshot, { fields }: Schema): void {
  if (snapshot.fragments.length === 0) return;
  if (fileVersionOf(snapshot) === '0.1') throw unsupported('Format LEGACY needs a value of a new column for every row');
  const required = fields.find(({ nullable }) => !nullable);
  if (required !== undefined)
    throw invalidInput(`Column '${required.name}' may not be null, so it needs a value for every row`);
}

/** Closes the fill after `work`. `again` takes over if a type arrives for a column that had shown only nulls. */
async function filling<T>(
  fill: Backfill['fill'],
  again: (schema: Schema) => Promise<T>,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof TypesArrived) return await again(error.schema);
    throw error;
  } finally {
    await fill?.close?.();
  }
}
