import type { Yielder } from '../../exec/yielding.js';
import type { SegmentQuery } from '../kind.js';
import type { Segment } from '../segment/locator.js';
import type { RowIds } from '../segment/segment-files.js';
import { measure } from '../vector/distance.js';
import { Nearest } from '../vector/nearest.js';
import { bitsAsFloats } from '../vector/usable.js';
import { walkGraph } from './graph/walk.js';
import type { IvfIndex } from './ivf-reader.js';
import { centroidOf } from './model.js';
import { cachedPartition, type OpenPartition } from './partition.js';
import { type CodeRun, RUN_ALIGNMENT } from './quantizer.js';

/** About how much is read at once, and how much is measured between two turns of the event loop. */
const GROUP_BYTES = 32 << 20;
const MOST_IN_GROUP = 32;
const STEP_BYTES = 4 << 20;

/** Searches the `nprobes` nearest partitions, and then the next ones for as long as `nearest` has room. */
export async function searchIvf(
  { files, content: index }: Segment<IvfIndex>,
  query: SegmentQuery,
  nearest: Nearest,
): Promise<void> {
  const { rowCounts, quantizer, space } = index;
  const norm = space.metric === 'cosine' ? Math.sqrt(query.vector.reduce((sum, value) => sum + value ** 2, 0)) : 1;
  const vector = query.vector.map((value) => value / norm);
  const distances = new Float32Array(rowCounts.length);
  const point = space.metric === 'hamming' ? bitsAsFloats(vector) : vector;
  measure(space.metric === 'dot' ? 'dot' : 'l2', [point], index.centroids, (some, first) => distances.set(some, first));
  const groupBytes = Math.min(GROUP_BYTES, files.memory.limit / 8);
  let order = await nearestFirst(distances, query.nprobes, query.yielder);
  const most = Math.min(rowCounts.length, query.maximumNprobes);
  for (let next = 0; next < most && (next < query.nprobes || !nearest.isFull); ) {
    if (next === order.length) order = await nearestFirst(distances, Math.min(most, 2 * next), query.yielder);
    const group: number[] = [];
    for (let bytes = 0; next < order.length && group.length < MOST_IN_GROUP && bytes < groupBytes; next++) {
      if (rowCounts[order[next]] > 0) group.push(order[next]);
      bytes += rowCounts[order[next]] * quantizer.codeBytes;
    }
    const partitions = await Promise.all(group.map((partition) => cachedPartition(files, index, partition)));
    const scanned = new Map<number, OpenPartition>();
    for (const [at, partition] of partitions.entries()) {
      const [{ walkable, ids }, walk] = [partition, quantizer.forGraph?.walk];
      const walked =
        walkable &&
        walk &&
        (await walkGraph(walkable, ids, () => walk.aim(vector, centroidOf(index, group[at])), query, nearest));
      if (!walked) scanned.set(group[at], partition);
      else query.report(walked, walked * quantizer.codeBytes);
      if (walkable) await query.yielder.step();
    }
    for (const runs of stepsOf(index, scanned, query, nearest)) {
      quantizer.measure(vector, runs, nearest);
      const bytes = runs.reduce((sum, { codes }) => sum + codes.length, 0);
      query.report(bytes / quantizer.codeBytes, bytes);
      await query.yielder.step();
    }
  }
}

async function nearestFirst(distances: Float32Array, count: number, yielder: Yielder): Promise<Float64Array> {
  const nearest = new Nearest(count);
  for (let at = 0; at < distances.length; at++) {
    const distance = Number.isNaN(distances[at]) ? Number.POSITIVE_INFINITY : distances[at];
    if (distance <= nearest.bound) nearest.offer(distance, at);
  }
  return (await nearest.sorted(yielder)).keys;
}

function* stepsOf(
  index: IvfIndex,
  partitions: ReadonlyMap<number, OpenPartition>,
  { keyOf }: SegmentQuery,
  nearest: Nearest,
): Generator<CodeRun[]> {
  const { codeBytes } = index.quantizer;
  const rowsInStep = RUN_ALIGNMENT * Math.ceil(STEP_BYTES / RUN_ALIGNMENT / (codeBytes + 16));
  let [runs, rows]: [CodeRun[], number] = [[], 0];
  for (const [number, { ids, codes, sketch }] of partitions) {
    const centroid = centroidOf(index, number);
    for (let start = 0; 2 * start < ids.length; start += rowsInStep) {
      const take = (distances: Float32Array, first: number): void =>
        offer(distances, ids, start + first, keyOf, nearest);
      runs.push({
        centroid,
        codes: codes.subarray(start * codeBytes, (start + rowsInStep) * codeBytes),
        sketch,
        start,
        take,
      });
      rows += Math.min(rowsInStep, ids.length / 2 - start);
      if (rows < rowsInStep) continue;
      yield runs;
      [runs, rows] = [[], 0];
    }
  }
  if (runs.length > 0) yield runs;
}

function offer(
  distances: Float32Array,
  ids: RowIds,
  first: number,
  keyOf: SegmentQuery['keyOf'],
  nearest: Nearest,
): void {
  let { bound } = nearest;
  for (let at = 0; at < distances.length; at++) {
    if (!(distances[at] <= bound)) continue;
    const key = keyOf(ids, first + at);
    if (key >= 0) nearest.offer(distances[at], key);
    bound = nearest.bound;
  }
}
