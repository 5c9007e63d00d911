import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { copyBits, countSetBits, fillBits, getBit, setBitIndices } from '../../src/arrow/bitmap.js';
import { cloneData } from '../../src/arrow/clone.js';
import { concatBatches, concatData } from '../../src/arrow/concat.js';
import { byteSizeOf, dictionaryValuesOf, fixedWidthData, nullData, variableData } from '../../src/arrow/data.js';
import { numericOffsets, storedOffsets } from '../../src/arrow/offsets.js';
import { arraysOf, fromPlain, movableBuffers, toPlain } from '../../src/arrow/plain-data.js';
import { toArrowTable, toRecordBatch } from '../../src/arrow/record-batch.js';
import { sliceBatch, sliceData } from '../../src/arrow/slice.js';
import { takeBatch, takeData } from '../../src/arrow/take.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { sameType, typeName } from '../../src/arrow/type-name.js';
import { tableArbitrary } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { adopted, column, expectCompact, expectRows, field, item } from './support.js';

const range = (start: number, end: number) => Array.from({ length: end - start }, (_, i) => start + i);
const bitsOf = (bitmap: Uint8Array) => range(0, bitmap.length * 8).map((i) => getBit(bitmap, i));

it('copies, fills and counts bits at any position', () => {
  const bytes = fc.uint8Array({ minLength: 64, maxLength: 64 });
  const property = fc.property(
    bytes,
    bytes,
    fc.nat(100),
    fc.nat(100),
    fc.nat(400),
    (source, target, from, to, length) => {
      const wanted = bitsOf(source).slice(from, from + length);
      expect(countSetBits(source, from, from + length)).toBe(wanted.filter(Boolean).length);
      expect([...setBitIndices(source, length)]).toEqual(range(0, length).filter((i) => getBit(source, i)));
      const expected = bitsOf(target).toSpliced(to, length, ...wanted);
      copyBits(source, from, target, to, length);
      expect(bitsOf(target)).toEqual(expected);
      fillBits(target, to, to + length);
      expect(bitsOf(target)).toEqual(expected.fill(true, to, to + length));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it('concatenates, slices and takes columns of any type', () => {
  const property = fc.property(tableArbitrary('2.2', 3), fc.nat(), (table, seed) => {
    const { schema } = table;
    const random = new Random(seed);
    const whole = concatBatches(schema.fields, adopted(table));
    expectRows(schema, [whole], table);

    const start = random.below(whole.length + 1);
    const end = Math.min(start + random.below(300), whole.length);
    expectRows(schema, [sliceBatch(whole, start, end)], table, range(start, end));

    const longestRun = random.pick([1, 3, 100]);
    const rows = range(0, whole.length === 0 ? 0 : random.below(12)).flatMap(() => {
      const first = random.below(whole.length);
      return range(first, Math.min(first + 1 + random.below(longestRun), whole.length));
    });
    expectRows(schema, [takeBatch(whole, Uint32Array.from(rows))], table, rows);

    for (const { type } of schema.fields) {
      expectCompact(nullData(type, 3));
      expect(toValues(nullData(type, 3))).toEqual([null, null, null]);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 15 });
});

it('sends columns of any type to another thread', () => {
  const property = fc.property(tableArbitrary('2.2', 3), (table) => {
    const { length, columns } = concatBatches(table.schema.fields, adopted(table));
    const plain = columns.map((data) => toPlain(cloneData(data)));
    const sent = structuredClone(plain, { transfer: movableBuffers(arraysOf(plain)) });
    const received = sent.map((data, at) => fromPlain(columns[at].type, data));
    expectRows(table.schema, [{ length, columns: received }], table);
    expectRows(table.schema, [{ length, columns }], table);
  });
  fc.assert(property, { seed: 3, numRuns: 10 });
});

it('slices as a view, and takes as a copy', () => {
  const data = column(new arrow.Int32(), [1, 2, 3, 4]);
  expect(sliceData(data, 1, 3).values.buffer).toBe(data.values.buffer);
  expect(takeData(data, Uint32Array.of(1, 2)).values.buffer.byteLength).toBe(8);
  expect(() => takeData(data, Uint32Array.of(4))).toThrow('Row 4 is outside');
  expect(() => sliceData(data, 2, 5)).toThrow('outside a column of 4 rows');
});

it('builds columns from misaligned bytes, and refuses too few', () => {
  const bytes = Uint8Array.of(9, 1, 0, 0, 0, 2, 0, 0, 0).subarray(1);
  const data = fixedWidthData(new arrow.Int32(), 2, bytes, Uint8Array.of(3));
  expect([toValues(data), byteSizeOf(data)]).toEqual([[1, 2], 8]);
  expect(() => fixedWidthData(new arrow.Int32(), 3, bytes)).toThrow('needs 12 bytes of values, but has 8');
});

describe('offsets', () => {
  it('refuses to pass 32 bits', () => {
    const big = variableData(new arrow.Binary(), 1, Int32Array.of(0, 2 ** 20), new Uint8Array(2 ** 20));
    const error = expect.objectContaining({ code: 'ResourceExhausted', message: expect.stringContaining('32-bit') });
    expect(() => takeData(big, new Uint32Array(2048))).toThrow(error);
    expect(() => concatData(big.type, Array(2048).fill(big))).toThrow(error);
  });

  it('keeps 64-bit ones exact', () => {
    const offsets = BigInt64Array.of(5n, 2n ** 31n, 2n ** 33n + 7n);
    expect([...numericOffsets(offsets)]).toEqual([5, 2 ** 31, 2 ** 33 + 7]);
    expect([...storedOffsets(new arrow.LargeUtf8(), offsets)]).toEqual([0n, 2n ** 31n - 5n, 2n ** 33n + 2n]);
  });
});

describe('dictionaries that differ', () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const words = (start: number, end: number) => range(start, end).map(String);

  it('merge with each value once', () => {
    const merged = concatData(type, [column(type, ['a', null, 'b']), column(type, ['b', 'c'])]);
    expect(toValues(merged)).toEqual(['a', null, 'b', 'b', 'c']);
    expect(toValues(dictionaryValuesOf(merged))).toEqual(['a', 'b', 'c']);
  });

  it('drop unused entries when the index needs the room, and are refused beyond that', () => {
    const parts = [column(type, words(0, 100)), column(type, words(100, 200))];
    const few = parts.map((part) => sliceData(part, 98, 100));
    expect(toValues(concatData(type, few))).toEqual(['98', '99', '198', '199']);
    expect(() => concatData(type, parts)).toThrow('200 distinct values do not fit one dictionary<int8, string>');
  });
});

describe('record batches', () => {
  const viaIpc = (table: arrow.Table) => arrow.tableFromIPC(arrow.tableToIPC(table));

  it("work with apache-arrow's writer when two columns share a dictionary type", () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
    const schema = new arrow.Schema([field('a', type), field('b', type)]);
    const table = toArrowTable(schema, [{ length: 1, columns: [column(type, ['x']), column(type, ['y'])] }]);
    expect(viaIpc(table).get(0)?.toJSON()).toEqual({ a: 'x', b: 'y' });
  });

  it('keep the row count without columns, and the columns without rows', () => {
    expect(toRecordBatch(new arrow.Schema([]), { length: 7, columns: [] }).numRows).toBe(7);
    const empty = viaIpc(toArrowTable(new arrow.Schema([field('a', new arrow.List(item(new arrow.Utf8())))]), []));
    expect([empty.numRows, empty.schema.names]).toEqual([0, ['a']]);
  });
});

it('names and compares types', () => {
  const list = (name: string, type: arrow.DataType) => new arrow.List(field(name, type));
  expect(typeName(list('item', new arrow.TimestampMillisecond('UTC')))).toBe('list<timestamp(ms, UTC)>');
  expect(sameType(list('item', new arrow.Int32()), list('element', new arrow.Int(true, 32)))).toBe(true);
  expect(sameType(new arrow.Decimal(2, 9, 128), new arrow.Decimal(2, 9, 256))).toBe(false);
  expect(sameType(new arrow.TimestampSecond(), new arrow.TimestampSecond('UTC'))).toBe(false);
});
