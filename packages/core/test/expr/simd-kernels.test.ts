import { Int } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { selectInRun } from '../../src/expr/run/simd-kernels.js';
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
  const count = selectInRun(words, bounds, 0, rows, out);
  expect([...out.subarray(0, count)]).toEqual([...rows].filter((row) => row % 10 >= 6 && row % 10 <= 8));
});
