import { describe, expect, test } from 'vitest';
import { packBlock, packBlocks, requiredBits, unpackBlocks, unpackValue } from '../../src/file/encodings/fastlanes.js';
import { Random } from '../support/arbitraries-random.js';

const bitAt = (bytes, i) => (bytes[i >> 3] >> (i & 7)) & 1;

/** The layout, one bit at a time. */
function packSlowly(values, valueBits, width) {
  const packed = new Uint8Array(128 * width);
  const lanes = 1024 / valueBits;
  for (let lane = 0; lane < lanes; lane++) {
    for (let bit = 0; bit < valueBits * width; bit++) {
      const row = Math.floor(bit / width);
      const index = [0, 4, 2, 6, 1, 5, 3, 7][row >> 3] * 16 + (row % 8) * 128 + lane;
      const to = (Math.floor(bit / valueBits) * lanes + lane) * valueBits + (bit % valueBits);
      packed[to >> 3] |= bitAt(values, index * valueBits + (bit % width)) << (to & 7);
    }
  }
  return packed;
}

/** Starts at an odd address. */
function narrowValues(count, valueBits, width) {
  const bytes = new Random(width).bytes(1 + (count * valueBits) / 8).subarray(1);
  for (let i = 0; i < bytes.length; i++) bytes[i] &= 2 ** Math.max(0, Math.min(8, width - ((i * 8) % valueBits))) - 1;
  return bytes;
}

describe.each([8, 16, 32, 64] as const)('%i-bit values', (valueBits) => {
  test('every width has the FastLanes layout, and unpacks again', () => {
    for (let width = 0; width <= valueBits; width++) {
      const values = narrowValues(1024, valueBits, width);
      const packed = new Uint8Array(128 * width);
      const unpacked = new Uint8Array(values.length).fill(7);
      packBlock(values, valueBits, width, packed);
      unpackBlocks(packed, valueBits, width, unpacked);
      const picked = new Uint8Array(unpacked.length).fill(0xff);
      for (let index = 0; index < 1024; index++) {
        unpackValue(packed, 0, valueBits, width, index, picked, (index * valueBits) / 8);
      }
      expect(Buffer.compare(picked, unpacked)).toBe(0);
      expect(requiredBits(values, valueBits)).toBe(width);
      expect(Buffer.compare(packed, packSlowly(values, valueBits, width))).toBe(0);
      expect(Buffer.compare(unpacked, values)).toBe(0);
    }
  });

  test('many blocks go in one call, the last padded with zeros', () => {
    const values = narrowValues(70 * 1024 + 3, valueBits, 5);
    const packed = new Uint8Array(71 * 128 * 5);
    const unpacked = new Uint8Array(71 * 128 * valueBits);
    packBlocks(values, valueBits, 5, packed);
    unpackBlocks(packed, valueBits, 5, unpacked);
    expect(Buffer.compare(unpacked, Buffer.concat([values], unpacked.length))).toBe(0);
  });

  test('requiredBits sees the last value and nothing after it', () => {
    const values = new Uint8Array((100_001 * valueBits) / 8);
    values[values.length - valueBits / 8] = 4;
    expect(requiredBits(values, valueBits)).toBe(3);
    expect(requiredBits(values.subarray(0, -valueBits / 8), valueBits)).toBe(0);
  });
});

test('a short block or an impossible width is refused', () => {
  const output = new Uint8Array(4096);
  expect(() => unpackBlocks(new Uint8Array(383), 32, 3, output)).toThrow(/need 384 bytes/);
  expect(() => unpackBlocks(new Uint8Array(8192), 32, 33, output)).toThrow(/cannot be bit-packed/);
});
