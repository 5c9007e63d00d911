import { expect, test } from 'vitest';
import { joinStreams, splitStreams } from '../../src/file/encodings/byte-stream-split.js';
import { Random } from '../support/arbitraries-random.js';

test.each([1, 2, 4, 8, 12])('values of %i bytes split into streams and join again', (width) => {
  for (const count of [0, 1, 15, 16, 17, 1024, 40_003]) {
    const values = new Random(count).bytes(count * width);
    const streams = values.map((_, i) => values[(i % count) * width + Math.floor(i / count)]);
    expect(Buffer.compare(splitStreams(values, width), streams)).toBe(0);
    expect(Buffer.compare(joinStreams(streams, width), values)).toBe(0);
  }
});

test('streams of unequal length are refused', () => {
  expect(() => joinStreams(new Uint8Array(9), 4)).toThrow(/whole values/);
});
