import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { arrowFile, csv, file, GENERAL, json, outcome, read } from './support.js';

const field = (name, type) => new arrow.Field(name, type, true);
const struct = (members) => new arrow.Struct(Object.entries(members).map(([name, type]) => field(name, type)));
const list = (type) => new arrow.List(field('item', type));
const schemaOf = (types) => new arrow.Schema(struct(types).children);
const [INT32, INT64, TEXT, FLOAT32, FLOAT64] = [arrow.Int32, arrow.Int64, arrow.Utf8, arrow.Float32, arrow.Float64].map(
  (Type) => new Type(),
);

describe('files whose schemas drift', () => {
  const vector = (size, type) => new arrow.FixedSizeList(size, field('item', type));
  it.each([
    [INT32, 1, INT64, 2n ** 40n, 'int64'],
    [new arrow.Uint64(), 2n ** 63n, INT32, -1, 'decimal128(20, 0)'],
    [FLOAT32, 0.5, INT32, 16777217, 'float64'],
    [new arrow.Decimal(2, 9, 128), '1.25', INT64, 2n ** 60n, 'decimal128(21, 2)'],
    [new arrow.DateDay(), new Date(0), new arrow.TimestampMillisecond(), new Date(5), 'timestamp'],
    [new arrow.Dictionary(TEXT, new arrow.Int8()), 'a', TEXT, 'b', 'string'],
    [vector(1, FLOAT32), [0.5], vector(1, FLOAT64), [16777217.25], 'float64'],
    [vector(1, FLOAT32), [0.5], list(FLOAT32), [1, 2], /^list/],
    [
      list(struct({ a: INT32 })),
      [{ a: 1 }],
      list(struct({ a: INT64, b: TEXT })),
      [{ a: 2n ** 40n, b: 'x' }],
      /int64.*b/,
    ],
  ])('%s, %s and %s', async (firstType, first, secondType, second, type) => {
    const files = [
      await arrowFile('a', { v: [firstType, [first]] }),
      await arrowFile('b', { v: [secondType, [second]] }),
    ];
    const [forwards, backwards] = [await read(files), await read(files.toReversed())];
    expect(forwards.types.v).toMatch(type);
    expect(backwards).toMatchObject({ types: forwards.types, lines: forwards.lines.toReversed(), notices: [] });
    expect(forwards.rows[1]).toEqual((await read(files[1])).rows[0]);
  });

  it('add to and widen a schema with mergeSchema, but no further than their values need', async () => {
    const schema = schemaOf({ id: INT32, n: INT32, f: FLOAT32, day: new arrow.DateDay(), s: struct({ a: INT32 }) });
    const text = '{"ID":1,"n":1.5,"f":0.1,"day":"2024-01-02T03:04:05","s":{"a":5000000000,"b":"x"},"new":true}';
    const { types, rows } = await read(file('in/year=2024/a.json', text), { schema, mergeSchema: true });
    expect(types).toMatchObject({ id: 'int32', n: 'float64', f: 'float32', new: 'bool', year: 'int64' });
    expect(rows).toMatchObject([{ n: 1.5, day: '2024-01-02T03:04:05.000000', s: { a: 5000000000, b: 'x' } }]);
    expect((await outcome(file('a.json', text), { schema })).message).toContain('--merge-schema adds it');
    expect((await outcome(file('a.csv', 'x,y\n1,2\n'), { schema, mergeSchema: true })).message).toContain(
      'none of its columns',
    );
  });

  it("tell where a table's type changes a value", async () => {
    const schema = schemaOf({ v: FLOAT32, t: new arrow.TimestampMillisecond('UTC') });
    const typed = await arrowFile('a', {
      v: [FLOAT64, [0.5, 16777217.25]],
      t: [new arrow.TimestampMillisecond(), [null, new Date(0)]],
    });
    expect((await read(typed, { schema })).notices).toEqual([
      "a, column 'v': 16777217.25 is rounded to 16777218, as float32 has it. --merge-schema widens the column",
      "a, column 't': its times have no zone, and are taken to be in UTC",
    ]);
    const text = file('a.csv', 'v,t\n16777217.25,\n');
    expect((await read(text, { schema })).notices.join()).toContain('are rounded');
    for (const each of [typed, text])
      expect((await read(each, { schema, mergeSchema: true })).rows.at(-1).v).toBe(16777217.25);
  });
});

it.each([
  ['note\nhello; world\nplain\n', ['hello; world', 'plain']],
  ['note\nplain\nhello; world\n', ['plain', 'hello; world']],
  ['note\na;b\nc;d\n', ['a;b', 'c;d']],
  ['note\na;b;c\nd\ne;f\n', ['a;b;c', 'd', 'e;f']],
  ['note\na|b|c\n', ['a|b|c']],
])('one column of text may hold a delimiter: %j', async (text, notes) => {
  expect((await csv(text)).rows).toEqual(notes.map((note) => ({ note })));
});

