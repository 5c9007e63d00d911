import type { VersionResult } from '../change/types.js';
import { uuidOf } from '../commit/fragment-reuse.js';
import { hasIdleReuse, predatesCompaction } from '../commit/index-coverage.js';
import { countLiveRows, type Snapshot } from '../commit/snapshot.js';
import type { TableFiles } from '../commit/table-files.js';
import { invalidInput, PennonError, unsupported } from '../errors.js';
import type { Abortable } from '../exec/call.js';
import { CALL_OPTION_NAMES } from '../exec/call.js';
import type { IndexMessage } from '../generated/manifest.js';
import { explainMissingFile, type TableContext, versionToRead } from '../handle/context.js';
import { indicesOf, kindOf, type OpenIndex, openIndex } from '../indices/open-index.js';
import { columnWithId, pathToField } from '../indices/segment/columns.js';
import { nearestName, refuseUnknownKeys } from '../options/known-keys.js';
import { parseValue } from '../options/setting.js';
import { booleanType, integerType } from '../options/value-types.js';
import { project } from '../read/columns.js';
import { warn } from '../warnings.js';
import { redoOnConflict } from '../write/redo.js';
import { commitInTurn, versionToChange } from '../write/transact.js';
import { commitBuilds, type IndexJob } from './commit-builds.js';
import { inSegments, newestSegments } from './index-segments.js';
import {
  type CreateIndexOptions,
  type CreateIndexResult,
  type IndexDescription,
  type ListIndicesOptions,
  listIndexTypes,
  type UpdateIndicesOptions,
  type UpdateIndicesResult,
} from './index-types.js';

export async function createIndex(context: TableContext, options: CreateIndexOptions): Promise<CreateIndexResult> {
  const [type, kind] = [options?.type, kindOf(options?.type)];
  if (kind === undefined) {
    const known = (await listIndexTypes()).map((listed) => listed.type);
    throw invalidInput(`An index's 'type' must be one of ${known.join(', ')}, not '${type}'`);
  }
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const scalarOptions = kind.nearest === undefined ? ['numSegments'] : [];
  refuseUnknownKeys(
    given,
    [...CALL_OPTION_NAMES, 'column', 'type', 'name', 'replace', 'train', ...scalarOptions, ...kind.types[type]],
    `${type} option`,
  );
  const train = parseValue(booleanType, 'train', options.train ?? true);
  const segments = parseValue(integerType(1), 'numSegments', options.numSegments ?? 1);
  if (!train && kind.nearest) throw unsupported('A vector index is made from rows, so it cannot be left untrained');
  // An index without rows has no pages to tell their size by.
  const idle = ['numSegments', ...(type === 'btree' ? ['rowsPerZone'] : [])].find((key) => key in given);
  if (!train && idle) throw invalidInput(`'${idle}' is for the build that fills the index, and 'train' is false`);
  if (typeof options.column !== 'string')
    throw invalidInput("createIndex needs 'column': the name of the column to index");
  const read = await versionToChange(context, options.signal);
  const { snapshot } = read;
  const [column] = project(snapshot.schema, [options.column]).columns;
  if (column.system !== undefined) throw invalidInput(`'${column.system}' is not stored, so it cannot be indexed`);
  const { name = `${column.field.name}_idx`, replace = false } = options;
  if (typeof name !== 'string' || name === '' || name.startsWith('__lance')) {
    throw invalidInput("An index's name must be text that is not empty, and does not start with '__lance'");
  }
  if (!replace && snapshot.indices.some((index) => index.name === name)) {
    const message = `Table '${context.log.name}' already has an index '${name}'. Give another name, or replace it`;
    throw new PennonError('TableIndexAlreadyExists', message);
  }
  const refusal = kind.refusalOf(type, column.field.name, column.leaf);
  if (refusal !== undefined) throw invalidInput(refusal);
  const builder = kind.builder(type, column.leaf, options, snapshot);
  if (type === 'btree' && 'rowsPerZone' in given && snapshot.fragments.length === 0)
    warn(
      context.environment,
      `Index '${name}' has no rows, so it keeps no page size. Create it again once there are some`,
    );
  const job = { name, column, builder };
  const jobs = train ? inSegments(job, snapshot, segments) : [{ ...job, share: (): [] => [] }];
  return { version: await commitBuilds(context, read, jobs, options), name };
}

export async function listIndices(context: TableContext, options: ListIndicesOptions): Promise<IndexDescription[]> {
  refuseUnknownKeys(options, ['version', 'signal'], 'listIndices option');
  const version = await versionToRead(context, options);
  const { schema, fragments } = version.snapshot;
  const indices = await openAll(context.log.files, version.snapshot, indicesOf(version.snapshot)).catch(
    async (error) => {
      throw await explainMissingFile(context.log, version, error);
    },
  );
  return indices.map((index) => {
    const { name, type, messages, metric, numPartitions, textOptions, unusable } = index;
    const [{ fieldIds, coveringFieldIds }] = messages;
    const keys = fieldIds.slice(0, fieldIds.length - coveringFieldIds.length);
    const indexedRows = countLiveRows(index.fragments.map((at) => fragments[at]));
    return {
      name,
      type,
      columns: keys.map((id) =>
        pathToField(schema.fields, id)
          .map((field) => field.name)
          .join('.'),
      ),
      uuids: messages.map(uuidOf),
      indexedRows,
      unindexedRows: countLiveRows(fragments) - indexedRows,
      indexedFragments: index.fragments.length,
      unindexedFragments: fragments.length - index.fragments.length,
      ...(metric === 'hamming' ? { isBinary: true } : metric && { metric }),
      ...(numPartitions && { numPartitions }),
      ...(textOptions && { textOptions }),
      ...(unusable && { unusable }),
    };
  });
}

