import { Readable } from 'node:stream';
import * as arrow from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { batchByteSize } from '../../src/arrow/data.js';
import { typeName } from '../../src/arrow/type-name.js';
import { collect, field, item, open, read, streamOf } from './support.js';

const typesOf = ({ fields }: arrow.Schema) =>
  Object.fromEntries(fields.map(({ name, type }) => [name, typeName(type)]));
const numbered = (count: number) => Array.from({ length: count }, (_, id) => ({ id }));
const ids = new arrow.Schema([field('id', new arrow.Int32())]);

/** An endless source that records how far it was read, and whether it was closed. */
function tracked(rowAt: (index: number) => object | Promise<object>) {
  const state = { pulled: 0, isClosed: false };
  async function* generate() {
    try {
      for (;;) yield rowAt(state.pulled++);
    } finally {
      state.isClosed = true;
    }
  }
  return { state, source: generate() };
}

describe('inference', () => {
  it('gives each kind of value its type', async () => {
    const row = {
      n: 1,
      i: 1n,
      b: true,
      s: 'x',
      d: new Date(0),
      y: Uint8Array.of(1),
      v: Float32Array.of(1, 2),
      w: BigUint64Array.of(1n),
      l: [1],
      o: { a: 'x' },
      m: new Map([['k', 1n]]),
      z: null,
    };
    const { schema, rows } = await read([row]);
    expect(typesOf(schema)).toEqual({
      n: 'float64',
      i: 'int64',
      b: 'bool',
      s: 'string',
      d: 'timestamp(ms, UTC)',
      y: 'binary',
      v: 'fixed_size_list<float32, 2>',
      w: 'fixed_size_list<uint64, 1>',
      l: 'list<float64>',
      o: 'struct<a: string>',
      m: 'map<string, int64>',
      z: 'null',
    });
    expect(rows).toStrictEqual([row]);
  });

  it('looks past nulls and empty lists', async () => {
    const { schema } = await read([
      { a: null, t: [] },
      { a: 'x', t: ['y'] },
    ]);
    expect(typesOf(schema)).toEqual({ a: 'string', t: 'list<string>' });
  });

  it('joins numbers with bigints and arrays with vectors, in either order', async () => {
    const rows = [
      { n: 1, v: [1] },
      { n: 2n, v: Float32Array.of(2) },
    ];
    for (const input of [rows, rows.toReversed()]) {
      expect(typesOf((await read(input)).schema)).toEqual({ n: 'int64', v: 'fixed_size_list<float32, 1>' });
    }
    await expect(read([{ n: 1.5 }, { n: 2n }])).rejects.toThrow("Column 'n', row 0: the number 1.5");
  });

  it.each([
    [
      [{ a: { b: [1] } }, { a: { b: [2, 'x'] } }],
      `Column 'a.b[]', row 1: the text "x" conflicts with the number 1 in row 0`,
    ],
    [
      [{ v: new Float32Array(2) }, { v: new Float32Array(3) }],
      "Column 'v', row 1: the vector's length is 3, but 2 in row 0",
    ],
    [[{ v: new Float32Array(2) }, { v: new Float64Array(2) }], 'a Float64Array conflicts with a Float32Array'],
    [[{ s: new Set() }], "Column 's', row 0: a Set cannot be stored"],
    [[{ a: 1 }, 5], 'Row 1 is the number 5'],
    [[{ a: 1 }, null], 'Row 1 is null'],
    [[], 'no rows to infer'],
    [{ a: 1 }, 'Put a single row in an array'],
    ['text', 'Cannot write the text'],
  ])('refuses %o', async (input, message) => {
    await expect(read(input as object[])).rejects.toThrow(message);
  });

  it('refuses a circular row', async () => {
    const row: Record<string, unknown> = {};
    row.self = row;
    await expect(read(streamOf([row]))).rejects.toThrow('circular');
  });

  it('uses every row of an array, but only a sample of a stream', async () => {
    const rows = [...numbered(3000), { id: 0, late: 'x' }];
    expect((await read(rows)).rows.at(-1)).toEqual({ id: 0, late: 'x' });
    await expect(read(streamOf(rows))).rejects.toThrow(/'late', row 3000: .* first 1024 rows; .* the option 'schema'/);
  });

  it('samples further while a column has held only nulls', async () => {
    const rows = numbered(3000).map(({ id }) => ({ note: id === 2500 ? 'x' : null }));
    expect((await read(streamOf(rows))).rows).toEqual(rows);
  });

  it('gives way to a schema that is chosen by the column names', async () => {
    const schemaByNames = (names: string[]) => (names.every((name) => name === 'id') ? ids : undefined);
    const typesFor = async (rows: object[]) => typesOf((await read(rows, { schemaByNames })).schema);
    expect(await typesFor([])).toEqual({ id: 'int32' });
    expect(await typesFor([{ id: 1 }, arrow.tableFromJSON([{ id: 2 }])])).toEqual({ id: 'int32' });
    expect(await typesFor([{ id: 1 }, { more: true }])).toEqual({ id: 'float64', more: 'bool' });
  });

  it('converts to what retype makes of the schema', async () => {
    const retype = ({ fields }: arrow.Schema) =>
      new arrow.Schema([field(fields[0].name, new arrow.FixedSizeList(1, item(new arrow.Float32())))]);
    expect((await read([{ v: [0.5] }], { retype })).rows).toEqual([{ v: Float32Array.of(0.5) }]);
  });
});

