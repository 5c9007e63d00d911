import { batchByteSize } from '../../arrow/data.js';
import { countLiveRows } from '../../commit/snapshot.js';
import { runAhead } from '../../exec/run-ahead.js';
import { takeRows } from '../../read/take.js';
import { type Build, reporterOf } from '../segment/build.js';
import { usableVectorsOf } from '../vector/usable.js';
import { isList } from '../vector/vectors.js';
import type { Space } from './quantizer.js';
import { randomNumbers } from './random.js';

const VALUES_IN_READ = 1 << 18;
const MOST_ROWS_IN_READ = 2048;
/** Reads that end together are decoded in one turn of the event loop, so a local store gets one at a time. */
const REMOTE_READS_AHEAD = 8;
const ROWS_COUNTED = 256;
const ROWS_COUNTED_AT_ONCE = 16;

/** About how many vectors a row has. */
export async function vectorsPerRow({ files, snapshot, column, yielder }: Build): Promise<number> {
  const total = countLiveRows(snapshot.fragments);
  if (!isList(column.field.type) || total === 0) return 1;
  const count = Math.min(total, ROWS_COUNTED);
  let vectors = 0;
  for (let first = 0; first < count; first += ROWS_COUNTED_AT_ONCE) {
    const length = Math.min(ROWS_COUNTED_AT_ONCE, count - first);
    const rows = Float64Array.from({ length }, (_, at) => Math.floor(((first + at) * total) / count));
    vectors += (await takeRows(files, snapshot, [column], rows)).columns[0].children[0].length;
    await yielder.step();
  }
  return Math.max(1, vectors / count);
}

/** Up to `wanted` usable vectors from all over the table, in random order. The same table gives the same ones. */
export async function sampleVectors(
  build: Build,
  space: Space,
  { wanted, least, perRow }: { wanted: number; least: number; perRow: number },
): Promise<Float32Array> {
  const total = countLiveRows(build.snapshot.fragments);
  const room = isList(build.column.field.type) ? Math.max(least, Math.ceil(total * perRow)) : total;
  const sample = new Float32Array(Math.min(wanted, room) * space.dimension);
  for (let asked = Math.min(Math.ceil(wanted / perRow), total); ; ) {
    const found = await fill(build, space, sample, asked, perRow);
    if (found >= Math.max(least, 0.9 * wanted) || asked === total) return sample.subarray(0, found * space.dimension);
    // Many of the vectors are null.
    asked = Math.min(total, Math.ceil((asked * wanted) / Math.max(1, found)));
  }
}

/** Reads one row from each of `asked` equal stretches. Gives how many were usable, which `sample` may have no room for. */
async function fill(build: Build, space: Space, sample: Float32Array, asked: number, perRow: number): Promise<number> {
  const { files, snapshot, column } = build;
  const { dimension, metric } = space;
  const total = countLiveRows(snapshot.fragments);
  const [forRows, forPlaces] = [randomNumbers(1), randomNumbers(2)];
  const step = Math.min(MOST_ROWS_IN_READ, Math.ceil(VALUES_IN_READ / dimension / perRow));
  async function* groups(): AsyncGenerator<Float64Array> {
    for (let first = 0; first < asked; first += step) {
      await build.yielder.step();
      yield new Float64Array(Math.min(step, asked - first)).map((_, at) => {
        const start = Math.floor(((first + at) * total) / asked);
        const end = Math.floor(((first + at + 1) * total) / asked);
        return start + Math.floor(forRows() * (end - start));
      });
    }
  }
  const report = reporterOf(build, 'sampling', asked);
  const batches = runAhead(
    groups(),
    (rows) => takeRows(files, snapshot, [column], rows),
    ({ length }) => files.root.store.remote && length < REMOTE_READS_AHEAD,
  );
  let found = 0;
  for await (const batch of batches) {
    await build.yielder.step();
    const { vectors } = usableVectorsOf(batch.columns[0], metric);
    // Each takes a random place among those so far, and what was there moves to the end, or out.
    for (let from = 0; from < vectors.length; from += dimension, found++) {
      const place = Math.floor(forPlaces() * (found + 1)) * dimension;
      if (place >= sample.length) continue;
      sample.copyWithin(found * dimension, place, place + dimension);
      sample.set(vectors.subarray(from, from + dimension), place);
    }
    report(batch.length, batchByteSize(batch));
  }
  return found;
}
