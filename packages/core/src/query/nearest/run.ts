import { countLiveRows } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import type { CallOptions } from '../../exec/call.js';
import { NEIGHBOUR_BYTES, Nearest, type Neighbours } from '../../indices/vector/nearest.js';
import { thoseThatPass } from '../passing.js';
import { type Report, searchFragments } from './exact.js';
import { searchIndex } from './indexed.js';
import { planSearch } from './plan.js';
import type { NearestQuery } from './query.js';

export { explainSearch } from './plan.js';
export { queryOf } from './query.js';

/** For a query that is not a batch. The keys are positions. */
export async function findNearest(
  files: TableFiles,
  query: NearestQuery,
  onProgress: CallOptions['onProgress'],
): Promise<Neighbours> {
  return (await findEachNearest(files, query, onProgress))[0];
}

/** An answer for each search of a batch. They share one run of the filter, and one pass over the unindexed rows. */
export async function findEachNearest(
  files: TableFiles,
  query: NearestQuery,
  onProgress: CallOptions['onProgress'],
): Promise<Neighbours[]> {
  const { count, range, vectors, snapshot, postfilter } = query;
  const plan = await planSearch(files, query);
  const nearest = Array.from({ length: query.isBatch ? vectors.length : 1 }, () => new Nearest(count, range));
  let [rows, bytes] = [0, 0];
  const report: Report = (moreRows, moreBytes) => {
    rows += moreRows;
    bytes += moreBytes;
    onProgress?.({ rows, bytes });
  };
  const live = countLiveRows(snapshot.fragments);
  const held = nearest.length * Math.min(count, live) + Math.min(plan.refined ?? 0, live);
  return files.work.memory.during(`Finding the ${count} nearest rows`, held * NEIGHBOUR_BYTES, async () => {
    if (plan.index !== undefined) await searchIndex(files, query, plan, plan.index, nearest, report);
    await searchFragments(files, query, { metric: plan.metric, vectors }, plan.unindexed, nearest, report);
    const yielder = files.work.yielder(query.signal);
    const answers: Neighbours[] = [];
    for (const each of nearest) {
      if (answers.length > 0) await yielder.step();
      const found = await each.sorted(yielder);
      answers.push(postfilter === undefined ? found : await thoseThatPass(files, query, postfilter, found));
    }
    return answers;
  });
}
