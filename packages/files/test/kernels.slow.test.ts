// The kernels must give what the general readers give: the same table, the same notes and the same errors.
import { gzipSync } from 'node:zlib';
import { openFiles } from '@pennon/files';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parseTask } from '../src/pieces/task.js';
import { Shape } from '../src/values/shape.js';
import { file, GENERAL, outcome, print } from './support.js';

const RUNS = 200;
const pick = (...values) => fc.constantFrom(...values);
const digits = (least, most) => fc.stringMatching(new RegExp(`^[1-9][0-9]{${least - 1},${most - 1}}$`));
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(''));
const instants = fc.date({ min: new Date('1600-01-01'), max: new Date('2300-01-01'), noInvalidDate: true });
const recent = fc.date({ min: new Date('1990-01-01'), max: new Date('2030-01-01'), noInvalidDate: true });
const dayAndMonth = (date, mark) => [date.getUTCDate(), date.getUTCMonth() + 1, date.getUTCFullYear()].join(mark);
const clock = pick('', '', ' 9:05', ' 12:30:59 PM', ' 12:01 AM');

const NUMBERS = [
  fc.integer({ min: -200, max: 300 }).map(String),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String),
  joined(pick('', '-'), digits(1, 6), pick('.'), fc.stringMatching(/^[0-9]{1,4}$/)),
  joined(digits(1, 3), pick('.'), digits(3, 3)),
  fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((value) => String(Math.abs(value) < 1e-9 ? 0 : value)),
  fc.integer().map((seed) => String(Math.sin(seed))),
  joined(digits(1, 1), pick('.'), digits(1, 18), pick('e', 'E'), pick('', '-', '+'), fc.nat(40)),
  joined(digits(9, 12), pick('.'), digits(4, 8)),
  pick('0', '-0', '0.0', '17.0', '1e3', '1.0e3', '1.5e3', '1e400', '9007199254740993', 'NaN', '-Infinity'),
  digits(18, 25),
];
const TEXTS = [
  instants.map((date) => date.toISOString().slice(0, 10)),
  instants.map((date) => date.toISOString()),
  recent.map((date) => date.toISOString().slice(0, 19).replace('T', ' ')),
  joined(
    recent.map((date) => date.toISOString().slice(0, 23)),
    pick('', '456', '456789'),
    pick('+01:00', '-0530', ' UTC', '+00'),
  ),
  joined(
    recent.map((date) => dayAndMonth(date, '/')),
    clock,
  ),
  recent.map((date) => dayAndMonth(date, '.')),
  recent.map((date) => `${date.getUTCMonth() + 1}/${date.getUTCDate()}/${date.getUTCFullYear()}`),
  pick('true', 'FALSE', 'True'),
  pick('N', 'no', 'y', 'F'),
  fc.stringMatching(/^[0-9]{5}$/),
  joined(digits(1, 4), pick(','), digits(1, 3)),
  fc.string({ unit: pick('a', 'b', 'w1', ' ', 'é', '漢', '😀', 'a long stretch of words'), maxLength: 6 }),
  fc.string({ unit: pick('x', '"', ',', ';', '\n', '\r\n', '\r', '\t', ' ', '\u00a0', '\\', '\u3000'), maxLength: 5 }),
];
const ODD = pick(
  '',
  '',
  'NA',
  'null',
  '\\N',
  '-',
  'nan',
  'inf',
  'x',
  '1,234.5',
  '2023-02-29',
  'March 1, 2024',
  '+5',
  '.5',
  'Total',
  '#DIV/0!',
);
const TYPES = pick(
  'string',
  'int8',
  'uint16',
  'int64',
  'float32',
  'float64',
  'decimal(12,3)',
  'date',
  'timestamp',
  'timestamptz',
  'bool',
  'list<float32>',
);
const tunings = fc.record({ pieceBytes: pick(16, 100, 400, 1 << 20), keptBytes: pick(0, 8000, 1 << 20) });
const rarely = (value, otherwise) => fc.oneof({ weight: 30, arbitrary: otherwise }, { weight: 1, arbitrary: value });

/** Mostly one kind of value, so that columns get types. */
const columnsOf = (kinds) =>
  fc.tuple(pick(...kinds), pick(...kinds), fc.nat(5)).map(([one, other, mix]) => {
    return [one, one, one, rarely(ODD, one), rarely(other, one), fc.oneof(one, other)][mix];
  });

