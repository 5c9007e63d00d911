import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runPython } from '@pennon/test-infra';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { decodeTask } from '../src/parquet/decode/task.js';
import { file, GENERAL, outcome, read } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'pennon-parquet-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

const SMALL_PAGES = { data_page_size: 300, write_batch_size: 37, row_group_size: 450 };
const encoded = (integers, floats, texts) => ({
  use_dictionary: false,
  column_encoding: { int32: integers, int64: integers, float64: floats, text: texts, 'tags.list.element': texts },
});
const WAYS = {
  default: {},
  'small-pages': SMALL_PAGES,
  'full-dictionaries': { ...SMALL_PAGES, dictionary_pagesize_limit: 500, compression: 'zstd' },
  'plain-v2': { ...SMALL_PAGES, use_dictionary: false, data_page_version: '2.0', compression: 'gzip' },
  deltas: { ...SMALL_PAGES, ...encoded('DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT', 'DELTA_BYTE_ARRAY') },
  'deltas-v2': { data_page_version: '2.0', ...encoded('DELTA_BINARY_PACKED', 'PLAIN', 'DELTA_LENGTH_BYTE_ARRAY') },
  checked: { ...SMALL_PAGES, write_page_checksum: true, store_decimal_as_integer: true, compression: 'lz4' },
  bare: { row_group_size: 100, compression: 'none' },
};

beforeAll(() =>
  runPython(
    `
    import random, pyarrow.parquet as pq, pyarrow.feather as feather
    from decimal import Decimal
    random.seed(18)
    T = pa.types
    def value(type, nullable=True):
      if nullable and random.random() < 0.15: return None
      if T.is_struct(type): return {field.name: value(field.type, field.nullable) for field in type}
      if T.is_map(type): return [(key, value(type.item_type)) for key in range(random.randrange(3))]
      if T.is_fixed_size_list(type): return [value(type.value_type, False) for _ in range(type.list_size)]
      if T.is_list(type): return [value(type.value_type) for _ in range(random.randrange(5))]
      if T.is_string(type): return ''.join(random.choices(['ab', 'é', '漢', 'abababababababababab'], k=random.randrange(5)))
      if T.is_fixed_size_binary(type): return random.randbytes(type.byte_width)
      if T.is_boolean(type): return random.random() < 0.5
      if T.is_floating(type): return random.random()
      if T.is_decimal(type): return Decimal(f'{random.randrange(-10 ** type.precision + 1, 10 ** type.precision)}e-{type.scale}')
      bits = random.choice([3, type.bit_width - 1])
      return random.randrange(-2 ** bits, 2 ** bits)
    pair = pa.struct([pa.field('a', pa.int64(), False), ('b', pa.list_(pa.string()))])
    schema = pa.schema([
      pa.field('id', pa.int64(), False), ('bool', pa.bool_()), ('int8', pa.int8()), ('int32', pa.int32()), ('int64', pa.int64()),
      ('float64', pa.float64()), ('text', pa.string()), ('fixed', pa.binary(19)), ('cents', pa.decimal128(9, 2)),
      ('money', pa.decimal128(15, 2)), ('wide', pa.decimal128(38, 4)), ('huge', pa.decimal256(50, 4)),
      ('tags', pa.list_(pa.string())), ('flags', pa.list_(pa.list_(pa.bool_()))), ('pair', pair), ('pairs', pa.list_(pair)),
      ('map', pa.map_(pa.int32(), pair)), pa.field('vector', pa.list_(pa.float32(), 7), False),
    ])
    table = pa.table([pa.array([value(field.type, field.nullable) for _ in range(700)], field.type) for field in schema], schema)
    for name, options in input['ways'].items(): pq.write_table(table, f"{input['folder']}/{name}.parquet", **options)
    feather.write_feather(table, f"{input['folder']}/table.arrow", 'uncompressed')
    pq.write_table(table.slice(0, 40), f"{input['folder']}/short.parquet", compression='snappy', write_statistics=False)
    pq.write_table(pa.table([[1], [2], ['x']], ['id', 'v', 'v']), f"{input['folder']}/twice.parquet")`,
    { folder, ways: WAYS },
  ),
);

it.each(Object.keys(WAYS))('the kernels read all of %s, in runs of any size', async (name) => {
  const expected = await read(join(folder, 'table.arrow'));
  const run = vi.spyOn(decodeTask, 'run');
  for (const tuning of [{}, { pieceBytes: 100 }, { pieceBytes: 2000, hopBytes: 0 }]) {
    expect(await read(join(folder, `${name}.parquet`), {}, tuning)).toEqual(expected);
  }
  const outputs = run.mock.settledResults.map(({ value }) => value);
  expect(outputs.length).toBeGreaterThan(10);
  expect(outputs).not.toContain(undefined);
});

it('a row group that is declined half way is finished by the general reader', async () => {
  const { run } = decodeTask;
  let calls = 0;
  vi.spyOn(decodeTask, 'run').mockImplementation((...args) => (++calls === 150 ? undefined : run(...args)));
  const rows = await read(join(folder, 'small-pages.parquet'), {}, { pieceBytes: 100 });
  expect(calls).toBeGreaterThan(150);
  expect(rows).toEqual(await read(join(folder, 'table.arrow')));
});

it('what the general reader refuses in a damaged page, the kernels refuse in the same words', async () => {
  const whole = readFileSync(join(folder, 'short.parquet'));
  const footer = whole.length - 8 - whole.readUInt32LE(whole.length - 8);
  const damage = fc.record({ at: fc.integer({ min: 4, max: footer - 1 }), byte: fc.nat(255) });
  for (const { at, byte } of fc.sample(fc.noBias(damage), { seed: 4, numRuns: 60 })) {
    const source = file('a.parquet', Buffer.from(whole).fill(byte, at, at + 1));
    expect(await outcome(source), `${byte} at ${at}`).toEqual(await outcome(source, {}, GENERAL));
  }
});

it.each([{}, GENERAL])('columns that share a name keep their own values: %j', async (tuning) => {
  expect((await read(join(folder, 'twice.parquet'), {}, tuning)).rows).toEqual([{ id: 1, v: 2, v_2: 'x' }]);
});
