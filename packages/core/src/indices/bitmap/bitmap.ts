// A BITMAP has a row for each distinct value, null included, with the set of the ids of the rows that hold it.

import { Binary, type Data, Field, Schema } from 'apache-arrow';
import { cloneData } from '../../arrow/clone.js';
import { concatData } from '../../arrow/concat.js';
import { byteSizeOf, valueBytes, variableData } from '../../arrow/data.js';
import { longestRowOf } from '../../arrow/longest.js';
import { loadRoaring } from '../../commit/roaring.js';
import { valueTypeOf } from '../../expr/values/types.js';
import { weigh } from '../../expr/weight.js';
import { concatBytes } from '../../platform/bytes.js';
import type { ColumnTest, IndexKind, Lookup } from '../kind.js';
import { type SortedColumn, sortedKind } from '../scalar/build.js';
import { selectorFor, testedColumnOf } from '../scalar/value-test.js';
import type { Build } from '../segment/build.js';
import type { Segment } from '../segment/locator.js';
import type { IndexFile, SegmentFiles } from '../segment/segment-files.js';
import { decodeIds, IdSetEncoder } from './id-sets.js';

const FILE = 'bitmap_page_lookup.lance';
const BITMAPS = new Field('bitmaps', new Binary(), true);
const MOST_TEST_NANOS = 64_000_000;
const KEYS_AT_ONCE = 256;

interface Keys {
  readonly keys: Data;
  readonly retainedBytes: number;
}

export const BITMAP: IndexKind<Keys> = {
  ...sortedKind('Bitmap', write),
  open: (files) => files.opened([FILE], readKeys),
  lookUp,
};

async function readKeys(file: IndexFile): Promise<Keys> {
  const keys = cloneData(await file.read('keys', [{ start: 0, end: file.rowCount }]));
  return { keys, retainedBytes: 600 + byteSizeOf(keys) };
}

function lookUp({ files, content: { keys } }: Segment<Keys>, test: ColumnTest): Lookup | undefined {
  if (testedColumnOf(test.node, true) === undefined) return undefined;
  // The keys are tested in one step, whereas a scan can be put aside and cancelled.
  if (weigh(test.node, () => longestRowOf(keys)).nanos * keys.length > MOST_TEST_NANOS) return undefined;
  const rows = selectorFor(test)(keys);
  return {
    exact: true,
    share: rows.length / Math.max(1, keys.length),
    mostShare: 0.5,
    async *ids() {
      for (let start = 0; start < rows.length; start += KEYS_AT_ONCE) {
        const reading = Array.from(rows.subarray(start, start + KEYS_AT_ONCE), (row) => readBitmap(files, row));
        for (const bytes of await Promise.all(reading)) yield* decodeIds(bytes);
      }
    },
  };
}

function readBitmap(files: SegmentFiles, row: number): Promise<Uint8Array> {
  const read = async (file: IndexFile): Promise<Uint8Array> =>
    new Uint8Array(valueBytes(await file.read(BITMAPS.name, [{ start: row, end: row + 1 }])));
  return files.cached(
    `bitmap:${row}`,
    () => files.with(FILE, read),
    (bytes) => 128 + bytes.length,
  );
}

async function write({ segment, yielder }: Build, { stored, blocks, hold }: SortedColumn): Promise<void> {
  const { type } = stored;
  const schema = new Schema([new Field('keys', type, true), BITMAPS]);
  const encoder = new IdSetEncoder((await loadRoaring()).RoaringBitmap32, hold);
  async function* batches(): AsyncGenerator<Data[]> {
    let count = 0;
    // The rows of a block's last key may go on in the next.
    let openKey: Data[] = [];
    for await (const block of blocks) {
      const ids = block.ids();
      const starts: number[] = [];
      const sets: Uint8Array[] = [];
      for (let row = 0, end = 0; row < block.length; row = end) {
        end = block.endOfEquals(row);
        const isNew = row > 0 || !block.repeats(row);
        if (isNew) {
          if (encoder.isUnderWay) sets.push(encoder.finish());
          count++;
          if (starts.push(row) % KEYS_AT_ONCE === 0) await yielder.step();
        }
        if (isNew && end < block.length) sets.push(encoder.encode(ids, row, end));
        else encoder.add(ids, row, end);
      }
      encoder.countMemory();
      if (starts.length === 0) continue;
      const keys = concatData(valueTypeOf(type), [...openKey, block.values(starts.slice(0, -1))]);
      if (sets.length > 0) yield [stored.of(keys), columnOf(sets)];
      openKey = [block.values(starts.slice(-1))];
    }
    if (count > 0) yield [stored.of(openKey[0]), columnOf([encoder.finish()])];
    schema.metadata.set('lance:index_stats', JSON.stringify({ num_bitmaps: count }));
  }
  try {
    await segment.write(FILE, schema, batches());
  } finally {
    encoder.clear();
  }
}

function columnOf(sets: readonly Uint8Array[]): Data {
  const offsets = new Int32Array(sets.length + 1);
  for (const [at, { length }] of sets.entries()) offsets[at + 1] = offsets[at] + length;
  return variableData(BITMAPS.type, sets.length, offsets, concatBytes(sets));
}
