import { isPennonError, type Table, type WriteOptions } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { parseWriteOptions, withColumnProperties } from '@pennon/core/internal';
import { adoptSchema } from '@pennon/core/internal/arrow';
import { type ByteSource, type FileOptions, type FileRows, openFiles } from '@pennon/files';
import type { Schema } from 'apache-arrow';
import type { Pairs } from '../flags.js';
import { Notes } from '../notes.js';
import { printLines } from '../output.js';
import { countOf, ProgressBar } from '../progress-bar.js';
import type { ReadingFlags } from '../reading-flags.js';
import type { Session, Target } from '../session.js';
import { preview, printPreview } from './dry-run.js';
import { withInputs } from './inputs.js';
import { type Upsert, upsertInto, withDistinctKeys } from './upsert.js';

export interface LoadFlags extends ReadingFlags {
  readonly mode?: 'append' | 'overwrite';
  readonly branch?: string;
  readonly upsertOn?: readonly string[];
  readonly whenRepeated?: Upsert['whenRepeated'];
  readonly dryRun?: true;
  readonly option?: Pairs;
  readonly property?: Pairs;
}

interface Load {
  readonly session: Session;
  readonly name: string;
  readonly target: Target;
  readonly sources: readonly (string | ByteSource)[];
  readonly fileOptions: FileOptions;
  readonly writeOptions: WriteOptions;
  readonly properties: Pairs | undefined;
  readonly upsert: Upsert | undefined;
}

/** Prints what was done. */
type Summary = () => Promise<void>;

export async function loadFiles(
  session: Session,
  name: string,
  paths: readonly string[],
  flags: LoadFlags,
): Promise<void> {
  const {
    mode,
    branch,
    upsertOn,
    whenRepeated,
    dryRun,
    mergeSchema,
    option = {},
    property: properties,
    ...reading
  } = flags;
  const given = parseWriteOptions(option);
  if (mode && given.writeMode && mode !== given.writeMode) throw invalidInput('--mode and -o write_mode disagree');
  if (mergeSchema && given.mergeSchema === false) throw invalidInput('--merge-schema and -o merge_schema disagree');
  const writeOptions = { ...given, ...(mode && { writeMode: mode }), ...(mergeSchema && { mergeSchema }) };
  if (whenRepeated && !upsertOn) throw invalidInput('--when-repeated needs --upsert-on');
  if (upsertOn && writeOptions.writeMode === 'overwrite')
    throw invalidInput('--upsert-on changes the rows of a table, and overwrite replaces them. Give one of them');
  const upsert = upsertOn && { on: upsertOn, whenRepeated: whenRepeated ?? 'fail' };
  const target = await session.table(name);
  const [bar, notes] = [new ProgressBar(process.stderr), new Notes()];
  const fileOptions: FileOptions = {
    ...reading,
    properties,
    catalog: target.catalog,
    signal: session.signal,
    onProgress: (progress) => bar.update(progress),
    onNotice: notes.add,
  };
  const summary = await withInputs(paths, target.catalog, session.signal, async (sources) => {
    const load = { session, name, target, sources, fileOptions, writeOptions, properties, upsert };
    const existing = await session.open(target, { branch }).catch((error: unknown) => {
      if (branch === undefined && isPennonError(error, 'TableNotFound', 'NamespaceNotFound')) return undefined;
      throw error;
    });
    if (dryRun) return rehearse(existing, load);
    return existing ? writeInto(existing, load) : createOrJoin(load);
  }).finally(() => bar.clear());
  notes.report(dryRun && Number.POSITIVE_INFINITY);
  await summary();
}

function loaded({ name }: Load, rows: number, version: number, details = ''): Summary {
  return () => printLines([`Loaded ${countOf(rows, 'row')} into ${name}${details}, now at version ${version}`]);
}

function withEachKeyOnce<T>(
  input: FileRows,
  { upsert, session, writeOptions }: Load,
  use: (rows: FileRows) => Promise<T>,
): Promise<T> {
  return upsert ? withDistinctKeys(input, upsert, { ...writeOptions, signal: session.signal }, use) : use(input);
}

