// Collects all that the words of a query need of one column, since no row can be scored before every part is counted.
import type { TableFiles } from '../../commit/table-files.js';
import { mapInSteps } from '../../exec/map-in-steps.js';
import type { MemoryHold } from '../../exec/memory.js';
import { runSteps, type Steps } from '../../exec/steps.js';
import type { Yielder } from '../../exec/yielding.js';
import type { Inverted } from '../../indices/inverted/build/invert.js';
import { Dictionary } from '../../indices/inverted/dictionary/dictionary.js';
import type { Key } from '../../indices/inverted/dictionary/layout.js';
import { Partition, type PartitionHead } from '../../indices/inverted/partition.js';
import {
  type Positions,
  type Postings,
  sizeOfPositions,
  sizeOfPostings,
} from '../../indices/inverted/postings/postings.js';
import { SPLIT_ONLY, Tokenizer } from '../../indices/inverted/words/tokenizer.js';
import type { Locator, Segment } from '../../indices/segment/locator.js';
import type { RowIds } from '../../indices/segment/segment-files.js';
import { positionOf } from '../../read/positions.js';
import type { ColumnPlan } from './plan.js';
import type { TextSearch } from './query.js';
import { invertUnindexed, positionsIn, postingsIn } from './unindexed.js';
import { LeafWords } from './words.js';

/** One run of a search. */
export interface SearchRun {
  readonly files: TableFiles;
  readonly search: TextSearch;
  readonly yielder: Yielder;
  readonly hold: MemoryHold;
  report(rows: number, bytes: number): void;
}

/** A partition of the index, or a chunk of the rows that it lacks, with the postings of the query's tokens. */
export interface Part {
  /** Only of a chunk. */
  readonly unindexed: Pick<Inverted, 'ids' | 'lengths'> | undefined;
  readonly documents: number;
  readonly totalTokens: number;
  readonly postings: Map<Key, Postings>;
  readonly positions: Map<Key, Positions>;
  readonly rows: Pick<Partition, 'ids' | 'idOf'>;
  readonly locator: Pick<Locator, 'find'>;
  /** Whether some of its documents are known to be deleted. Others may turn out to be. */
  readonly hasDeletions: boolean;
}

export interface Gathered {
  readonly leaves: readonly LeafWords[];
  readonly parts: readonly Part[];
}

type StoredPart = Part & { readonly rows: Partition; readonly head: PartitionHead };

export async function gather(run: SearchRun, plan: ColumnPlan): Promise<Gathered> {
  const { files, search, yielder } = run;
  const tokenizer = await Tokenizer.of(plan.settings);
  const leaves: LeafWords[] = [];
  for (const leaf of plan.leaves) {
    const isAsTyped = leaf.fuzziness !== 0 && leaf.fuzziness !== 'auto';
    const tokens = (isAsTyped ? await Tokenizer.of(SPLIT_ONLY) : tokenizer).tokenize(leaf.text);
    leaves.push(new LeafWords(leaf, await runSteps(tokens, yielder)));
  }
  if (leaves.every(({ words }) => words.length === 0)) return { leaves, parts: [] };
  const stored = await openPartitions(run, plan);
  for (const fuzzy of leaves.filter(({ leaf }) => leaf.fuzziness !== 0))
    for (const { head } of stored) await runSteps(fuzzy.lookIn(head.dictionary), yielder);
  const fresh: Part[] = [];
  if (plan.unindexed.length > 0) {
    const indexById = new Map(search.snapshot.fragments.map(({ id }, at) => [id, at]));
    const locator = { find: (low: number, high: number) => positionOf(indexById.get(high) as number, low) };
    for await (const inverted of invertUnindexed(files, search, plan, tokenizer.analysis, run.report)) {
      fresh.push(await runSteps(partOfChunk(inverted, leaves, locator, run.hold), yielder));
      await yielder.step();
    }
  }
  await loadPostings(run, stored, leaves);
  return { leaves, parts: [...stored, ...fresh] };
}

function openPartitions({ search, yielder, hold }: SearchRun, { segments }: ColumnPlan): Promise<StoredPart[]> {
  const open = async ([segment, rows]: readonly [Segment, Partition]): Promise<StoredPart> => {
    const [head, locator] = await Promise.all([rows.head(), segment.locator()]);
    const { documents, totalTokens } = head;
    const hasDeletions = segment.fragments.some((at) => search.snapshot.fragments[at].deletionFile !== undefined);
    const [postings, positions] = [new Map(), new Map()];
    hold.grow(head.dictionary.retainedBytes);
    return { unindexed: undefined, documents, totalTokens, postings, positions, rows, locator, hasDeletions, head };
  };
  const partitions = segments.flatMap((segment) =>
    segment.content.partitions.map((name) => [segment, new Partition(segment.files, segment.content, name)] as const),
  );
  return mapInSteps(partitions, yielder, open);
}

async function loadPostings(run: SearchRun, parts: readonly StoredPart[], leaves: readonly LeafWords[]): Promise<void> {
  const needsPositions = new Map<Key, boolean>();
  for (const words of leaves) {
    for (const key of words.chosen().flat())
      needsPositions.set(key, needsPositions.get(key) || words.leaf.slop !== undefined);
  }
  const wanted = parts.flatMap((part) => Array.from(needsPositions.keys(), (key) => [part, key] as const));
  await mapInSteps(wanted, run.yielder, async ([part, key]) => {
    const token = part.head.dictionary.idOf(key);
    if (token === undefined) return;
    const postings = await part.rows.postings(part.head, token);
    run.hold.grow(sizeOfPostings(postings));
    part.postings.set(key, postings);
    run.report(postings.documents.length, sizeOfPostings(postings));
    if (!needsPositions.get(key)) return;
    const positions = await part.rows.positions(part.head, token, postings);
    run.hold.grow(sizeOfPositions(positions));
    part.positions.set(key, positions);
  });
}

function* partOfChunk(
  inverted: Inverted,
  leaves: readonly LeafWords[],
  locator: Part['locator'],
  hold: MemoryHold,
): Steps<Part> {
  const dictionary = new Dictionary(inverted.dictionary);
  const [postings, positions] = [new Map<Key, Postings>(), new Map<Key, Positions>()];
  for (const words of leaves) {
    for (const key of yield* words.lookIn(dictionary)) {
      const token = dictionary.idOf(key);
      if (token === undefined) continue;
      const found = postings.get(key) ?? (yield* postingsIn(inverted, token));
      if (!postings.has(key)) hold.grow(sizeOfPostings(found));
      postings.set(key, found);
      if (words.leaf.slop !== undefined && !positions.has(key)) {
        const places = positionsIn(inverted, token, found);
        hold.grow(sizeOfPositions(places));
        positions.set(key, places);
      }
      if (postings.size % 16 === 0) yield;
    }
  }
  const { ids, lengths, totalTokens } = inverted;
  hold.grow(ids.byteLength + lengths.byteLength);
  const [unindexed, documents] = [{ ids, lengths }, lengths.length];
  return {
    unindexed,
    documents,
    totalTokens,
    postings,
    positions,
    rows: rowsWithIds(ids),
    locator,
    hasDeletions: false,
  };
}

function rowsWithIds(ids: RowIds): Part['rows'] {
  return { ids: async () => ids, idOf: async (document) => ids.subarray(2 * document, 2 * document + 2) };
}