describe('comments', () => {
  const ROWS = [1, 2].map((id) => ({ id, name: 'x' }));
  it.each([
    '# made today\n# by, me, too\nid,name\n1,x\n2,x\n',
    'id,name\n# first\n1,x\n#second, and, more\n2,x\n# the end\n',
    '# no units\nid;name\n1;x\n# skipped;row\n2;x',
    '# top\r\nid,name\r\n1,x\r\n# a 5" pipe,open\r\n2,x\r\n',
    '#a\n#b\n#c\n#d\n#e\n#f\n#g\n#h\nid\tname\n1\tx\n2\tx\n',
    `${'# a long preamble, as instruments write\n# and more\n'.repeat(60)}id,name\n1,x\n2,x\n`,
  ])('are skipped, with a note: %j', async (text) => {
    const found = await csv(text);
    expect(found.rows).toEqual(ROWS);
    expect(found.notices).not.toEqual([]);
    expect(await read(file('in.csv', text), {}, GENERAL)).toEqual(found);
  });

  it('are not rows that start with #, nor lines within quotes', async () => {
    expect((await csv('colour,name\n#f00,red\n# 2,two\n')).rows).toHaveLength(2);
    expect((await csv('a,b\n1,"x\n# y"\n# z\n')).rows).toEqual([{ a: 1, b: 'x\n# y' }]);
  });

  it('can be named, and lines keep their numbers', async () => {
    expect(await csv('//a,b\nid,name\n1,x\n//3,y\n2,x\n', { comment: '//' })).toMatchObject({
      rows: ROWS,
      notices: [],
    });
    await expect(csv('a,b\n%c\n1,2\n3\n', { comment: '%' })).rejects.toThrow('line 4');
    await expect(csv('a,b\n1,2\n# c\n', { comment: 'none' })).rejects.toThrow('line 3');
  });
});

it('tells of a header that may be a row with a null', async () => {
  expect((await csv('7,,x\n8,1.5,y\n9,2.5,z\n3,1,w\n')).notices.join()).toContain('--header-line 0 reads it as a row');
});

it('keeps rows that are empty or repeat the header, if asked', async () => {
  expect((await csv('a,b\nx,y\n,\n\na,b\n', { keepAllRows: true })).rows).toEqual([
    { a: 'x', b: 'y' },
    { a: null, b: null },
    { a: 'a', b: 'b' },
  ]);
});

it('reads quotes that follow a backslash, where they cannot be standard', async () => {
  const { rows, notices } = await csv('a,b\n1,"say \\"hi\\", C:\\\\x"\n2,C:\\y\n');
  expect(rows.map(({ b }) => b)).toEqual(['say "hi", C:\\x', 'C:\\y']);
  expect(notices.join()).toContain('--escape quote');
  expect((await csv('a,b\n1,"C:\\"\n')).rows).toEqual([{ a: 1, b: 'C:\\' }]);
});

describe('embeddings', () => {
  const properties = { 'vector.arrow.fixed-size-list.size': '2' };
  it.each([
    '[0.5, 0.25]',
    '[0.5  0.25]',
    '[ 5.e-01\n  2.5e-01]',
    'array([0.5 , 0.25], dtype=float32)',
    '[np.float32(0.5), np.float32(0.25)]',
    '(.5, .25)',
    '{0.5,0.25}',
  ])('in a cell: %j', async (cell) => {
    const { types, rows } = await csv(`id,vector\n1,"${cell}"\n2,\n`, { properties });
    expect(types.vector).toMatch(/float32.*2/);
    expect(rows.map(({ vector }) => vector)).toEqual([[0.5, 0.25], null]);
  });

  it('in JSON strings, and among other lists that Python printed', async () => {
    expect((await json('{"vector":"[1. 2.]"}', { properties })).rows).toEqual([{ vector: [1, 2] }]);
    const tags = await csv(`id,tags\n1,"['a, b', ""it's"", None]"\n2,['c' 'd\\n']\n`, {
      type: { tags: 'list<string>' },
    });
    expect(tags.rows.map((row) => row.tags)).toEqual([
      ['a, b', "it's", null],
      ['c', 'd\n'],
    ]);
  });

  it.each([
    ['[0.1 0.2 0.3]', 'the list has 3 items'],
    ['[0.1 ... 0.3]', 'NumPy left out its middle'],
    ['[0.1,, 0.2]', 'does not fit'],
    ['[0.1 0.2', 'does not fit'],
  ])('but not %j', async (cell, message) => {
    await expect(csv(`id,vector\n1,"${cell}"\n`, { properties })).rejects.toThrow(message);
  });
});