async function createOrJoin(load: Load): Promise<Summary> {
  try {
    return await withEachKeyOnce(await openFiles(load.sources, load.fileOptions), load, (rows) => create(rows, load));
  } catch (error) {
    // Another load has just created it, so this one comes second.
    if (!isPennonError(error, 'TableAlreadyExists')) throw error;
    return writeInto(await load.session.open(load.target), load);
  }
}

async function create(input: FileRows, load: Load): Promise<Summary> {
  const { catalog, id, path } = load.target;
  const { signal } = load.session;
  const namespace = id.slice(0, -1);
  if (namespace.length > 0 && !(await catalog.namespaceExists(namespace, { signal }))) {
    await catalog.createNamespace(namespace, { ifNotExists: true, parents: true, signal });
  }
  let rows = 0;
  const batches = (async function* () {
    for await (const batch of input) {
      rows += batch.numRows;
      yield batch;
    }
  })();
  const options = { ...load.writeOptions, properties: load.properties, signal };
  const table = await (path === undefined
    ? catalog.createTable(id, batches, options)
    : catalog.createPath(path, batches, options));
  return loaded(load, rows, await table.version());
}

interface Opened {
  readonly input: FileRows;
  /** The table's columns, unless they are replaced. */
  readonly kept?: Schema;
  readonly properties: Pairs;
}

async function openFor(table: Table, load: Load): Promise<Opened> {
  const { target, sources, fileOptions, writeOptions, upsert } = load;
  const described = await table.describe();
  const properties = { ...described.properties, ...load.properties };
  const { writeMode, mergeSchema } = {
    ...amongSettings(target.settings),
    ...amongSettings(described.properties),
    ...writeOptions,
  };
  if (writeMode === 'overwrite' && !upsert)
    return { input: await openFiles(sources, { ...fileOptions, properties }), properties };
  // Repeating the first load's command must work, but an append cannot change a property.
  const changed = Object.keys(properties).find((key) => described.properties[key] !== properties[key]);
  if (changed) throw invalidInput(`${table.name} exists, so -p ${changed} can only be set with --mode overwrite`);
  const input = await openFiles(sources, {
    ...fileOptions,
    schema: described.schema,
    mergeSchema: mergeSchema && (!fileOptions.ignoreExtraColumns || writeOptions.mergeSchema),
    ...(upsert && { onlyGivenColumns: true }),
  });
  return { input, kept: described.schema, properties };
}

async function writeInto(table: Table, load: Load): Promise<Summary> {
  const { input, kept } = await openFor(table, load);
  const options = { ...load.writeOptions, signal: load.session.signal };
  if (load.upsert) {
    const { writeMode: _, ...ofFiles } = options;
    const { inserted, updated, version } = await upsertInto(table, input, { ...ofFiles, ...load.upsert });
    return loaded(load, inserted + updated, version, ` (${inserted} new, ${updated} updated)`);
  }
  const { rows, version } = await (kept
    ? table.append(input, options)
    : table.overwrite(input, { ...options, properties: load.properties }));
  return loaded(load, rows, version);
}

async function rehearse(table: Table | undefined, load: Load): Promise<Summary> {
  const opened: Opened = table
    ? await openFor(table, load)
    : { input: await openFiles(load.sources, load.fileOptions), properties: {} };
  const { input, kept } = opened;
  const asMap = (pairs: Pairs = {}): Map<string, string> => new Map(Object.entries(pairs));
  const stored = kept
    ? input.schema
    : withColumnProperties(input.schema, asMap(load.properties), asMap(opened.properties));
  const found = await withEachKeyOnce(input, load, preview);
  const how = kept ? (load.upsert ? 'upsert them into' : 'add them to') : table ? 'replace the rows of' : 'create';
  return async () => {
    await printPreview(found, adoptSchema(stored), kept);
    await printLines([`Read ${countOf(found.rows, 'row')} and wrote nothing. A load would ${how} ${load.name}`]);
  };
}

/** The write options that decide how the files are read. */
function amongSettings(settings: Pairs): WriteOptions {
  const keys = ['write_mode', 'writeMode', 'merge_schema', 'mergeSchema'];
  return parseWriteOptions(Object.fromEntries(Object.entries(settings).filter(([key]) => keys.includes(key))));
}
