// Columns of every type, full of the values at which a kernel may go wrong, and the arguments that go with each kind.
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { fromValues } from '../../src/arrow/from-values.js';
import { UUID } from '../../src/arrow/uuid.js';
import { JSON_DOCUMENTS } from './json-samples.js';
import { list, map, struct } from './support.js';

export const ROWS = 150;
const { constantFrom: pick, oneof } = fc;

const letters = pick(...'aabbAZ  ,%_\\\n1', 'é', 'É', 'ß', 'Σ', 'ς', 'İ', 'ı', 'Ⱥ', 'K', '数', '😀', '𐐀');
const ascii = pick(...'aaabbAZz@[`{ ,_19');
const text = oneof(
  fc.string({ unit: letters, maxLength: 6 }),
  fc.string({ unit: letters, maxLength: 70, size: 'max' }),
  fc.string({ unit: ascii, maxLength: 50, size: 'max' }),
);
const short = fc.string({ unit: pick(...'aab ,%_\\é😀'), maxLength: 3 });
const spelled = pick(
  ...'0 -0 +7 12 -128 300 1.5 -.5 2. . - 0.125 1.005 1e3 x nan Inf true 9007199254740993 0.1234567890123456789'.split(
    ' ',
  ),
  ...[
    '',
    ' 1',
    '999999999999999999',
    '9223372036854775808',
    '2024-02-29',
    '2023-02-29',
    '1600-01-01',
    '2024-1-5',
    '2024-13-01',
  ],
  ...['2024-03-10 02:30:00', '1969-12-31T23:59:59.9999Z', '2024-11-03T01:30:00.123456789', '2024-01-01 24:00:00'],
  ...['2024-01-01 10:00', '2024-01-01 10:00:00+02:00', '2024-01-01 10:00:00.', '2024-01-01Z'],
);
const small = fc.integer({ min: -20, max: 20 });
const wide = oneof(
  small.map(BigInt),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  pick(2n ** 31n, 2n ** 32n, 3037000500n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n), 0xd800n, 0x1f600n),
);
const double = oneof(
  small.map((value) => value / 4),
  fc.double(),
  fc.double({ min: -1e6, max: 1e6, noNaN: true }),
  pick(-0, Number.NaN, Infinity, -Infinity, 0.49999999999999994, 2 ** 52 + 1, 2 ** 63, 1.005),
);
const decimal = (digits, scale) =>
  oneof(small.map(BigInt), fc.bigInt(-9999n, 9999n), fc.bigInt(1n - 10n ** digits, 10n ** digits - 1n)).map(
    (value) => `${value}e-${scale}`,
  );
const seconds = oneof(
  fc.integer({ min: -2e9, max: 2e9 }),
  pick(0, -1, 951_782_400, 1_710_054_000, 1_730_611_800, 1_735_516_800, 1_609_632_000, 1_706_659_200),
);
const ticks = (perSecond) =>
  fc.tuple(seconds, pick(0n, 0n, 1n, perSecond / 2n)).map(([whole, rest]) => BigInt(whole) * perSecond + rest);
const several = (item) => fc.array(fc.option(item, { freq: 5 }), { maxLength: 4 });
const bytes = (length?) => fc.uint8Array({ minLength: length, maxLength: length ?? 3, min: 126, max: 129 });

