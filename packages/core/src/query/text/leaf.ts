import { runSteps, type Steps } from '../../exec/steps.js';
import type { Key } from '../../indices/inverted/dictionary/layout.js';
import type { Postings } from '../../indices/inverted/postings/postings.js';
import type { RowMask } from '../row-mask.js';
import { Cursor, type Sink } from './cursor.js';
import { type Documents, PART_SPAN, type Ranker } from './documents.js';
import type { Part, SearchRun } from './gather.js';
import type { Hits } from './hits.js';
import { Phrase } from './phrase.js';
import { scoreAll } from './score-all.js';
import { type Sought, scoreAmong } from './score-among.js';
import { scoreAny } from './score-any.js';
import { type Statistics, statisticsOf } from './statistics.js';
import type { LeafWords } from './words.js';

type BothStatistics = Readonly<Record<'indexed' | 'unindexed', Statistics>>;

/** Scores the words of one leaf in all the parts of their column. */
export class LeafScorer {
  readonly documents: Documents;
  readonly #run: SearchRun;
  readonly #words: LeafWords;
  readonly #statistics: BothStatistics;

  private constructor(run: SearchRun, words: LeafWords, documents: Documents, statistics: BothStatistics) {
    this.documents = documents;
    this.#run = run;
    this.#words = words;
    this.#statistics = statistics;
  }

  /**
   * A leaf that is the whole query is scored by the statistics of all rows. Within a larger query, or in a list, Lance
   * scores indexed rows by the index's own, and for the others it adds those of them that pass the filter.
   */
  static *of(run: SearchRun, words: LeafWords, documents: Documents, passing: RowMask | undefined): Steps<LeafScorer> {
    const { parts } = documents;
    const [keys, stored] = [words.chosen().flat(), parts.filter((part) => part.unindexed === undefined)];
    const isAlike = isLoneText(run) || stored.length === parts.length;
    const unindexed = yield* statisticsOf(parts, keys, isAlike ? undefined : passing);
    const indexed = isAlike ? unindexed : yield* statisticsOf(stored, keys);
    return new LeafScorer(run, words, documents, { indexed, unindexed });
  }

  /** About how many documents it has to go through. */
  get size(): number {
    const sizes = this.#words.chosen().map((keys) => keys.reduce((sum, key) => sum + this.#sizeOf(key), 0));
    return sizes.reduce((a, b) => (this.#words.leaf.needsAll ? Math.min(a, b) : a + b), sizes[0] ?? 0);
  }

  /** With `among`, it may leave out the documents that are not in it. */
  async offerTo(ranker: Ranker, among?: Hits): Promise<void> {
    const { yielder } = this.#run;
    for (const [at, part] of this.documents.parts.entries()) {
      const sought = this.#soughtIn(part);
      if (sought === undefined) continue;
      const base = at * PART_SPAN;
      const sink: Sink = {
        floor: ranker.floor,
        add(document, score) {
          ranker.offer(base + document, score);
          sink.floor = ranker.floor;
        },
      };
      await runSteps(this.#score(sought, among?.between(base, base + PART_SPAN), base, sink), yielder);
      await yielder.step();
    }
  }

  #score(sought: Sought, keys: Float64Array | undefined, base: number, sink: Sink): Steps<void> {
    const { words, phrase } = sought;
    const cursors = words.flat();
    const postings = cursors.reduce((sum, cursor) => sum + cursor.postings.documents.length, 0);
    if (keys !== undefined && keys.length * cursors.length < 2 * postings) return scoreAmong(sought, keys, base, sink);
    return words.length === 1 ? scoreAny(cursors, sink) : scoreAll(words, phrase, sink);
  }

  #sizeOf(key: Key): number {
    return this.documents.parts.reduce((sum, { postings }) => sum + (postings.get(key)?.documents.length ?? 0), 0);
  }

  /** `undefined` if no document of the part can match. */
  #soughtIn({ unindexed, postings, positions }: Part): Sought | undefined {
    const isIndexed = unindexed === undefined;
    const { lengthFactor, weights } = this.#statistics[isIndexed ? 'indexed' : 'unindexed'];
    const { leaf, words } = this.#words;
    const cursorOf = (key: Key, times = 1): Cursor => {
      const weight = times * leaf.boost * (weights.get(key) ?? 0);
      return new Cursor(postings.get(key) as Postings, positions.get(key), weight, lengthFactor);
    };
    const present = this.#words.chosen().map((keys) => keys.filter((key) => postings.has(key)));
    if (!leaf.needsAll) {
      // A word that is repeated counts each time.
      const times = new Map<Key, number>();
      for (const key of present.flat()) times.set(key, (times.get(key) ?? 0) + 1);
      const cursors = Array.from(times, ([key, count]) => cursorOf(key, count));
      return cursors.length === 0 ? undefined : { words: [cursors], phrase: undefined };
    }
    if (present.length === 0 || present.some(({ length }) => length === 0)) return undefined;
    const cursors = present.map((keys) => keys.map((key) => cursorOf(key)));
    if (leaf.slop === undefined) return { words: cursors, phrase: undefined };
    const places = words.map(({ position }) => position);
    return { words: cursors, phrase: new Phrase(cursors.flat(), places, leaf.slop, isIndexed) };
  }
}

export function isLoneText({ search: { clause } }: SearchRun): boolean {
  return clause.kind === 'words' && clause.column.leaf.children.length === 0;
}
