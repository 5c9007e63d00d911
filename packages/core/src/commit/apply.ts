import { encodeMetadata, fieldMessagesOf } from '../file/schema.js';
import type { Append, Draft, Operation, Overwrite } from './operation.js';
import { spanOfRowIds, uniformVersions } from './row-ids.js';
import { type Fragment, hasStableRowIds, maxFragmentIdOf, type Snapshot } from './snapshot.js';

export async function applyOperation(operation: Operation, base: Snapshot): Promise<Draft> {
  switch (operation.kind) {
    case 'append':
      return applyAppend(operation, base);
    case 'overwrite':
      return applyOverwrite(operation, base);
  }
}

function applyAppend({ fragments }: Append, base: Snapshot): Draft {
  const { added, nextRowId } = numberFragments(fragments, base);
  return {
    transaction: { $case: 'append', value: { fragments: added } },
    fragments: base.fragments.concat(added),
    manifest: { nextRowId },
  };
}

function applyOverwrite({ schema, fileVersion, fragments, config, indices }: Overwrite, base: Snapshot): Draft {
  const { added, nextRowId } = numberFragments(fragments, base);
  const fields = fieldMessagesOf(schema.fields);
  const value = { fragments: added, fields, schemaMetadata: encodeMetadata(schema.metadata), config: new Map(config) };
  return {
    transaction: { $case: 'overwrite', value },
    fragments: added,
    schema,
    indices: indices.map((index) => ({ ...index, tableVersion: base.version + 1 })),
    manifest: {
      nextRowId,
      dataFormat: { name: 'lance', version: fileVersion },
      config: new Map([...base.manifest.config, ...config]),
    },
  };
}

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
