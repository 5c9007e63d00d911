// An index of lists of vectors has each vector under its row's id, so it finds vectors, from which rows are chosen.
import type { MemoryBudget } from '../../exec/memory.js';
import type { Yielder } from '../../exec/yielding.js';
import { NEIGHBOUR_BYTES, Nearest } from '../../indices/vector/nearest.js';

/** How many vectors to find at first for each row that is wanted, and by how much to raise that if it is too few. */
const VECTORS_PER_ROW = 4;
const ENTRY_BYTES = 80;
const ROWS_IN_STEP = 1 << 14;

type Probe = (vector: Float64Array, found: Nearest) => Promise<void>;

/**
 * The positions of the `wanted` rows that seem nearest. Where a query vector comes upon none of a row's vectors, they
 * count as being as far as the farthest that it did find.
 */
export async function likeliestLists(
  vectors: readonly Float64Array[],
  wanted: number,
  probe: Probe,
  memory: MemoryBudget,
  yielder: Yielder,
): Promise<Float64Array> {
  return memory.during('Ranking lists of vectors', 0, async (hold) => {
    for (let depth = wanted * VECTORS_PER_ROW; ; depth *= VECTORS_PER_ROW) {
      hold.release();
      /** For each row, by how much it is nearer than one that was never found. */
      const leads = new Map<number, number>();
      let hasMore = false;
      for (const vector of vectors) {
        const found = new Nearest(depth);
        await probe(vector, found);
        hasMore ||= found.isFull;
        const { keys, distances } = await found.sorted(yielder);
        const [seen, before] = [new Set<number>(), leads.size];
        hold.grow(keys.length * (ENTRY_BYTES + NEIGHBOUR_BYTES));
        for (let at = 0; at < keys.length; at++) {
          if (at % ROWS_IN_STEP === ROWS_IN_STEP - 1) await yielder.step();
          if (seen.has(keys[at])) continue;
          seen.add(keys[at]);
          leads.set(keys[at], (leads.get(keys[at]) ?? 0) + distances[keys.length - 1] - distances[at]);
        }
        hold.shrink(keys.length * (ENTRY_BYTES + NEIGHBOUR_BYTES) - (leads.size - before) * ENTRY_BYTES);
      }
      if (leads.size >= wanted || !hasMore) return greatestOf(leads, wanted, yielder);
    }
  });
}

async function greatestOf(leads: ReadonlyMap<number, number>, count: number, yielder: Yielder): Promise<Float64Array> {
  const best = new Nearest(count);
  let done = 0;
  for (const [key, lead] of leads) {
    if (-lead <= best.bound) best.offer(-lead, key);
    if (++done % ROWS_IN_STEP === 0) await yielder.step();
  }
  return (await best.sorted(yielder)).keys;
}
