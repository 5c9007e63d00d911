import { Binary, type Data, Field, Schema, Uint32 } from 'apache-arrow';
import {
  byteSizeOf,
  bytesOf,
  fixedWidthData,
  narrowOffsetsOf,
  validityOf,
  valueBytes,
  variableData,
} from '../../arrow/data.js';
import { sliceData } from '../../arrow/slice.js';
import { detailsFor } from '../../commit/index-types.js';
import { countLiveRows, type Fragment } from '../../commit/snapshot.js';
import type { MemoryHold } from '../../exec/memory.js';
import { runAhead } from '../../exec/run-ahead.js';
import { concatBytes } from '../../platform/bytes.js';
import { firstWhere } from '../../read/row-set.js';
import { RowSorter } from '../../sort/row-sorter.js';
import { type Build, type Builder, purposeOf, reporterOf, rowsToIndex } from '../segment/build.js';
import { type RowIds, rowIdsOf } from '../segment/segment-files.js';
import { type Container, joinContainers, treeMapOf } from '../sets/containers.js';
import { type Entries, readEntries } from './entries.js';
import { type Texts, trigramTask } from './task.js';

export const FILE = 'ngram_postings.lance';
export const TOKENS: Field = new Field('tokens', new Uint32(), true);
export const POSTINGS: Field = new Field(
  'posting_list',
  new Binary(),
  false,
  new Map([['lance-encoding:compression', 'none']]),
);

const MOST_TASK_BYTES = 8 << 20;
/** Less text than this is not worth a hop to another thread. */
const SMALL_TASK_BYTES = 1 << 17;
/** A task holds its text twice, a number for each token, and its answer. */
const BYTES_PER_TEXT_BYTE = 8;
const BATCH_BYTES = 1 << 20;
const ENTRIES_IN_STEP = 256;

/** Indexes `fragments`, and adds what `kept` gives of the others. */
export async function writeNgrams(
  build: Build,
  fragments: readonly Fragment[],
  kept: AsyncIterable<Entries> | Iterable<Entries>,
): ReturnType<Builder> {
  const { files, segment, signal } = build;
  const sorter = new RowSorter(files, POSTINGS.type, purposeOf(build), signal);
  try {
    for (const source of [kept, newEntries(build, fragments)]) {
      for await (const { offsets, bytes } of source) {
        const count = offsets.length - 1;
        await sorter.add(variableData(POSTINGS.type, count, offsets, bytes), new Uint32Array(2 * count));
      }
    }
    await files.work.memory.during(purposeOf(build), 0, (hold) =>
      segment.write(FILE, new Schema([TOKENS, POSTINGS]), postingBatches(build, sorter, hold)),
    );
  } finally {
    await sorter.close();
  }
  // Version 0 holds row ids, and every release of Lance reads it.
  return { details: detailsFor('ngram'), indexVersion: 0 };
}

function newEntries(build: Build, fragments: readonly Fragment[]): AsyncGenerator<Entries> {
  const { files, signal } = build;
  const { memory, inSteps, onWorkers } = files.work;
  const taskBytes = Math.min(MOST_TASK_BYTES, memory.limit / 16 / BYTES_PER_TEXT_BYTE);
  const mostAhead = Math.min(onWorkers.width + 1, memory.limit / 4 / BYTES_PER_TEXT_BYTE / taskBytes);
  const report = reporterOf(build, 'indexing', countLiveRows(fragments));
  async function* parts(): AsyncGenerator<[Data, RowIds]> {
    for await (const { length, columns } of rowsToIndex(build, fragments)) {
      const [offsets, ids] = [narrowOffsetsOf(columns[0]), rowIdsOf(columns[1])];
      for (let start = 0, end = 0; start < length; start = end) {
        end = Math.max(
          start + 1,
          firstWhere(length, (row) => offsets[row + 1] - offsets[start] > taskBytes),
        );
        yield [sliceData(columns[0], start, end), ids.subarray(2 * start, 2 * end)];
      }
    }
  }
  const run = ([column, ids]: [Data, RowIds]): Promise<Entries> =>
    memory.during(purposeOf(build), BYTES_PER_TEXT_BYTE * valueBytes(column).length, async () => {
      const bytes = new Uint8Array(valueBytes(column));
      const texts: Texts = {
        offsets: narrowOffsetsOf(column).slice(),
        bytes,
        validity: validityOf(column)?.slice(),
        ids: ids.slice(),
      };
      const executor = bytes.length < SMALL_TASK_BYTES ? inSteps : onWorkers;
      const entries = await executor.run(trigramTask, texts, { signal, transfer: [bytes.buffer] });
      report(column.length, byteSizeOf(column));
      return entries;
    });
  return runAhead(parts(), run, (underWay) => underWay.length < mostAhead);
}

async function* postingBatches({ yielder }: Build, sorter: RowSorter, hold: MemoryHold): AsyncGenerator<Data[]> {
  let [tokens, lists, bytes] = [[] as number[], [] as Uint8Array[], 0];
  const batch = (): Data[] => {
    const offsets = new Int32Array(lists.length + 1);
    for (const [at, { length }] of lists.entries()) offsets[at + 1] = offsets[at] + length;
    const columns = [
      fixedWidthData(TOKENS.type, tokens.length, bytesOf(Uint32Array.from(tokens))),
      variableData(POSTINGS.type, lists.length, offsets, concatBytes(lists)),
    ];
    [tokens, lists, bytes] = [[], [], 0];
    return columns;
  };
  let [token, containers, parts] = [-1, [] as Container[], [] as Container[]];
  const endContainer = (): void => {
    const container = joinContainers(parts);
    hold.grow(2 * container.bytes.length);
    containers.push(container);
    parts = [];
  };
  const endToken = (): void => {
    tokens.push(token);
    lists.push(treeMapOf(containers));
    bytes += lists[lists.length - 1].length;
    containers = [];
    hold.release();
  };
  let count = 0;
  for await (const block of sorter.sorted()) {
    const values = block.values();
    for (const entry of readEntries({ offsets: narrowOffsetsOf(values), bytes: valueBytes(values) })) {
      const [last] = parts;
      if (last !== undefined && (entry.token !== token || entry.high !== last.high || entry.key !== last.key)) {
        endContainer();
        if (entry.token !== token) endToken();
        if (bytes >= BATCH_BYTES) yield batch();
      }
      token = entry.token;
      parts.push(entry);
      if (++count % ENTRIES_IN_STEP === 0) await yielder.step();
    }
  }
  if (parts.length === 0) return;
  endContainer();
  endToken();
  yield batch();
}