describe('forms of input', () => {
  const table = arrow.tableFromArrays({ id: Int32Array.of(0, 1) });
  const rows = numbered(2);

  it.each<[string, () => Parameters<typeof read>[0]]>([
    ['a set of rows', () => new Set(rows)],
    ['a stream of row arrays', () => streamOf([[rows[0]], [], [rows[1]]])],
    ['a Node stream', () => Readable.from(rows)],
    ['a table', () => table],
    ['a batch', () => table.batches[0]],
    ['an IPC reader', () => arrow.RecordBatchReader.from(arrow.tableToIPC(table))],
    ['a row and then a table', () => [rows[0], table.slice(1)]],
    ['a streamed row and then a table', () => streamOf([rows[0], table.slice(1)])],
    ['a table and then a row', () => streamOf([table.slice(0, 1), rows[1]])],
  ])('%s', async (_, input) => {
    expect((await read(input())).rows).toEqual(rows);
    expect((await read(input(), { schema: ids })).rows).toEqual(rows);
  });

  it('takes the schema of input that has no rows', async () => {
    const emptyScan = Object.assign(streamOf([]), { schema: async () => ids });
    for (const input of [ids, table.slice(0, 0), emptyScan]) {
      const { schema, batches } = await read(input);
      expect([typesOf(schema), batches]).toEqual([{ id: 'int32' }, []]);
    }
  });
});

describe('matching columns', () => {
  const text = new arrow.Utf8();
  const schema = new arrow.Schema([field('userId', text, false), field('ab', text), field('AB', text)]);
  const asArrow = (row: object) => arrow.tableFromJSON([row as Record<string, unknown>]);

  it.each([
    ['rows', (row: object) => [row]],
    ['Arrow', asArrow],
  ])('of %s goes by name, then by the one match in another case', async (_, wrap) => {
    expect((await read(wrap({ AB: 'x', USERID: 'u' }), { schema })).rows).toEqual([{ userId: 'u', ab: null, AB: 'x' }]);
    await expect(read(wrap({ userId: 'u', Ab: 'x' }), { schema })).rejects.toThrow("could mean 'ab' or 'AB'");
    await expect(read(wrap({ userId: 'u', userid: 'v' }), { schema })).rejects.toThrow('given twice');
    await expect(read(wrap({ user_id: 'u' }), { schema })).rejects.toThrow("Did you mean 'userId'?");
    await expect(read(wrap({ ab: 'x' }), { schema })).rejects.toThrow("Column 'userId', row 0: the value is null");
  });

  it('reads the getters of a class', async () => {
    class User {
      get userId() {
        return 'u';
      }
    }
    expect((await read([new User()], { schema })).rows).toEqual([{ userId: 'u', ab: null, AB: null }]);
  });

  it('counts rows across batches', async () => {
    const input = [{ userId: 'a' }, asArrow({ userId: 'b' }), arrow.tableFromArrays({ userId: ['c', null] })];
    await expect(read(input, { schema })).rejects.toThrow("Column 'userId', row 3");
  });
});

