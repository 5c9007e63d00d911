// Rows that no index has are inverted by the query, as a build would. Where they are few, that is cached.
import { Field, Uint64 } from 'apache-arrow';
import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { uuidOf } from '../../commit/fragment-reuse.js';
import { countLiveRows, type Fragment } from '../../commit/snapshot.js';
import { type TableFiles, uriOf } from '../../commit/table-files.js';
import type { Steps } from '../../exec/steps.js';
import type { Inverted } from '../../indices/inverted/build/invert.js';
import { invertInParallel } from '../../indices/inverted/build/parallel.js';
import { buffersIn, invertTask } from '../../indices/inverted/build/tasks.js';
import {
  allocatePostings,
  completePostings,
  type Positions,
  type Postings,
  startsOf,
} from '../../indices/inverted/postings/postings.js';
import type { Analysis } from '../../indices/inverted/words/analyser.js';
import type { SystemColumn } from '../../read/columns.js';
import { scanBatches } from '../../read/scan-batches.js';
import type { ColumnPlan } from './plan.js';
import type { TextSearch } from './query.js';

const ADDRESS: SystemColumn = { system: '_rowaddr', field: new Field('_rowaddr', new Uint64(), true) };
const CHUNK_BYTES = 2 ** 23;
/** Small fragments are inverted together. An append changes only the last group, and so only that is inverted again. */
const [GROUP_ROWS, GROUP_FRAGMENTS] = [4096, 32];
const MOST_CACHED_BYTES = 2 ** 25;

/** Their ids are addresses. */
export async function* invertUnindexed(
  files: TableFiles,
  { snapshot, signal }: TextSearch,
  { column, index, settings, unindexed }: ColumnPlan,
  analysis: Analysis,
  report: (rows: number, bytes: number) => void,
): AsyncGenerator<Inverted> {
  const { work, indexCache } = files;
  const tokenizer = index === undefined ? '' : uuidOf(index.messages[0]);
  const mostCached = Math.min(MOST_CACHED_BYTES, work.memory.limit / 8);
  for (const fragments of groupsOf(unindexed)) {
    const key = `${uriOf(files.root)}#inverted:${column.leaf.id}:${tokenizer}:${fragments.map(identityOf).join()}`;
    const cached = indexCache.peek<Inverted[]>(key);
    if (cached !== undefined) {
      yield* cached;
      continue;
    }
    async function* batches(): AsyncGenerator<ColumnBatch> {
      for await (const batch of scanBatches(files, { snapshot, fragments, columns: [column, ADDRESS], signal })) {
        report(batch.length, batchByteSize(batch));
        yield batch;
      }
    }
    let [kept, bytes]: [Inverted[], number] = [[], 0];
    for await (const inverted of invertInParallel({
      ...{ work, signal, rows: countLiveRows(fragments), mostChunkBytes: CHUNK_BYTES },
      purpose: `Searching the unindexed rows of '${column.field.name}'`,
      task: invertTask,
      input: { analysis, withPosition: settings.withPosition },
      batches: batches(),
    })) {
      bytes += buffersIn(inverted).reduce((sum, { byteLength }) => sum + 200 + byteLength, 0);
      kept = bytes > mostCached ? [] : [...kept, inverted];
      yield inverted;
    }
    if (bytes <= mostCached) indexCache.set(key, kept, bytes);
  }
}

function* groupsOf(fragments: readonly Fragment[]): Generator<Fragment[]> {
  let [group, rows]: [Fragment[], number] = [[], 0];
  for (const fragment of fragments) {
    if (group.length > 0 && (rows + fragment.physicalRows > GROUP_ROWS || group.length === GROUP_FRAGMENTS)) {
      yield group;
      [group, rows] = [[], 0];
    }
    group.push(fragment);
    rows += fragment.physicalRows;
  }
  if (group.length > 0) yield group;
}

/** It changes whenever a value or a row of the fragment does. */
function identityOf({ id, files, deletionFile }: Fragment): string {
  return `${id}:${files.map(({ path }) => path).join('+')}:${deletionFile?.readVersion}-${deletionFile?.id}`;
}

/** Copies, so that the rest of the chunk can go. */
export function* postingsIn({ starts, documents, frequencies, lengths }: Inverted, token: number): Steps<Postings> {
  const [start, end] = [starts[token], starts[token + 1]];
  const postings = allocatePostings(end - start);
  postings.documents.set(documents.subarray(start, end));
  postings.frequencies.set(frequencies.subarray(start, end));
  return yield* completePostings(postings, lengths);
}

export function positionsIn({ positionStarts, positions }: Inverted, token: number, postings: Postings): Positions {
  const values = positions?.slice(positionStarts[token], positionStarts[token + 1]) ?? new Uint32Array(0);
  return { starts: startsOf(postings), values };
}
