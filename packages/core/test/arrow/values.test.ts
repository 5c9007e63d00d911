import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mapOf } from '../../src/arrow/adopt-schema.js';
import { fromValues } from '../../src/arrow/from-values.js';
import { toArrowTable } from '../../src/arrow/record-batch.js';
import { toRows, toValues } from '../../src/arrow/to-rows.js';
import { tableArbitrary } from '../support/arbitraries.js';
import { adopted, column, expectCompact, field, item, read, roundTrip } from './support.js';

const vector = (type: arrow.DataType, size = 3) => new arrow.FixedSizeList(size, item(type));
const schemaOf = (...fields: arrow.Field[]) => new arrow.Schema(fields);
const decimal = new arrow.Decimal(2, 5, 128);

it('writes back whatever it reads', async () => {
  const property = fc.asyncProperty(tableArbitrary('2.2', 3), async (table) => {
    const rows = adopted(table).flatMap((batch) => toRows(table.schema.fields, batch, { lossless: true }));
    const written = await read(rows, { schema: table.schema, batchSize: 2000 });
    for (const batch of written.batches) batch.columns.forEach(expectCompact);
    expect(written.rows).toHaveLength(rows.length);
    const differing = rows.findIndex((row, i) => !isDeepStrictEqual(row, written.rows[i]));
    expect(written.rows[differing]).toEqual(rows[differing]);
  });
  await fc.assert(property, { seed: 3, numRuns: 15 });
});

const SAMPLES: [arrow.DataType, given: unknown[], read?: unknown[]][] = [
  [new arrow.Bool(), [true, false]],
  [new arrow.Int8(), [-128, 127n], [-128, 127]],
  [new arrow.Uint32(), [2 ** 32 - 1]],
  [
    new arrow.Int64(),
    [5, 5n, 2n ** 53n + 1n, -(2 ** 53 - 1), -(2n ** 63n)],
    [5n, 5n, 2n ** 53n + 1n, 1n - 2n ** 53n, -(2n ** 63n)],
  ],
  [new arrow.Uint64(), [2n ** 64n - 1n]],
  [new arrow.Float16(), [0.1, -Infinity], [0.0999755859375, -Infinity]],
  [new arrow.Float32(), [0.1, Number.NaN, 2n ** 60n], [Math.fround(0.1), Number.NaN, 2 ** 60]],
  [new arrow.Float64(), [-0, 0.1]],
  [decimal, ['-1.5', 0.1, 12n, '999.990'], ['-1.50', '0.10', '12.00', '999.99']],
  [new arrow.Decimal(0, 76, 256), [`-${'9'.repeat(76)}`]],
  [new arrow.Utf8(), ['', 'plain', '\ufeffbyte order mark', 'é😀\0', 'long é'.repeat(9000), 'x'.repeat(40_000)]],
  [new arrow.LargeBinary(), [Buffer.of(1, 2), Uint8Array.of(3).buffer], [Uint8Array.of(1, 2), Uint8Array.of(3)]],
  [new arrow.FixedSizeBinary(2), [Uint8Array.of(1, 2)]],
  [
    new arrow.DateDay(),
    [new Date('1969-12-31'), '2024-02-29', 2n ** 31n - 1n],
    [new Date('1969-12-31'), new Date('2024-02-29'), '+5881580-07-11'],
  ],
  [
    new arrow.TimestampMillisecond('UTC'),
    [new Date(-1), 5, '1970-01-01 01:00+01'],
    [new Date(-1), new Date(5), new Date(0)],
  ],
  [new arrow.TimestampSecond(), [new Date(2000), '+292277026596-12-04T15:30:07Z']],
  [
    new arrow.TimestampNanosecond(),
    [new Date(1), -1n],
    ['1970-01-01T00:00:00.001000000Z', '1969-12-31T23:59:59.999999999Z'],
  ],
  [new arrow.TimeMicrosecond(), ['12:30', 1n], ['12:30:00.000000', '00:00:00.000001']],
  [new arrow.DurationSecond(), [-5, 7n], [-5n, 7n]],
  [new arrow.List(item(new arrow.Int32())), [[], [1, null], Int32Array.of(2)], [[], [1, null], [2]]],
  [
    vector(new arrow.Float32(), 2),
    [
      [1, 2],
      [3, null],
    ],
    [Float32Array.of(1, 2), [3, null]],
  ],
  [vector(new arrow.Utf8(), 1), [['a']]],
  [
    new arrow.Struct([field('a', new arrow.Int8(), false), field('b', new arrow.Utf8())]),
    [{ a: 1 }],
    [{ a: 1, b: null }],
  ],
  [
    mapOf(field('k', new arrow.Utf8()), field('v', new arrow.Int8())),
    [new Map([['a', null]]), { b: 1 }, [['c', 2]]],
    [new Map([['a', null]]), new Map([['b', 1]]), new Map([['c', 2]])],
  ],
  [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), ['a', 'b', 'a']],
];

