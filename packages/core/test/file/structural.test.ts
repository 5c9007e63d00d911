import * as arrow from 'apache-arrow';
import { Field, Schema, Struct } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { byteSizeOf, bytesOf, fixedSizeListData, fixedWidthData, listData, nullData } from '../../src/arrow/data.js';
import { fromValues } from '../../src/arrow/from-values.js';
import { sliceData } from '../../src/arrow/slice.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { MAX_FIELDS, MAX_NESTING, parseSchema, withChildren } from '../../src/file/schema.js';
import { fieldMessage, schemaFromArrow } from '../../src/file/schema-from-arrow.js';
import { firstDifference, tableArbitrary } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { openFile, randomRanges, rowNumbers, writeColumn, writeFile } from './memory-file.js';
import { INT, listOf, numbered, pagesOf, SAMPLES, TEXT, tableOf, vectorOf } from './structural-support.js';

const column = (type: arrow.DataType, values: unknown[]) => fromValues(values, new Field('c', type, true), 0);
const valuesOf = (data: arrow.Data) => toValues(data, { lossless: true });
const POINT = new Struct([new Field('x', INT, true), new Field('y', INT, true)]);

describe.each(['2.2', '2.1'] as const)('format %s', (version) => {
  test('random tables come back whole and by any ranges', async () => {
    const property = fc.asyncProperty(tableArbitrary(version), fc.nat(), async (table, seed) => {
      const file = await openFile(await writeFile(version, table.schema, table.batches));
      expect(firstDifference(await file.readRows(table.schema), table)).toBeUndefined();
      const rowCount = table.lengths.reduce((sum, length) => sum + length);
      const ranges = randomRanges(rowCount, new Random(seed));
      expect(firstDifference(await file.readRows(table.schema, ranges), table, rowNumbers(ranges))).toBeUndefined();
    });
    await fc.assert(property, { seed: Number(version) * 10, numRuns: 8 });
  });

  test('one list spans many chunks, and the lists several pages', async () => {
    const lengths = numbered(3000, (row) => (row === 1500 ? 50_000 : (row * 7) % 1800));
    const offsets = new Int32Array(lengths.length + 1);
    for (const [row, length] of lengths.entries()) offsets[row + 1] = offsets[row] + length;
    const items = new Int32Array(offsets[lengths.length]).map((_, item) => item);
    const lists = listData(listOf(INT), lengths.length, offsets, fixedWidthData(INT, items.length, bytesOf(items)));
    const written = await writeColumn(version, [lists]);
    const pages = await pagesOf(written);
    expect(pages.length).toBeGreaterThan(1);
    const file = await openFile(written);
    for (const start of [0, 1499, pages[0].length - 1]) {
      const [found] = (await file.read([{ start, end: start + 3 }])).children;
      expect(Buffer.compare(bytesOf(found.values), bytesOf(items.subarray(offsets[start], offsets[start + 3])))).toBe(
        0,
      );
    }
  });

  test('a few values among very many empty lists', async () => {
    const lists = numbered(150_000, (row) => (row % 70_000 === 1 ? [`${row}`] : []));
    const file = await openFile(await writeColumn(version, [column(listOf(TEXT), lists)]));
    const read = valuesOf(await file.read());
    expect([read.length, read.flat()]).toEqual([150_000, ['1', '70001', '140001']]);
    expect(valuesOf(await file.read([{ start: 70_000, end: 70_002 }]))).toEqual([[], ['70001']]);
  });
});

test('vectors make one page however many batches bring them, until a null comes', async () => {
  const type = vectorOf(256);
  const floats = new Float32Array(256 * 20_000).map((_, index) => index);
  const vectors = fixedSizeListData(
    type,
    20_000,
    fixedWidthData(type.children[0].type, floats.length, bytesOf(floats)),
  );
  const batches = numbered(20, (batch) => sliceData(vectors, batch * 1000, (batch + 1) * 1000));
  const written = await writeColumn('2.2', [...batches, nullData(type, 1), ...batches]);
  expect((await pagesOf(written)).map(({ length, priority }) => [priority, length])).toEqual([
    [0, 18_000],
    [18_000, 9001],
    [27_001, 13_000],
  ]);
  const [items] = (await (await openFile(written)).read([{ start: 20_001, end: 40_001 }])).children;
  expect(Buffer.compare(bytesOf(items.values), bytesOf(floats))).toBe(0);
});

