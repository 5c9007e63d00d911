import type { Fragment } from '../../commit/snapshot.js';
import type { Build, LostBuild } from './build.js';
import type { Segment } from './locator.js';
import { readRowMoves } from './row-moves.js';

export interface Kept<Content> {
  readonly segment: Segment<Content>;
  readonly fragmentIds: ReadonlySet<number>;
}

/**
 * For an extender of segments that hold addresses: the fragments whose part of each can be copied as it is, and the
 * others, which are new or were made by a compaction. After a lost build nothing is kept, since values may have changed.
 */
export async function keptBy<Content>(
  { files, snapshot, fragments }: Build,
  lost: LostBuild | undefined,
  segments: readonly Segment<Content>[],
): Promise<{ kept: Kept<Content>[]; others: readonly Fragment[] }> {
  if (lost !== undefined) return { kept: [], others: fragments };
  const targets = new Set(Array.from((await readRowMoves(files, snapshot)).values(), (move) => move.targetIds));
  const left = new Set(fragments.map(({ id }) => id));
  const moved = new Set([...targets].flat());
  const kept = segments.map((segment) => {
    const ids = segment.fragments.map((at) => snapshot.fragments[at].id);
    return { segment, fragmentIds: new Set(ids.filter((id) => !moved.has(id) && left.delete(id))) };
  });
  return {
    kept: kept.filter(({ fragmentIds }) => fragmentIds.size > 0),
    others: fragments.filter(({ id }) => left.has(id)),
  };
}
