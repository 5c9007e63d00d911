import { countLiveRows } from '../../commit/snapshot.js';
import type { TableFiles } from '../../commit/table-files.js';
import { settleAll } from '../../exec/limiter.js';
import { runSteps, type Steps } from '../../exec/steps.js';
import { NEIGHBOUR_BYTES, Nearest } from '../../indices/vector/nearest.js';
import { findPassing, thoseThatPass } from '../passing.js';
import type { Clause, Leaf } from './clauses.js';
import { gather, type SearchRun } from './gather.js';
import { BEST, type Combination, combine, HitCollector, type Hits } from './hits.js';
import { LeafScorer, type Ranking } from './leaf.js';
import { planColumn } from './plan.js';
import type { TextSearch } from './query.js';

const sum = (first: number, second: number): number => first + second;
const BOTH: Combination = { keepsFirst: false, keepsSecond: false, both: sum };
const EITHER: Combination = { keepsFirst: true, keepsSecond: true, both: sum };
const FIRST_PLUS_SECOND: Combination = { keepsFirst: true, keepsSecond: false, both: sum };
const FIRST_WITHOUT_SECOND: Combination = { keepsFirst: true, keepsSecond: false, both: undefined };
const ROWS_IN_STEP = 2 ** 14;

export function findMatches(files: TableFiles, search: TextSearch): Promise<Ranking> {
  const { snapshot, signal, onProgress, filter, postfilter, useIndex } = search;
  const yielder = files.work.yielder(signal);
  let [rows, bytes] = [0, 0];
  const report = (moreRows: number, moreBytes: number): void => {
    rows += moreRows;
    bytes += moreBytes;
    onProgress?.({ rows, bytes });
  };
  return files.work.memory.during('Searching for text', 0, async (hold) => {
    const run = { files, search, yielder, hold, report };
    const gathered = await settleAll(
      search.columns.map(async (column) => gather(run, await planColumn(files, search, column))),
    );
    const hasPostings = gathered.some(({ parts }) => parts.some(({ postings }) => postings.size > 0));
    const { fragments } = snapshot;
    const passing =
      filter && hasPostings ? await findPassing(files, { snapshot, fragments, filter, useIndex, signal }) : undefined;
    const scorers = new Map<Leaf, LeafScorer>();
    for (const { leaves, parts } of gathered) {
      for (const words of leaves) {
        scorers.set(words.leaf, await runSteps(LeafScorer.of(run, words, parts, passing?.mask), yielder));
        await yielder.step();
      }
    }
    const ranking = await new Evaluator(run, scorers).best(search.clause);
    if (postfilter === undefined) return ranking;
    const { keys, distances } = await thoseThatPass(files, search, postfilter, {
      keys: ranking.positions,
      distances: ranking.scores,
    });
    return { positions: keys, scores: distances };
  });
}

class Evaluator {
  readonly #run: SearchRun;
  readonly #scorers: ReadonlyMap<Leaf, LeafScorer>;

  constructor(run: SearchRun, scorers: ReadonlyMap<Leaf, LeafScorer>) {
    this.#run = run;
    this.#scorers = scorers;
  }

  /** Leaves are pruned by what has been found so far. Clauses that add scores up need all the rows of theirs. */
  async best(clause: Clause): Promise<Ranking> {
    const { search, hold, yielder } = this.#run;
    const { count, snapshot } = search;
    if (clause.kind === 'words') {
      const scorer = this.#scorers.get(clause) as LeafScorer;
      hold.grow(NEIGHBOUR_BYTES * Math.min(count, scorer.mostRows));
      return scorer.best(count);
    }
    if (clause.kind !== 'best' || count >= countLiveRows(snapshot.fragments))
      return this.#ranked(await this.#all(clause));
    const collector = new HitCollector(hold);
    for (const each of clause.clauses) {
      const { positions, scores } = await this.best(each);
      for (let at = 0; at < positions.length; at++) {
        collector.add(positions[at], scores[at]);
        if (at % ROWS_IN_STEP === ROWS_IN_STEP - 1) await yielder.step();
      }
    }
    return this.#ranked(await this.#inSteps(collector.finish()));
  }

  async #all(clause: Clause): Promise<Hits> {
    if (clause.kind === 'words') return (this.#scorers.get(clause) as LeafScorer).all();
    if (clause.kind === 'best') return this.#combined(clause.clauses, BEST);
    if (clause.kind === 'boost') {
      const both = (first: number, second: number): number => first - clause.negativeBoost * second;
      return this.#combined([clause.positive, clause.negative], { ...FIRST_PLUS_SECOND, both });
    }
    const { must, should, mustNot } = clause;
    let hits = await (must.length > 0 ? this.#combined(must, BOTH) : this.#combined(should, EITHER));
    for (const each of must.length > 0 ? should : []) hits = await this.#joined(hits, each, FIRST_PLUS_SECOND);
    for (const each of mustNot) hits = await this.#joined(hits, each, FIRST_WITHOUT_SECOND);
    return hits;
  }

  async #combined([first, ...others]: readonly Clause[], combination: Combination): Promise<Hits> {
    let hits = await this.#all(first);
    for (const clause of others) hits = await this.#joined(hits, clause, combination);
    return hits;
  }

  async #joined(hits: Hits, clause: Clause, combination: Combination): Promise<Hits> {
    if (hits.length === 0 && !combination.keepsSecond) return hits;
    return this.#inSteps(combine(hits, await this.#all(clause), combination));
  }

  async #ranked(hits: Hits): Promise<Ranking> {
    const { search, hold, yielder } = this.#run;
    hold.grow(NEIGHBOUR_BYTES * Math.min(search.count, hits.length));
    const best = new Nearest(search.count);
    for (let start = 0; start < hits.length; start += ROWS_IN_STEP) {
      offer(best, hits, start, Math.min(hits.length, start + ROWS_IN_STEP));
      await yielder.step();
    }
    hits.release();
    const { keys, distances } = await best.sorted(yielder);
    return { positions: keys, scores: distances.map((distance) => 0 - distance) };
  }

  #inSteps<T>(steps: Steps<T>): Promise<T> {
    return runSteps(steps, this.#run.yielder);
  }
}

function offer(best: Nearest, { positions, scores }: Hits, start: number, end: number): void {
  for (let at = start; at < end; at++) {
    const distance = -Math.fround(scores[at]);
    if (distance < best.bound) best.offer(distance, positions[at]);
  }
}