describe('what a read fetches', () => {
  const costOfOneRow = async (name: string) => {
    const table = tableOf([SAMPLES.find((sample) => sample.name === name)], 20_000);
    const file = await openFile(await writeFile('2.2', table.schema, table.batches));
    await file.read([{ start: 0, end: 1 }]);
    file.fetched.bytes = 0;
    await file.read([{ start: 12_345, end: 12_346 }]);
    return file.fetched.bytes;
  };

  test.each([
    ['noise', 8],
    ['vectors', 16],
    ['long bytes', 1 + 4 + 300],
    ['one word', 0],
  ])('%s: just the row', async (name, bytes) => expect(await costOfOneRow(name)).toBe(bytes));

  test.each(['small integers', 'runs', 'few words', 'prose', 'lists', 'zstd'])('%s: one chunk', async (name) => {
    expect(await costOfOneRow(name)).toBeLessThanOrEqual(8300);
  });

  test('a struct pruned to one field leaves the other alone', async () => {
    const points = numbered(1000, (x) => ({ x: -x, y: -2 * x - 1 }));
    const written = await writeColumn('2.2', [column(POINT, points)]);
    const file = await openFile(written);
    const [field] = written.schema.fields;
    const read = await file.read([{ start: 3, end: 5 }], withChildren(field, [field.children[1]]));
    expect([valuesOf(read), file.fetched.bytes]).toEqual([[{ y: -7 }, { y: -9 }], 8]);
  });
});

test("a dictionary column's size is estimated from its indices, since batches share the entries", async () => {
  const words = numbered(10_000, (row) => `${row % 10}`.repeat(1000));
  const file = await openFile(await writeColumn('2.2', [column(new arrow.Dictionary(TEXT, INT), words)]));
  expect(file.estimate({ start: 0, end: 10_000 })).toBeLessThan(2 * byteSizeOf(await file.read()));
});

describe('what a format cannot hold is refused', () => {
  const entries = new Field('entries', new Struct([new Field('key', TEXT), new Field('value', INT)]));

  test.each([
    [new arrow.Map_(entries), {}],
    [new arrow.FixedSizeList(2, new Field('item', POINT, true)), {}],
    [new Struct([new Field('s', TEXT, true)]), { packed: 'true' }],
  ])('%s in format 2.1', async (type, metadata) => {
    await expect(writeColumn('2.1', [column(type, [])], metadata)).rejects.toThrow(/Column 'c.*needs file format 2.2/);
  });

  test('a null field in a packed struct', async () => {
    const writing = writeColumn('2.2', [column(POINT, [{ x: null, y: 1 }])], { packed: 'true' });
    await expect(writing).rejects.toThrow(/Column 'c'.*'x' has a null, which a packed struct cannot hold/);
  });
});

describe('limits', () => {
  const nested = (depth: number, leaf: unknown, wrap) => numbered(depth - 1, Number).reduce(wrap, leaf);
  const schemaOf = (type: arrow.DataType) => new Schema([new Field('c', type, true)]);

  test('fields nest 64 deep, and no deeper', async () => {
    const deepest = nested(MAX_NESTING, INT, listOf);
    const rows = [null, [], nested(MAX_NESTING, null, (inner) => [inner, null])];
    expect(valuesOf(await (await openFile(await writeColumn('2.2', [column(deepest, rows)]))).read())).toEqual(rows);
    expect(() => schemaFromArrow(schemaOf(listOf(deepest)), '2.2')).toThrow("Column 'c' is nested over 64 deep");
    const stored = numbered(MAX_NESTING + 1, (id) => fieldMessage(new Field('c', listOf(INT)), id, id - 1));
    expect(() => parseSchema(stored, new Map())).toThrow(/nested over 64 deep/);
  });

  test('a table has at most 100,000 fields', () => {
    const fields = numbered(MAX_FIELDS, (index) => new Field(`f${index}`, INT));
    expect(() => schemaFromArrow(schemaOf(new Struct(fields)), '2.2')).toThrow(/at most 100000 columns/);
    const stored = new Array(MAX_FIELDS + 1).fill(fieldMessage(fields[0], 0, -1));
    expect(() => parseSchema(stored, new Map())).toThrow(/at most 100000 columns/);
  });

  test('a value of a fixed width takes at most 256 MiB', async () => {
    await expect(writeColumn('2.2', [nullData(vectorOf(2 ** 26 + 1), 0)])).rejects.toThrow(/Column 'c'.*over 256 MiB/);
  });
});
