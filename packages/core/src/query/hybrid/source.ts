// A search whose rows are put in order by more than one score: text with a vector, with a reranker, or with both.
import { type Data, Field, Float32 } from 'apache-arrow';
import { allocateBitmap, setBit } from '../../arrow/bitmap.js';
import type { TableFiles } from '../../commit/table-files.js';
import { invalidInput } from '../../errors.js';
import type { Progress } from '../../exec/call.js';
import { settleAll } from '../../exec/limiter.js';
import { runSteps } from '../../exec/steps.js';
import type { Yielder } from '../../exec/yielding.js';
import { Nearest, type Neighbours } from '../../indices/vector/nearest.js';
import { requirePositive } from '../../options/counts.js';
import { refuseUnknownKeys } from '../../options/known-keys.js';
import { NEAREST_OPTION_NAMES } from '../nearest/option-names.js';
import type { NearestQuery } from '../nearest/query.js';
import { explainSearch, findNearest, queryOf } from '../nearest/run.js';
import { QUERY_OPTION_NAMES } from '../plan.js';
import type { RowRequest, RowSource } from '../row-source.js';
import type { Ranking } from '../text/documents.js';
import { explainText } from '../text/plan.js';
import { countOf, TEXT_OPTION_NAMES, type TextSearch, textSearchOf } from '../text/query.js';
import { findMatches } from '../text/run.js';
import { type RankedRows, rankedRows, SCORE, scoreColumn } from '../text/source.js';
import { type Candidate, type CheckedFusion, checkedFusion, explainFusion, fuse } from './fusion.js';
import { checkedReranker, rerank } from './rerank.js';
import type { HybridSearchOptions, RerankedSearchOptions, Reranker } from './types.js';

const DISTANCE = new Field('_distance', new Float32(), true);
const RELEVANCE = new Field('_relevance_score', new Float32(), true);
const RERANKED_OPTION_NAMES = [...QUERY_OPTION_NAMES, ...TEXT_OPTION_NAMES, 'candidates', 'reranker'];
const HYBRID_OPTION_NAMES = [...new Set([...RERANKED_OPTION_NAMES, ...NEAREST_OPTION_NAMES, 'fusion'])];
const CANDIDATE_BYTES = 200;
const ROWS_IN_STEP = 8192;

type Options = HybridSearchOptions | RerankedSearchOptions;

interface HybridSearch {
  readonly text: TextSearch;
  readonly nearest: NearestQuery | undefined;
  readonly fusion: CheckedFusion;
  readonly reranker: Reranker | undefined;
  /** How many rows to give, those that `offset` leaves out included. */
  readonly count: number;
}

export function hybridSource(options: Options): RowSource {
  if (hasVector(options)) refuseUnknownKeys(options, HYBRID_OPTION_NAMES, 'hybrid search option');
  else refuseUnknownKeys(options, RERANKED_OPTION_NAMES, 'text search option');
  return {
    ownFields: hasVector(options) ? [DISTANCE, SCORE, RELEVANCE] : [SCORE, RELEVANCE],
    find(files, request) {
      const search = hybridSearchOf(request, options);
      return {
        ...rankedRows(files, request, search.count, () => rank(files, search)),
        explain: () => explain(files, search),
      };
    },
  };
}

function hasVector(options: Options): options is HybridSearchOptions {
  return 'vector' in options && options.vector !== undefined;
}

function hybridSearchOf({ snapshot, filter }: RowRequest, options: Options): HybridSearch {
  const count = countOf(options);
  const k = options.candidates === undefined ? count : requirePositive('candidates', options.candidates);
  const reranker = checkedReranker(options.reranker);
  if (!hasVector(options)) {
    const text = textSearchOf(snapshot, { ...options, k, offset: 0 }, filter);
    return { text, nearest: undefined, fusion: checkedFusion(), reranker, count };
  }
  const nearest = queryOf(snapshot, { ...options, k, offset: 0 }, filter);
  if (nearest.isBatch) throw invalidInput('A search with text takes one vector, not several');
  const text = textSearchOf(snapshot, { ...options, column: undefined, k, offset: 0 }, filter);
  return {
    text: { ...text, useIndex: options.useIndex },
    nearest,
    fusion: checkedFusion(options.fusion),
    reranker,
    count,
  };
}

