import { Float32, Float64, Int, Utf8 } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { selectBits, selectOthers } from '../../src/expr/run/row-lists.js';
import { selectIntegersInRun } from '../../src/expr/run/simd-kernels.js';
import { tableOf } from './support.js';

const INTEGERS = [8, 16, 32, 64].flatMap((bits) => [true, false].map((signed) => ({ bits, signed })));

test.each(INTEGERS)('a range over a long run of %j selects what comparing each does', ({ bits, signed }) => {
  const size = 1n << BigInt(bits);
  const min = signed ? -size / 2n : 0n;
  const value = fc.oneof(fc.bigInt(min, min + size - 1n), fc.constantFrom(min, 0n, 1n, min + size - 1n));
  const column = fc.array(fc.option(value, { freq: 30 }), { minLength: 64, maxLength: 90 });
  const property = fc.property(column, value, value, fc.boolean(), (values, low, high, outside) => {
    const expected = values.flatMap((v, row) => (v !== null && (v >= low && v <= high) !== outside ? [row] : []));
    const table = tableOf({ v: [new Int(signed, bits), values] });
    expect(table.where(`${outside ? 'NOT' : ''} (v >= ? AND v <= ?)`, [low, high])).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([1, 2])('a run of %i-word values may start anywhere, and span windows', (width) => {
  const words = Int32Array.from({ length: 40_000 * width }, (_, at) => (at % width === 0 ? (at / width) % 10 : 0));
  const rows = Uint32Array.from({ length: 39_001 }, (_, at) => at + 7);
  const out = new Uint32Array(rows.length);
  const bounds = width === 1 ? Int32Array.of(6, 2) : Int32Array.of(6, 0, 2, 0);
  const count = selectIntegersInRun(words, bounds, 0, rows, out);
  expect([...out.subarray(0, count)]).toEqual([...rows].filter((row) => row % 10 >= 6 && row % 10 <= 8));
});

const OPERATORS = {
  '=': (sign) => sign === 0,
  '<>': (sign) => sign !== 0,
  '<': (sign) => sign < 0,
  '<=': (sign) => sign <= 0,
  '>': (sign) => sign > 0,
  '>=': (sign) => sign >= 0,
};
const rowsWhere = (values, passes) => values.flatMap((v, row) => (v !== null && passes(v) ? [row] : []));

test.each([Float32, Float64])('a comparison over a long run of floats puts NaN above every number', (Type) => {
  const value = fc.oneof(fc.float(), fc.constantFrom(Number.NaN, 0, -0, 1, Infinity, -Infinity));
  const column = fc.array(fc.option(value, { freq: 30 }), { minLength: 64, maxLength: 70 });
  const property = fc.property(column, fc.constantFrom(0, 1, -2.5), (values, limit) => {
    const table = tableOf({ v: [new Type(), values] });
    for (const [operator, accepts] of Object.entries(OPERATORS))
      expect(table.where(`v ${operator} ${limit}`)).toEqual(
        rowsWhere(values, (v) => accepts(Number.isNaN(v) ? 1 : v - limit)),
      );
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('comparisons and lists over a long run of texts go by their bytes', () => {
  const unit = fc.constantFrom('a', 'b', 'é', '\0', 'sixteen bytes ok');
  const text = fc.string({ unit, maxLength: 4 });
  const column = fc.array(fc.option(text, { freq: 30 }), { minLength: 64, maxLength: 90 });
  const property = fc.property(
    column,
    text,
    fc.array(text, { minLength: 2, maxLength: 30 }),
    (values, given, members) => {
      const table = tableOf({ v: [new Utf8(), values] });
      const signOf = (v) => Buffer.compare(Buffer.from(v), Buffer.from(given));
      for (const [operator, accepts] of Object.entries(OPERATORS))
        expect(table.where(`v ${operator} ?`, [given])).toEqual(rowsWhere(values, (v) => accepts(signOf(v))));
      const list = members.map(() => '?').join();
      expect(table.where(`v IN (${list})`, members)).toEqual(rowsWhere(values, (v) => members.includes(v)));
      expect(table.where(`v NOT IN (${list})`, members)).toEqual(rowsWhere(values, (v) => !members.includes(v)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('the texts and the members of a list may both span windows', () => {
  const values = Array.from({ length: 20_000 }, (_, row) => `key-${row}`);
  const [table, members] = [tableOf({ v: [new Utf8(), values] }), values.filter((_, row) => row % 4 === 1)];
  expect(table.where(`v IN ('${members.join("','")}')`)).toEqual(members.map((_, at) => 4 * at + 1));
  expect(table.where("v >= 'key-9998'")).toEqual([9998, 9999]);
});

test('long lists of rows are narrowed by bits and by other lists, wherever they start', () => {
  const property = fc.property(fc.nat(70), fc.array(fc.nat(7), { minLength: 290, maxLength: 400 }), (first, kinds) => {
    const rows = Uint32Array.from(kinds.flatMap((kind, at) => (kind > 0 ? [first + at] : [])));
    const isPicked = (row) => kinds[row - first] > 4;
    const [bits, out] = [new Uint8Array(60), new Uint32Array(rows.length)];
    for (const row of rows.filter(isPicked)) bits[row >> 3] |= 1 << (row & 7);
    const others = rows.filter((row) => !isPicked(row));
    expect(out.subarray(0, selectBits(bits, 0, rows, out))).toEqual(rows.filter(isPicked));
    expect(out.subarray(0, selectBits(bits, 1, rows, out))).toEqual(others);
    expect(out.subarray(0, selectOthers(rows.filter(isPicked), rows, out))).toEqual(others);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
