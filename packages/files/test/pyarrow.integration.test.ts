import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runPython } from '@pennon/test-infra';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { file, read } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'pennon-parquet-'));
afterAll(() => rmSync(folder, { recursive: true }));

const PARQUET = {
  ...Object.fromEntries(
    ['none', 'snappy', 'gzip', 'brotli', 'zstd', 'lz4'].map((name) => [name, { compression: name }]),
  ),
  plain: { use_dictionary: false },
  'pages-v2': { data_page_version: '2.0' },
  checksums: { write_page_checksum: true, compression: 'none' },
  'checksums-v2': { write_page_checksum: true, data_page_version: '2.0' },
  'small-groups': { row_group_size: 2 },
  'integer-decimals': { store_decimal_as_integer: true },
};

beforeAll(() =>
  runPython(
    `
    import pyarrow.parquet as pq, pyarrow.feather as feather
    from decimal import Decimal
    column = lambda type, *values: pa.array([values[0], None, *values[1:]], type)
    table = pa.table({
      'bool': column(pa.bool_(), True, False),
      'int8': column(pa.int8(), -128, 127),
      'uint32': column(pa.uint32(), 0, 2**32 - 1),
      'int64': column(pa.int64(), -2**63, 2**63 - 1),
      'uint64': column(pa.uint64(), 1, 2**64 - 1),
      'float32': column(pa.float32(), 0.1, float('nan')),
      'float64': column(pa.float64(), -0.0, 1e300),
      'cents': column(pa.decimal128(9, 2), Decimal('-0.01'), Decimal('1234567.89')),
      'wide': column(pa.decimal128(38, 10), Decimal('1234567890123456789012345678.0123456789'), Decimal(-1)),
      'text': column(pa.string(), '', 'Zoë 漢'),
      'large': column(pa.large_string(), 'a', 'b'),
      'bytes': column(pa.binary(), b'', b'\\xff\\x00'),
      'fixed': column(pa.binary(2), b'ab', b'\\xff\\x00'),
      'date': column(pa.date32(), -1, 20000),
      'time': column(pa.time64('us'), 0, 86399999999),
      'nanos': column(pa.timestamp('ns'), -1, 1700000000123456789),
      'zoned': column(pa.timestamp('us', 'Europe/Berlin'), 0, 1700000000123456),
      'duration': column(pa.duration('ms'), -5, 5),
      'list': column(pa.list_(pa.list_(pa.int64())), [[1, None], None, []], []),
      'struct': column(pa.struct({'a': pa.string(), 'b': pa.list_(pa.bool_())}), {'a': None, 'b': [True]}, {'a': 'x'}),
      'map': column(pa.map_(pa.int32(), pa.string()), [(1, 'a'), (2, None)], []),
      'vector': pa.array([[1, 2], [3, 4], [5, 6]], pa.list_(pa.float32(), 2)),
    })
    for name, options in input['parquet'].items(): pq.write_table(table, f"{input['folder']}/{name}.parquet", **options)
    for codec in ['uncompressed', 'lz4', 'zstd']: feather.write_feather(table, f"{input['folder']}/{codec}.arrow", codec)
    spark = pa.table({'at': pa.array([1700000000123456000, None], pa.timestamp('ns'))})
    pq.write_table(spark, f"{input['folder']}/int96.parquet", use_deprecated_int96_timestamps=True, store_schema=False)`,
    { folder, parquet: PARQUET },
  ),
);

it("pyarrow's Arrow file is read exactly", async () => {
  const { lines } = await read(join(folder, 'uncompressed.arrow'));
  for (const value of [
    '"uint64":18446744073709551615',
    '"cents":1234567.89',
    '"nanos":"2023-11-14T22:13:20.123456789"',
  ]) {
    expect(lines[2]).toContain(value);
  }
});

it.each([...Object.keys(PARQUET).map((name) => `${name}.parquet`), 'lz4.arrow', 'zstd.arrow'])(
  '%s has the same types and values',
  async (name) => {
    expect(await read(join(folder, name))).toEqual(await read(join(folder, 'uncompressed.arrow')));
  },
);

it('a changed value in a page with a checksum is refused', async () => {
  const bytes = readFileSync(join(folder, 'checksums.parquet'));
  bytes[bytes.indexOf(Buffer.from(BigInt64Array.of(1700000000123456789n).buffer))] ^= 1;
  await expect(read(file('a.parquet', bytes))).rejects.toThrow(/column 'nanos': .* fails its checksum/);
});

it("Spark's 96-bit timestamps are read as microseconds", async () => {
  expect((await read(join(folder, 'int96.parquet'))).rows).toEqual([
    { at: expect.stringMatching(/^2023-11-14T22:13:20.123456Z?$/) },
    { at: null },
  ]);
});
