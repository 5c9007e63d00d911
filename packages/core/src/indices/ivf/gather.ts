// Puts each partition of a new segment together: the old rows that are still there, the new rows, and a graph over both.
import { hasStableRowIds } from '../../commit/snapshot.js';
import { invalidInput } from '../../errors.js';
import type { MemoryHold } from '../../exec/memory.js';
import { runAhead } from '../../exec/run-ahead.js';
import { FRAGMENT_SPAN } from '../../read/positions.js';
import { type Build, reporterOf } from '../segment/build.js';
import type { Locator, Segment } from '../segment/locator.js';
import { buildGraph, type OldGraph } from './graph/build-graph.js';
import { type GraphShape, graphBytesOf } from './graph/graph.js';
import type { IvfIndex } from './ivf-reader.js';
import { joined, type NewPartition } from './ivf-writer.js';
import { executorFor } from './kernel-runner.js';
import { centroidOf, type Model, partitionCountOf } from './model.js';
import { MOST_GRAPH_BYTES, type Partition, readPartition, readPartitionGraph } from './partition.js';
import type { PartitionSorter } from './partition-sorter.js';
import type { GraphCodes } from './quantizer.js';

const ROWS_IN_STEP = 1 << 15;
/** A graph that has lost more of its rows than this is built afresh, rather than mended. */
const MOST_LOST = 0.2;

interface Gathered {
  readonly number: number;
  readonly pieces: readonly Partition[];
  /** The place that each row of the first old segment has now, or -1. */
  readonly numbers: Int32Array | undefined;
}

/** Every partition in turn. `hold` is grown by what that takes. */
export function newPartitions(
  build: Build,
  model: Model,
  kept: readonly Segment<IvfIndex>[],
  sorter: PartitionSorter,
  hold: MemoryHold,
): AsyncIterable<NewPartition> {
  const counts = [...sorter.counts(), ...kept.map(({ content }) => content.rowCounts)];
  const sizes = Array.from({ length: partitionCountOf(model) }, (_, at) =>
    counts.reduce((sum, rows) => sum + rows[at], 0),
  );
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  const { graph: shape, quantizer, space } = model;
  // A partition is written whole, and some codes are joined and rearranged first.
  const codeBytes = largest * (quantizer.codeBytes + 8) * (quantizer.layout.pack ? 3 : 1);
  const partitions = gather(build, kept, sorter);
  hold.grow(codeBytes);
  if (shape === undefined) return partitions;

  const taskBytes = largest * space.dimension + 2 * graphBytesOf(shape, largest);
  if (taskBytes > MOST_GRAPH_BYTES)
    throw invalidInput(
      `A partition of ${largest} rows is too large for one graph. Build the index with more 'numPartitions'`,
    );
  const total = sizes.reduce((sum, size) => sum + size);
  const executor = executorFor(build.files.work, total * space.dimension * shape.m * shape.efConstruction);
  // A task has its input, and a copy that it works on.
  const graphBytes = codeBytes + 2 * taskBytes;
  hold.grow(graphBytes);
  let width = 1;
  while (width < Math.min(sizes.length, executor.width + 1) && hold.tryGrow(graphBytes)) width++;
  const report = reporterOf(build, 'indexing', total, { isLinking: true });
  const link = async ({ number, pieces, numbers }: Gathered): Promise<NewPartition> => {
    const { yielder, signal } = build;
    const whole = await joined(pieces, yielder);
    const rows = whole.ids.length / 2;
    if (rows === 0) return { pieces };
    const old = numbers && (await oldGraphOf(kept[0], shape, number, numbers, pieces[0].ids.length / 2));
    const vectors = await (quantizer.forGraph as GraphCodes).asBytes(whole.codes, centroidOf(model, number), yielder);
    const graph = await buildGraph(
      { shape, byDot: space.metric === 'dot', executor, yielder, signal },
      rows,
      vectors,
      old,
    );
    report(sizes[number], whole.codes.length);
    return { pieces: [whole], graph };
  };
  return runAhead(partitions, link, ({ length }) => length < width);
}

async function* gather(
  build: Build,
  kept: readonly Segment<IvfIndex>[],
  sorter: PartitionSorter,
): AsyncGenerator<Gathered> {
  const locators = await Promise.all(kept.map((old) => old.locator()));
  let number = 0;
  for await (const fresh of sorter.sorted()) {
    const stored = await Promise.all(kept.map(({ files, content }) => readPartition(files, content, number)));
    const live = await Promise.all(stored.map((partition, at) => liveRowsOf(build, partition, locators[at])));
    yield { number: number++, pieces: [...live, ...fresh], numbers: live.at(0)?.numbers };
  }
}

async function oldGraphOf(
  { files, content }: Segment<IvfIndex>,
  { m }: GraphShape,
  number: number,
  numbers: Int32Array,
  kept: number,
): Promise<OldGraph | undefined> {
  if (kept === 0 || kept < (1 - MOST_LOST) * numbers.length || content.graph?.m !== m) return undefined;
  const graph = await readPartitionGraph(files, content, number);
  return graph && { graph, numbers, kept };
}

/** The rows of an old partition that the table still has, under the ids that they have now. It uses up the partition. */
async function liveRowsOf(
  { snapshot, yielder }: Build,
  { ids, codes }: Partition,
  locator: Locator,
): Promise<Partition & { numbers: Int32Array }> {
  const width = (2 * codes.length) / ids.length || 0;
  const hasAddresses = !hasStableRowIds(snapshot);
  const numbers = new Int32Array(ids.length / 2).fill(-1);
  let count = 0;
  for (let row = 0; row < numbers.length; row++) {
    if (row % ROWS_IN_STEP === 0) await yielder.step();
    const position = locator.find(ids[2 * row], ids[2 * row + 1]);
    if (position < 0) continue;
    ids[2 * count] = hasAddresses ? position % FRAGMENT_SPAN : ids[2 * row];
    ids[2 * count + 1] = hasAddresses ? snapshot.fragments[Math.floor(position / FRAGMENT_SPAN)].id : ids[2 * row + 1];
    if (count < row) codes.copyWithin(count * width, row * width, (row + 1) * width);
    numbers[row] = count++;
  }
  return { ids: ids.subarray(0, 2 * count), codes: codes.subarray(0, count * width), numbers };
}