describe.each(SAMPLES)('%s', (type, given, expected = given) => {
  it('reads back exactly', () => {
    expect(roundTrip(type, [null, ...given, null])).toStrictEqual([null, ...expected, null]);
  });

  it('takes a missing key, null and undefined as null, unless it is not nullable', async () => {
    const blanks = [{}, { x: null }, { x: undefined }];
    expect((await read(blanks, { schema: schemaOf(field('x', type)) })).rows).toEqual(blanks.map(() => ({ x: null })));
    for (const blank of blanks) {
      const writing = read([{ x: given[0] }, blank], { schema: schemaOf(field('x', type, false)) });
      await expect(writing).rejects.toThrow("Column 'x', row 1: the value is null or missing");
    }
  });
});

it.each<[arrow.DataType, unknown, string]>([
  [new arrow.Int64(), 1.5, 'the number 1.5 does not fit int64: it is not a whole number'],
  [new arrow.Int64(), 2 ** 53, 'not exact, so give a bigint'],
  [new arrow.Int64(), 2n ** 63n, 'out of range'],
  [new arrow.Uint64(), -1n, 'out of range'],
  [new arrow.Uint8(), 256, 'out of range'],
  [new arrow.Int32(), Number.NaN, 'not a whole number'],
  [new arrow.Int32(), '5', 'the text "5" does not fit int32'],
  [new arrow.Float64(), 2n ** 53n + 1n, 'it would be rounded'],
  [new arrow.Float32(), 1e39, 'out of range'],
  [new arrow.Float16(), 65520, 'out of range'],
  [new arrow.Bool(), 1, 'give true or false'],
  [new arrow.Utf8(), 5, 'give text'],
  [new arrow.Utf8(), 'a\ud800', 'half of a surrogate pair'],
  [new arrow.Binary(), 'AQI=', 'give a Uint8Array'],
  [new arrow.FixedSizeBinary(2), new Uint8Array(3), 'it has 3 bytes'],
  [decimal, 0.1 + 0.2, 'more than 2 decimals'],
  [decimal, '1000', 'out of range'],
  [new arrow.DateDay(), new Date('2024-01-01T01:00Z'), 'not at midnight UTC'],
  [new arrow.TimestampSecond(), new Date(1), 'finer than that unit'],
  [new arrow.TimestampMicrosecond(), 1_700_000_000_000, 'give a Date'],
  [new arrow.TimestampMillisecond(), new Date(Number.NaN), 'an invalid Date'],
  [new arrow.TimestampNanosecond(), new Date('3000-01-01'), 'out of range'],
  [new arrow.TimeSecond(), 86_400, 'not within a day'],
  [new arrow.List(item(new arrow.Utf8())), 'abc', 'give an array'],
  [vector(new arrow.Float32()), new Float32Array(4), 'its length is 4, not 3'],
  [new arrow.Struct([field('a', new arrow.Int8())]), new Map([['a', 1]]), 'a Map does not fit struct<a: int8>'],
  [new arrow.Struct([field('a', new arrow.Int8())]), Promise.resolve({ a: 1 }), 'a Promise does not fit'],
  [new arrow.Null(), 0, 'holds only nulls'],
])('%s refuses %s', (type, value, reason) => {
  const writing = () => fromValues([null, value], field('x', type), 40);
  expect(writing).toThrow(expect.objectContaining({ code: 'InvalidInput', column: 'x', row: 41 }));
  expect(writing).toThrow(reason);
});

