// The versions that created and last updated each row, which a table with stable row ids keeps in its manifest.

import { decodeVersions } from '../commit/row-ids.js';
import { type Fragment, hasStableRowIds, type Snapshot } from '../commit/snapshot.js';
import { type TableFiles, uriOf } from '../commit/table-files.js';
import { invalidInput } from '../errors.js';
import { runSteps } from '../exec/steps.js';

export const ROW_VERSION_NAMES = ['_row_created_at_version', '_row_last_updated_at_version'] as const;

export type RowVersionName = (typeof ROW_VERSION_NAMES)[number];

export function isRowVersion(name: string | undefined): name is RowVersionName {
  return ROW_VERSION_NAMES.includes(name as RowVersionName);
}

/** For each row of the fragment, deleted ones included. */
export function rowVersionsOf(
  { table, snapshot, fragment }: { table: TableFiles; snapshot: Snapshot; fragment: Fragment },
  name: RowVersionName,
): Promise<Float64Array> {
  if (!hasStableRowIds(snapshot))
    throw invalidInput(`Only a table that was created with enable_stable_row_ids keeps ${name}`);
  const stored = name === '_row_created_at_version' ? fragment.createdVersions : fragment.updatedVersions;

  const key = `${uriOf(table.root)}#${name}:${fragment.id}:${snapshot.version}:${snapshot.manifest.transactionFile}`;
  return table.cache.load(
    key,
    () => runSteps(decodeVersions(stored, fragment.physicalRows), table.work.yielder()),
    (versions) => versions.byteLength,
  );
}