const csvFiles = fc
  .record({
    columns: fc.array(columnsOf([...NUMBERS, ...TEXTS]), { minLength: 1, maxLength: 4 }),
    delimiter: pick(',', ',', ';', '\t'),
    lineEnd: pick('\n', '\n', '\r\n', '\r'),
    quotesAll: fc.boolean(),
  })
  .chain(({ columns, delimiter, lineEnd, quotesAll }) => {
    const written = (cell) =>
      quotesAll || /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const header = columns.map((_, at) => written(`c${at}`)).join(delimiter);
    const cells = columns.map((values) =>
      rarely(
        fc.oneof(
          pick('', '""', '5" x'),
          values.map((cell) => ` ${written(cell)}\u00a0`),
        ),
        values.map(written),
      ),
    );
    const row = fc.tuple(...cells).map((all) => all.join(delimiter));
    const line = rarely(
      pick('', '', header, header, delimiter, ' ', '1', `1${delimiter.repeat(6)}`, '"open', '"a"b'),
      row,
    );
    return fc
      .tuple(pick('', '', '\uFEFF'), fc.array(line, { maxLength: 40, size: 'max' }), pick(lineEnd, ''))
      .map(([mark, lines, end]) => mark + [header, ...lines].join(lineEnd) + end);
  });

const escaped = (text) =>
  JSON.stringify(text).replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const JSON_SCALARS = [
  ...NUMBERS,
  ...[...TEXTS, NUMBERS[0]].map((texts) =>
    fc.tuple(texts, pick(JSON.stringify, escaped)).map(([text, write]) => write(text)),
  ),
  pick('true', 'false'),
];
const ODD_JSON = fc.oneof(
  pick('[]', '{}', '[[1]]', '{"2":1,"1":2}', '"\\ud800"', '7', '{"a":1,"a":2}'),
  ODD.map(JSON.stringify),
);
const objectsOf = (members, space) =>
  fc
    .tuple(
      fc.tuple(
        ...members.map((values, at) =>
          rarely(
            pick(undefined),
            values.map((value) => `"k${at}":${space}${value}`),
          ),
        ),
      ),
      rarely(pick(true), pick(false)),
    )
    .map(([all, isReversed]) => `{${(isReversed ? all.toReversed() : all).filter(Boolean).join(`,${space}`)}}`);

/** An arbitrary of the values of one place. */
function placesOf(depth, space) {
  const scalars = fc
    .tuple(pick(...JSON_SCALARS), pick(...JSON_SCALARS), fc.nat(7))
    .map(([one, other, mix]) => (mix === 0 ? fc.oneof(one, other) : one));
  const inner =
    depth === 0
      ? []
      : [
          placesOf(depth - 1, space).map((items) =>
            fc.array(items, { maxLength: 3 }).map((all) => `[${all.join(`,${space}`)}]`),
          ),
          fc.array(placesOf(depth - 1, space), { maxLength: 3 }).map((members) => objectsOf(members, space)),
        ];
  return fc
    .tuple(fc.oneof(scalars, scalars, ...inner), fc.nat(7))
    .map(([values, mix]) => [values, rarely(ODD_JSON, values)][mix] ?? rarely(pick('null'), values));
}

const jsonFiles = pick('', ' ', '\n  ').chain((space) =>
  fc.array(placesOf(2, space), { minLength: 1, maxLength: 3 }).chain((members) =>
    fc
      .tuple(
        fc.array(objectsOf(members, space), { minLength: 1, maxLength: 30, size: 'max' }),
        pick('\n', '\r\n', ' '),
        pick('', '', 'array', 'wrapped'),
      )
      .map(([rows, gap, form]) => {
        const array = `${gap}[${gap}${rows.join(`,${gap}`)}]`;
        return form === 'wrapped' ? `{"n": 1,${gap}"rows":${array}, "end": [1]}` : form ? array : rows.join(gap);
      }),
  ),
);

const options = (column, more) =>
  fc.oneof(
    pick({}),
    pick({}),
    TYPES.map((type) => ({ type: { [column]: type } })),
    pick({ dateOrder: 'mdy' }, { decimal: ',' }, ...more),
  );
const stored = rarely(
  pick(
    gzipSync,
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(text, 'latin1'),
  ),
  pick(Buffer.from),
);
const damage = fc.option(fc.tuple(fc.nat(), pick('', '"', ',', '}', '\n', '\\', '0')), { freq: 1e9 });
const damaged = (text, harm) =>
  harm ? text.slice(0, harm[0] % text.length) + harm[1] + text.slice((harm[0] % text.length) + 1) : text;

