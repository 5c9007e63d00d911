import { Decimal, Field, Float64, Int32, Int64, List, Schema, Struct, tableFromArrays, Utf8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { typeName } from '../../src/arrow/type-name.js';
import {
  before,
  filesIn,
  idsIn,
  isCommit,
  newTable,
  numberedTable,
  range,
  reopen,
  rowsFrom,
  rowsIn,
} from './support.js';

const mergeSchema = true;
const field = (name, type) => new Field(name, type, true);
const typesOf = async (table) =>
  Object.fromEntries((await table.schema()).fields.map(({ name, type }) => [name, typeName(type)]));
const dataFiles = (table) => filesIn(table.location).filter((name) => name.startsWith('data/'));
async function* streamOf(rows) {
  yield* rows;
}

describe('mergeSchema', () => {
  it('adds a column without touching the stored rows, and only when asked', async () => {
    const table = await numberedTable(1);
    await expect(table.append([{ id: 1, city: 'Oslo' }])).rejects.toThrow('no such column');
    await table.append([{ id: 1, city: 'Oslo' }], { mergeSchema });
    expect(await rowsIn(table)).toEqual([
      { id: 0, text: 'row 0', city: null },
      { id: 1, text: null, city: 'Oslo' },
    ]);
    expect(dataFiles(table)).toHaveLength(2);
  });

  it.each(['2.1', '2.2'] as const)('grows structs within lists and maps in format %s', async (fileFormatVersion) => {
    const maps = (value) => (fileFormatVersion === '2.2' ? { m: new Map([['k', value]]) } : {});
    const table = await newTable([{ s: { a: 1 }, l: [{ a: 1 }], ...maps({ a: 1 }) }], { fileFormatVersion });
    const row = { s: { a: 2, t: { b: 'x' } }, l: [{ a: 2, b: true }], ...maps({ a: 2, b: 3n }) };
    await table.append([row], { mergeSchema });
    expect(await rowsIn(table)).toEqual([
      { s: { a: 1, t: null }, l: [{ a: 1, b: null }], ...maps({ a: 1, b: null }) },
      row,
    ]);
  });

  it('widens for row objects only once a value does not fit, even late in a stream', async () => {
    const table = await numberedTable(1);
    await table.append([{ id: 1 }], { mergeSchema });
    expect((await typesOf(table)).id).toBe('int32');
    await table.append(streamOf([...rowsFrom(2, 3000), { id: 3e9, late: 'x' }]), { mergeSchema });
    expect(await typesOf(table)).toEqual({ id: 'int64', text: 'string', late: 'string' });
    await table.append([{ id: 0.5 }], { mergeSchema });
    expect(await idsIn(table)).toEqual([...range(0, 3000), 3e9, 0.5]);
  });

  it('widens for Arrow data by its types, but never a vector', async () => {
    const table = await newTable([{ id: 1, v: Float32Array.of(1) }], { properties: { merge_schema: 'true' } });
    await table.append(tableFromArrays({ n: Int8Array.of(1) }));
    await table.append(tableFromArrays({ n: Uint8Array.of(200), v: [[0.1]] }));
    expect((await typesOf(table)).n).toBe('int16');
    expect((await rowsIn(table)).at(-1).v).toEqual(Float32Array.of(0.1));
  });

  it('changes nothing if a row is refused, or an old value would be rounded', async () => {
    const table = await newTable([{ n: 2n ** 60n + 1n }]);
    const files = filesIn(table.location);
    await expect(table.append([{ more: 1 }, { n: 'x' }], { mergeSchema })).rejects.toThrow("'n'");
    await expect(table.append([{ n: 0.5 }], { mergeSchema })).rejects.toThrow("'n'");
    await expect(table.append([{ _rowid: 1 }], { mergeSchema })).rejects.toThrow('reserves');
    expect(filesIn(table.location)).toEqual(files);
  });

  it('lets two writers bring columns at once', async () => {
    const table = await numberedTable(1);
    const other = await reopen(table);
    before(table, isCommit, () => other.append([{ id: 5e9, b: 'b', both: 1 }], { mergeSchema }));
    await table.append([{ id: 2, a: true, both: 2 }], { mergeSchema });
    expect(await rowsIn(table, { where: 'id > 0' })).toEqual([
      { id: 5_000_000_000n, text: null, b: 'b', both: 1, a: null },
      { id: 2n, text: null, b: null, both: 2, a: true },
    ]);
  });

  it('works in a merge and in an overwrite, and follows the properties of a column', async () => {
    const table = await numberedTable(2);
    await table.setProperties({ 'v.arrow.fixed-size-list.size': '2' });
    await table.merge(streamOf([{ id: 0 }, { id: 1, v: [1, 2] }, { id: 2 }]), { on: 'id', mergeSchema });
    expect(await rowsIn(table, { orderBy: 'id' })).toEqual([
      { id: 0, text: 'row 0', v: null },
      { id: 1, text: 'row 1', v: Float32Array.of(1, 2) },
      { id: 2, text: null, v: null },
    ]);
    await table.overwrite([{ id: 7, z: 'z' }], { mergeSchema });
    expect(await rowsIn(table)).toEqual([{ id: 7, text: null, v: null, z: 'z' }]);
  });

  it('takes a schema alone, and keeps the index of a member that stays', async () => {
    const struct = (...members) => field('s', new Struct(members));
    const schema = new Schema([struct(field('a', new Utf8()), field('n', new Int32())), field('d', new Decimal(1, 3))]);
    const table = await newTable([{ s: { a: 'x', n: 1 }, d: '12.5' }], { schema });
    await table.createIndex({ column: 's.a', type: 'btree' });
    const wider = [
      struct(field('n', new Int64()), field('l', new List(field('item', new Float64())))),
      field('d', new Decimal(2, 3)),
    ];
    const { version } = await table.mergeSchema(new Schema(wider));
    expect(await table.mergeSchema(new Schema(wider))).toEqual({ version });
    expect(await rowsIn(table, { where: "s.a = 'x'" })).toEqual([{ s: { a: 'x', n: 1n, l: null }, d: '12.50' }]);
    expect(await table.listIndices()).toHaveLength(1);
  });
});

describe('replaceWhere', () => {
  it('is one commit, which also takes the rows that arrive meanwhile', async () => {
    const table = await numberedTable(4);
    const other = await reopen(table);
    before(table, isCommit, () => other.append(rowsFrom(4, 5)));
    const done = await table.replaceWhere(streamOf(rowsFrom(8, 10)), { where: 'id >= ?', params: [2] });
    expect(done).toEqual({ version: 3, inserted: 2, updated: 0, deleted: 3 });
    expect(await idsIn(table)).toEqual([0, 1, 8, 9]);
  });

  it('deletes nothing if a row is refused', async () => {
    const table = await numberedTable(2);
    await expect(table.replaceWhere([{ id: 'x' }], { where: 'true' })).rejects.toThrow("'id'");
    expect(await idsIn(table)).toEqual([0, 1]);
  });
});

describe('a primary key', () => {
  it('takes no nulls, cannot change, and is the key of a merge', async () => {
    const table = await newTable([
      { a: 1, b: 'x', c: null },
      { a: 1, b: 'y', c: 1 },
    ]);
    await expect(table.merge([{ a: 1 }])).rejects.toThrow('no primary key');
    await expect(table.setPrimaryKey(['c'])).rejects.toThrow('holds nulls');
    await table.setPrimaryKey(['b', 'a']);
    await expect(table.setPrimaryKey(['a'])).rejects.toThrow('(b, a)');
    await expect(table.append([{ a: 2 }])).rejects.toThrow("'b'");
    expect(await table.merge([{ a: 1, b: 'x', c: 5 }])).toMatchObject({ updated: 1, inserted: 0 });
  });

  it('is given at creation too', async () => {
    const table = await newTable([{ id: 1, n: 1 }], { primaryKey: ['id'] });
    await table.merge([{ id: 1, n: 2 }]);
    expect(await rowsIn(table)).toEqual([{ id: 1, n: 2 }]);
  });
});
