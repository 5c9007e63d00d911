import { Zstd } from '@hpcc-js/wasm-zstd';
import { describe, expect, test } from 'vitest';
import { lz4CompressBlock, lz4DecompressBlock, lz4DecompressFrame } from '../../src/arrow/compression/lz4.js';
import { loadZstd } from '../../src/arrow/compression/zstd.js';
import { Random } from '../support/arbitraries-random.js';

const zstd = await loadZstd();
const random = new Random(1);
const prose = Buffer.from(random.words(40_000));
const corruptData = expect.objectContaining({ code: 'CorruptData' });

describe.each([
  ['LZ4', lz4CompressBlock, lz4DecompressBlock],
  ['Zstd', zstd.compress, zstd.decompress],
])('%s', (_, compress, decompress) => {
  const roundTrips = (bytes) => Buffer.compare(decompress(compress(bytes), bytes.length), bytes) === 0;

  test('prose, noise and every short period come back', () => {
    expect(compress(prose).length).toBeLessThan(prose.length * 0.6);
    expect([prose, random.bytes(70_000), Buffer.alloc(20e6, prose)].map(roundTrips)).toEqual([true, true, true]);
    for (let period = 1; period < 20; period++) {
      for (let length = 0; length < 300; length += period) {
        expect(roundTrips(Buffer.alloc(length, random.bytes(period)))).toBe(true);
      }
    }
  });

  test('a wrong size is refused, however large', () => {
    for (const size of [0, prose.length - 1, prose.length + 1, 2 ** 31, 2 ** 50, -1]) {
      expect(() => decompress(compress(prose), size)).toThrow(corruptData);
    }
  });

  test('cut-off data is refused, and changed data never changes size', () => {
    const compressed = compress(prose.subarray(0, 1000));
    for (let at = 0; at < compressed.length; at++) {
      expect(() => decompress(compressed.subarray(0, at), 1000)).toThrow(corruptData);
      try {
        expect(decompress(compressed.with(at, random.uint32()), 1000).length).toBe(1000);
      } catch (error) {
        expect(error).toEqual(corruptData);
      }
    }
  });
});

test('Zstd reads frames that state no size, one after another', async () => {
  const plain = Buffer.alloc(3e6, 'abcdefg');
  const stream = await Zstd.load();
  stream.reset();
  const frame = Buffer.concat([stream.compressChunk(plain), stream.compressEnd()]);
  expect(Buffer.compare(zstd.decompress(frame), plain)).toBe(0);
  expect(Buffer.compare(zstd.decompress(frame, plain.length), plain)).toBe(0);
  expect(zstd.decompress(Buffer.concat([frame, zstd.compress(prose)])).length).toBe(plain.length + prose.length);
});

describe('LZ4 frames', () => {
  // A stored block "abc", then a block that copies six bytes from three back, and adds "!".
  const blocks = '03000080 616263 05000000 020300 1021 00000000';
  const read = (hex) => Buffer.from(lz4DecompressFrame(Buffer.from(hex.replaceAll(' ', ''), 'hex'))).toString();

  test('a block may copy from earlier ones, unless the frame says otherwise', () => {
    expect(read(`04224d18 4040c0 ${blocks}`)).toBe('abcabcabc!');
    expect(() => read(`04224d18 604082 ${blocks}`)).toThrow(/damaged block/);
  });

  test('the declared size and the checksum are verified', () => {
    expect(read('04224d18 6440a7 03000080 616263 00000000 ff53d132')).toBe('abc');
    expect(() => read('04224d18 6440a7 03000080 616264 00000000 ff53d132')).toThrow(/checksum/);
    expect(() => read(`04224d18 4840 ffffffffffff0000 00 ${blocks}`)).toThrow(/size it declares/);
  });

  test('a cut-off frame is refused', () => {
    const frame = `04224d184040c0${blocks}`.replaceAll(' ', '');
    for (let end = 0; end < frame.length; end += 2) expect(() => read(frame.slice(0, end))).toThrow(corruptData);
  });
});
