import { spanOfRowIds, uniformVersions } from './row-ids.js';
import { type Fragment, hasStableRowIds, maxFragmentIdOf, type Snapshot } from './snapshot.js';

/** Gives new fragments ids that the table never used and, where it keeps them, stable ids to rows that have none. */
export function numberFragments(
  fragments: readonly Fragment[],
  base: Snapshot,
): { added: Fragment[]; nextRowId: number } {
  const firstId = maxFragmentIdOf(base) + 1;
  const stable = hasStableRowIds(base);
  let { nextRowId } = base.manifest;
  const added = fragments.map((fragment, index): Fragment => {
    const id = firstId + index;
    if (!stable) return { ...fragment, id };
    const versions = uniformVersions(base.version + 1, fragment.physicalRows);
    const rowIds = fragment.rowIds ?? spanOfRowIds(nextRowId, fragment.physicalRows);
    if (fragment.rowIds === undefined) nextRowId += fragment.physicalRows;
    return {
      ...fragment,
      id,
      rowIds,
      updatedVersions: fragment.updatedVersions ?? versions,
      createdVersions: fragment.createdVersions ?? versions,
    };
  });
  return { added, nextRowId };
}
