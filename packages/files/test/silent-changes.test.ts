// A value is stored as it was written, or its owner is told.
import { openFiles } from '@pennon/files';
import {
  Field,
  Float32,
  Float64,
  Int32,
  Int64,
  List,
  Schema,
  Struct,
  Table,
  tableToIPC,
  Uint32,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { csv, file, GENERAL, json, read } from './support.js';

const parquet = (name, columnData, more) => file(name, Buffer.from(parquetWriteBuffer({ columnData, ...more })));
const arrow = (type, ...values) => file('a.arrow', tableToIPC(new Table({ v: vectorFromArray(values, type) })));
const struct = (types) => new Struct(Object.entries(types).map(([name, type]) => new Field(name, type, true)));
const list = (type) => new List(new Field('item', type, true));

describe.each([{}, GENERAL])('%j', (tuning) => {
  it.each([
    ['a.csv', 'k,v\na,"3,7"\n', "line 2, column 'v': '3,7' is read as the number 3.7. --type v=string"],
    ['a.csv', 'k,v\na,"101,205,309"\n', 'is read as the number 101205309'],
    ['a.csv', 'k,v\na,2\nb,1-\n', "line 3, column 'v': '1-' is read as the number -1"],
    ['a.csv', 'k,v\na,12E12\n', "'12E12' is read as the number 12000000000000"],
    ['a.csv', 'k,v\na,1.1\nb,1.10\n', "line 3, column 'v': '1.10' is read as the number 1.1"],
    ['a.csv', 'a,b\n1,x\n,\n3,y\n', 'line 3: the row has only empty cells'],
    ['a.csv', 'a\n1\n\n3\n', 'line 3: the row has only empty cells'],
    [
      'a.tsv',
      'id\ttext\n1\t"open\n2\tplain\n3\tpipe 5"\n4\tlast',
      'line 2: a quoted cell runs over lines that look like rows',
    ],
    ['a.jsonl', '{"city":"a"}\n{"city":NaN}', "line 2, column 'city': 'NaN' is among strings"],
    ['a.jsonl', '{"a":{"b":["x"]}}\n{"a":{"b":[true]}}', "line 2, column 'a.b': 'true' is among strings"],
    ['a.jsonl', '{"sizes":[1,2]}\n{"sizes":3}', "line 2, column 'sizes': a single value comes after lists"],
    ['a.jsonl', '{"a":{"b":1}}\n{"a":{"b":{}}}', "line 2, column 'a.b': objects come after other values"],
  ])('%s holding %j gets a note', async (name, text, note) => {
    expect((await read(file(name, text), {}, tuning)).notices).toEqual([expect.stringContaining(note)]);
  });

  it.each([
    'k,v\na,1.50\nb,2.25\n',
    'k;v\na;3,7\n',
    'k,v\na,1e5\nb,0.5\n',
    'k,v\na,"1,234.50"\n',
    'k,v\n1,"two, short\nlines"\n\n',
  ])('%j gets none', async (text) => expect((await read(file('a.csv', text), {}, tuning)).notices).toEqual([]));

  it('tells empty text from null', async () => {
    const source = file('a.csv', 'id,s,n\n1,"",""\n2,,5\n3,x,\n');
    expect(await read(source, {}, tuning)).toMatchObject({
      rows: [
        { s: '', n: null },
        { s: null, n: 5 },
        { s: 'x', n: null },
      ],
      notices: [],
    });
    expect((await read(source, { null: [''] }, tuning)).rows[0].s).toBeNull();
  });
});

it.each(['item,colour\nkettle,red\npot,\n,\ncup,blue\njug,green', 'item,n\nkettle,1\npot,\n\ncup,2\njug,3'])(
  'a gap within a table does not start another: %j',
  async (text) => expect((await csv(text)).rows.map(({ item }) => item)).toEqual(['kettle', 'pot', 'cup', 'jug']),
);

it("reads pandas' JSON by columns, with an index that is more than a count", async () => {
  const text = '{"id":{"0":1,"1":2},"name":{"0":"a","1":"b"}}';
  expect((await json(text)).rows).toEqual([
    { id: 1, name: 'a' },
    { id: 2, name: 'b' },
  ]);
  expect((await json('{"a":{"7":true,"9":null}}')).rows).toEqual([
    { index: 7, a: true },
    { index: 9, a: null },
  ]);
  expect((await json(text, { records: '.' })).rows).toHaveLength(1);
  expect((await json('{"a":{"0":1},"b":{"1":2}}')).rows).toHaveLength(1);
});

describe('folders named as Hive names them', () => {
  const part = (folder, id) => parquet(`a=b/in/${folder}/part.parquet`, [{ name: 'id', data: [id], type: 'INT32' }]);
  const files = [part('year=2023/city=S%C3%A3o%2FPaulo', 1), part('year=2024/city=__HIVE_DEFAULT_PARTITION__', 2)];

  it('give columns', async () => {
    expect((await read(files, { partitions: true })).rows).toEqual([
      { id: 1, year: 2023, city: 'São/Paulo' },
      { id: 2, year: 2024, city: null },
    ]);
    expect((await read(file('id=9/day=2024-03-15/a.csv', 'id\n1\n'), { partitions: true })).types).toEqual({
      id: 'int64',
      day: 'date32',
    });
    expect(await read(files, { partitions: false })).toMatchObject({ lines: ['{"id":1}', '{"id":2}'], notices: [] });
    expect((await read(files[0])).notices).toEqual([expect.stringContaining("the folder 'year=2023' gives no column")]);
  });

  it('get a note where the table has no such column', async () => {
    const schema = new Schema([new Field('year', new Utf8(), true), new Field('id', new Int64(), true)]);
    expect(await read(files[0], { schema })).toMatchObject({
      rows: [{ year: '2023', id: 1 }],
      notices: [expect.stringContaining("column 'city': the table has no such column, so the folder")],
    });
  });
});

it.each([
  [
    [arrow(new Float32(), 0.5), arrow(new Float64(), 16777217.25)],
    [0.5, 16777217.25],
  ],
  [
    [arrow(new Float32(), 0.5), file('b.csv', 'v\n16777217.25\n')],
    [0.5, 16777217.25],
  ],
  [
    [arrow(new Int32(), -1), arrow(new Uint32(), 2 ** 32 - 1)],
    [-1, 2 ** 32 - 1],
  ],
  [
    [
      arrow(list(struct({ a: new Float32() })), [{ a: 0.5 }]),
      arrow(list(struct({ b: new Utf8(), a: new Float64() })), [{ b: 'x', a: 0.1 }]),
    ],
    [[{ a: 0.5, b: null }], [{ a: 0.1, b: 'x' }]],
  ],
])('types that drift from file to file are widened, case %#', async (files, values) => {
  expect((await read(files)).rows.map(({ v }) => v)).toEqual(values);
});

it.each([
  [{ name: 'day', start: 10, stop: 30, step: 10 }, [10, 20]],
  [{ name: 'day', start: 0, stop: 9, step: 1 }, [undefined, undefined]],
])("pandas' named range index is a column if it fits the rows: %j", async (range, days) => {
  const kvMetadata = [{ key: 'pandas', value: JSON.stringify({ index_columns: [{ kind: 'range', ...range }] }) }];
  const source = parquet('a.parquet', [{ name: 'v', data: [1, 2], type: 'INT32' }], { kvMetadata, rowGroupSize: 1 });
  expect((await read(source)).rows.map(({ day }) => day)).toEqual(days);
});

it('a UUID stays a UUID', async () => {
  const id = '123e4567-e89b-42d3-a456-426614174000';
  const source = parquet('a.parquet', [{ name: 'id', data: [id], type: 'UUID' }]);
  expect((await openFiles(source)).schema.fields[0].metadata.get('ARROW:extension:name')).toBe('arrow.uuid');
  expect((await read(source)).rows).toEqual([{ id }]);
});
