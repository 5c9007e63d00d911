// Columns that lead the writer of formats 2.1 and 2.2 to each of its encodings, and a way to see which it chose.
import * as arrow from 'apache-arrow';
import { Field, Schema, Struct } from 'apache-arrow';
import { fromValues } from '../../src/arrow/from-values.js';
import { toArrowTable } from '../../src/arrow/record-batch.js';
import { readContainer } from '../../src/file/container-reader.js';
import { type Encoding, PageLayout, Scheme } from '../../src/generated/encodings_v2_1.js';
import { Random } from '../support/arbitraries-random.js';
import { type MemoryFile, openFile } from './memory-file.js';

export const INT = new arrow.Int32();
export const TEXT = new arrow.Utf8();
const LONG = new arrow.Int64();
const FLOAT = new arrow.Float32();
const DOUBLE = new arrow.Float64();
const BINARY = new arrow.Binary();
const DECIMAL = new arrow.Decimal(0, 20, 128);

export const listOf = (type: arrow.DataType) => new arrow.List(new Field('item', type, true));
export const vectorOf = (size: number) => new arrow.FixedSizeList(size, new Field('item', FLOAT, true));
export const numbered = <T>(length: number, make: (row: number) => T) => Array.from({ length }, (_, row) => make(row));
const pairOf = (a: arrow.DataType, b: arrow.DataType) => new Struct([new Field('a', a), new Field('b', b)]);

export interface Sample {
  name: string;
  type: arrow.DataType;
  value(row: number, random: Random): unknown;
  /** What `describePages` says of it in format 2.2. */
  stored: string;
  /** The same for format 2.1, where it differs. Null if that format cannot hold it. */
  storedIn21?: string | null;
  hints?: Record<string, string>;
}

const noise = (_: number, random: Random) => random.uint32() / 3;
const prose = (_: number, random: Random) => random.words(6);
const sample = (name: string, type: arrow.DataType, value: Sample['value'], stored: string, more = {}): Sample => ({
  name,
  type,
  value,
  stored,
  ...more,
});

