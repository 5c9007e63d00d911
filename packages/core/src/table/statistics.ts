import type { Fragment, Snapshot } from '../commit/snapshot.js';
import { liveRowsOf } from '../commit/snapshot.js';
import { DATA_FOLDER, sizeOf } from '../commit/table-files.js';
import type { Abortable } from '../exec/call.js';
import { mapInSteps } from '../exec/map-in-steps.js';
import type { IndexMessage } from '../generated/manifest.js';
import { type TableContext, versionToRead } from '../handle/context.js';
import { indicesOf } from '../indices/open-index.js';
import { pathToField } from '../indices/segment/columns.js';
import { refuseUnknownKeys } from '../options/known-keys.js';

export interface StatisticsOptions extends Abortable {
  readonly version?: number;
}

/** The size of one fragment. */
export interface FragmentStatistics {
  /** The fragment's number, which is unique in its table. */
  readonly id: number;
  /** Without those that are deleted. */
  readonly rows: number;
  /** The number of rows that are marked as deleted, and still take space in the files. */
  readonly deletedRows: number;
  /** The number of files that hold its columns. */
  readonly dataFiles: number;
  /** Of its data files. Blobs that have files of their own are not counted. */
  readonly bytes: number;
}

export interface IndexStatistics {
  readonly name: string;
  /** The names that lead to its column. */
  readonly path: readonly string[];
  /** These two are absent where the writer recorded none. */
  readonly bytes?: number;
  readonly createdAt?: Date;
  readonly formatVersion: number;
  /** Lance's name for the message that describes it. */
  readonly typeUrl?: string;
}

/** How one version is stored. */
export interface TableStatistics {
  /** The version that is described. */
  readonly version: number;
  /** The size of each fragment. */
  readonly fragments: readonly FragmentStatistics[];
  /** The size of each index. */
  readonly indices: readonly IndexStatistics[];
  /** The size of the version's manifest file, in bytes. */
  readonly manifestBytes: number;
  /** `inverted` names sort newest first. `plain` ones, such as `7.manifest`, are those of old releases of Lance. */
  readonly manifestNaming: 'inverted' | 'plain';
}

export async function statisticsOf(context: TableContext, options: StatisticsOptions): Promise<TableStatistics> {
  refuseUnknownKeys(options, ['version', 'signal'], 'statistics option');
  const { entry, snapshot } = await versionToRead(context, options);
  const { files } = context.log;
  const measure = async (fragment: Fragment): Promise<FragmentStatistics> => {
    let bytes = 0;
    for (const { size, baseId, path } of fragment.files)
      bytes += size || (await sizeOf(await files.locate(snapshot, baseId, DATA_FOLDER, path)));
    const rows = liveRowsOf(fragment);
    return {
      id: fragment.id,
      rows,
      deletedRows: fragment.physicalRows - rows,
      dataFiles: fragment.files.length,
      bytes,
    };
  };
  return {
    version: snapshot.version,
    fragments: await mapInSteps(snapshot.fragments, files.work.yielder(options.signal), measure),
    indices: indicesOf(snapshot).map((segments) => indexStatistics(snapshot, segments)),
    manifestBytes: entry.size,
    manifestNaming: entry.naming,
  };
}

function indexStatistics({ schema }: Snapshot, segments: readonly IndexMessage[]): IndexStatistics {
  const [{ name, fieldIds, createdAtMillis, indexVersion, details }] = segments;
  const isMeasured = segments.every(({ files }) => files.length > 0);
  return {
    name,
    path: pathToField(schema.fields, fieldIds[0]).map((field) => field.name),
    ...(isMeasured && { bytes: segments.flatMap(({ files }) => files).reduce((sum, { size }) => sum + size, 0) }),
    ...(createdAtMillis !== undefined && { createdAt: new Date(createdAtMillis) }),
    formatVersion: indexVersion ?? 0,
    ...(details && { typeUrl: details.typeUrl }),
  };
}
