import type { SegmentQuery } from '../../kind.js';
import type { RowIds } from '../../segment/segment-files.js';
import type { Nearest } from '../../vector/nearest.js';
import { type Aim, rowsOf } from './graph.js';
import type { GraphMemory } from './graph-memory.js';

/** A smaller partition is scanned about as quickly as it is walked, so its graph is never read. */
export const LEAST_WALKED_ROWS = 2048;
/** Each place in the beam costs about as much as scanning this many rows. */
const ROWS_PER_PLACE = 32;
const LEAST_DEFAULT_EF = 64;
/** The share of `ef` that must be rows that the query can take. */
const ENOUGH = 0.75;

export interface Walkable {
  readonly memory: GraphMemory;
  readonly targetAt: number;
}

/** A walk is one step, and keeps its beam in order, so a wider one is left to a scan. */
export function widestBeamOf(codeBytes: number): number {
  return Math.min(4096, Math.ceil(2 ** 21 / codeBytes));
}

export function efOf(ef: number | undefined, sought: number): number {
  return ef === undefined ? Math.max(LEAST_DEFAULT_EF, Math.floor(1.5 * sought)) : Math.max(ef, sought);
}

/**
 * Offers the rows that a walk finds, and gives how many it kept in its beam. It goes through deleted and filtered rows
 * as through any other, and widens the beam until enough of it is rows that count. Where a scan would be quicker than
 * that, or the graph does not lead to enough, it offers nothing and gives 0.
 */
export async function walkGraph(
  { memory, targetAt }: Walkable,
  ids: RowIds,
  aimOf: () => Aim,
  { ef: asked, share, keyOf, yielder }: SegmentQuery,
  nearest: Nearest,
): Promise<number> {
  const { nodes, distances, workspace } = memory;
  const ef = efOf(asked, nearest.k);
  const widest = Math.min(nodes.length / 2, rowsOf(memory) / ROWS_PER_PLACE);
  let aim: Aim | undefined;
  for (let width = Math.ceil(ef / share); width <= widest; await yielder.step()) {
    aim ??= aimOf();
    // Other searches may have used the memory since the last step.
    workspace.bytes.set(aim.target, targetAt);
    memory.measureBy(aim.gauge);
    if (workspace.kernels.searchGraph(memory.address, targetAt, width) < width) return 0;
    const found: number[] = [];
    let at = 0;
    for (; at < width; at++) {
      const distance = Math.fround(aim.start + aim.factor * distances[2 * at + 1]);
      if (!(distance <= nearest.bound)) break;
      const key = distance < nearest.lower ? -1 : keyOf(ids, nodes[2 * at]);
      if (key >= 0) found.push(distance, key);
    }
    const count = found.length / 2;
    if (at < width || count >= Math.max(nearest.k, ENOUGH * ef)) {
      for (let next = 0; next < found.length && found[next] <= nearest.bound; next += 2)
        nearest.offer(found[next], found[next + 1]);
      return width;
    }
    width = Math.ceil(width * Math.max(1.5, Math.min(8, ef / count)));
  }
  return 0;
}