export function openAll(
  files: TableFiles,
  snapshot: Snapshot,
  indices: readonly IndexMessage[][],
): Promise<OpenIndex[]> {
  const opening = indices.flatMap((messages) => {
    const field = pathToField(snapshot.schema.fields, messages[0].fieldIds[0]).at(-1);
    return field === undefined ? [] : [openIndex(files, snapshot, messages, field)];
  });
  return Promise.all(opening);
}

/** It reads no file of the index, so a damaged one can be dropped. */
export async function dropIndex(context: TableContext, name: string, options: Abortable): Promise<VersionResult> {
  refuseUnknownKeys(options, ['signal'], 'dropIndex option');
  const { signal } = options;
  return redoOnConflict(context, signal, async (read) => {
    findIndex(context, read.snapshot, name);
    const operation = { kind: 'changeIndices', names: [name], added: [] } as const;
    return { version: (await commitInTurn(context, { operation, read, staged: [], signal })).version };
  });
}

function findIndex({ log }: TableContext, snapshot: Snapshot, name: string): IndexMessage[] {
  const indices = indicesOf(snapshot);
  const found = indices.find(([first]) => first.name === name);
  if (found !== undefined) return found;
  const nearest = nearestName(
    String(name),
    indices.map(([first]) => first.name),
  );
  const hint = nearest === undefined ? '' : `. Did you mean '${nearest}'?`;
  throw new PennonError('TableIndexNotFound', `Table '${log.name}' has no index '${name}'${hint}`);
}

export async function updateIndices(
  context: TableContext,
  options: UpdateIndicesOptions,
): Promise<UpdateIndicesResult> {
  refuseUnknownKeys(options, [...CALL_OPTION_NAMES, 'names', 'retrain', 'segmentsToMerge'], 'updateIndices option');
  const { names, retrain = false } = options;
  const toMerge = parseValue(integerType(0), 'segmentsToMerge', options.segmentsToMerge ?? Number.MAX_SAFE_INTEGER);
  if (retrain && options.segmentsToMerge !== undefined)
    throw invalidInput("'retrain' builds the whole index again, so it takes no 'segmentsToMerge'");
  if (names !== undefined && !Array.isArray(names)) throw invalidInput("'names' must be an array of index names");
  const { files } = context.log;
  const read = await versionToChange(context, options.signal);
  const { snapshot } = read;
  const wanted = names ? [...new Set(names)].map((name) => findIndex(context, snapshot, name)) : indicesOf(snapshot);
  const jobs: IndexJob[] = [];
  for (const index of await openAll(files, snapshot, wanted)) {
    const isBehind = index.fragments.length < snapshot.fragments.length || Math.min(index.messages.length, toMerge) > 1;
    const isDue =
      isBehind ||
      (retrain && index.kind?.extender) ||
      (toMerge >= index.messages.length && (await predatesCompaction(files, snapshot, index.messages[0])));
    const job = updateJobFor(snapshot, index, retrain, toMerge);
    if (job !== undefined && isDue) jobs.push(job);
    if (job === undefined && names !== undefined) {
      throw unsupported(
        `Index '${index.name}' cannot be updated: ${index.unusable ?? 'Pennon does not write its kind'}`,
      );
    }
  }
  // Any change to the indices drops a fragment reuse index that none of them needs, as after Lance has built them anew.
  const hasWork = jobs.length > 0 || (await hasIdleReuse(files, snapshot));
  const version = hasWork ? await commitBuilds(context, read, jobs, options) : snapshot.version;
  return { version, updated: jobs.map(({ name }) => name) };
}

/** `undefined` for an index that Pennon cannot write. */
export function updateJobFor(
  snapshot: Snapshot,
  index: OpenIndex,
  retrain: boolean,
  toMerge = Number.POSITIVE_INFINITY,
): IndexJob | undefined {
  const { merged, keeps } = newestSegments(index, toMerge);
  const { name, type, kind, messages, segments } = index;
  const [{ fieldIds }] = messages;
  const column = columnWithId(snapshot.schema, fieldIds[0]);
  if (kind?.types[type] === undefined || column === undefined || fieldIds.length > 1) return undefined;
  const builder =
    kind.extender !== undefined && (kind.nearest ? segments : merged).length > 0 && !retrain
      ? kind.extender(merged, segments)
      : kind.builder(type, column.leaf, kind.optionsOf?.(messages[0], segments) ?? {}, snapshot);
  return { name, column, builder, keeps };
}
