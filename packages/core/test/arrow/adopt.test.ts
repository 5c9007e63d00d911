import * as arrow from 'apache-arrow';
import * as arrow18 from 'apache-arrow-18';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adoptBatch, adoptSchema, isArrowBatch, isArrowSchema, isArrowTable } from '../../src/arrow/adopt.js';
import { dictionaryValuesOf } from '../../src/arrow/data.js';
import { typeName } from '../../src/arrow/type-name.js';
import { tableArbitrary } from '../support/arbitraries.js';
import { expectCompact, expectRows, field, read } from './support.js';

it('makes slices of any type compact', () => {
  const property = fc.property(tableArbitrary('2.2', 3), fc.nat(40), fc.nat(300), (table, skip, count) => {
    const [batch] = table.batches;
    const start = Math.min(skip, batch.numRows);
    const length = Math.min(count, batch.numRows - start);
    const slice = adoptBatch({ schema: table.schema, data: batch.data.slice(start, length) });
    expectRows(
      adoptSchema(table.schema),
      [slice],
      table,
      Array.from({ length }, (_, i) => start + i),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 15 });
});

describe.each([
  ['18', arrow18 as unknown as typeof arrow],
  ['21', arrow],
])('apache-arrow %s', (_, lib) => {
  const item = (type: arrow.DataType) => new lib.Field('item', type, true);
  const tableOf = (values: unknown[], type: arrow.DataType) => new lib.Table({ x: lib.vectorFromArray(values, type) });

  it('is recognised by shape, and rows that look a little like it are not', () => {
    const table = tableOf([1], new lib.Int8());
    const kinds = (value: unknown) => [isArrowTable(value), isArrowBatch(value), isArrowSchema(value)].indexOf(true);
    expect([table, table.batches[0], table.schema, new lib.Schema([])].map(kinds)).toEqual([0, 1, 2, 2]);
    const others = [null, 5, { fields: [] }, { fields: ['a'] }, { schema: 'x', batches: [], data: { type: 13 } }];
    expect(others.map(kinds)).toEqual(others.map(() => -1));
  });

  it.each<[arrow.DataType, unknown]>([
    [new lib.Bool(), true],
    [new lib.Int64(), -5n],
    [new lib.LargeUtf8(), 'é'],
    [new lib.TimestampMillisecond(), new Date(5)],
    [new lib.Dictionary(new lib.Utf8(), new lib.Int16()), 'a'],
    [new lib.List(item(new lib.Utf8())), ['a', null]],
    [new lib.FixedSizeList(2, item(new lib.Float32())), Float32Array.of(1, 2)],
    [new lib.Struct([item(new lib.List(item(new lib.Int8())))]), { item: [1] }],
    [new lib.List(item(new lib.FixedSizeList(1, item(new lib.Float64())))), [Float64Array.of(1), null]],
  ])('gives %s as its builders make it, whole and sliced', async (type, value) => {
    const values = [null, value, ...Array(9).fill(null), value, value, ...Array(70).fill(null)];
    const table = tableOf(values, type);
    for (const start of [0, 1, 11, 20]) {
      const { rows, batches } = await read(table.slice(start));
      expectCompact(batches[0].columns[0]);
      expect(rows.map(({ x }) => x)).toEqual(values.slice(start));
    }
  });

  it('refuses unions and intervals by column', () => {
    const schemaOf = (type: arrow.DataType) => new lib.Schema([new lib.Field('s', new lib.Struct([item(type)]))]);
    expect(() => adoptSchema(schemaOf(new lib.IntervalDayTime()))).toThrow("Column 's.item' has the type interval");
    expect(() => adoptSchema(schemaOf(new lib.DenseUnion([0], [item(new lib.Int8())])))).toThrow('has the type union');
  });
});

it('turns views into plain strings', async () => {
  const values = ['skipped', 'short', null, 'longer than twelve bytes', ''];
  const { schema, rows } = await read(
    new arrow.Table({ x: arrow.vectorFromArray(values, new arrow.Utf8View()) }).slice(1),
  );
  expect([typeName(schema.fields[0].type), rows.map(({ x }) => x)]).toEqual(['string', values.slice(1)]);
});

it('keeps one dictionary for the batches that share it', async () => {
  const table = arrow.tableFromArrays({ x: ['a', 'b', 'a'] });
  const { batches } = await read([table.slice(0, 1), table.slice(1)]);
  expect(dictionaryValuesOf(batches[0].columns[0])).toBe(dictionaryValuesOf(batches[1].columns[0]));
});

const textData = (offsets: number[], bytes: number[]) =>
  arrow.makeData({ type: new arrow.Utf8(), valueOffsets: Int32Array.from(offsets), data: Uint8Array.from(bytes) });

it.each<[string, arrow.Data]>([
  ['not valid UTF-8', textData([0, 1], [0xff])],
  ['not valid UTF-8', textData([0, 1, 2], [0xc3, 0xa9])],
  ['Offset 2 is 1', textData([0, 2, 1], [97, 98])],
  ['needs 9 bytes', textData([0, 9], [97])],
  ['A buffer is too short', arrow.makeData({ type: new arrow.Int32(), length: 2, data: Int32Array.of(1) })],
  [
    'entry 1 of a dictionary that has 1',
    arrow.makeData({
      type: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
      data: Int8Array.of(1),
      dictionary: new arrow.Vector([textData([0, 1], [97])]),
    }),
  ],
])('refuses damaged data: %s', (message, data) => {
  const batch = new arrow.RecordBatch({ x: data });
  expect(() => adoptBatch(batch)).toThrow(new RegExp(`^Column 'x': .*${message}`));
});

it('refuses data of another type than its field claims', () => {
  const { data } = new arrow.RecordBatch({ x: arrow.makeVector(Int32Array.of(-1)).data[0] });
  for (const type of [new arrow.Float32(), new arrow.Uint32(), new arrow.Int16()]) {
    expect(() => adoptBatch({ schema: new arrow.Schema([field('x', type)]), data })).toThrow('type of its field');
  }
});
