import { TimeUnit } from 'apache-arrow';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatDecimal, parseDecimal, rescaleDecimal } from '../../src/arrow/decimal.js';
import { halfToNumber, numberToHalf } from '../../src/arrow/half-float.js';
import {
  formatDate,
  formatTime,
  formatTimestamp,
  parseDate,
  parseTime,
  parseTimestamp,
} from '../../src/arrow/temporal.js';

it('agrees with Date over its whole range', () => {
  const near = fc.date({ min: new Date('1896-01-01'), max: new Date('2404-01-01'), noInvalidDate: true });
  const property = fc.property(fc.oneof(near, fc.date({ noInvalidDate: true })), (date) => {
    const millis = BigInt(date.getTime());
    expect(`${formatTimestamp(millis, TimeUnit.MILLISECOND)}Z`).toBe(date.toISOString());
    expect(parseTimestamp(date.toISOString())).toBe(millis * 1_000_000n);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it('reads back each day of a 400-year cycle', () => {
  const days = Array.from({ length: 146_098 }, (_, day) => day);
  expect(days.filter((day) => parseDate(formatDate(day)) !== day)).toEqual([]);
});

it('reads zone offsets, and takes text without one as UTC', () => {
  const noon = BigInt(Date.UTC(2024, 1, 29, 12)) * 1_000_000n;
  const spellings = [
    '2024-02-29 12:00',
    '2024-02-29T17:30:00+05:30',
    '2024-02-29T04:00:00.000-0800',
    '2024-2-29 12:00 UTC',
  ];
  expect(spellings.map(parseTimestamp)).toEqual(spellings.map(() => noon));
  expect(formatTimestamp(-1n, TimeUnit.NANOSECOND)).toBe('1969-12-31T23:59:59.999999999');
  expect([parseTime('01:02:03.5'), formatTime(3_723_500, TimeUnit.MILLISECOND)]).toEqual([
    3_723_500_000_000n,
    '01:02:03.500',
  ]);
});

it.each([
  '2023-02-29',
  '2024-13-01',
  '2024-01-01T24:00',
  '2024-01-01T00:00:00.0000000001',
  '01/02/2024',
  '2024-01-01x',
  '',
])('does not take %j for a timestamp', (text) => expect(parseTimestamp(text)).toBeUndefined());

it('reads and writes decimals exactly', () => {
  expect(['-12.50', '.5', '1e3', '+1.5E-2'].map(parseDecimal)).toEqual([
    { unscaled: -1250n, scale: 2 },
    { unscaled: 5n, scale: 1 },
    { unscaled: 1n, scale: -3 },
    { unscaled: 15n, scale: 3 },
  ]);
  expect(['', '.', '-', '1,5', '0x10', '1e99999', 'NaN'].filter(parseDecimal)).toEqual([]);
  expect([formatDecimal(-5n, 3), formatDecimal(12n, -2), formatDecimal(0n, 1)]).toEqual(['-0.005', '1200', '0.0']);
  expect([rescaleDecimal(1250n, 2, 1), rescaleDecimal(1251n, 2, 1)]).toEqual([125n, undefined]);
});

it('keeps every half float, and rounds between neighbours to the nearest, with ties to even', () => {
  expect([0x3c00, 0xc000, 0x7bff, 0x0001, 0x8000, 0x7c00].map(halfToNumber)).toEqual([
    1,
    -2,
    65504,
    2 ** -24,
    -0,
    Infinity,
  ]);
  const wrong: number[] = [];
  for (let bits = 0; bits < 0x7bff; bits++) {
    const value = halfToNumber(bits);
    const middle = (value + halfToNumber(bits + 1)) / 2;
    const found = [value, -value, middle * (1 - 2 ** -50), middle, middle * (1 + 2 ** -50)].map(numberToHalf);
    if (found.join() !== [bits, bits | 0x8000, bits, bits + (bits & 1), bits + 1].join()) wrong.push(bits);
  }
  expect(wrong).toEqual([]);
  expect([65519, 65520, Number.NaN].map(numberToHalf)).toEqual([0x7bff, 0x7c00, 0x7e00]);
});
