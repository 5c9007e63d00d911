import type { WriteInput } from '../arrow/input.js';
import type { TableContext } from '../handle/context.js';
import { versionToChange } from '../write/transact.js';
import { SourceKeys } from './key-matching.js';
import { mergeRows } from './merge.js';
import { Join } from './merge-join.js';
import { spool } from './merge-source.js';
import type { ChangeResult, MergeOptions } from './types.js';

/** Upserts `rows`, and in the same commit deletes the rows that have one of `keys`. No key may be in both. */
export async function upsertAndDelete(
  context: TableContext,
  rows: WriteInput,
  keys: WriteInput,
  options: MergeOptions,
): Promise<ChangeResult> {
  const { on, signal } = options;
  const known = new SourceKeys(context.log.files, signal);
  try {
    const deleting = { on, signal, whenMatched: 'delete', whenNotMatched: 'ignore', mergeSchema: false } as const;
    const removal = await spool(context, await versionToChange(context, signal), keys, deleting, known);
    return await mergeRows(context, rows, options, (snapshot, changes) =>
      Join.run(removal, snapshot, async (join) => {
        for await (const positions of join.matchedPositions()) changes.delete(positions);
      }),
    ).finally(() => removal.source.discard());
  } finally {
    known.release();
  }
}
