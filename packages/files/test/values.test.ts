import { openFiles } from '@pennon/files';
import { Field, FixedSizeList, Float32, Int8, Schema, Utf8 } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csv, file, json, read } from './support.js';

describe('no value is mangled', () => {
  it.each([
    [['007', '12'], 'string', ['"007"', '"12"']],
    [['9223372036854775807', '1'], 'int64', ['9223372036854775807', '1']],
    [['9999999999999999999'], 'decimal128(38, 0)', ['9999999999999999999']],
    [['9007199254740993', '0.5'], 'decimal128(38, 1)', ['9007199254740993.0', '0.5']],
    [['1e3', 'NaN', '-inf'], 'float64', ['1000', '"NaN"', '"-Infinity"']],
    [['+4915112345678'], 'string', ['"+4915112345678"']],
    [['10.100.200.250'], 'string', ['"10.100.200.250"']],
    [['NO', 'NO'], 'string', ['"NO"', '"NO"']],
    [['NA', 'DE'], 'string', ['"NA"', '"DE"']],
    [['2024-02-30'], 'string', ['"2024-02-30"']],
    [['2024-01-01 10:00:00.123456789'], 'timestamp(ns)', ['"2024-01-01T10:00:00.123456789"']],
    [['2024-01-01T10:00:00+02:00'], 'timestamp(us, UTC)', ['"2024-01-01T08:00:00.000000Z"']],
    [['2024-01-01T10:00:00Z', '2024-01-01T10:00:00'], 'string', ['"2024-01-01T10:00:00Z"', '"2024-01-01T10:00:00"']],
  ])('%j is a column of %s', async (cells, type, values) => {
    const { types, lines } = await csv(`k,v\n${cells.map((cell) => `a,${cell}\n`).join('')}`, { headerLine: 1 });
    expect({ type: types.v, lines }).toEqual({ type, lines: values.map((value) => `{"k":"a","v":${value}}`) });
  });

  it.each([
    ['1.5', 'float64', 1.5],
    ['x17', 'string', 'x17'],
    ['017', 'string', '017'],
  ])('a late %s widens a column of integers', async (late, type, value) => {
    const { types, rows } = await csv(`v\n${'17\n'.repeat(50_000)}${late}\n`);
    expect([types.v, rows.length, rows.at(-1).v]).toEqual([type, 50_001, value]);
  });

  it('JSON keeps its digits, its nesting and its strings', async () => {
    const first = '{"id":1234567890123456789,"n":"5","o":{"a":[1.5,null],"__proto__":"x"},"mixed":1}';
    const { types, lines } = await json(`[${first},{"id":1,"mixed":{"b":2},"late":true}]`);
    expect(types).toMatchObject({ id: 'int64', n: 'string', mixed: 'string', late: 'bool' });
    expect(lines).toEqual([
      '{"id":1234567890123456789,"n":"5","o":{"a":[1.5,null],"__proto__":"x"},"mixed":"1","late":null}',
      '{"id":1,"n":null,"o":null,"mixed":"{\\"b\\":2}","late":true}',
    ]);
  });

  it('any text comes through CSV and JSON, across the chunks that a file is read in', async () => {
    const text = fc.string({
      unit: fc.constantFrom('a', ',', '"', '\n', '\r\n', ' ', ';', '\\', ']', '}', 'é', '漢', '😀'),
    });
    const rows = fc
      .sample(fc.record({ a: text, b: text }), { seed: 1, numRuns: 8000 })
      .map(({ a, b }) => ({ a: `x${a}`, b: `${b}x` }));
    const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;
    expect((await csv(`a,b\n${rows.map(({ a, b }) => `${quote(a)},${quote(b)}\r\n`).join('')}`)).rows).toEqual(rows);
    expect((await json(JSON.stringify({ rows }))).rows).toEqual(rows);
  });

  it.each([
    ['v\n1\n2\nthree\n', "line 4, column 'v': 'three' is no number, so the column is text"],
    ['v\n$5\n$6\n', "'$5' has a unit or a currency sign"],
    ['v\n1\nn/a\n2\n', "line 3, column 'v': 'n/a' is read as null"],
    ['created\n45366\n', 'serial date'],
  ])('and a reading that may surprise gets a notice: %j', async (content, notice) => {
    expect((await csv(content)).notices).toEqual([expect.stringContaining(notice)]);
  });
});

describe('column names', () => {
  it('become ones that Lance takes, with a notice, and find their columns again', async () => {
    const source = file('iris.csv', 'Sepal.Length,Sepal_Length,a,a,\n1,2,3,4,5\n');
    const { rows, notices } = await read(source);
    expect(rows).toEqual([{ Sepal_Length_2: 1, Sepal_Length: 2, a: 3, a_2: 4, column_5: 5 }]);
    expect(notices[0]).toBe("iris.csv, column 'Sepal.Length': named 'Sepal_Length_2'");
    expect((await read(source, { schema: (await openFiles(source)).schema })).rows).toEqual(rows);
    expect((await json('{"a.b":{"c.d":1}}')).rows).toEqual([{ a_b: { 'c.d': 1 } }]);
  });

  it('are joined over several files, as are the types', async () => {
    const { types, rows } = await read([file('a.csv', 'id,x\n1,2\n'), file('b.json', '[{"ID":1.5,"y":"z"}]')]);
    expect(types).toEqual({ id: 'float64', x: 'int64', y: 'string' });
    expect(rows).toEqual([
      { id: 1, x: 2, y: null },
      { id: 1.5, x: null, y: 'z' },
    ]);
  });
});

describe("with a table's schema", () => {
  const vector = new FixedSizeList(2, new Field('item', new Float32(), true));
  const schema = new Schema([
    new Field('order_id', new Int8()),
    new Field('zip', new Utf8(), true),
    new Field('v', vector, true),
  ]);

  it('columns are matched whatever their case and order, and read as its types', async () => {
    expect((await csv('V,ZIP,Order ID\n"[1,0.5]",10115,7\n', { schema })).rows).toEqual([
      { order_id: 7, zip: '10115', v: [1, 0.5] },
    ]);
    expect((await csv('7,x\n', { schema, headerLine: 0 })).rows).toEqual([{ order_id: 7, zip: 'x', v: null }]);
    expect((await csv('order_id,more\n7,x\n', { schema, ignoreExtraColumns: true })).rows).toHaveLength(1);
  });

  it.each([
    ['order_id\n1\n300\n', /in.csv, line 3, column 'order_id'.*300/],
    ['order_id\n1\n1.5\n', /line 3, column 'order_id'.*1.5/],
    ['order_id,zip\n,x\n', /line 2, column 'order_id'.*takes no nulls/],
    ['order_id,v\n1,[1]\n', /line 2, column 'v'/],
    ['zip\nx\n', /lacks the column 'order_id'/],
    ['order_id,zap\n1,x\n', /column 'zap'.*the nearest is 'zip'.*--ignore-extra-columns/],
  ])('%j is refused by its place', async (content, message) => {
    await expect(csv(content, { schema })).rejects.toThrow(message);
  });
});
