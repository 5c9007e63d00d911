import type { WriteInput } from '../arrow/input.js';
import { requireNoConflict } from '../commit/conflicts.js';
import { encodeFragment } from '../commit/manifest-file.js';
import type { Operation } from '../commit/operation.js';
import { type Fragment, fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import { invalidInput, messageOf } from '../errors.js';
import { dictionaryBytesOf } from '../file/legacy/stored-schema.js';
import { FragmentMessage } from '../generated/manifest.js';
import { currentVersion, type TableContext } from '../handle/context.js';
import { refuseUnknownKeys } from '../options/known-keys.js';
import { decodeText, encodeText } from '../platform/bytes.js';
import { sha256 } from '../platform/crypto.js';
import { requireStored, stageBatches } from './fragment-writer.js';
import { inputFor } from './input.js';
import { keptSharding, shardingIndex } from './sharding.js';
import { commitInTurn, settingsFor, targetFor, versionToChange } from './transact.js';
import type { CommitFragmentsOptions, TableWriteOptions, WriteResult, WrittenFragment } from './types.js';

/** Works on a pinned handle too, so that all the workers of one job can write for one version. */
export async function writeFragments(
  context: TableContext,
  rows: WriteInput,
  options: TableWriteOptions,
): Promise<WrittenFragment[]> {
  const { signal, onProgress, writeMode } = options;
  if (writeMode !== undefined) throw invalidInput("'writeMode' is an option of commitFragments, not of writeFragments");
  if (options.mergeSchema) throw invalidInput("Fragments are written in the table's columns. Call mergeSchema first");
  const { snapshot } = await currentVersion(context, { signal });
  const settings = settingsFor(context, options, snapshot.manifest.config);
  const target = targetFor(context, snapshot, settings, signal);
  const { batches } = await inputFor(snapshot.schema, rows, target);
  const { fragments } = await stageBatches(target, batches, onProgress);
  const layout = layoutOf(snapshot);
  return fragments.map((fragment) => ({
    rows: fragment.physicalRows,
    readVersion: snapshot.version,
    layout,
    fragment: decodeText(encodeFragment(fragment), 'base64'),
  }));
}

/** A failure leaves the files alone, so that the caller can commit them again. */
export async function commitFragments(
  context: TableContext,
  written: readonly WrittenFragment[],
  options: CommitFragmentsOptions,
): Promise<WriteResult> {
  refuseUnknownKeys(options, ['writeMode', 'signal'], 'commitFragments option');
  const { signal } = options;
  if (!Array.isArray(written)) throw invalidInput('commitFragments needs an array of what writeFragments gave');
  const read = await versionToChange(context, signal);
  const { snapshot } = read;
  const { writeMode } = settingsFor(context, options, snapshot.manifest.config);
  const fragments = written.map(decodeWritten);
  if (fragments.length === 0 && writeMode === 'append') return { version: snapshot.version, rows: 0 };

  const appending = { kind: 'append', fragments } as const;
  const layout = layoutOf(snapshot);
  for (const version of new Set(written.filter((each) => each.layout !== layout).map((each) => each.readVersion))) {
    const older = (await context.log.at(version, { signal })).snapshot;
    if (written.some((each) => each.readVersion === version && each.layout !== layoutOf(older))) {
      throw invalidInput(`A fragment was not written for version ${version} of '${context.log.name}'`);
    }
    await requireNoConflict(context.log, appending, older, snapshot);
  }
  const staged = await requireStored(context.log.files, fragments, signal);
  const operation = writeMode === 'append' ? appending : overwriting(snapshot, fragments);
  const check = (base: Snapshot): void => refuseRepeats([...base.fragments, ...fragments]);
  const { version } = await commitInTurn(context, { operation, read, staged, check, signal });
  return { version, rows: fragments.reduce((sum, fragment) => sum + fragment.physicalRows, 0) };
}

function layoutOf(snapshot: Snapshot): string {
  const fields = snapshot.manifest.fields.map((field) => [
    field.id,
    field.parentId,
    field.name,
    field.logicalType,
    field.nullable,
  ]);
  // Files of format 0.1 hold only indices into the dictionaries.
  return sha256([JSON.stringify([fileVersionOf(snapshot), fields]), ...dictionaryBytesOf(snapshot.schema)]).slice(
    0,
    16,
  );
}

function decodeWritten(written: WrittenFragment, index: number): Fragment {
  try {
    const { files, physicalRows } = FragmentMessage.decode(encodeText(written.fragment, 'base64'));
    const fits = files.length > 0 && files.every((file) => file.baseId === undefined) && physicalRows === written.rows;
    if (!fits) throw new Error('its parts do not agree');
    return { id: 0, files, physicalRows, deletionFile: undefined };
  } catch (error) {
    throw invalidInput(`Fragment ${index} is not what writeFragments gave: ${messageOf(error)}`);
  }
}

function overwriting(snapshot: Snapshot, fragments: readonly Fragment[]): Operation {
  const { schema } = snapshot;
  const sharding = keptSharding(snapshot, schema);
  const indices = sharding === undefined ? [] : [shardingIndex(schema, sharding)];
  return {
    kind: 'overwrite',
    creates: false,
    schema,
    fileVersion: fileVersionOf(snapshot),
    fragments,
    config: new Map(),
    indices,
  };
}

/** A repeated call, or a task that reported twice, must not add its rows twice. */
function refuseRepeats(fragments: readonly Fragment[]): void {
  const seen = new Set<string>();
  for (const { path } of fragments.flatMap((fragment) => fragment.files)) {
    if (seen.has(path)) throw invalidInput(`The fragment in ${path} is given twice, or is already in the table`);
    seen.add(path);
  }
}
