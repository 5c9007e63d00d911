import { adoptSchema, isUuid } from '@pennon/core/internal/arrow';
import * as arrow from 'apache-arrow';

export function seeded(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return { next, below, pick: (items) => items[below(items.length)] };
}

const TEXTS = [
  '',
  ' a ',
  'say "hi"',
  'a,b;c|d',
  'two\nlines\r\n',
  '007',
  '1.10',
  'NULL',
  'true',
  '2024-01-02',
  '# no',
  'C:\\x\\',
  "it's",
  'Total',
  '=1+1',
  'é😀東',
  '50%',
  '\t',
];
const UUID_METADATA = new Map([['ARROW:extension:name', 'arrow.uuid']]);
export const fieldOf = (name, type, nullable = true) =>
  new arrow.Field(name, type, nullable, isUuid(type) ? UUID_METADATA : undefined);
const integer = (type) => {
  const [least, end] = type.isSigned
    ? [-(2n ** BigInt(type.bitWidth - 1)), 2n ** BigInt(type.bitWidth - 1)]
    : [0n, 2n ** BigInt(type.bitWidth)];
  return [
    type,
    ({ pick, below }) => (type.bitWidth === 64 ? BigInt : Number)(pick([least, end - 1n, BigInt(below(100))])),
  ];
};
const instant =
  (step) =>
  ({ below }) =>
    new Date((below(2 ** 30) - 2 ** 28) * step);
const bytes =
  (size) =>
  ({ below }) =>
    Uint8Array.from({ length: size ?? below(40) }, () => below(256));

/** Each kind is a type and a maker of its values. All of pandas, pyarrow, DuckDB and Spark have these. */
export const COMMON = {
  bool: [new arrow.Bool(), ({ next }) => next() < 0.5],
  int8: integer(new arrow.Int8()),
  int16: integer(new arrow.Int16()),
  int32: integer(new arrow.Int32()),
  int64: integer(new arrow.Int64()),
  float32: [new arrow.Float32(), ({ pick, next }) => Math.fround(pick([1, 0.1, 3e38, next()]))],
  float64: [new arrow.Float64(), ({ pick, next }) => pick([2, 0.1 + 0.2, -1e300, 5e-324, next() * 1e6])],
  text: [new arrow.Utf8(), ({ pick }) => pick(TEXTS)],
  binary: [new arrow.Binary(), bytes()],
  cents: [new arrow.Decimal(2, 9, 128), ({ pick }) => pick(['-9999999.99', '0.10', '12.00'])],
  wide: [new arrow.Decimal(10, 38, 128), ({ pick }) => pick([`-${'9'.repeat(28)}.0000000001`, '0.5'])],
  day: [new arrow.DateDay(), ({ below }) => new Date((below(60_000) - 20_000) * 86_400_000)],
  instant: [new arrow.TimestampMicrosecond('UTC'), instant(1001)],
  local: [new arrow.TimestampMicrosecond(), instant(1001)],
};

const uuid = new arrow.Field('', new arrow.FixedSizeBinary(16), true, UUID_METADATA);

export const ALL = {
  ...COMMON,
  uuid: [adoptSchema(new arrow.Schema([uuid])).fields[0].type, bytes(16)],
  uint8: integer(new arrow.Uint8()),
  uint32: integer(new arrow.Uint32()),
  uint64: integer(new arrow.Uint64()),
  odd: [new arrow.Float64(), ({ pick }) => pick([Number.NaN, -0, Number.NEGATIVE_INFINITY, 1])],
  half: [new arrow.Float16(), ({ pick }) => pick([0.5, -2048, 0.0999755859375])],
  large: [new arrow.LargeUtf8(), ({ pick }) => pick(TEXTS)],
  hash: [new arrow.FixedSizeBinary(3), bytes(3)],
  huge: [new arrow.Decimal(1, 60, 256), ({ pick }) => pick([`-${'9'.repeat(59)}.9`, '1.0'])],
  seconds: [new arrow.TimestampSecond('Europe/Paris'), instant(1000)],
  nanos: [new arrow.TimestampNanosecond(), instant(1001)],
  date64: [new arrow.DateMillisecond(), COMMON.day[1]],
  clock: [new arrow.TimeSecond(), ({ pick }) => pick(['00:00:00', '23:59:59'])],
  fine: [new arrow.TimeNanosecond(), ({ pick }) => pick(['01:02:03.000000004'])],
  span: [new arrow.DurationMillisecond(), ({ below }) => BigInt(below(1e9) - 5)],
  nothing: [new arrow.Null(), () => null],
};

const orNull = (make) => (random) => (random.next() < 0.2 ? null : make(random));

function nested(kinds, random, depth, shapes) {
  const shape = depth === 0 ? 'leaf' : random.pick(shapes);
  if (shape === 'leaf') return random.pick(Object.values(kinds));
  const [type, make] = nested(kinds, random, depth - 1, shapes);
  const several = (count) => Array.from({ length: count }, () => orNull(make)(random));
  if (shape === 'list') return [new arrow.List(fieldOf('item', type)), () => several(random.below(4))];
  if (shape === 'vector') return [new arrow.FixedSizeList(2, fieldOf('item', type)), () => several(2)];
  if (shape === 'struct')
    return [
      new arrow.Struct([fieldOf('a', type), fieldOf('b', new arrow.Int32())]),
      () => ({ a: several(1)[0], b: random.below(9) }),
    ];
  const entries = new arrow.Struct([fieldOf('key', new arrow.Utf8(), false), fieldOf('value', type)]);
  return [
    new arrow.Map_(fieldOf('entries', entries, false)),
    () => new Map(several(random.below(3)).map((value, at) => [`k${at}`, value])),
  ];
}

/** For `rowsOf`: an `id`, a column of each kind, and some that nest them. */
export function randomColumns(seed, kinds, rows, shapes = ['list', 'struct', 'map', 'vector', 'leaf']) {
  const random = seeded(seed);
  const deep = Array.from({ length: 6 }, (_, at) => [`nested${at}`, nested(kinds, random, 1 + (at % 3), shapes)]);
  const columns = [...Object.entries(kinds), ...deep].map(([name, [type, make]]) => [
    name,
    [type, Array.from({ length: rows }, () => orNull(make)(random))],
  ]);
  return {
    id: [new arrow.Int64(), Array.from({ length: rows }, (_, row) => BigInt(row))],
    ...Object.fromEntries(columns),
  };
}
