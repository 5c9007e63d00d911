import { runSteps, type Steps } from '../../exec/steps.js';
import type { Clause, Leaf } from './clauses.js';
import { bestOf, type Documents, type Ranker, type Ranking } from './documents.js';
import type { SearchRun } from './gather.js';
import { BEST, type Combination, combine, HitCollector, type Hits } from './hits.js';
import type { LeafScorer } from './leaf.js';

const sum = (first: number, second: number): number => first + second;
const BOTH: Combination = { keepsFirst: false, keepsSecond: false, both: sum };
const EITHER: Combination = { keepsFirst: true, keepsSecond: true, both: sum };
const FIRST_PLUS_SECOND: Combination = { keepsFirst: true, keepsSecond: false, both: sum };
const FIRST_WITHOUT_SECOND: Combination = { keepsFirst: true, keepsSecond: false, both: undefined };
const ROWS_IN_STEP = 2 ** 14;
/** For more rows than this, it is no quicker to take the best of each clause than to take all. */
const MOST_PRUNED_ROWS = 10_000;

/**
 * Finds the best rows for a clause. A leaf is pruned by what has been found so far. A clause that adds scores up lists
 * the hits of its parts and merges those: by their documents' keys if the search has one column, or else by position.
 */
export class Evaluator {
  readonly #run: SearchRun;
  readonly #scorers: ReadonlyMap<Leaf, LeafScorer>;
  readonly #sole: Documents | undefined;

  constructor(run: SearchRun, scorers: ReadonlyMap<Leaf, LeafScorer>) {
    this.#run = run;
    this.#scorers = scorers;
    this.#sole = run.search.columns.length === 1 ? this.#scorerOf(run.search.leaves[0]).documents : undefined;
  }

  async best(clause: Clause, count: number): Promise<Ranking> {
    const run = this.#run;
    if (clause.kind === 'words') {
      const scorer = this.#scorerOf(clause);
      return scorer.documents.best(count, (ranker) => scorer.offerTo(ranker));
    }
    const isPruned = clause.kind === 'best' && count <= MOST_PRUNED_ROWS;
    const hits = await (isPruned ? this.#bestOfEach(clause.clauses, count) : this.#all(clause));
    const offerAll = (ranker: Ranker): Promise<void> => this.#inSteps(offerHits(hits, ranker));
    const ranking = await (this.#sole && !isPruned ? this.#sole.best(count, offerAll) : bestOf(run, count, offerAll));
    hits.release();
    return ranking;
  }

  /** By position. */
  async #bestOfEach(clauses: readonly Clause[], count: number): Promise<Hits> {
    const collector = new HitCollector(this.#run.hold);
    for (const clause of clauses) {
      const { positions, scores } = await this.best(clause, count);
      const order = Array.from(positions.keys()).sort((a, b) => positions[a] - positions[b]);
      for (const at of order) collector.add(positions[at], scores[at]);
    }
    return this.#inSteps(collector.finish());
  }

  /** Only the hits that are also in `among` are needed. */
  async #all(clause: Clause, among?: Hits): Promise<Hits> {
    if (clause.kind === 'words') return this.#allOfLeaf(this.#scorerOf(clause), among);
    if (clause.kind === 'best') return this.#combined(clause.clauses, BEST, among);
    if (clause.kind === 'boost') {
      const both = (first: number, second: number): number => first - clause.negativeBoost * second;
      return this.#combined([clause.positive, clause.negative], { ...FIRST_PLUS_SECOND, both }, among);
    }
    const { must, should, mustNot } = clause;
    let hits = await (must.length > 0
      ? this.#combined(this.#rarestFirst(must), BOTH, among)
      : this.#combined(should, EITHER, among));
    for (const each of mustNot) hits = await this.#joined(hits, each, FIRST_WITHOUT_SECOND, among);
    for (const each of must.length > 0 ? should : []) hits = await this.#joined(hits, each, FIRST_PLUS_SECOND, among);
    return hits;
  }

  async #allOfLeaf(scorer: LeafScorer, among: Hits | undefined): Promise<Hits> {
    const collector = new HitCollector(this.#run.hold);
    const locate = this.#sole ? undefined : await scorer.documents.locator();
    const offer = (key: number, score: number): void => {
      const place = locate === undefined ? key : locate(key);
      if (place >= 0) collector.add(place, score);
    };
    await scorer.offerTo({ floor: Number.NEGATIVE_INFINITY, offer }, this.#sole && among);
    return this.#inSteps(collector.finish());
  }

  async #combined([first, ...others]: readonly Clause[], combination: Combination, among?: Hits): Promise<Hits> {
    let hits = await this.#all(first, among);
    for (const clause of others) hits = await this.#joined(hits, clause, combination, among);
    return hits;
  }

  async #joined(hits: Hits, clause: Clause, combination: Combination, among: Hits | undefined): Promise<Hits> {
    if (hits.length === 0 && !combination.keepsSecond) return hits;
    return this.#inSteps(combine(hits, await this.#all(clause, combination.keepsSecond ? among : hits), combination));
  }

  #rarestFirst(clauses: readonly Clause[]): Clause[] {
    const sized = clauses.map((clause) => ({
      clause,
      size: clause.kind === 'words' ? this.#scorerOf(clause).size : Number.MAX_VALUE,
    }));
    return sized.sort((a, b) => a.size - b.size).map(({ clause }) => clause);
  }

  #scorerOf(leaf: Leaf): LeafScorer {
    return this.#scorers.get(leaf) as LeafScorer;
  }

  #inSteps<T>(steps: Steps<T>): Promise<T> {
    return runSteps(steps, this.#run.yielder);
  }
}

function* offerHits(hits: Hits, ranker: Ranker): Steps<void> {
  for (let start = 0; start < hits.length; start += ROWS_IN_STEP) {
    if (start > 0) yield;
    offerSome(hits, start, Math.min(hits.length, start + ROWS_IN_STEP), ranker);
  }
}

function offerSome({ positions, scores }: Hits, start: number, end: number, ranker: Ranker): void {
  for (let at = start; at < end; at++) if (scores[at] > ranker.floor) ranker.offer(positions[at], scores[at]);
}
