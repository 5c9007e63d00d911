import type { Schema } from 'apache-arrow';
import { uriOfBase } from '../commit/base-paths.js';
import { countLiveRows, fileVersionOf, hasStableRowIds, type Snapshot, timestampOf } from '../commit/snapshot.js';
import { uriOf } from '../commit/table-files.js';
import type { VersionLog } from '../commit/version-log.js';
import type { BasePath } from '../generated/manifest.js';
import { userSchemaOf } from '../read/user-schema.js';
import { primaryKeyOf } from '../write/primary-key.js';
import { shardingOf } from '../write/sharding.js';
import type { Sharding } from '../write/types.js';

/** What `describe` says about one version of a table. */
export interface TableDescription {
  /** The table's name. */
  readonly name: string;
  /** The folder that holds the table's files, as a URI or a path. */
  readonly location: string;
  /** The version that is described. */
  readonly version: number;
  /** When the version was committed. */
  readonly timestamp: Date;
  /** The table's columns, as an Arrow schema. */
  readonly schema: Schema;
  /** The number of rows, without those that are deleted. */
  readonly rows: number;
  /** The number of rows that are marked as deleted, and still take space in the files. */
  readonly deletedRows: number;
  /** The number of fragments, which are the groups of rows that share data files. */
  readonly fragments: number;
  /** The version of Lance's file format that its data files have, such as `2.1`. */
  readonly fileFormatVersion: string;
  /** Whether a row keeps its `_rowid` when it is updated or compacted. */
  readonly stableRowIds: boolean;
  /** The keys and values that are kept with the table. */
  readonly properties: Readonly<Record<string, string>>;
  /** How inserts are divided between writers, if that is declared. */
  readonly sharding?: Sharding;
  /** The columns that are declared to identify a row, if there are any. */
  readonly primaryKey?: readonly string[];
  /** The other locations that hold some of its files, as a shallow clone's source does. */
  readonly borrowsFrom?: readonly string[];
}

export function describeSnapshot(log: VersionLog, snapshot: Snapshot): TableDescription {
  const { version, fragments, manifest } = snapshot;
  const [sharding, primaryKey] = [shardingOf(snapshot), primaryKeyOf(snapshot.schema)];
  const borrowsFrom = basesUsedBy(snapshot).map((base) => uriOfBase(log.files.root, snapshot, base));
  return {
    name: log.name,
    location: uriOf(log.files.root),
    version,
    timestamp: timestampOf(snapshot),
    schema: userSchemaOf(snapshot.schema),
    rows: countLiveRows(fragments),
    deletedRows: fragments.reduce((sum, { deletionFile }) => sum + (deletionFile?.deletedRows ?? 0), 0),
    fragments: fragments.length,
    fileFormatVersion: fileVersionOf(snapshot),
    stableRowIds: hasStableRowIds(snapshot),
    properties: Object.fromEntries(manifest.config),
    ...(sharding && { sharding }),
    ...(primaryKey.length > 0 && { primaryKey }),
    ...(borrowsFrom.length > 0 && { borrowsFrom }),
  };
}

function basesUsedBy({ manifest, fragments, indices }: Snapshot): BasePath[] {
  if (manifest.basePaths.length === 0) return [];
  const stored = fragments.flatMap(({ files, deletionFile }) => [...files, deletionFile]);
  // Lance's own indices, such as that of the sharding, may have no file.
  const used = new Set(
    [...stored, ...indices.filter(({ files, fieldIds }) => files.length + fieldIds.length > 0)].map(
      (file) => file?.baseId,
    ),
  );
  return manifest.basePaths.filter(({ id }) => used.has(id));
}
