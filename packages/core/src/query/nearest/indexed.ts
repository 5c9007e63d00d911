// Searches the rows that an index has.
import { countLiveRows } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { OpenIndex } from '../../indices/open-index.js';
import { Nearest } from '../../indices/vector/nearest.js';
import { findPassing } from '../passing.js';
import { type Report, searchPositions } from './exact.js';
import { likeliestLists } from './multivector.js';
import { FEW_ROWS, type SearchPlan } from './plan.js';
import type { NearestQuery } from './query.js';

export async function searchIndex(
  files: TableFiles,
  query: NearestQuery,
  { metric, refined }: SearchPlan,
  index: OpenIndex,
  nearest: readonly Nearest[],
  report: Report,
): Promise<void> {
  const { snapshot, vectors, nprobes, maximumNprobes, ef } = query;
  const yielder = files.work.yielder(query.signal);
  const { filter, signal } = query;
  const fragments = index.fragments.map((at) => snapshot.fragments[at]);
  const passing = filter && (await findPassing(files, { snapshot, fragments, filter, signal }, FEW_ROWS));
  if (passing !== undefined && passing.count <= FEW_ROWS)
    return searchPositions(files, query, { metric, vectors }, new Float64Array(passing.few), nearest);
  const share = passing ? passing.count / countLiveRows(fragments) : 1;

  const probe = async (vector: Float64Array, found: Nearest): Promise<void> => {
    for (const segment of index.segments) {
      const locator = await segment.locator();
      const keyOf = (ids: Uint32Array, at: number): number => {
        const position = locator.find(ids[2 * at], ids[2 * at + 1]);
        return position >= 0 && passing?.mask.has(position) === false ? -1 : position;
      };
      const asked = { vector, nprobes, maximumNprobes, ef, share, keyOf, yielder, report };
      await index.kind?.nearest?.search(segment, asked, found);
    }
  };
  if (query.isMultivector) {
    const positions = await likeliestLists(vectors, refined ?? query.count, probe, files.work.memory, yielder);
    return searchPositions(files, query, { metric, vectors }, positions, nearest);
  }
  for (const [at, vector] of vectors.entries()) {
    // A row whose estimate is past the upper bound may truly be within it.
    const found = refined === undefined ? nearest[at] : new Nearest(refined, { lower: query.range.lower });
    await probe(vector, found);
    if (refined === undefined) continue;
    const { keys } = await found.sorted(yielder);
    await searchPositions(files, query, { metric, vectors: [vector] }, keys, [nearest[at]]);
  }
}
