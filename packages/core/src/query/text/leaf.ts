import { mapInSteps } from '../../exec/map-in-steps.js';
import { runSteps, type Steps } from '../../exec/steps.js';
import type { Key } from '../../indices/inverted/dictionary/layout.js';
import type { Postings } from '../../indices/inverted/postings/postings.js';
import type { RowIds } from '../../indices/segment/segment-files.js';
import { Nearest } from '../../indices/vector/nearest.js';
import type { RowMask } from '../row-mask.js';
import { Cursor, type Sink } from './cursor.js';
import type { Part, SearchRun } from './gather.js';
import { HitCollector, type Hits } from './hits.js';
import { Phrase } from './phrase.js';
import { scoreAll } from './score-all.js';
import { scoreAny } from './score-any.js';
import { type Statistics, statisticsOf } from './statistics.js';
import type { LeafWords } from './words.js';

/** Rows by their positions, best first. */
export interface Ranking {
  readonly positions: Float64Array;
  readonly scores: Float32Array;
}

/** A document is ranked under its part's number times this, plus its own. */
const PART_SPAN = 2 ** 30;
/** For more rows than this, all of a part's ids are read at once. */
const FEW_ROWS = 256;

/** Scores the words of one leaf in all the parts of their column. */
export class LeafScorer {
  readonly #run: SearchRun;
  readonly #words: LeafWords;
  readonly #keys: readonly Key[][];
  readonly #parts: readonly Part[];
  readonly #passing: RowMask | undefined;
  readonly #statistics: Readonly<Record<'indexed' | 'unindexed', Statistics>>;

  private constructor(
    run: SearchRun,
    words: LeafWords,
    parts: readonly Part[],
    passing: RowMask | undefined,
    statistics: Record<'indexed' | 'unindexed', Statistics>,
  ) {
    this.#run = run;
    this.#words = words;
    this.#keys = words.chosen();
    this.#parts = parts.filter((part) => this.#canMatch(part));
    this.#passing = passing;
    this.#statistics = statistics;
  }

  /**
   * A leaf that is the whole query is scored by the statistics of all rows. Within a larger query, Lance scores indexed
   * rows by the index's own, and for the others it adds those of them that pass the filter.
   */
  static *of(
    run: SearchRun,
    words: LeafWords,
    parts: readonly Part[],
    passing: RowMask | undefined,
  ): Steps<LeafScorer> {
    const [keys, stored] = [words.chosen().flat(), parts.filter((part) => part.unindexed === undefined)];
    const isAlike = run.search.clause === words.leaf || stored.length === parts.length;
    const unindexed = yield* statisticsOf(parts, keys, isAlike ? undefined : passing);
    const indexed = isAlike ? unindexed : yield* statisticsOf(stored, keys);
    return new LeafScorer(run, words, parts, passing, { indexed, unindexed });
  }

  get mostRows(): number {
    const sizeOf = ({ postings }: Part): number =>
      this.#keys.flat().reduce((sum, key) => sum + (postings.get(key)?.documents.length ?? 0), 0);
    return this.#parts.reduce((sum, part) => sum + Math.min(part.documents, sizeOf(part)), 0);
  }

  async all(): Promise<Hits> {
    const { hold, yielder } = this.#run;
    const collector = new HitCollector(hold);
    const ids = await this.#allIds();
    for (const [at, part] of this.#parts.entries()) {
      const add = (document: number, score: number): void => {
        const position = this.#locate(part, ids[at], document);
        if (position >= 0) collector.add(position, score);
      };
      await runSteps(this.#score(part, { floor: Number.NEGATIVE_INFINITY, add }), yielder);
      await yielder.step();
    }
    return runSteps(collector.finish(), yielder);
  }

  /** Where every document is likely to be a row that counts, only the ids of the best are read. */
  async best(count: number): Promise<Ranking> {
    const isHopeful = count <= FEW_ROWS && !this.#passing && !this.#parts.some(({ hasDeletions }) => hasDeletions);
    const hoped = isHopeful ? await this.#rank(count, undefined) : undefined;
    return hoped?.positions.includes(-1) === false ? hoped : this.#rank(count, await this.#allIds());
  }

  async #rank(count: number, ids: readonly RowIds[] | undefined): Promise<Ranking> {
    const { yielder } = this.#run;
    const parts = this.#parts;
    const best = new Nearest(count);
    for (const [at, part] of parts.entries()) {
      const sink: Sink = {
        floor: -best.bound,
        add: (document, score) => {
          if (ids !== undefined && this.#locate(part, ids[at], document) < 0) return;
          best.offer(-Math.fround(score), at * PART_SPAN + document);
          sink.floor = -best.bound;
        },
      };
      await runSteps(this.#score(part, sink), yielder);
      await yielder.step();
    }
    const { keys, distances } = await best.sorted(yielder);
    const locate = (key: number, known: RowIds, document: number): number =>
      this.#locate(parts[Math.floor(key / PART_SPAN)], known, document);
    const readOne = async (key: number): Promise<number> =>
      locate(key, await parts[Math.floor(key / PART_SPAN)].rows.idOf(key % PART_SPAN), 0);
    const positions = ids
      ? keys.map((key) => locate(key, ids[Math.floor(key / PART_SPAN)], key % PART_SPAN))
      : new Float64Array(await Promise.all(Array.from(keys, readOne)));
    return { positions, scores: distances.map((distance) => 0 - distance) };
  }

  #allIds(): Promise<RowIds[]> {
    return mapInSteps(this.#parts, this.#run.yielder, ({ rows }) => rows.ids());
  }

  /** -1 for a row that is gone, or that fails the filter. */
  #locate({ locator }: Part, ids: RowIds, document: number): number {
    const position = locator.find(ids[2 * document], ids[2 * document + 1]);
    return position >= 0 && this.#passing?.has(position) === false ? -1 : position;
  }

  #canMatch({ postings }: Part): boolean {
    const isThere = (keys: readonly Key[]): boolean => keys.some((key) => postings.has(key));
    return this.#keys.some(isThere) && (!this.#words.leaf.needsAll || this.#keys.every(isThere));
  }

  #score({ unindexed, postings, positions }: Part, sink: Sink): Steps<void> {
    const isIndexed = unindexed === undefined;
    const { lengthFactor, weights } = this.#statistics[isIndexed ? 'indexed' : 'unindexed'];
    const { leaf, words } = this.#words;
    const cursorOf = (key: Key, times = 1): Cursor =>
      new Cursor(
        postings.get(key) as Postings,
        positions.get(key),
        times * leaf.boost * (weights.get(key) ?? 0),
        lengthFactor,
      );
    const present = this.#keys.map((keys) => keys.filter((key) => postings.has(key)));
    if (!leaf.needsAll) {
      // A word that is repeated counts each time.
      const times = new Map<Key, number>();
      for (const key of present.flat()) times.set(key, (times.get(key) ?? 0) + 1);
      const cursors = Array.from(times, ([key, count]) => cursorOf(key, count));
      return scoreAny(cursors, sink);
    }
    const cursors = present.map((keys) => keys.map((key) => cursorOf(key)));
    if (leaf.slop === undefined) return scoreAll(cursors, undefined, sink);
    const places = words.map(({ position }) => position);
    return scoreAll(cursors, new Phrase(cursors.flat(), places, leaf.slop, isIndexed), sink);
  }
}
