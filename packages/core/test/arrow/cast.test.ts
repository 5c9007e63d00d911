import * as arrow from 'apache-arrow';
import { expect, it } from 'vitest';
import { mapOf } from '../../src/arrow/adopt-schema.js';
import { castData } from '../../src/arrow/cast.js';
import { withValidity } from '../../src/arrow/data.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { sameType } from '../../src/arrow/type-name.js';
import { column, expectCompact, field, item } from './support.js';

const [int8, int32, int64, uint64] = [new arrow.Int8(), new arrow.Int32(), new arrow.Int64(), new arrow.Uint64()];
const [half, single, double, text] = [new arrow.Float16(), new arrow.Float32(), new arrow.Float64(), new arrow.Utf8()];
const decimal = (precision: number, scale: number, bits = 128) => new arrow.Decimal(scale, precision, bits);
const list = (type: arrow.DataType, nullable = true) => new arrow.List(item(type, nullable));
const vector = (type: arrow.DataType, size: number) => new arrow.FixedSizeList(size, item(type));
const struct = (...fields: arrow.Field[]) => new arrow.Struct(fields);
const map = (key: arrow.DataType, value: arrow.DataType) => mapOf(field('k', key), field('v', value));
const dictionary = (type: arrow.DataType, indices: arrow.Int8 | arrow.Int32 = int8) =>
  new arrow.Dictionary(type, indices);

function cast(data: arrow.Data, type: arrow.DataType) {
  const result = castData(data, type, { column: 'x', firstRow: 100 });
  expectCompact(result);
  expect(sameType(result.type, type)).toBe(true);
  return toValues(result, { lossless: true });
}

it.each<[arrow.DataType, arrow.DataType, unknown[], unknown[]]>([
  [int8, int64, [-128], [-128n]],
  [int64, int8, [-128n, 127n], [-128, 127]],
  [uint64, int64, [2n ** 63n - 1n], [2n ** 63n - 1n]],
  [int64, double, [2n ** 60n, 3n], [2 ** 60, 3]],
  [int32, half, [2048], [2048]],
  [double, int32, [-3], [-3]],
  [double, single, [0.1, Infinity], [Math.fround(0.1), Infinity]],
  [double, half, [0.1], [0.0999755859375]],
  [half, double, [1.5], [1.5]],
  [int32, decimal(5, 2), [12], ['12.00']],
  [double, decimal(5, 2), [0.1], ['0.10']],
  [decimal(9, 4), decimal(50, 1, 256), ['-1.5'], ['-1.5']],
  [decimal(9, 2), int32, ['7'], [7]],
  [text, decimal(5, 2), ['1.5'], ['1.50']],
  [text, new arrow.LargeUtf8(), ['é', ''], ['é', '']],
  [new arrow.LargeBinary(), new arrow.Binary(), [Uint8Array.of(1)], [Uint8Array.of(1)]],
  [new arrow.Binary(), new arrow.FixedSizeBinary(1), [Uint8Array.of(1)], [Uint8Array.of(1)]],
  [text, new arrow.DateDay(), ['2024-02-29'], [new Date('2024-02-29')]],
  [text, new arrow.TimestampMicrosecond(), ['2024-02-29 01:00:00.5+01:00'], ['2024-02-29T00:00:00.500000Z']],
  [text, new arrow.TimeSecond(), ['1:02'], ['01:02:00']],
  [new arrow.TimestampNanosecond(), new arrow.TimestampSecond('UTC'), [new Date(-2000)], [new Date(-2000)]],
  [new arrow.DateDay(), new arrow.TimestampMillisecond(), ['1960-01-01'], [new Date('1960-01-01')]],
  [new arrow.DateMillisecond(), new arrow.DateDay(), ['1960-01-01'], [new Date('1960-01-01')]],
  [new arrow.TimeNanosecond(), new arrow.TimeMillisecond(), ['01:02:03.004'], ['01:02:03.004']],
  [new arrow.DurationSecond(), new arrow.DurationMicrosecond(), [-2], [-2_000_000n]],
  [new arrow.Null(), list(text), [], []],
  [list(double), vector(single, 2), [[1, 2], null, [3, null]], [Float32Array.of(1, 2), null, [3, null]]],
  [vector(single, 2), new arrow.LargeList(item(double)), [[1, 2]], [[1, 2]]],
  [text, dictionary(text), ['a', 'b', 'a'], ['a', 'b', 'a']],
  [dictionary(text), new arrow.LargeUtf8(), ['a', 'b', 'a'], ['a', 'b', 'a']],
  [dictionary(int64, int32), dictionary(int32), [5, 6, 5], [5, 6, 5]],
  [map(text, int8), map(new arrow.LargeUtf8(), int64), [{ a: 1 }], [new Map([['a', 1n]])]],
  [
    struct(field('B', int8), field('a', text)),
    struct(field('a', text), field('b', int32), field('c', double)),
    [{ a: 'x', B: 1 }],
    [{ a: 'x', b: 1, c: null }],
  ],
])('casts %s to %s', (from, to, values, expected) => {
  expect(cast(column(from, [null, ...values]), to)).toStrictEqual([null, ...expected]);
});

