import { fileVersionOf, fragmentsById, type Snapshot } from '../commit/snapshot.js';
import { corrupt } from '../errors.js';
import type { TableContext } from '../handle/context.js';
import type { ColumnFile } from '../write/column-files.js';
import type { FillElsewhere } from '../write/fill.js';
import type { Delegation } from './orders.js';
import { canDelegate, exportTarget } from './orders.js';
import { gather, locationsOf } from './reports.js';

export function delegatedFill(
  context: TableContext,
  snapshot: Snapshot,
  delegation: Delegation,
  keepsOthers: boolean,
): FillElsewhere | undefined {
  const version = fileVersionOf(snapshot);
  if (!canDelegate({ files: context.log.files, schema: snapshot.schema, version })) return undefined;
  // Format 0.1 needs values for every fragment, and only a reading of the whole source shows whether it has them.
  if (version === '0.1' && !delegation.computes) return undefined;
  return {
    schema: delegation.schema,
    fragments: delegation.computes ? undefined : snapshot.fragments,
    async filesOf(read, fragments, target): Promise<ColumnFile[]> {
      if (fragments.length === 0 && delegation.computes) return [];
      const fragmentIds = fragments.map(({ id }) => id);
      const order = { kind: 'fill', target: exportTarget(target), fragmentIds, keepsOthers } as const;
      const reports = await gather(target, delegation.dispatch(order, context, read));
      const waiting = fragmentsById({ ...read.snapshot, fragments });
      return reports
        .flatMap(({ stored }) => stored)
        .map((stored) => {
          const { id, files } = stored.fragment;
          const fragment = waiting.get(id);
          if (fragment === undefined) throw corrupt(`Two tasks wrote values for fragment ${id}`);
          waiting.delete(id);
          return { fragment, file: files[0], locations: locationsOf(target, stored), givenRuns: stored.givenRuns };
        });
    },
  };
}