describe.each([
  [
    'in.csv',
    csvFiles,
    options('c0', [
      { padRows: true },
      { keepSpaces: true },
      { null: ['NA', '', '0'] },
      { quote: 'none' },
      { headerLine: 0 },
      { dataLine: 3 },
    ]),
  ],
  ['in.json', jsonFiles, options('k0', [{ records: '.' }, { records: 'rows' }])],
])('%s', (name, files, given) => {
  it('reads the same with and without the kernels, wherever it is cut', async () => {
    const cases = fc.record({
      text: files,
      options: given,
      tuning: tunings,
      store: stored,
      harm: fc.oneof(pick(null), pick(null), pick(null), pick(null), damage),
    });
    const run = vi.spyOn(parseTask, 'run');
    onTestFinished(() => vi.restoreAllMocks());
    let readByKernels = 0;
    for (const { text, options, tuning, store, harm } of fc.sample(fc.noBias(cases), { seed: 18, numRuns: RUNS })) {
      const source = file(name, store(damaged(text, harm)));
      const context = JSON.stringify({ text: damaged(text, harm), options, tuning });
      run.mockClear();
      const quick = await outcome(source, options, tuning);
      const outputs = run.mock.settledResults;
      if (quick.lines && outputs.length > 0 && outputs.every(({ value }) => value)) readByKernels++;
      expect(quick, context).toEqual(await outcome(source, options, GENERAL));
    }
    expect(readByKernels).toBeGreaterThan(RUNS / 4);
  });
});

it('rounds every float as JavaScript does', async () => {
  const spelled = joined(pick('', '-'), digits(1, 1), pick('.'), digits(1, 19), pick('e-', 'e'), fc.nat(12));
  const halfways = ['9007199254740.9925', '0.50000000000000005551', '1.00000000000000011102'];
  const texts = [...fc.sample(fc.noBias(spelled), { seed: 1, numRuns: 20 * RUNS }), ...halfways];
  const { lines } = await outcome(file('a.csv', `x\n${texts.join('\n')}`), { type: { x: 'float64' } });
  expect(lines.map((line) => JSON.parse(line).x)).toEqual(texts.map(Number));
});

describe('an ordinary large file', () => {
  const rows = Array.from({ length: 4000 }, (_, id) => ({
    id,
    price: id % 7 ? id / 8 : null,
    at: new Date(id * 1e8).toISOString(),
    zip: String(id).padStart(5, '0'),
    note: `line "${id}"\nand, é`,
  }));
  const nested = rows.map((row) => ({
    ...row,
    tags: ['a', `t${row.id}`],
    place: { x: row.id, vector: [0.5, row.id] },
  }));
  const { Field, FixedSizeList, Float32, Int32, Schema, Struct } = arrow;
  const vector = new Field('vector', new FixedSizeList(2, new Field('item', new Float32(), true)), true);
  const schema = new Schema([new Field('id', new Int32(), false), new Field('place', new Struct([vector]), true)]);

  it.each([
    ['a.csv', Papa.unparse(rows), {}],
    ['a.jsonl', nested.map((row) => JSON.stringify(row)).join('\n'), {}],
    ['b.json', JSON.stringify({ 'of [{': [1], rows: nested, next: null }), {}],
    ['a.json', JSON.stringify(nested, null, 2), { schema, ignoreExtraColumns: true }],
  ])('%s is parsed on workers, and only a few of its cells become strings', async (name, text, options) => {
    const expected = await outcome(file(name, text), options, GENERAL);
    expect(expected.lines).toHaveLength(rows.length);
    const spies = [vi.spyOn(Shape.prototype, 'addText'), vi.spyOn(Shape.prototype, 'addJson')];
    onTestFinished(() => vi.restoreAllMocks());
    const tuning = { pieceBytes: 40_000, keptBytes: 300_000, hopBytes: 0 };
    expect(await outcome(file(name, text), options, tuning)).toEqual(expected);
    for (const spy of spies) expect(spy.mock.calls.length).toBeLessThan(rows.length / 2);
  });

  it('is read only once if what it holds can be kept', async () => {
    const source = file('a.csv', Papa.unparse(rows));
    const read = vi.spyOn(source, 'read');
    const rowsOfFile = await openFiles(source);
    read.mockClear();
    expect((await print(rowsOfFile, 'jsonl')).toString().split('\n')).toHaveLength(rows.length + 1);
    expect(read).not.toHaveBeenCalled();
  });
});