async function rank(files: TableFiles, search: HybridSearch): Promise<RankedRows> {
  const { text, nearest, reranker, count } = search;
  const yielder = files.work.yielder(text.signal);
  const [ofText, ofVector] = sharedProgress(text.onProgress);
  const [neighbours, matches] = (await settleAll<Neighbours | Ranking | undefined>([
    nearest === undefined ? Promise.resolve(undefined) : findNearest(files, nearest, ofVector),
    findMatches(files, { ...text, onProgress: ofText }),
  ])) as [Neighbours | undefined, Ranking];
  const most = matches.positions.length + (neighbours?.keys.length ?? 0);
  return files.work.memory.during('Ranking the rows that were found', most * CANDIDATE_BYTES, async (hold) => {
    const sides = nearest === undefined ? (['score'] as const) : (['distance', 'score'] as const);
    let candidates = await runSteps(fuse(neighbours, matches, search.fusion), yielder);
    if (reranker !== undefined) {
      candidates = await bestOf(candidates, most, yielder);
      const fields = nearest === undefined ? [SCORE] : [DISTANCE, SCORE];
      const scores = await rerank(files, text, reranker, rowsOf(candidates, sides), fields, hold);
      for (const [at, candidate] of candidates.entries()) candidate.relevance = scores[at];
    }
    return rowsOf(await bestOf(candidates, count, yielder), [...sides, 'relevance']);
  });
}

/** Of two that are as good, the earlier comes first. */
async function bestOf(candidates: readonly Candidate[], count: number, yielder: Yielder): Promise<Candidate[]> {
  const best = new Nearest(count);
  for (let at = 0; at < candidates.length; at++) {
    best.offer(-Math.fround(candidates[at].relevance), at);
    if (at % ROWS_IN_STEP === ROWS_IN_STEP - 1) await yielder.step();
  }
  return Array.from((await best.sorted(yielder)).keys, (at) => candidates[at]);
}

function rowsOf(candidates: readonly Candidate[], names: readonly (keyof Candidate)[]): RankedRows {
  const columnOf = (name: keyof Candidate): Data => {
    const [values, validity] = [new Float32Array(candidates.length), allocateBitmap(candidates.length)];
    for (let at = 0; at < candidates.length; at++) {
      values[at] = candidates[at][name] ?? 0;
      if (candidates[at][name] !== undefined) setBit(validity, at);
    }
    return scoreColumn(values, validity);
  };
  return { positions: new Float64Array(candidates.map(({ position }) => position)), own: names.map(columnOf) };
}

/** A listener for each side, so that the caller hears their sum. */
function sharedProgress(onProgress: TextSearch['onProgress']): TextSearch['onProgress'][] {
  const sides: Progress[] = [0, 1].map(() => ({ rows: 0, bytes: 0 }));
  const listenerOf = (side: number) => (progress: Progress) => {
    sides[side] = progress;
    onProgress?.({ rows: sides[0].rows + sides[1].rows, bytes: sides[0].bytes + sides[1].bytes });
  };
  return onProgress === undefined ? [] : [listenerOf(0), listenerOf(1)];
}

async function explain(files: TableFiles, { text, nearest, fusion, reranker }: HybridSearch): Promise<string[]> {
  return [
    ...(await explainText(files, text)),
    ...(nearest === undefined ? [] : [...(await explainSearch(files, nearest)), explainFusion(fusion)]),
    ...(reranker === undefined ? [] : ['Rerank them']),
  ];
}
