// A BTREE is the column sorted, with the id of each row, in pages of one size; and a list of each page's bounds.
import { type Data, Field, Schema, Uint32, Uint64 } from 'apache-arrow';
import { cloneData } from '../../arrow/clone.js';
import { concatData } from '../../arrow/concat.js';
import { byteSizeOf, bytesOf, fixedWidthData } from '../../arrow/data.js';
import { readerOf } from '../../expr/run/read.js';
import { valueTypeOf } from '../../expr/values/types.js';
import { parseValue } from '../../options/setting.js';
import { integerType } from '../../options/value-types.js';
import type { ColumnTest, IndexKind, Lookup } from '../kind.js';
import { type SortedColumn, sortedKind } from '../scalar/build.js';
import { selectorFor, testedColumnOf } from '../scalar/value-test.js';
import type { Build } from '../segment/build.js';
import type { Segment } from '../segment/locator.js';
import {
  type IndexFile,
  type RowIds,
  rowIdColumn,
  rowIdsOf,
  type SegmentFiles,
  type Unusable,
} from '../segment/segment-files.js';
import { type PageBounds, pageTestOf } from './page-bounds.js';

const BOUNDS_FILE = 'page_lookup.lance';
const PAGE_FILE = 'page_data.lance';
const PAGE_ROWS = 4096;
/** A page is read and tested in one step. */
const MOST_PAGE_ROWS = 1 << 20;
const PAGES_AT_ONCE = 32;
const BOUNDS_OVERHEAD = 120;

interface Btree {
  readonly type: Data['type'];
  readonly pageRows: number;
  readonly pages: readonly (PageBounds & { readonly number: number })[];
  readonly retainedBytes: number;
}

interface Page {
  readonly values: Data;
  readonly ids: RowIds;
}

export const BTREE: IndexKind<Btree, { readonly rowsPerZone?: number }> = {
  ...kindWith(PAGE_ROWS),
  types: { btree: ['rowsPerZone'] },
  builder: (type, field, { rowsPerZone = PAGE_ROWS }, snapshot) =>
    kindWith(parseValue(integerType(1, MOST_PAGE_ROWS), 'rowsPerZone', rowsPerZone)).builder(type, field, {}, snapshot),
  optionsOf: (_, segments) => ({ rowsPerZone: segments.at(0)?.content.pageRows }),
  open: (files) => files.opened([BOUNDS_FILE, PAGE_FILE], readBounds),
  lookUp,
};

function kindWith(pageRows: number): ReturnType<typeof sortedKind> {
  return sortedKind('BTree', (build, column) => write(build, column, pageRows));
}

async function readBounds(file: IndexFile): Promise<Btree | Unusable> {
  const { metadata } = file.schema;
  if (metadata.get('range_partitioned') === 'true') return { unusable: 'it is stored in parts' };
  const all = [{ start: 0, end: file.rowCount }];
  const columns = await Promise.all(['min', 'max', 'null_count', 'page_idx'].map((name) => file.read(name, all)));
  const [first, last, nulls, number] = columns.map((column) => readerOf(cloneData(column)));
  return {
    type: valueTypeOf(columns[0].type),
    pageRows: Number(metadata.get('batch_size') ?? PAGE_ROWS),
    pages: Array.from({ length: file.rowCount }, (_, row) => ({
      first: first(row),
      last: last(row),
      hasNulls: nulls(row) !== 0,
      number: Number(number(row)),
    })),
    retainedBytes: file.rowCount * BOUNDS_OVERHEAD + 4 * byteSizeOf(columns[0]),
  };
}

function lookUp({ files, content: tree }: Segment<Btree>, test: ColumnTest): Lookup | undefined {
  if (testedColumnOf(test.node, false) === undefined) return undefined;
  const pages = tree.pages.filter(pageTestOf(test.node, test.wanted, tree.type, tree.pages.length));
  return {
    exact: true,
    share: pages.length / Math.max(1, tree.pages.length),
    mostShare: 0.1,
    async *ids() {
      const select = selectorFor(test);
      for (let start = 0; start < pages.length; start += PAGES_AT_ONCE) {
        const reading = pages.slice(start, start + PAGES_AT_ONCE).map(({ number }) => readPage(files, tree, number));
        for (const { values, ids } of await Promise.all(reading)) yield pickIds(ids, select(values));
      }
    },
  };
}

function readPage(files: SegmentFiles, { pageRows }: Btree, number: number): Promise<Page> {
  const read = async (file: IndexFile): Promise<Page> => {
    const start = number * pageRows;
    const rows = [{ start, end: Math.max(start, Math.min(file.rowCount, start + pageRows)) }];
    const [values, ids] = await Promise.all([file.read('values', rows), file.read('ids', rows)]);
    return { values: cloneData(values), ids: rowIdsOf(ids).slice() };
  };
  const sizeOf = ({ values, ids }: Page): number => 600 + byteSizeOf(values) + ids.byteLength;
  return files.cached(`page:${number}`, () => files.with(PAGE_FILE, read), sizeOf);
}

function pickIds(ids: RowIds, rows: Uint32Array): RowIds {
  if (2 * rows.length === ids.length) return ids;
  const picked = new Uint32Array(2 * rows.length);
  for (let at = 0; at < rows.length; at++) {
    picked[2 * at] = ids[2 * rows[at]];
    picked[2 * at + 1] = ids[2 * rows[at] + 1];
  }
  return picked;
}

async function write({ segment }: Build, { stored, blocks, hold }: SortedColumn, pageRows: number): Promise<void> {
  const { type } = stored;
  const [firsts, lasts]: Data[][] = [[], []];
  let [rows, nullCount] = [0, 0];
  async function* pages(): AsyncGenerator<Data[]> {
    let lastSoFar: Data | undefined;
    for await (const block of blocks) {
      const everyPage = (first: number): number[] =>
        Array.from({ length: Math.ceil((block.length - first) / pageRows) }, (_, page) => first + page * pageRows);
      const left = pageRows - (rows % pageRows);
      const [starts, ends] = [everyPage(left % pageRows), everyPage(left - 1)];
      rows += block.length;
      if (block.areNull) nullCount += block.length;
      if (starts.length > 0) firsts.push(counted(block.values(starts)));
      if (ends.length > 0) lasts.push(counted(block.values(ends)));
      lastSoFar = rows % pageRows === 0 ? undefined : block.values([block.length - 1]);
      yield [stored.of(block.values()), rowIdColumn(block.ids())];
    }
    if (lastSoFar !== undefined) lasts.push(lastSoFar);
  }
  const counted = (bounds: Data): Data => {
    hold.grow(2 * byteSizeOf(bounds));
    return bounds;
  };
  await segment.write(
    PAGE_FILE,
    new Schema([new Field('values', type, true), new Field('ids', new Uint64())]),
    pages(),
  );

  const count = new Uint32();
  const fields = [
    new Field('min', type, true),
    new Field('max', type, true),
    new Field('null_count', count),
    new Field('page_idx', count),
  ];
  const metadata = new Map(Object.entries({ batch_size: String(pageRows), range_partitioned: 'false' }));
  const numbers = new Uint32Array(Math.ceil(rows / pageRows)).map((_, page) => page);
  const nulls = numbers.map((page) => Math.max(0, Math.min(pageRows, nullCount - page * pageRows)));
  const bounds = [firsts, lasts].map((parts) => stored.of(concatData(valueTypeOf(type), parts)));
  const counts = [nulls, numbers].map((values) => fixedWidthData(count, values.length, bytesOf(values)));
  await segment.write(BOUNDS_FILE, new Schema(fields, metadata), [[...bounds, ...counts]]);
}