it.each<[arrow.DataType, arrow.DataType, unknown, string]>([
  [int32, int8, 128, "'x', row 101: the number 128 does not fit int8"],
  [int64, uint64, -1n, 'out of range'],
  [uint64, int64, 2n ** 63n, 'out of range'],
  [int32, single, 2 ** 24 + 1, 'it would be rounded'],
  [int64, double, 2n ** 53n + 1n, 'it would be rounded'],
  [double, int64, 1.5, 'not a whole number'],
  [double, single, 1e39, 'out of range'],
  [single, half, 70_000, 'out of range'],
  [decimal(9, 2), decimal(9, 1), '0.05', 'more than 1 decimals'],
  [decimal(9, 2), int32, '0.05', '0.05'],
  [text, new arrow.DateDay(), '2023-02-29', 'not an ISO date'],
  [text, int32, '5', 'a value of type string does not fit int32'],
  [int32, text, 5, 'a value of type int32 does not fit string'],
  [
    new arrow.TimestampMicrosecond(),
    new arrow.TimestampMillisecond(),
    1n,
    '00:00:00.000001Z does not fit timestamp(ms)',
  ],
  [new arrow.TimestampSecond(), new arrow.TimestampNanosecond(), '3000-01-01', 'out of range'],
  [new arrow.TimestampSecond(), new arrow.DateDay(), 1n, 'not at midnight'],
  [list(double), vector(single, 2), [1, 2, 3], 'its length is 3, not 2'],
  [vector(single, 3), vector(single, 2), [1, 2, 3], 'its length is 3, not 2'],
  [list(list(int32)), list(list(int8)), [[], [1, 300]], "'x[][]', row 101"],
  [list(int8), list(int8, false), [1, null], "'x[]', row 101: the value is null"],
  [
    struct(field('a', int8)),
    struct(field('a', int8), field('b', int8, false)),
    { a: 1 },
    "'x.b', row 101: the value is null",
  ],
])('refuses %s as %s', (from, to, value, message) => {
  const casting = () => cast(column(from, [null, value]), to);
  expect(casting).toThrow(message);
  expect(casting).toThrow(expect.objectContaining({ code: 'InvalidInput', row: 101 }));
});

it('refuses a member that the target lacks', () => {
  const data = column(struct(field('nmae', text)), [{}]);
  expect(() => cast(data, struct(field('name', text)))).toThrow(
    "Column 'x.nmae': the schema has no such column. Did you mean 'name'?",
  );
});

it('ignores what lies under a null', () => {
  const from = struct(field('n', int64), field('t', text), field('v', list(double)));
  const to = struct(
    field('n', int8, false),
    field('t', new arrow.DateDay(), false),
    field('v', vector(single, 1), false),
  );
  const data = column(from, [{ n: 999, t: 'junk', v: [1e300, 2] }, {}, { n: 1, t: '1970-01-01', v: [1] }]);
  expect(cast(withValidity(data, Uint8Array.of(0b100)), to)).toEqual([
    null,
    null,
    { n: 1, t: new Date(0), v: Float32Array.of(1) },
  ]);
});

it('names the column whose values overflow a dictionary index', () => {
  const data = column(
    text,
    Array.from({ length: 129 }, (_, i) => `${i}`),
  );
  expect(() => cast(data, dictionary(text))).toThrow("Column 'x': 129 distinct values");
});