/** The type, its values, and the type that they are written as where that is another. */
const COLUMNS = {
  s: [new arrow.Utf8(), text],
  t: [new arrow.LargeUtf8(), short],
  spelled: [new arrow.Utf8(), spelled],
  kind: [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16()), pick('a', 'B', 'é', '', '12')],
  many: [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()), text],
  bin: [new arrow.Binary(), bytes()],
  pair: [new arrow.FixedSizeBinary(2), bytes(2)],
  id: [UUID, fc.uuid()],
  tiny: [new arrow.Int8(), oneof(small, pick(127, -128))],
  port: [new arrow.Uint16(), oneof(fc.nat(12), pick(65_535))],
  n: [new arrow.Int32(), small],
  m: [new arrow.Uint32(), oneof(fc.nat(30), pick(2 ** 32 - 1))],
  big: [new arrow.Int64(), wide],
  u: [new arrow.Uint64(), pick(0n, 3n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n - 1n)],
  h: [new arrow.Float16(), small.map((value) => value / 4)],
  f: [new arrow.Float32(), fc.oneof(fc.float(), small)],
  g: [new arrow.Float64(), double],
  price: [new arrow.Decimal(2, 12, 128), decimal(12n, 2)],
  huge: [new arrow.Decimal(5, 40, 256), decimal(40n, 5)],
  ok: [new arrow.Bool(), fc.boolean()],
  d: [
    new arrow.DateDay(),
    oneof(
      fc.integer({ min: -8e5, max: 3e6 }),
      seconds.map((at) => Math.floor(at / 86_400)),
      pick(2 ** 31 - 1),
    ),
    new arrow.Int32(),
  ],
  ts: [new arrow.TimestampMicrosecond(), oneof(ticks(10n ** 6n), wide), new arrow.Int64()],
  utc: [new arrow.TimestampNanosecond('UTC'), ticks(10n ** 9n), new arrow.Int64()],
  ny: [new arrow.TimestampMillisecond('America/New_York'), ticks(1000n), new arrow.Int64()],
  east: [new arrow.TimestampSecond('+05:30'), ticks(1n), new arrow.Int64()],
  clock: [new arrow.TimeMillisecond(), fc.nat(86_399_999), new arrow.Int32()],
  span: [new arrow.DurationSecond(), oneof(small.map(BigInt), wide), new arrow.Int64()],
  tags: [list(new arrow.Utf8()), several(short)],
  counts: [list(new arrow.Int32()), several(small)],
  totals: [list(new arrow.Uint64()), several(pick(1n, 3n, 2n ** 63n))],
  point: [
    new arrow.FixedSizeList(2, new arrow.Field('item', new arrow.Float32(), true)),
    fc.tuple(small, pick(0.5, Number.NaN)),
  ],
  grid: [list(list(new arrow.Int32())), several(several(small))],
  boxes: [
    list(struct({ x: new arrow.Int32(), y: new arrow.Utf8() })),
    several(fc.record({ x: fc.option(small), y: short })),
  ],
  p: [struct({ x: new arrow.Int32() }), fc.record({ x: fc.option(small) })],
  pairs: [
    map(new arrow.Utf8(), new arrow.Int32()),
    fc.array(fc.tuple(short, fc.option(small))).map((entries) => new Map(entries)),
  ],
  j: [new arrow.Utf8(), pick(...JSON_DOCUMENTS)],
};

const EXTENSIONS = { j: 'arrow.json', id: 'arrow.uuid' };

export const fields = Object.entries(COLUMNS).map(
  ([name, [type]]) =>
    new arrow.Field(name, type, true, new Map(name in EXTENSIONS ? [['ARROW:extension:name', EXTENSIONS[name]]] : [])),
);

export function columnsFor(seed) {
  return Object.entries(COLUMNS).map(([name, [type, values, written = type]], at) => {
    const sample = fc.sample(fc.option(values, { freq: 9 }), { seed: seed * 100 + at, numRuns: ROWS });
    const data = fromValues(sample, new arrow.Field(name, written, true), 0);
    return written === type ? data : data.clone(type);
  });
}

const quoted = (...texts) => texts.map((each) => `'${each}'`);

export const ARGUMENTS = {
  text: [
    's',
    's',
    's',
    't',
    't',
    'kind',
    'many',
    'spelled',
    'id',
    'boxes[1].y',
    ...quoted('', 'a', 'ab', ' ', 'é', 'a😀', 'aab,b'),
  ],
  integer: ['tiny', 'port', 'n', 'n', 'm', 'big', 'u', 'p.x', "pairs['a']", '0', '1', '2', '-1', '-3', '17'],
  number: ['h', 'f', 'g', 'g', 'price', 'huge', '0.5', '-2.25', 'ok', 'bin', 'pair', 'NULL'],
  time: [
    'd',
    'ts',
    'utc',
    'ny',
    'east',
    'clock',
    'span',
    "TIMESTAMP '2024-03-10 02:30:00'",
    'INTERVAL 13 MONTH',
    "INTERVAL '2 days'",
  ],
  list: [
    'tags',
    'tags',
    'counts',
    'totals',
    'point',
    'grid',
    'grid[1]',
    'pairs',
    "['a', NULL]",
    '[1, 3]',
    "['a', 'é']",
    '[t, kind]',
  ],
};

export const UNITS = quoted(...'year quarter month week day hour minute second millisecond microsecond'.split(' '));
export const LIKE_PATTERNS = quoted(
  ...'% _ a% %a %a% %ab% %aab% %a_b% %_é_% a%b%a %😀 %\\%% __%__ %a%é%Σ% ab %_ %aaabb%'.split(' '),
  '',
);
export const REGEXPS = quoted(
  ...String.raw`a ^a b$ ^$ a* (a|ab)(b?) \ba+\b \B. (?m)^(.)$ [^a]{2,3}? (a+)+(Z|é) (é|数).?😀 ^(?:(a)|(b))+ (.)\n \pL\d (a*)* ab(,|\s)a x?`.split(
    ' ',
  ),
  '(?i)σ(a|k)',
  '(?s)a(.*)b',
  '[ab]*a[^Z]{12}$',
);
export const TYPES = [
  ...'BOOLEAN TINYINT INT BIGINT FLOAT DOUBLE STRING BINARY UUID DATE TIME TIMESTAMP TIMESTAMP(0) TIMESTAMP(9)'.split(
    ' ',
  ),
  ...['INT UNSIGNED', 'BIGINT UNSIGNED', 'DECIMAL(5, 1)', 'DECIMAL(38, 10)'],
];