export const SAMPLES: readonly Sample[] = [
  sample('noise', DOUBLE, noise, 'fullZip flat'),
  sample('noise with nulls', DOUBLE, (row, r) => (row % 3 ? noise(row, r) : null), 'miniBlock flat'),
  sample('booleans', new arrow.Bool(), (_, r) => r.chance(0.5), 'miniBlock flat'),
  sample('small bytes', new arrow.Uint8(), (_, r) => r.below(8), 'miniBlock inlineBitPacking'),
  sample('small shorts', new arrow.Int16(), (_, r) => r.below(500), 'miniBlock inlineBitPacking'),
  sample('small integers', INT, (row, r) => (row % 5 ? r.below(5000) : null), 'miniBlock inlineBitPacking'),
  sample('small longs', LONG, (_, r) => BigInt(r.uint32()) * 31n, 'miniBlock inlineBitPacking'),
  sample('runs', LONG, (row) => -BigInt(Math.floor(row / 300)), 'miniBlock runLength'),
  sample('short runs', INT, (row) => -Math.floor(row / 4), 'miniBlock runLength'),
  sample('one number', INT, () => 7, 'constant', { storedIn21: 'miniBlock runLength' }),
  sample('one word', TEXT, () => 'same', 'constant', { storedIn21: 'miniBlock inlineBitPacking of variable' }),
  sample('only nulls', TEXT, () => null, 'constant'),
  sample('only empty lists', listOf(INT), (row) => (row % 2 ? [] : null), 'constant'),
  sample('few words', TEXT, (_, r) => r.words(1), 'miniBlock inlineBitPacking of variable'),
  sample('few decimals', DECIMAL, (_, r) => String(r.below(9)), 'miniBlock inlineBitPacking of flat'),
  sample('many decimals', DECIMAL, (_, r) => String(r.uint32()), 'fullZip flat'),
  sample('some decimals', DECIMAL, (_, r) => String(r.below(200)), 'miniBlock inlineBitPacking of LZ4(flat)', {
    storedIn21: 'miniBlock inlineBitPacking of flat',
  }),
  sample('categories', new arrow.Dictionary(TEXT, INT), (_, r) => r.words(1), 'miniBlock inlineBitPacking of variable'),
  sample('prose', TEXT, prose, 'miniBlock fsst(variable)'),
  sample('large prose', new arrow.LargeUtf8(), prose, 'miniBlock fsst(variable)'),
  sample('long prose', TEXT, (_, r) => r.words(50), 'fullZip fsst(variable)'),
  sample('short bytes', BINARY, (_, r) => r.bytes(r.below(20)), 'miniBlock variable'),
  sample('long bytes', BINARY, (row, r) => (row % 50 ? r.bytes(300) : null), 'fullZip variable'),
  sample('vectors', vectorOf(4), (row) => [row, 1, 2, 3], 'fullZip fixedSizeList(flat)'),
  sample('vectors with holes', vectorOf(2), (row) => [row, row % 3 ? 1 : null], 'miniBlock fixedSizeList(flat)'),
  sample(
    'lists',
    listOf(listOf(INT)),
    (row) => [[row, null], null, [], [1]].slice(row % 5),
    'miniBlock inlineBitPacking',
  ),
  sample(
    'wide lists',
    listOf(vectorOf(64)),
    (row) => (row % 9 ? [] : [numbered(64, Number)]),
    'fullZip fixedSizeList(flat)',
  ),
  sample('unpacked', INT, (row) => row % 4, 'fullZip flat', { hints: { compression: 'none' } }),
  sample('chunked', DOUBLE, noise, 'miniBlock flat', { hints: { 'structural-encoding': 'miniblock' } }),
  sample('zipped', TEXT, (row) => `${row % 3}`, 'fullZip variable', { hints: { 'structural-encoding': 'fullzip' } }),
  sample('symbols', BINARY, (_, r) => Buffer.from(r.words(4)), 'miniBlock fsst(variable)', {
    hints: { compression: 'fsst' },
  }),
  sample('lz4', TEXT, prose, 'miniBlock LZ4(variable)', { hints: { compression: 'lz4' } }),
  sample('zstd', TEXT, prose, 'miniBlock ZSTD(variable)', { hints: { compression: 'zstd' } }),
  sample('lz4 by value', TEXT, prose, 'fullZip LZ4(variable)', {
    hints: { compression: 'lz4', 'structural-encoding': 'fullzip' },
  }),
  sample('split', FLOAT, noise, 'miniBlock ZSTD(byteStreamSplit(flat))', { hints: { compression: 'zstd', bss: 'on' } }),
  sample('split if smaller', DOUBLE, (row) => 1e9 + row, 'miniBlock LZ4(byteStreamSplit(flat))', {
    hints: { compression: 'lz4' },
  }),
  sample('not split', DOUBLE, (row) => 1e9 + row, 'miniBlock LZ4(flat)', { hints: { compression: 'lz4', bss: 'off' } }),
  sample('packed', pairOf(INT, DOUBLE), (row) => ({ a: row, b: row / 2 }), 'miniBlock packedStruct', {
    hints: { packed: 'true' },
  }),
  sample('packed text', pairOf(INT, TEXT), (row) => ({ a: row, b: `${row}` }), 'fullZip variablePackedStruct', {
    hints: { packed: 'true' },
    storedIn21: null,
  }),
];

export function samplesFor(version: string): Sample[] {
  return SAMPLES.filter(({ storedIn21 }) => version === '2.2' || storedIn21 !== null);
}

export function tableOf(samples: readonly Omit<Sample, 'stored'>[], length: number) {
  const fields = samples.map(({ name, type, hints = {} }) => {
    const metadata = new Map(Object.entries(hints).map(([key, value]) => [`lance-encoding:${key}`, value]));
    return new Field(name, type, true, metadata);
  });
  const columns = samples.map(({ value }, index) => {
    const random = new Random(1);
    const values = numbered(length, (row) => value(row, random));
    return fromValues(values, fields[index], 0);
  });
  return toArrowTable(new Schema(fields), [{ length, columns }]);
}

export async function pagesOf(file: MemoryFile) {
  const { source } = await openFile(file);
  return (await readContainer(source, '2.2', file.bytes.length, file.bytes)).column(0).pages;
}

/** For each page of the first column: its layout, the encoding of its values, and that of its dictionary. */
export async function describePages(file: MemoryFile): Promise<string[]> {
  return (await pagesOf(file)).map(({ encoding }) => {
    const { $case, value } = PageLayout.decode(encoding.value).layout;
    if (!value.values) return $case;
    return `${$case} ${describe(value.values)}${value.dictionary ? ` of ${describe(value.dictionary)}` : ''}`;
  });
}

function describe({ codec: { $case, value } }: Encoding): string {
  if ($case === 'general')
    return `${value.compression.scheme === Scheme.LZ4 ? 'LZ4' : 'ZSTD'}(${describe(value.inner)})`;
  const inner = value.codes ?? value.items ?? ($case === 'byteStreamSplit' && value.values);
  return inner ? `${$case}(${describe(inner)})` : $case;
}
