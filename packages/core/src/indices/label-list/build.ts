import { batchByteSize, type ColumnBatch } from '../../arrow/data.js';
import { offsetsOf } from '../../arrow/offsets.js';
import { sliceData } from '../../arrow/slice.js';
import { withEmptyNulls } from '../../arrow/take.js';
import { detailsFor } from '../../commit/index-types.js';
import { countLiveRows } from '../../commit/snapshot.js';
import { BITMAP } from '../bitmap/bitmap.js';
import { type Builder, derivedBuild, reporterOf } from '../segment/build.js';
import { type RowIds, rowIdColumn, rowIdsOf } from '../segment/segment-files.js';
import { withNullRows } from '../sets/null-rows.js';

export const FILE = 'bitmap_page_lookup.lance';
export const NULL_LISTS = 'lance:label_list_nulls';

const ITEMS_AT_ONCE = 1 << 17;

export const buildLabelList: Builder = (build) =>
  withNullRows(build, async (nulls) => {
    const [item] = build.column.leaf.children;
    const report = reporterOf(build, 'indexing', countLiveRows(build.fragments));
    async function* items(batches: AsyncIterable<ColumnBatch>): AsyncGenerator<ColumnBatch> {
      for await (const batch of batches) {
        const [lists, ids] = [withEmptyNulls(batch.columns[0]), rowIdsOf(batch.columns[1])];
        nulls.note(lists, ids);
        const [offsets, [values]] = [offsetsOf(lists), lists.children];
        for (let start = 0; start < values.length; start += ITEMS_AT_ONCE) {
          const end = Math.min(values.length, start + ITEMS_AT_ONCE);
          const columns = [sliceData(values, start, end), rowIdColumn(idsOfItems(ids, offsets, start, end))];
          yield { length: end - start, columns };
        }
        report(batch.length, batchByteSize(batch));
      }
    }
    build.segment.attach(FILE, NULL_LISTS, () => nulls.bytes());
    const ofItems = { ...derivedBuild(build, item.type, items), onProgress: undefined };
    await BITMAP.builder('bitmap', item, {}, build.snapshot)(ofItems, undefined);
    // Version 1 holds row ids, and the null lists.
    return { details: detailsFor('label_list'), indexVersion: 1 };
  });

function idsOfItems(ids: RowIds, offsets: ArrayLike<number>, start: number, end: number): RowIds {
  const repeated = new Uint32Array(2 * (end - start));
  for (let item = start, row = 0; item < end; item++) {
    while (offsets[row + 1] <= item) row++;
    repeated[2 * (item - start)] = ids[2 * row];
    repeated[2 * (item - start) + 1] = ids[2 * row + 1];
  }
  return repeated;
}
