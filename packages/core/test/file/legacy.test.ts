import * as arrow from 'apache-arrow';
import { Field, Struct } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { variableData } from '../../src/arrow/data.js';
import { fromValues } from '../../src/arrow/from-values.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { firstDifference } from '../support/arbitraries.js';
import { Random } from '../support/arbitraries-random.js';
import { legacyTables } from './legacy-support.js';
import { openFile, randomRanges, rowNumbers, writeColumn, writeFile } from './memory-file.js';

const column = (type: arrow.DataType, values: unknown[]) => fromValues(values, new Field('c', type, true), 0);
const valuesOf = (data: arrow.Data) => toValues(data, { lossless: true });
const roundTrip = async (parts: arrow.Data[], nullable = true) =>
  valuesOf(await (await openFile(await writeColumn('0.1', parts, {}, nullable))).read());

const INT = new arrow.Int32();
const TEXT = new arrow.Utf8();
const WORDS = new arrow.Dictionary(TEXT, new arrow.Int8());
const item = (type: arrow.DataType) => new Field('item', type, true);

test('random tables come back whole and by any ranges', async () => {
  const groupSizes = fc.constantFrom(37, 1024, 10_000);
  const property = fc.asyncProperty(legacyTables, groupSizes, fc.nat(), async (table, rowsPerGroup, seed) => {
    const file = await openFile(await writeFile('0.1', table.schema, table.batches, rowsPerGroup));
    expect(firstDifference(await file.readRows(table.schema), table)).toBeUndefined();
    const rowCount = table.lengths.reduce((sum, length) => sum + length);
    const ranges = randomRanges(rowCount, new Random(seed));
    expect(firstDifference(await file.readRows(table.schema, ranges), table, rowNumbers(ranges))).toBeUndefined();
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('a null string stays null, whatever lies under it', async () => {
  const data = variableData(TEXT, 3, Int32Array.of(0, 1, 2, 3), Buffer.from('abc'), Uint8Array.of(0b101));
  expect(await roundTrip([data])).toEqual(['a', null, 'c']);
});

test('an empty string stays empty where the column has no nulls', async () => {
  expect(await roundTrip([column(TEXT, ['', 'a'])], false)).toEqual(['', 'a']);
});

test('batches with different dictionaries share one', async () => {
  const parts = [column(WORDS, ['a', 'b']), column(WORDS, ['c', null, 'a'])];
  expect(await roundTrip(parts)).toEqual(['a', 'b', 'c', null, 'a']);
});

test('one row costs only its own bytes', async () => {
  const numbers = Array.from({ length: 3000 }, (_, row) => String(row));
  const file = await openFile(await writeColumn('0.1', [column(TEXT, numbers)]));
  expect(valuesOf(await file.read([{ start: 2500, end: 2501 }]))).toEqual(['2500']);
  expect(file.fetched.bytes).toBe(16 + 4);
});

test('columns are found when the manifest no longer names the first', async () => {
  const schema = new arrow.Schema([new Field('a', INT), new Field('b', INT)]);
  const written = await writeFile('0.1', schema, [[column(INT, [1]), column(INT, [2])]]);
  const file = await openFile({ ...written, fieldIds: [-2, 1] });
  expect(valuesOf(await file.read(undefined, written.schema.fields[1]))).toEqual([2]);
});

test.each(['0.1', '2.0'] as const)(
  'any one damaged byte of a %s file gives values or a clear error',
  async (version) => {
    const type = new arrow.List(item(new Struct([new Field('s', TEXT, true), new Field('d', WORDS, true)])));
    const written = await writeColumn(version, [column(type, [[{ s: 'é', d: 'x' }], [], [{ s: null, d: null }]])]);
    const outcomes = new Set<string>();
    for (let at = 0; at < written.bytes.length; at++) {
      for (const flip of [0x01, 0x80]) {
        const bytes = written.bytes.slice();
        bytes[at] ^= flip;
        const reading = openFile({ ...written, bytes }).then((file) => file.read([{ start: 0, end: 3 }]));
        outcomes.add(
          await reading.then((data) => `${valuesOf(data).length} rows`).catch((error) => error.code ?? error.stack),
        );
      }
    }
    outcomes.delete('Unsupported');
    expect([...outcomes].sort()).toEqual(['3 rows', 'CorruptData']);
  },
);

describe('what the format cannot hold is refused', () => {
  test.each([
    [INT, [1, null], /'c' has a null .*format 2.0/],
    [TEXT, [''], /'c' has an empty value.*format 2.0/],
    [WORDS, [''], /'c' has an empty value/],
    [new arrow.Dictionary(INT, INT), [null], /'c' has a null/],
    [new arrow.List(item(INT)), [null], /'c' has a null .*format 2.0/],
    [new arrow.List(item(INT)), [[null]], /'c.item' has a null/],
    [new arrow.FixedSizeList(1, item(INT)), [[null]], /'c' has a null/],
    [new Struct([new Field('x', INT, true)]), [null], /'c' has a null struct.*format 2.1/],
    [new arrow.Dictionary(new arrow.Float64(), INT), [1], /'c' is .*format 2.0/],
    [new arrow.Map_(new Field('entries', new Struct([new Field('key', TEXT), item(INT)]))), [], /'c' is a map.*2.2/],
  ])('%s %j', async (type, values, message) => {
    await expect(roundTrip([column(type, values)])).rejects.toThrow(message);
  });

  test('more dictionary values than the index type can number', async () => {
    const batch = (prefix: string) =>
      column(
        WORDS,
        Array.from({ length: 100 }, (_, row) => prefix + row),
      );
    await expect(roundTrip([batch('a'), batch('b')])).rejects.toThrow(/'c' has too many values/);
  });
});
