import { isPennonError, type Table, type WriteOptions, type WriteResult } from '@pennon/core';
import { invalidInput } from '@pennon/core/adapter';
import { parseWriteOptions } from '@pennon/core/internal';
import { type ByteSource, type FileOptions, openFiles } from '@pennon/files';
import type { Pairs } from '../flags.js';
import { printLines, report } from '../output.js';
import { countOf, ProgressBar } from '../progress-bar.js';
import type { ReadingFlags } from '../reading-flags.js';
import type { Session, Target } from '../session.js';
import { withInputs } from './inputs.js';

export interface LoadFlags extends ReadingFlags {
  readonly mode?: 'append' | 'overwrite';
  readonly branch?: string;
  readonly partitions: boolean;
  readonly option?: Pairs;
  readonly property?: Pairs;
}

interface Load {
  readonly session: Session;
  readonly target: Target;
  readonly branch: string | undefined;
  readonly sources: readonly ByteSource[];
  readonly fileOptions: FileOptions;
  readonly writeOptions: WriteOptions;
  readonly properties: Pairs | undefined;
}

const MOST_NOTICES = 20;

export async function loadFiles(
  session: Session,
  name: string,
  paths: readonly string[],
  flags: LoadFlags,
): Promise<void> {
  const { mode, branch, option = {}, property: properties, ...reading } = flags;
  const given = parseWriteOptions(option);
  if (mode && given.writeMode && mode !== given.writeMode) throw invalidInput('--mode and -o write_mode disagree');
  const writeOptions = mode ? { ...given, writeMode: mode } : given;
  const target = await session.table(name);
  const bar = new ProgressBar(process.stderr);
  // Notices wait for the commit, so that a failure is one line.
  const notices = new Set<string>();
  const fileOptions: FileOptions = {
    ...reading,
    catalog: target.catalog,
    signal: session.signal,
    onProgress: (progress) => bar.update(progress),
    onNotice: (notice) => notices.add(notice),
  };
  const { rows, version } = await withInputs(paths, session.signal, (sources) =>
    write({ session, target, branch, sources, fileOptions, writeOptions, properties }),
  ).finally(() => bar.clear());
  for (const notice of [...notices].slice(0, MOST_NOTICES)) report(`note: ${notice}`);
  if (notices.size > MOST_NOTICES) report(`note: ${notices.size - MOST_NOTICES} more notes are not shown`);
  await printLines([`Loaded ${countOf(rows, 'row')} into ${name}, now at version ${version}`]);
}

async function write(load: Load): Promise<WriteResult> {
  if (load.branch !== undefined) return writeInto(await load.session.open(load.target, { branch: load.branch }), load);
  const existing = await load.session.open(load.target).catch((error: unknown) => {
    if (isPennonError(error, 'TableNotFound', 'NamespaceNotFound')) return undefined;
    throw error;
  });
  if (existing) return writeInto(existing, load);
  try {
    return await create(load);
  } catch (error) {
    // Another load has just created it, so this one comes second.
    if (!isPennonError(error, 'TableAlreadyExists')) throw error;
    return writeInto(await load.session.open(load.target), load);
  }
}

async function create({ session, target, sources, fileOptions, writeOptions, properties }: Load): Promise<WriteResult> {
  const { catalog, id, path } = target;
  const { signal } = session;
  const input = await openFiles(sources, fileOptions);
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
  const options = { ...writeOptions, properties, signal };
  const table = await (path === undefined
    ? catalog.createTable(id, batches, options)
    : catalog.createPath(path, batches, options));
  return { rows, version: await table.version() };
}

async function writeInto(table: Table, load: Load): Promise<WriteResult> {
  const { session, target, sources, fileOptions, writeOptions, properties } = load;
  const described = await table.describe();
  const options = { ...writeOptions, signal: session.signal };
  const mode = writeOptions.writeMode ?? modeAmong(described.properties) ?? modeAmong(target.settings);
  if (mode === 'overwrite') return table.overwrite(await openFiles(sources, fileOptions), { ...options, properties });
  // Repeating the first load's command must work, but an append cannot change a property.
  const changed = Object.keys(properties ?? {}).find((key) => described.properties[key] !== properties?.[key]);
  if (changed) throw invalidInput(`${table.name} exists, so -p ${changed} can only be set with --mode overwrite`);
  return table.append(await openFiles(sources, { ...fileOptions, schema: described.schema }), options);
}

function modeAmong(settings: Pairs): WriteOptions['writeMode'] {
  const text = settings.write_mode ?? settings.writeMode;
  return text === undefined ? undefined : parseWriteOptions({ write_mode: text }).writeMode;
}
