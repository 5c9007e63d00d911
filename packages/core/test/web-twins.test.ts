// Each twin for the web must give what the module that it replaces gives. Real runtimes run them in scripts/check-runtimes.js.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as zstd from '../src/arrow/compression/zstd-codec.js';
import * as webZstd from '../src/arrow/compression/zstd-codec.web.js';
import * as roaring from '../src/commit/roaring-library.js';
import * as webRoaring from '../src/commit/roaring-library.web.js';
import * as bytes from '../src/platform/bytes.js';
import * as webBytes from '../src/platform/bytes.web.js';
import * as crypto from '../src/platform/crypto.js';
import * as webCrypto from '../src/platform/crypto.web.js';

const SEEDED = { seed: 24, numRuns: 200 };
const text = fc.string({
  unit: fc.oneof(fc.constantFrom('a', 'F', '0', '\ufeff', '\ud800', '='), fc.string({ unit: 'binary', maxLength: 1 })),
  maxLength: 60,
});
const someBytes = fc.oneof(
  fc.uint8Array({ maxLength: 60 }),
  fc.uint8Array({ max: 2 }),
  text.map((value) => new TextEncoder().encode(value)),
);

it('turns text into bytes and back', () => {
  const outcomes = (platform: typeof bytes, value: string, a: Uint8Array, b: Uint8Array, at: number) => {
    const target = platform.textBytesOf(new Uint8Array(50).subarray(3));
    const written = target.write(value, at, 30);
    return [
      [...platform.encodeText(value)],
      platform.utf8Length(value),
      [...target.subarray(0, at + written)],
      ...(['utf8', 'latin1', 'hex', 'base64'] as const).flatMap((encoding) => [
        platform.textBytesOf(a).toString(encoding, at, at + 30),
        [...platform.encodeText(platform.decodeText(a, encoding), encoding)],
      ]),
      [platform.isAscii(a), platform.isUtf8(a), platform.compareBytes(a, b), [...platform.concatBytes([a, b])]],
      platform.textBytesOf(a).indexOf(b.subarray(0, 2), at),
    ];
  };
  fc.assert(
    fc.property(text, someBytes, someBytes, fc.nat(9), (...given) => {
      expect(outcomes(webBytes, ...given)).toEqual(outcomes(bytes, ...given));
    }),
    SEEDED,
  );
});

it('hashes, and makes UUIDs', () => {
  const parts = ['é😀', Uint8Array.of(1, 255)];
  expect(webCrypto.sha256(parts)).toBe(crypto.sha256(parts));
  expect(webCrypto.randomUUID()).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
});

it('reads, combines and writes Roaring bitmaps', async () => {
  const [{ RoaringBitmap32: Real }, { RoaringBitmap32: Twin }] = [
    await roaring.startRoaring(),
    await webRoaring.startRoaring(),
  ];
  const start = fc.oneof(fc.nat(400_000), fc.constant(2 ** 32 - 30_000));
  const values = fc
    .array(fc.tuple(start, fc.constantFrom(1, 40, 4096, 4097, 9000), fc.constantFrom(1, 3)), { maxLength: 6 })
    .map((runs) =>
      Uint32Array.from(runs.flatMap(([first, length, step]) => Array.from({ length }, (_, at) => first + at * step))),
    );
  const hex = (array: ArrayBufferView) => Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('hex');
  fc.assert(
    fc.property(values, values, fc.nat(200_000), (a, b, end) => {
      const stored = new Real(a);
      stored.runOptimize();
      const padded = Buffer.concat([stored.serialize(true), Buffer.alloc(9)]);
      const [expected, actual] = [Real, Twin].map((Bitmap) => {
        const [bitmap, other] = [Bitmap.deserialize(padded, true), new Bitmap(b)];
        const read = [bitmap.getSerializationSizeInBytes(true), bitmap.size, bitmap.isEmpty || bitmap.maximum()];
        other.orInPlace(bitmap);
        const union = hex(other.toUint32Array());
        other.andInPlace(bitmap.flipRange(7, 7 + end));
        return [read, union, hex(Real.deserialize(other.serialize(true), true).toUint32Array())].join();
      });
      return actual === expected;
    }),
    { ...SEEDED, numRuns: 40 },
  );
  expect(() => Twin.deserialize(new Real([1, 2, 3]).serialize(true).subarray(0, 20), true)).toThrow();
});

it('reads Zstd, and says that it cannot write it', async () => {
  const [real, twin] = [await zstd.startZstd(), await webZstd.startZstd()];
  const plain = Uint8Array.from({ length: 300_000 }, (_, at) => (at * at) % 251);
  for (const level of [1, 19])
    expect(Buffer.compare(twin.decompress(real.compress(plain, level), plain.length) as Uint8Array, plain)).toBe(0);
  expect(twin.decompress(real.compress(plain), 1000)).toBeTypeOf('string');
  expect(twin.decompress(real.compress(plain).subarray(0, 100), plain.length)).toBeTypeOf('string');
  expect(() => twin.compress(plain)).toThrow("Use 'lz4'");
});
