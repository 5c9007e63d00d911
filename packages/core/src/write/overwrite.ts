import type { Field, Schema } from 'apache-arrow';
import { adoptSchema } from '../arrow/adopt.js';
import type { Growth } from '../arrow/growth.js';
import type { OpenedInput, WriteInput } from '../arrow/input.js';
import { fileVersionOf, type Snapshot } from '../commit/snapshot.js';
import type { Version } from '../commit/version-log.js';
import type { FileVersion } from '../file/data-file.js';
import { requireStorable } from '../file/open.js';
import type { LanceSchema } from '../file/schema.js';
import { schemaFromArrow } from '../file/schema-from-arrow.js';
import { STABLE_VERSION } from '../file/version.js';
import type { IndexMessage } from '../generated/manifest.js';
import type { TableContext } from '../handle/context.js';
import { parseColumnProperties } from '../options/column-properties.js';
import { WRITE_SETTINGS } from '../options/settings.js';
import { withOtherSpellings } from '../options/table-properties.js';
import { userSchemaOf } from '../read/user-schema.js';
import { withEncodings } from './column-encodings.js';
import { growthOf } from './growth.js';
import { warnOfIdleOptions, warnOfIdleProperties } from './idle-settings.js';
import type { InputCall } from './input.js';
import { blobColumnsOf, inputFor, openRows } from './input.js';
import {
  checkedProperties,
  requireUsableColumns,
  requireUsableName,
  withColumnProperties,
  withLargeOffsets,
} from './new-schema.js';
import { withPrimaryKey } from './primary-key.js';
import { stageRows } from './rows-elsewhere.js';
import { keptSharding, shardingIndex } from './sharding.js';
import { commitOrDiscard, settingsFor } from './transact.js';
import type { CreateTableOptions, WriteResult } from './types.js';

const NO_PROPERTIES: ReadonlyMap<string, string> = new Map();

/** Writes a table's first version, or one that replaces all its rows and columns. */
export async function overwrite(
  context: TableContext,
  read: Version | undefined,
  rows: WriteInput,
  options: CreateTableOptions,
  creates: boolean,
): Promise<WriteResult> {
  const { signal, onProgress } = options;
  const kept = read?.snapshot.manifest.config ?? NO_PROPERTIES;
  const config = withOtherSpellings(checkedProperties(options.properties), kept);
  const properties = new Map([...kept, ...config]);
  const settings = settingsFor(context, options, properties, ['schema', 'properties', 'sharding', 'primaryKey']);
  const { key, type } = WRITE_SETTINGS.enableStableRowIds;
  // The catalog's default is for new tables, since versions from before the change can no longer be restored.
  const stableRowIds =
    type.parse(options.enableStableRowIds ?? config.get(key)) ?? (read === undefined && settings.enableStableRowIds);
  const fileVersion =
    settings.fileFormatVersion ?? (read === undefined ? STABLE_VERSION : fileVersionOf(read.snapshot));
  const shape = (found: Schema): Schema => {
    requireUsableColumns(found);
    const typed = withColumnProperties(found, config, kept);
    return settings.useLargeVarTypes ? withLargeOffsets(typed) : typed;
  };
  const growth = read && growthOf(read.snapshot, settings, [options.sharding?.column ?? []].flat());
  const given = options.schema ?? (growth && read && userSchemaOf(read.snapshot.schema));
  const { schema: plain, input } = await openWithSchema(
    rows,
    { ...options, schema: given },
    {
      growth:
        growth ??
        (settings.mergeSchema ? { fixed: [options.sharding?.column ?? []].flat(), shape: usable } : undefined),
      primaryKey: options.primaryKey,
      shape,
      fileVersion,
      call: { files: context.log.files, settings, signal },
      before: read?.snapshot,
    },
  );
  const schema = withEncodings(plain, properties);
  let indices: IndexMessage[];
  try {
    await requireStorable(schema, fileVersion);
    const sharding = options.sharding ?? (read && keptSharding(read.snapshot, schema));
    indices = sharding === undefined ? [] : [shardingIndex(schema, sharding)];
  } catch (error) {
    await input.close();
    throw error;
  }
  const target = { files: context.log.files, schema, version: fileVersion, settings, signal };
  const staged = await stageRows(context, target, rows, input, onProgress);
  const operation = {
    kind: 'overwrite',
    creates,
    schema: staged.schema,
    fileVersion,
    fragments: staged.fragments,
    config,
    stableRowIds,
    indices,
  } as const;
  const committed = await commitOrDiscard(context, { operation, read, staged: staged.locations, signal });
  warnOfIdleProperties(context, config, committed);
  warnOfIdleOptions(context, options, committed);
  return { version: committed.version, rows: staged.rows };
}

function usable(column: Field): Field {
  requireUsableName(column.name);
  return column;
}

interface Shaping {
  readonly growth: Growth | undefined;
  readonly primaryKey: readonly string[] | undefined;
  readonly shape: (found: Schema) => Schema;
  readonly fileVersion: FileVersion;
  readonly call: InputCall;
  readonly before: Snapshot | undefined;
}

async function openWithSchema(
  rows: WriteInput,
  { schema: given, properties = {} }: CreateTableOptions,
  { shape, fileVersion, call, before, growth, primaryKey }: Shaping,
): Promise<{ schema: LanceSchema; input: OpenedInput }> {
  const store = (found: Schema): LanceSchema => {
    const schema = schemaFromArrow(shape(found), fileVersion);
    return primaryKey === undefined ? schema : withPrimaryKey(schema, primaryKey);
  };
  if (given !== undefined) {
    const schema = store(adoptSchema(given));
    return { schema, input: await inputFor(schema, rows, call, growth ?? true) };
  }
  let stored: LanceSchema | undefined;
  const retype = (found: Schema): Schema => {
    stored = store(found);
    return userSchemaOf(stored);
  };
  const blobColumns = [...parseColumnProperties(Object.entries(properties)).keys(), ...blobColumnsOf(before?.schema)];
  // Row objects have no types of their own, so those that fit the table's columns keep the table's.
  const schemaByNames = (names: string[], from: 'arrow' | 'rows'): Schema | undefined => {
    if (before === undefined || from === 'arrow') return undefined;
    const known = new Set(before.schema.fields.map(({ name }) => name.toLowerCase()));
    return names.every((name) => known.has(name.toLowerCase())) ? userSchemaOf(before.schema) : undefined;
  };
  const input = await openRows(rows, call, blobColumns, { retype, schemaByNames, bringsTypes: growth ?? true });
  return { schema: stored ?? schemaFromArrow(input.schema, fileVersion), input };
}