describe('batches', () => {
  const lengthsOf = async (...args: Parameters<typeof read>) =>
    (await read(...args)).batches.map(({ length }) => length);

  it('close at the row count or at the size, whichever comes first', async () => {
    expect(await lengthsOf(numbered(5), { batchSize: 2 })).toEqual([2, 2, 1]);
    expect(await lengthsOf(Array(7).fill({ s: 'x'.repeat(1000) }), { maxBatchBytes: 3000 })).toEqual([3, 3, 1]);
  });

  it('of Arrow pass uncopied, and are split only above the size', async () => {
    const values = Int32Array.from({ length: 1000 }, (_, i) => i);
    const table = arrow.tableFromArrays({ id: values });
    expect(
      (await read(table, { batchSize: 2 })).batches.map(({ columns }) => columns[0].values.buffer === values.buffer),
    ).toEqual([true]);
    const wide = new arrow.Schema([field('id', new arrow.Float64())]);
    const { batches, rows } = await read(table, { schema: wide, maxBatchBytes: 1600 });
    expect([batches.map(batchByteSize), rows]).toEqual([Array(5).fill(1600), numbered(1000)]);
  });

  it('are pulled only when asked for', async () => {
    const { state, source } = tracked((id) => ({ id }));
    const { batches } = await open(source, { schema: ids, batchSize: 10 });
    expect(state.pulled).toBe(0);
    for await (const _ of batches) break;
    expect(state).toEqual({ pulled: 10, isClosed: true });
  });

  it('of large rows keep the sample small', async () => {
    const text = 'x'.repeat(2 ** 20);
    const { state, source } = tracked(() => ({ text, never: null }));
    await (await open(source)).close();
    expect(state).toEqual({ pulled: 16, isClosed: true });
  });
});

describe('a producer that reuses its memory', () => {
  it('for rows, within the sample and after it', async () => {
    const rowOf = (id: number) => ({
      v: Float32Array.of(id),
      b: Uint8Array.of(id),
      o: { l: [id] },
      d: new Date(id),
      m: new Map([['k', id]]),
    });
    function* reusing() {
      const row = { ...rowOf(0), b: Buffer.alloc(1) };
      for (let id = 0; id < 1100; id++) {
        row.v[0] = row.b[0] = row.o.l[0] = row.d.setTime(id);
        row.m.set('k', id);
        yield row;
      }
    }
    expect((await read(reusing())).rows).toEqual(numbered(1100).map(({ id }) => rowOf(id)));
  });

  it('for Arrow batches', async () => {
    function* reusing() {
      const id = new Int32Array(1);
      for (; id[0] < 3; id[0]++) yield arrow.tableFromArrays({ id });
    }
    expect((await read(reusing())).rows).toEqual(numbered(3));
  });
});

describe('failure', () => {
  it.each([3, 2000])("lets the source's error at row %i through", async (at) => {
    const failure = new Error('upstream');
    const { source } = tracked((id) => (id === at ? Promise.reject(failure) : { id }));
    await expect(read(source)).rejects.toBe(failure);
  });

  it.each([3, 2000])('closes the source when row %i is refused', async (at) => {
    const { state, source } = tracked((id) => ({ id: id === at ? 'x' : id }));
    await expect(read(source)).rejects.toThrow(`row ${at}`);
    expect(state).toEqual({ pulled: at + 1, isClosed: true });
  });

  it('aborts while the source is stalled', async () => {
    const controller = new AbortController();
    const { source } = tracked(() => new Promise(() => setTimeout(() => controller.abort())));
    await expect(read(source, { signal: controller.signal })).rejects.toMatchObject({ code: 'Aborted' });
  });

  it('lets a timer abort a source that is always ready', async () => {
    const { state, source } = tracked((id) => ({ id }));
    const { batches } = await open(source, { schema: ids, signal: AbortSignal.timeout(1) });
    await expect(collect(batches)).rejects.toMatchObject({ code: 'Aborted' });
    expect(state.isClosed).toBe(true);
  });
});

it("swaps lazy values for their bytes, and leaves the caller's rows alone", async () => {
  const handle = { read: async () => Uint8Array.of(1) };
  const resolveValue = {
    columns: ['blob'],
    resolve: (value: unknown) => (value === handle ? handle.read() : undefined),
  };
  const rows = [{ blob: handle }, { blob: Uint8Array.of(2) }, { blob: null }];
  for (const input of [rows, streamOf(rows)]) {
    expect((await read(input, { resolveValue })).rows).toEqual([{ blob: Uint8Array.of(1) }, rows[1], rows[2]]);
  }
  expect(rows[0].blob).toBe(handle);
});