it.each([
  [new arrow.Float16(), Float32Array],
  [new arrow.Float32(), Float32Array],
  [new arrow.Float64(), Float64Array],
])('takes a vector of %s in any form', (type, Result) => {
  const numbers = [1.5, -2, 0.25];
  const forms = [
    numbers,
    Float32Array.from(numbers),
    Float64Array.from(numbers),
    Float32Array.of(9, ...numbers, 9).subarray(1, 4),
  ];
  expect(roundTrip(vector(type), forms)).toStrictEqual(forms.map(() => Result.from(numbers)));
  expect(() => column(vector(type), [numbers, [1, '2', 3]])).toThrow("Column 'x[]', row 1: the text");
});

it('names the path of a nested refusal', () => {
  const point = new arrow.Struct([field('lat', new arrow.Float32(), false)]);
  const type = new arrow.Struct([field('stops', new arrow.List(item(point)))]);
  expect(roundTrip(type, [null, { stops: [null] }])).toEqual([null, { stops: [null] }]);
  expect(() => column(type, [null, { stops: [{ lat: 1 }, {}] }])).toThrow(
    "Column 'x.stops[].lat', row 1: the value is null",
  );
  expect(() => column(type, [{ stops: [{ lat: 1, lan: 2 }] }])).toThrow(
    /'x.stops\[\].lan', row 0: .*Did you mean 'lat'/,
  );
  const map = mapOf(field('k', new arrow.Utf8()), field('v', new arrow.Int8()));
  expect(() => column(map, [new Map([[null, 1]])])).toThrow("Column 'x[].key', row 0: the value is null");
});

it('floors fine timestamps to a Date unless asked for lossless text', () => {
  expect(toValues(column(new arrow.TimestampMicrosecond(), [-1n, 1999n]))).toEqual([new Date(-1), new Date(1)]);
});

it('gives values that share no memory with the column', () => {
  const data = column(vector(new arrow.Float32(), 1), [[1]]);
  (toValues(data)[0] as Float32Array)[0] = 2;
  expect(toValues(data)).toEqual([Float32Array.of(1)]);
});

it('treats __proto__ and constructor as ordinary columns', async () => {
  const { rows } = await read(JSON.parse('[{"__proto__": {"polluted": true}, "constructor": 1}, {}]'));
  expect(JSON.stringify(rows)).toBe(
    '[{"__proto__":{"polluted":true},"constructor":1},{"__proto__":null,"constructor":null}]',
  );
  expect(rows.map(Object.getPrototypeOf)).toEqual([Object.prototype, Object.prototype]);
});

it('takes values from another realm', async () => {
  const rows = runInNewContext(
    '[{ d: new Date(1), b: Uint8Array.of(1), v: Float32Array.of(2), m: new Map([[1, [true]]]) }]',
  );
  expect((await read(rows)).rows).toEqual([
    { d: new Date(1), b: Uint8Array.of(1), v: Float32Array.of(2), m: new Map([[1, [true]]]) },
  ]);
});

it("takes the rows that apache-arrow's own accessors give", async () => {
  const rows = [{ a: [1, 2], s: { t: 'x' }, m: new Map([['k', 1]]) }];
  const { schema, batches } = await read(rows);
  expect((await read(toArrowTable(schema, batches).toArray())).rows).toEqual(rows);
});
