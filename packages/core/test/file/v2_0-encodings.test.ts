// Pages that only earlier releases of Lance wrote, and pages that none did, built by hand.
import * as arrow from 'apache-arrow';
import { expect, test } from 'vitest';
import { loadZstd } from '../../src/arrow/compression/zstd.js';
import { bytesOf } from '../../src/arrow/data.js';
import { toValues } from '../../src/arrow/to-rows.js';
import { COLUMN_ENCODING_TYPE, ContainerWriter } from '../../src/file/container-writer.js';
import { packBlock } from '../../src/file/encodings/fastlanes.js';
import { schemaFromArrow } from '../../src/file/schema-from-arrow.js';
import { ARRAY_ENCODING_TYPE } from '../../src/file/v2_0/column.js';
import { ArrayEncoding, ColumnEncoding } from '../../src/generated/encodings_v2_0.js';
import type { Range } from '../../src/store/object-store.js';
import { memoryOutput, openFile } from './memory-file.js';

interface HandPage {
  length: number;
  encoding: ArrayEncoding | Uint8Array;
  buffers: Uint8Array[];
  column?: ColumnEncoding;
}

const node = ($case: string, value: object) => ArrayEncoding.fromPartial({ kind: { $case, value } } as ArrayEncoding);
const flat = (bitsPerValue: number, index = 0, scheme?: string) =>
  node('flat', { bitsPerValue, buffer: { index }, compression: scheme && { scheme } });
const ends = (...values: number[]) => bytesOf(BigUint64Array.from(values, BigInt));
const text = (value: string) => new TextEncoder().encode(value);

/** Each page is a column of its own. */
async function read(type: arrow.DataType, pages: HandPage[], rows?: Range[]) {
  const schema = schemaFromArrow(new arrow.Schema([new arrow.Field('c', type, true)]), '2.0');
  const { output, bytes } = memoryOutput();
  const container = new ContainerWriter(output, '2.0');
  for (const { length, encoding, buffers, column } of pages) {
    const index = container.addColumn(
      column && { typeUrl: COLUMN_ENCODING_TYPE, value: ColumnEncoding.encode(column).finish() },
    );
    const value = encoding instanceof Uint8Array ? encoding : ArrayEncoding.encode(encoding).finish();
    container.addPage(index, { length, buffers, priority: 0, encoding: { typeUrl: ARRAY_ENCODING_TYPE, value } });
  }
  container.finish(schema, pages[0].length);
  const file = await openFile({ bytes: await bytes(), schema, fieldIds: pages.map((_, index) => index) });
  return toValues(await file.read(rows), { lossless: true });
}

test('signed values packed end to end', async () => {
  const values = [-1024, 1023, -1, 0, 5];
  const packed = values.reduce((bits, value, i) => bits | (BigInt.asUintN(11, BigInt(value)) << BigInt(11 * i)), 0n);
  const encoding = node('bitPacked', { packedBits: 11, valueBits: 32, signed: true, buffer: {} });
  const page = { length: 5, encoding, buffers: [bytesOf(BigUint64Array.of(packed))] };
  expect(await read(new arrow.Int32(), [page])).toEqual(values);
  const rows = [1, 4].map((start) => ({ start, end: start + 1 }));
  expect(await read(new arrow.Int32(), [page], rows)).toEqual([1023, 5]);
});

test('values packed in FastLanes blocks', async () => {
  const values = new Uint16Array(2048).map((_, row) => row);
  const blocks = new Uint8Array(2 * 128 * 11);
  packBlock(bytesOf(values.subarray(0, 1024)), 16, 11, blocks);
  packBlock(bytesOf(values.subarray(1024)), 16, 11, blocks.subarray(128 * 11));
  const encoding = node('fastLanes', { packedBits: 11, valueBits: 16, buffer: {} });
  const rows = [1022, 1498].map((start) => ({ start, end: start + 2 + Number(start === 1022) }));
  const found = await read(new arrow.Uint16(), [{ length: 1500, encoding, buffers: [blocks] }], rows);
  expect(found).toEqual([1022, 1023, 1024, 1498, 1499]);
});

test('strings as lists of bytes', async () => {
  const encoding = node('list', { ends: flat(64), nullAdjustment: 6, itemCount: 5 });
  const pages = [
    { length: 4, encoding, buffers: [ends(2, 8, 2, 5)] },
    { length: 5, encoding: flat(8), buffers: [text('abcde')] },
  ];
  expect(await read(new arrow.Utf8(), pages)).toEqual(['ab', null, '', 'cde']);
  expect(await read(new arrow.Utf8(), pages, [{ start: 3, end: 4 }])).toEqual(['cde']);
});

test('strings of one length', async () => {
  const page = {
    length: 3,
    encoding: node('fixedSizeBinary', { bytes: flat(8), byteWidth: 2 }),
    buffers: [text('aabbcc')],
  };
  expect(await read(new arrow.LargeUtf8(), [page], [{ start: 1, end: 3 }])).toEqual(['bb', 'cc']);
});

test('a Zstd frame with no size before it', async () => {
  const buffers = [(await loadZstd()).compress(bytesOf(Int32Array.of(7, 8, 9)))];
  expect(await read(new arrow.Int32(), [{ length: 3, encoding: flat(32, 0, 'zstd'), buffers }])).toEqual([7, 8, 9]);
});

test('a bitmap that is only marked as compressed', async () => {
  const page = { length: 2, encoding: flat(1, 0, 'zstd'), buffers: [Uint8Array.of(0b10)] };
  expect(await read(new arrow.Bool(), [page])).toEqual([false, true]);
});

test('a column under a zone map', async () => {
  const column: ColumnEncoding = {
    kind: { $case: 'zoneMap', value: { inner: { kind: { $case: 'values', value: {} } } } },
  };
  expect(await read(new arrow.Uint8(), [{ length: 1, encoding: flat(8), buffers: [text('a')], column }])).toEqual([97]);
});

test.each([
  [node('runLength', {}), /'runLength'/],
  [flat(8, 0, 'brotli'), /'brotli'/],
  [Uint8Array.of(0xf2, 0x01, 0x00), /unknown encoding, number 30/],
])('an unknown encoding is refused by name', async (encoding, message) => {
  const reading = read(new arrow.Uint8(), [{ length: 1, encoding, buffers: [text('a')] }]);
  await expect(reading).rejects.toMatchObject({ code: 'Unsupported', message: expect.stringMatching(message) });
});

const binary = node('binary', { ends: flat(64), bytes: flat(8, 1), nullAdjustment: 4 });
const dictionary = (items: ArrayEncoding) => node('dictionary', { indices: flat(8, 2), items, itemCount: 2 });

test.each([
  ['offsets that go back', binary, [ends(3, 1), text('abc')]],
  ['offsets past the bytes', binary, [ends(1, 3), text('a')]],
  ['an offset inside a character', binary, [ends(1, 3), text('éa')]],
  ['a missing buffer', binary, [ends(1, 3)]],
  ['an index past the dictionary', dictionary(binary), [ends(1, 3), text('abc'), Uint8Array.of(1, 3)]],
  ['a dictionary of itself', dictionary(dictionary(flat(8))), [ends(1, 3), text('abc'), Uint8Array.of(1, 2)]],
  ['an encoding for another type', flat(8), [text('ab')]],
])('%s is damage', async (_, encoding, buffers) => {
  await expect(read(new arrow.Utf8(), [{ length: 2, encoding, buffers }])).rejects.toMatchObject({
    code: 'CorruptData',
  });
});
