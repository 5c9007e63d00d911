import { expect, test } from 'vitest';
import { fsstCompress, fsstDecompress, parseSymbolTable } from '../../src/file/encodings/fsst.js';
import { serializeSymbolTable } from '../../src/file/encodings/fsst-table.js';
import { Random } from '../support/arbitraries-random.js';

function column(count, makeValue) {
  const random = new Random(count);
  const values = Array.from({ length: count }, (_, i) => Buffer.from(makeValue(random, i)));
  const offsets = new Int32Array(count + 1);
  for (const [i, value] of values.entries()) offsets[i + 1] = offsets[i] + value.length;
  return { offsets, bytes: Buffer.concat(values) };
}

test.each([
  ['prose', 0.35, column(20_000, (random) => random.words(random.below(9)))],
  ['values longer than a window', 0.35, column(3, (random) => random.words(100_000))],
  ['mostly empty values', 0.4, column(100_000, (random, i) => (i % 40_000 > 37_000 ? random.words(4) : ''))],
  ['one repeated byte', 0.13, column(50, () => Buffer.alloc(9000, 255))],
  ['zeros', 0.3, column(9000, (random) => Buffer.alloc(random.below(30)))],
  ['prose with noise', 0.8, column(9000, (random, i) => (i % 5 ? random.words(9) : random.bytes(40)))],
  ['noise', 1, column(1000, (random) => random.bytes(100))],
  ['too little text', 1, column(100, (random) => random.words(5))],
  ['no values', 1, column(0, () => '')],
])('%s shrinks to %f of its size or less, and comes back', (_, ratio, { offsets, bytes }) => {
  const compressed = fsstCompress(offsets, bytes);
  const table = parseSymbolTable(compressed.symbolTable);
  const restored = fsstDecompress(table, compressed.offsets, compressed.bytes);
  expect(table.isCompressed).toBe(ratio < 1);
  expect(compressed.bytes.length).toBeLessThanOrEqual(ratio * bytes.length);
  expect(Buffer.compare(restored.bytes, bytes)).toBe(0);
  expect(restored.offsets.join()).toBe(offsets.join());
});

test.each([10, 5000])('one of %i values decodes on its own', (count) => {
  const { offsets, bytes } = column(count, (random) => random.words(6));
  const compressed = fsstCompress(offsets, bytes);
  const one = fsstDecompress(
    parseSymbolTable(compressed.symbolTable),
    compressed.offsets.subarray(7, 9),
    compressed.bytes,
  );
  expect([...one.offsets]).toEqual([0, offsets[8] - offsets[7]]);
  expect(Buffer.from(one.bytes)).toEqual(bytes.subarray(offsets[7], offsets[8]));
});

function storedTable(...texts) {
  const symbols = Buffer.alloc(256 * 9);
  texts.forEach((text, code) => {
    symbols[256 * 8 + code] = symbols.write(text, 8 * code);
  });
  return serializeSymbolTable({ isCompressed: true, count: texts.length, symbols });
}

const table = parseSymbolTable(storedTable('ab', 'c'));
const decode = (offsets, codes) => fsstDecompress(table, Int32Array.from(offsets), Uint8Array.from(codes));

test.each([[[]], [[1]]])('an escape is never parted from its byte at the end of a window', (lead) => {
  const codes = [...lead, ...new Array(200_000).fill(255)];
  const { bytes } = decode([0, codes.length], codes);
  expect(bytes.length).toBe(lead.length + 100_000);
  expect(bytes.subarray(lead.length).every((byte) => byte === 255)).toBe(true);
});

test.each([
  ['an unknown code', [0, 2], [0, 2]],
  ['an escape at the very end', [0, 2], [0, 255]],
  ['a value that ends in an escape', [0, 1, 2], [255, 0]],
  ['offsets that go back', [0, 2, 1, 3], [0, 0, 0]],
  ['an offset past the end', [0, 4], [0, 0, 0]],
  ['an inner offset past the end', [0, 9, 3], [0, 0, 0]],
  ['a negative offset', [0, -1, 3], [0, 0, 0]],
])('%s is refused', (_, offsets, codes) => {
  expect(() => decode(offsets, codes)).toThrow(expect.objectContaining({ code: 'CorruptData' }));
});

test('a damaged symbol table is refused', () => {
  const bytes = storedTable('ab');
  expect(() => parseSymbolTable(bytes.subarray(1))).toThrow(/wrong size or header/);
  expect(() => parseSymbolTable(bytes.with(5, 0))).toThrow(/wrong size or header/);
  expect(() => parseSymbolTable(bytes.with(16, 9))).toThrow(/1 to 8 bytes/);
});
