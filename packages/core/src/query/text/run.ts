import { countLiveRows } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { settleAll } from '../../exec/limiter.js';
import { runSteps } from '../../exec/steps.js';
import type { Filter } from '../../read/columns.js';
import { findPassing, thoseThatPass } from '../passing.js';
import type { RowMask } from '../row-mask.js';
import type { Leaf } from './clauses.js';
import { Documents, type Ranking } from './documents.js';
import { Evaluator } from './evaluator.js';
import { type Gathered, gather, type SearchRun } from './gather.js';
import { isLoneText, LeafScorer } from './leaf.js';
import { planColumn } from './plan.js';
import type { TextSearch } from './query.js';

/** Testing a row on its own costs about what testing so many in a scan does. */
const SCANNED_PER_TAKEN = 128;
const LEAST_TRIED_ROWS = 32;

export function findMatches(files: TableFiles, search: TextSearch): Promise<Ranking> {
  const { snapshot, signal, onProgress, clause, count, filter, postfilter, useIndex } = search;
  let [rows, bytes] = [0, 0];
  const report = (moreRows: number, moreBytes: number): void => {
    rows += moreRows;
    bytes += moreBytes;
    onProgress?.({ rows, bytes });
  };
  return files.work.memory.during('Searching for text', 0, async (hold) => {
    const run = { files, search, yielder: files.work.yielder(signal), hold, report };
    const gathered = await settleAll(
      search.columns.map(async (column) => gather(run, await planColumn(files, search, column))),
    );
    if (filter === undefined || gathered.every(({ parts }) => parts.every(({ postings }) => postings.size === 0))) {
      const ranking = await (await evaluatorOf(run, gathered)).best(clause, count);
      return postfilter === undefined ? ranking : filtered(run, postfilter, ranking);
    }
    const found = await findAmongTheBest(run, gathered, filter);
    if (found !== undefined) return found;
    const { mask } = await findPassing(files, { snapshot, fragments: snapshot.fragments, filter, useIndex, signal });
    return (await evaluatorOf(run, gathered, mask)).best(clause, count);
  });
}

/** Most filters pass enough of the best few rows, and then need not see the whole table. The answer is the same. */
async function findAmongTheBest(
  run: SearchRun,
  gathered: readonly Gathered[],
  filter: Filter,
): Promise<Ranking | undefined> {
  const { snapshot, clause, count } = run.search;
  const most = countLiveRows(snapshot.fragments) / SCANNED_PER_TAKEN;
  const isScoredByFilter = !isLoneText(run) && gathered.some(({ parts }) => parts.some(({ unindexed }) => unindexed));
  let evaluator: Evaluator | undefined;
  for (let tried = Math.max(LEAST_TRIED_ROWS, 2 * count); tried <= most && !isScoredByFilter; ) {
    evaluator ??= await evaluatorOf(run, gathered);
    const best = await evaluator.best(clause, tried);
    const { positions, scores } = await filtered(run, filter, best);
    if (positions.length >= count || best.positions.length < tried)
      return { positions: positions.subarray(0, count), scores: scores.subarray(0, count) };
    tried = Math.ceil((2 * count * tried) / Math.max(1, positions.length));
  }
  return undefined;
}

async function evaluatorOf(run: SearchRun, gathered: readonly Gathered[], passing?: RowMask): Promise<Evaluator> {
  const scorers = new Map<Leaf, LeafScorer>();
  for (const { leaves, parts } of gathered) {
    const documents = new Documents(run, parts, passing);
    for (const words of leaves) {
      scorers.set(words.leaf, await runSteps(LeafScorer.of(run, words, documents, passing), run.yielder));
      await run.yielder.step();
    }
  }
  return new Evaluator(run, scorers);
}

async function filtered(
  { files, search }: SearchRun,
  filter: Filter,
  { positions, scores }: Ranking,
): Promise<Ranking> {
  const { keys, distances } = await thoseThatPass(files, search, filter, { keys: positions, distances: scores });
  return { positions: keys, scores: distances };
}
