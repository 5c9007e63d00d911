import { expect, test } from 'vitest';
import { allocateBitmap, getBit } from '../../src/arrow/bitmap.js';
import { countLevelsUpTo, findLevelsAbove } from '../../src/file/structural/level-passes.js';

test.each([0, 1, 255, 256, 257, 1000, 16_384, 16_391, 40_001])('%i levels are counted, marked and found', (length) => {
  const levels = Uint16Array.from({ length }, (_, at) => [0, 1, 0, 2, 40_000, 1, 0][(at * at + (at >> 4)) % 7]);
  for (const limit of [0, 1, 39_999]) {
    const above = [...levels.keys()].filter((at) => levels[at] > limit);
    const [bitmap, positions] = [allocateBitmap(length + 8), new Int32Array(above.length)];
    expect(countLevelsUpTo(levels, limit, bitmap)).toBe(length - above.length);
    expect([...levels.keys(), length].filter((at) => !getBit(bitmap, at)).join()).toBe([...above, length].join());
    expect(findLevelsAbove(levels, limit, positions, 5)).toBe(above.length);
    expect(positions.join()).toBe(above.map((at) => at + 5).join());
  }
});
