import { Nearest, type Neighbours } from '../../index/vector/nearest.js';
import type { TableContext } from '../context.js';
import type { CallOptions } from '../types.js';
import { searchFragments } from './exact.js';
import type { Query } from './query.js';

export { queryOf } from './query.js';

/** The keys are positions. */
export async function findNearest(
  { log }: TableContext,
  query: Query,
  onProgress: CallOptions['onProgress'],
): Promise<Neighbours> {
  const nearest = new Nearest(query.count);
  let [rows, bytes] = [0, 0];
  await searchFragments(log.files, query, query.metric ?? 'l2', query.snapshot.fragments, nearest, (more, size) => {
    rows += more;
    bytes += size;
    onProgress?.({ rows, bytes });
  });
  return nearest.sorted();
}

export async function explainSearch(_context: TableContext, { snapshot }: Query): Promise<string[]> {
  return [`Exact search of ${snapshot.fragments.length} fragments`];
}
