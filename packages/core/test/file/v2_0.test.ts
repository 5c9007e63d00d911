import * as arrow from 'apache-arrow';
import { Field, Struct } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { byteSizeOf, bytesOf, fixedWidthData, listData, structData } from '../../src/arrow/data.js';
import { fromValues } from '../../src/arrow/from-values.js';
import { sliceData } from '../../src/arrow/slice.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { BLOB_V1_DESCRIPTOR, withChildren } from '../../src/file/schema.js';
import { firstDifference, tableArbitrary } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { openFile, randomRanges, rowNumbers, writeColumn, writeFile } from './memory-file.js';

const column = (type: arrow.DataType, values: unknown[]) => fromValues(values, new Field('c', type, true), 0);
const valuesOf = (data: arrow.Data) => toValues(data, { lossless: true });
const numbered = <T>(length: number, make: (row: number) => T) => Array.from({ length }, (_, row) => make(row));
const roundTrip = async (parts: arrow.Data[], metadata = {}) =>
  valuesOf(await (await openFile(await writeColumn('2.0', parts, metadata))).read());

const INT = new arrow.Int32();
const TEXT = new arrow.Utf8();
const POINT = new Struct([new Field('x', INT, true), new Field('y', new arrow.Float64(), true)]);
const listOf = (type: arrow.DataType) => new arrow.List(new Field('item', type, true));

test('random tables come back whole and by any ranges', async () => {
  const property = fc.asyncProperty(tableArbitrary('2.0'), fc.nat(), async (table, seed) => {
    const file = await openFile(await writeFile('2.0', table.schema, table.batches));
    expect(firstDifference(await file.readRows(table.schema), table)).toBeUndefined();
    const rowCount = table.lengths.reduce((sum, length) => sum + length);
    const ranges = randomRanges(rowCount, new Random(seed));
    expect(firstDifference(await file.readRows(table.schema, ranges), table, rowNumbers(ranges))).toBeUndefined();
  });
  await fc.assert(property, { seed: 20, numRuns: 12 });
});

test('lists and their items span several pages', async () => {
  const length = 1_200_000;
  const offsets = new Int32Array(length + 1).map((_, row) => row * 2);
  const items = new Float64Array(2 * length).map((_, item) => item);
  const type = listOf(new arrow.Float64());
  const data = listData(type, length, offsets, fixedWidthData(new arrow.Float64(), items.length, bytesOf(items)));
  const file = await openFile(await writeColumn('2.0', [sliceData(data, 0, 7), sliceData(data, 7, length)]));
  const ranges = [3, 524_280, 1_048_500, length - 100].map((start) => ({ start, end: start + 100 }));
  const rows = valuesOf(await file.read(ranges)).map((list) => [...(list as number[])]);
  expect(rows).toEqual(rowNumbers(ranges).map((row) => [2 * row, 2 * row + 1]));
  expect(file.estimate({ start: 0, end: length })).toBeCloseTo(byteSizeOf(data), -3);
});

test('one row costs only its own bytes', async () => {
  const costOf = async (data: arrow.Data) => {
    const file = await openFile(await writeColumn('2.0', [data]));
    await file.read([{ start: 500, end: 501 }]);
    return file.fetched.bytes;
  };
  expect(await costOf(column(INT, numbered(1000, Number)))).toBe(4);
  expect(await costOf(column(TEXT, numbered(1000, String)))).toBe(16 + 3);
  expect(
    await costOf(
      column(
        listOf(INT),
        numbered(1000, (row) => [row, row]),
      ),
    ),
  ).toBe(16 + 8);
});

test('few distinct strings take a byte each, and their dictionary is fetched once', async () => {
  const words = numbered(10_000, (row) => (row % 7 === 0 ? null : `a rather long word ${row % 99}`));
  const written = await writeColumn('2.0', [column(TEXT, words)]);
  expect(written.bytes.length).toBeLessThan(14_000);
  const file = await openFile(written);
  expect(valuesOf(await file.read())).toEqual(words);
  file.fetched.bytes = 0;
  await file.read([{ start: 5, end: 6 }]);
  expect(file.fetched.bytes).toBe(1);
});

