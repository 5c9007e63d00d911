import { mapInSteps } from '../exec/map-in-steps.js';
import { runSteps, type Steps } from '../exec/steps.js';
import { encodeMetadata, fieldMessagesOf, flattenFields, type LanceSchema } from '../file/schema.js';
import type { DataFileMessage } from '../generated/manifest.js';
import { type MapEdit, Update, UpdateConfig } from '../generated/transaction.js';
import { edited } from './edits.js';
import { indicesAfterColumnChange } from './index-coverage.js';
import { encodeFragments } from './manifest-file.js';
import { requireSafeForMemWal } from './mem-wal.js';
import type { ChangeColumns, Draft, Edits, MetadataEdits } from './operation.js';
import { decodeVersions, encodeVersions, uniformVersions } from './row-ids.js';
import { type Fragment, hasStableRowIds, type Snapshot } from './snapshot.js';
import type { TableFiles } from './table-files.js';

/** Stands in a file's list for a field that a later file holds. */
const TOMBSTONE = -2;
const RUNS_IN_STEP = 1 << 15;
/** The mode of an update that moves no row. */
export const REWRITE_COLUMNS = 1;

export async function applyColumnChange(table: TableFiles, change: ChangeColumns, base: Snapshot): Promise<Draft> {
  await requireSafeForMemWal(table, change, base);
  const schema = change.schema ?? base.schema;
  const live = new Set(fieldMessagesOf(schema.fields).map(({ id }) => id));
  const replaced = fieldIdsIn(schema, change.files.values().next().value);
  const yielder = table.work.yielder();
  const changed = async (fragment: Fragment): Promise<Fragment> => {
    const added = change.files.get(fragment.id);
    const all =
      added === undefined ? fragment.files : [...fragment.files.map((file) => without(file, replaced)), added];
    const files = all.filter((file) => file.fieldIds.some((id) => live.has(id)));
    // Lance cannot open a fragment that has no file, even if all its columns are null.
    if (added === undefined)
      return files.length === all.length || files.length === 0 ? fragment : { ...fragment, files };
    const runs = change.givenRuns?.get(fragment.id);
    const updatedVersions = hasStableRowIds(base)
      ? await runSteps(markedUpdated(fragment, runs, base.version + 1), yielder)
      : undefined;
    return { ...fragment, files, updatedVersions };
  };
  const fragments = await mapInSteps(base.fragments, yielder, changed, 1);
  // Now, since the manifest is encoded in one step.
  const encoded = await encodeFragments(fragments, yielder);
  return {
    transaction: transactionOf(change, base, encoded, replaced),
    fragments,
    schema: change.schema,
    indices: await indicesAfterColumnChange(table, base, live, replaced, [...change.files.keys()]),
    manifest: { config: edited(base.manifest.config, change.config) },
  };
}

function* markedUpdated(fragment: Fragment, runs: readonly number[] | undefined, version: number): Steps<Uint8Array> {
  if (runs === undefined) return uniformVersions(version, fragment.physicalRows);
  const versions = yield* decodeVersions(fragment.updatedVersions, fragment.physicalRows);
  for (let at = 0; at < runs.length; at += 2) {
    if (at % RUNS_IN_STEP === 0) yield;
    versions.fill(version, runs[at], runs[at + 1]);
  }
  return yield* encodeVersions(versions);
}

/** The ids of the whole columns that a file holds, though it may list only their leaves. */
function fieldIdsIn(schema: LanceSchema, file: DataFileMessage | undefined): Set<number> {
  const listed = new Set(file?.fieldIds);
  const held = schema.fields.filter((field) => flattenFields([field]).some(({ id }) => listed.has(id)));
  return new Set(fieldMessagesOf(held).map(({ id }) => id));
}

function without(file: DataFileMessage, ids: ReadonlySet<number>): DataFileMessage {
  if (!file.fieldIds.some((id) => ids.has(id))) return file;
  return { ...file, fieldIds: file.fieldIds.map((id) => (ids.has(id) ? TOMBSTONE : id)) };
}

function transactionOf(
  { metadata, schema, files }: ChangeColumns,
  base: Snapshot,
  fragments: Uint8Array[],
  replaced: Set<number>,
): Draft['transaction'] {
  if (metadata !== undefined) return metadataTransaction(metadata);
  if (schema === undefined) {
    const updatedFragments = fragments.filter((_, at) => files.has(base.fragments[at].id));
    return {
      $case: 'update',
      value: { ...Update.create(), updatedFragments, modifiedFieldIds: [...replaced], mode: REWRITE_COLUMNS },
    };
  }
  const fields = fieldMessagesOf(schema.fields);
  const known = new Set(base.manifest.fields.map(({ id }) => id));
  const added = fields.filter(({ id }) => !known.has(id));
  if (added.length === 0) return { $case: 'project', value: { fields, preservesNullability: true } };
  // Lance lets an append go on top of this only if it says so. One that missed a widened column would lose its values.
  const preservesNullability =
    fields.length === known.size + added.length && added.every((field) => field.parentId !== -1 || field.nullable);
  return {
    $case: 'merge',
    value: { fragments, fields, schemaMetadata: encodeMetadata(schema.metadata), preservesNullability },
  };
}

function metadataTransaction({ schema, fields }: MetadataEdits): Draft['transaction'] {
  const editOf = (edits: Edits): MapEdit => ({
    entries: [...edits].map(([key, value]) => ({ key, value })),
    replace: false,
  });
  const schemaMetadata = schema.size > 0 ? editOf(schema) : undefined;
  const fieldMetadata = new Map([...fields].map(([id, edits]) => [id, editOf(edits)]));
  return { $case: 'updateConfig', value: { ...UpdateConfig.create(), schemaMetadata, fieldMetadata } };
}
