// A type that arrives for an untyped place is committed as a version of its own, just before the rows that brought it.
import { type Field, Type } from 'apache-arrow';
import { conformBatch } from '../arrow/cast.js';
import type { Growth } from '../arrow/growth.js';
import { hasUntyped } from '../arrow/untyped.js';
import { requireStaged } from '../commit/commit.js';
import { requireNoConflict } from '../commit/conflicts.js';
import { fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { discard, uriOf } from '../commit/table-files.js';
import type { Version } from '../commit/version-log.js';
import { isPennonError, PennonError } from '../errors.js';
import { requireStorable } from '../file/open.js';
import { fieldMessagesOf, type LanceField, type LanceSchema } from '../file/schema.js';
import type { TableContext } from '../handle/context.js';
import { project } from '../read/columns.js';
import { userSchemaOf } from '../read/user-schema.js';
import { warn } from '../warnings.js';
import { backfill, nextFieldId } from './backfill.js';
import type { Values } from './column-files.js';
import type { FileTarget } from './data-file-builder.js';
import { type Fill, readFragment } from './fill.js';
import { FREE_GROWTH } from './growth.js';
import { redoOnConflict } from './redo.js';
import { gainsTypes, settledSchema } from './settled-schema.js';
import { type StoredRows, storeAgain } from './stored-rows.js';
import { commitInTurn, settingsFor, versionToChange } from './transact.js';

/**
 * Gives the table's untyped places the types that `given` has there. One that another writer has typed stays as it is.
 * With `growth`, it gains columns and wider types too. Gives the version that has them.
 */
export function settleTypes(
  { metadataUpdate: _, ...context }: TableContext,
  given: readonly Field[],
  signal: AbortSignal | undefined,
  growth?: Growth,
): Promise<number> {
  const { files } = context.log;
  const settle = async (read: Version): Promise<number> => {
    const { snapshot } = read;
    const [before, version] = [snapshot.schema.fields, fileVersionOf(snapshot)];
    const schema = settledSchema(snapshot.schema, given, version, growth, nextFieldId(snapshot));
    const changed = schema.fields.filter((field, at) => field !== before[at]);
    if (changed.length === 0) return snapshot.version;
    await requireStorable(schema, version);
    const old = before.filter((field, at) => field !== schema.fields[at]);
    // Format 2.0 has no null structs. Absent ones would read well, and then fail every compaction.
    const needsValues = ({ type }: LanceField): boolean =>
      version === '0.1' || (version === '2.0' && type.typeId === Type.Struct);
    const rewritten = changed.filter((field, at) => at < old.length || needsValues(field));
    const projection = project({ ...schema, fields: old }, undefined, 'bytes');
    const copy: Fill = {
      schema: projection.schema,
      async *valuesOf(base, fragment, { fields }): AsyncGenerator<Values> {
        for await (const { rows, batch } of readFragment(files, base, fragment, projection, signal))
          yield { rows, batch: conformBatch(batch, projection.schema.fields, fields, rows.span.start) };
      },
    };
    const fill = !changed.some(needsValues) && canStayAbsent(snapshot, old) ? undefined : copy;
    const settings = settingsFor(context, {}, snapshot.manifest.config);
    const columns = { ...schema, fields: rewritten };
    const committed = await backfill(context, { read, settings, fill, columns, schema }, { signal });
    warnOfLostIndices(context, snapshot, schema);
    return committed.version;
  };
  return context.environment.writers.run(`${uriOf(files.root)}#types`, () => redoOnConflict(context, signal, settle));
}

function warnOfLostIndices({ environment, log }: TableContext, { indices }: Snapshot, schema: LanceSchema): void {
  const ids = new Set(fieldMessagesOf(schema.fields).map(({ id }) => id));
  for (const { name } of indices.filter(({ fieldIds }) => fieldIds.some((id) => !ids.has(id))))
    warn(environment, `Index '${name}' of '${log.name}' was dropped, since its column has a new type. Create it again`);
}

/** Gives the table the columns and types that `stored`, which was written for `first`, has brought. */
export async function settleStored(
  context: TableContext,
  first: Snapshot,
  { settings, signal }: Pick<FileTarget, 'settings' | 'signal'>,
  { schema }: Pick<StoredRows, 'schema'>,
): Promise<void> {
  const known = new Map(first.schema.fields.map((field) => [field.name, field]));
  const { fields } = userSchemaOf(schema);
  const brought = fields.filter(({ name }, at) => !sameLayout(schema.fields[at], known.get(name)));
  if (brought.length > 0) await settleTypes(context, brought, signal, settings.mergeSchema ? FREE_GROWTH : undefined);
}

/** A column that no file holds reads as null. But lists and structs must be kept, and Lance wants a column in each fragment. */
function canStayAbsent(snapshot: Snapshot, columns: readonly LanceField[]): boolean {
  if (columns.length === 0) return true;
  if (columns.some(({ type }) => type.typeId !== Type.Null)) return false;
  const others = fieldMessagesOf(snapshot.schema.fields.filter((field) => !columns.includes(field)));
  const ids = new Set(others.map(({ id }) => id));
  return snapshot.fragments.every(({ files }) => files.some(({ fieldIds }) => fieldIds.some((id) => ids.has(id))));
}

/** For a change under `redoOnConflict` that is about to write `given`. If that brings types, it starts again with them. */
export async function redoIfTypesArrive(
  context: TableContext,
  { schema }: Snapshot,
  given: readonly Field[],
  signal: AbortSignal | undefined,
): Promise<void> {
  if (!gainsTypes(schema, given)) return;
  await settleTypes(context, given, signal);
  throw columnsChanged(context);
}

/**
 * `stored`, which was written for `first`, with the types that `latest` has for the places that were untyped then, or
 * for every column if the schema may grow. Throws if its files do not suit `latest` for another reason.
 */
export async function followTypes(
  context: TableContext,
  first: Snapshot,
  latest: Snapshot,
  target: FileTarget,
  stored: StoredRows,
): Promise<StoredRows> {
  const now = new Map<string, LanceField>();
  const [before, written, after] = [first, stored, latest].map(
    ({ schema }) => new Map(schema.fields.map((field) => [field.name, field])),
  );
  const open = target.settings.mergeSchema ? stored.schema.fields : first.schema.fields.filter(hasUntyped);
  for (const { name } of open) {
    const [was, own, field] = [before, written, after].map((fields) => fields.get(name));
    if (field !== undefined && (field.nullable || was?.nullable === false)) now.set(name, field);
    else if (own !== undefined && !sameLayout(own, was)) throw columnsChanged(context);
  }
  const followed = { ...first.schema, fields: first.schema.fields.map((field) => now.get(field.name) ?? field) };
  const operation = { kind: 'append', fragments: stored.fragments } as const;
  await requireNoConflict(context.log, operation, now.size === 0 ? first : { ...first, schema: followed }, latest);
  const fields = stored.schema.fields.map((own) => {
    const field = now.get(own.name) ?? own;
    return sameLayout(field, own) ? own : { ...field, nullable: own.nullable };
  });
  if (fields.every((field, at) => field === stored.schema.fields[at])) return stored;
  return storeAgain({ ...target, schema: { ...stored.schema, fields } }, [stored]);
}

/** Appends what was stored for `first`. Unless the outcome is unknown, a failure removes the files. */
export async function commitStored(
  context: TableContext,
  first: Version,
  target: FileTarget,
  rows: StoredRows,
): Promise<Snapshot> {
  const { signal } = target;
  let [read, stored] = [first, rows];
  const follow = async (): Promise<void> => {
    read = await versionToChange(context, signal);
    await requireStaged(context.log.name, stored.locations);
    stored = await followTypes(context, first.snapshot, read.snapshot, target, stored);
  };
  try {
    if (stored.schema !== first.snapshot.schema) {
      await settleStored(context, first.snapshot, target, stored);
      await follow();
    }
    for (;;) {
      const tried = stored;
      const operation = { kind: 'append', fragments: tried.fragments } as const;
      try {
        return await commitInTurn(context, { operation, read, staged: tried.locations, signal });
      } catch (error) {
        const mayFollow = target.settings.mergeSchema || tried.schema.fields.some(hasUntyped);
        if (isPennonError(error, 'ConcurrentModification') && mayFollow) await follow();
        if (stored === tried) throw error;
      }
    }
  } catch (error) {
    if (!isPennonError(error, 'CommitOutcomeUnknown')) await discard(stored.locations);
    throw error;
  }
}

export function columnsChanged({ log }: TableContext): PennonError {
  const message = `Nothing was written to '${log.name}': its columns changed meanwhile. Try again`;
  return new PennonError('ConcurrentModification', message);
}

function sameLayout(a: LanceField, b: LanceField | undefined): boolean {
  if (b === undefined) return false;
  const layoutOf = (field: LanceField): unknown =>
    fieldMessagesOf([field]).map((each) => [each.id, each.name, each.logicalType, each.extensionName, each.nullable]);
  return a === b || JSON.stringify(layoutOf(a)) === JSON.stringify(layoutOf(b));
}