test.each(['zstd', 'lz4', 'fsst'])('strings are compressed with %s when the field asks', async (scheme) => {
  const text = numbered(4000, (row) => (row % 9 === 0 ? null : `the same words again and again, number ${row}`));
  const plain = await writeColumn('2.0', [column(TEXT, text)]);
  const packed = await writeColumn('2.0', [column(TEXT, text)], { 'lance-encoding:compression': scheme });
  expect(packed.bytes.length).toBeLessThan(plain.bytes.length / 2);
  expect(valuesOf(await (await openFile(packed)).read([{ start: 8, end: 11 }]))).toEqual(text.slice(8, 11));
});

test('a dictionary with no index left for null is split over pages', async () => {
  const type = new arrow.Dictionary(TEXT, new arrow.Int8());
  const words = [...numbered(128, String), null];
  expect(await roundTrip([column(type, words)])).toEqual(words);
});

test('a packed struct reads pruned to any child', async () => {
  const points = numbered(50, (x) => ({ x, y: x / 2 }));
  const written = await writeColumn('2.0', [column(POINT, points)], { packed: 'true' });
  expect(written.fieldIds).toEqual([0]);
  const [field] = written.schema.fields;
  const pruned = withChildren(field, [{ ...field.children[1], name: 'renamed' }]);
  const file = await openFile(written);
  expect(valuesOf(await file.read())).toEqual(points);
  expect(valuesOf(await file.read([{ start: 3, end: 5 }], pruned))).toEqual([{ renamed: 1.5 }, { renamed: 2 }]);
});

test('blob descriptors keep null apart from empty', async () => {
  const schema = new arrow.Schema([
    new Field('c', new arrow.LargeBinary(), true, new Map([['lance-encoding:blob', 'true']])),
  ]);
  const descriptors = column(BLOB_V1_DESCRIPTOR, [{ position: 64n, size: 5n }, null, { position: 1n, size: 0n }]);
  const file = await openFile(await writeFile('2.0', schema, [[descriptors]]));
  expect(valuesOf(await file.read())).toEqual([{ position: 64n, size: 5n }, null, { position: 0n, size: 0n }]);
});

describe('what the format cannot hold', () => {
  test('a null struct is refused by its path', async () => {
    const data = column(new Struct([new Field('at', POINT, true)]), [{ at: null }]);
    await expect(roundTrip([data])).rejects.toThrow(/Column 'c.at' has a null struct.*format 2.1/);
  });

  test('but not one that only lies under a null list', async () => {
    const items = column(POINT, [null, { x: 1, y: 2 }]);
    const data = listData(listOf(POINT), 2, Int32Array.of(0, 1, 2), items, Uint8Array.of(0b10));
    expect(await roundTrip([data])).toEqual([null, [{ x: 1, y: 2 }]]);
  });

  test('a null in a packed struct is refused', async () => {
    await expect(roundTrip([column(POINT, [{ x: null, y: 1 }])], { packed: 'true' })).rejects.toThrow(/'c'.*packed/);
  });

  test.each([
    [new arrow.Map_(new Field('entries', new Struct([new Field('key', TEXT), new Field('value', INT)]))), {}],
    [new arrow.FixedSizeList(2, new Field('item', POINT, true)), {}],
    [new Struct([new Field('s', TEXT, true)]), { packed: 'true' }],
  ])('%s is refused', async (type, metadata) => {
    await expect(roundTrip([column(type, [])], metadata)).rejects.toThrow(/Column 'c'.*format 2.2/);
  });
});

test('a struct with no fields keeps its rows', async () => {
  expect(await roundTrip([structData(new Struct([]), 3, [])])).toEqual([{}, {}, {}]);
});
