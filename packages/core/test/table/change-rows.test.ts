import { describe, expect, it } from 'vitest';
import { lanceRead, lanceWrite } from '../support/lancedb.js';
import {
  ascending,
  before,
  columnIn,
  failure,
  filesIn,
  ID_AND_TEXT,
  idsIn,
  isCommit,
  numberedTable,
  range,
  reopen,
  rowsFrom,
  rowsIn,
  tablePath,
  testCatalog,
} from './support.js';

const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);

describe('delete', () => {
  it('removes the matching rows, and whole fragments', async () => {
    const table = await numberedTable(9, { maxRowsPerFile: 3 });
    const result = await table.delete({ where: 'id < ? OR id = ?', params: [3, 7] });
    expect(result).toEqual({ version: 2, deleted: 4, inserted: 0, updated: 0 });
    expect(await idsIn(table)).toEqual([3, 4, 5, 6, 8]);
    expect(await table.describe()).toMatchObject({ rows: 5, deletedRows: 1, fragments: 2 });
    expect([...(await lanceRead(table.location)).getChild('id')]).toEqual([3, 4, 5, 6, 8]);
  });

  it('commits nothing when nothing matches', async () => {
    const table = await numberedTable(3);
    expect(await table.delete({ where: 'id = NULL' })).toMatchObject({ version: 1, deleted: 0 });
  });

  it('writes a bitmap for many rows, which Lance reads', async () => {
    const table = await numberedTable(20_000);
    await table.delete({ where: 'id % 2 = 0' });
    expect(filesIn(table.location).some((file) => file.endsWith('.bin'))).toBe(true);
    expect((await lanceRead(table.location)).numRows).toBe(10_000);
    expect(await table.take([0, 9999], { columns: ['id'] })).toEqual([{ id: 1 }, { id: 19_999 }]);
  });

  it('refuses a double-quoted column, which would match every row', async () => {
    const table = await (await testCatalog()).createTable('t', [{ userId: 'a' }, { userId: 'b' }]);
    await expect(table.delete({ where: `"userId" != 'a'` })).rejects.toMatchObject(failure('InvalidInput', /userId/));
    await expect(table.delete({})).rejects.toMatchObject(failure('InvalidInput', /where/));
    expect(await table.countRows()).toBe(2);
  });
});

describe('update', () => {
  it('evaluates every expression on the row as it was', async () => {
    const table = await numberedTable(3);
    const result = await table.update({ where: 'id > 0', set: { id: 'id + 10', text: 'CAST(id AS STRING)' } });
    expect(result).toMatchObject({ updated: 2 });
    expect(await rowsIn(table)).toEqual([
      { id: 0, text: 'row 0' },
      { id: 11, text: '1' },
      { id: 12, text: '2' },
    ]);
  });

  it('takes values as they are', async () => {
    const table = await numberedTable(2);
    await table.update({ values: { text: "id + 1'" } });
    expect(await columnIn(table, 'text')).toEqual(["id + 1'", "id + 1'"]);
  });

  it('leaves nothing behind when a value does not fit', async () => {
    const table = await numberedTable(3);
    const files = filesIn(table.location);
    await expect(table.update({ set: { id: 'id + 0.5' } })).rejects.toMatchObject(failure('InvalidInput', /id/));
    expect(filesIn(table.location)).toEqual(files);
  });

  it('keeps stable row ids', async () => {
    const path = tablePath();
    const source = await (await numberedTable(4)).scan().toArrow();
    await lanceWrite(path, ID_AND_TEXT, source.batches, { stableRowIds: true });
    const table = await (await testCatalog()).openPath(path);
    await table.update({ where: 'id = 1', values: { text: 'new' } });
    await table.merge([{ id: 2, text: 'newer' }, ...rowsFrom(4, 5)], { on: 'id' });
    const rows = byId(await rowsIn(table, { columns: ['id', '_rowid'] }));
    expect(rows.map((row) => row._rowid)).toEqual([0n, 1n, 2n, 3n, 4n]);
    const lance = await lanceRead(path, { withRowId: true });
    expect([...lance.getChild('_rowid')].map(Number)).toEqual([...lance.getChild('id')]);
  });
});

describe('merge', () => {
  const source = [
    { id: 1, text: 'changed' },
    { id: 5, text: 'added' },
  ];
  it.each([
    [{}, ['row 0', 'changed', 'row 2', 'added'], [1, 1, 0]],
    [{ whenMatched: 'ignore' }, ['row 0', 'row 1', 'row 2', 'added'], [1, 0, 0]],
    [{ whenMatched: 'delete' }, ['row 0', 'row 2', 'added'], [1, 0, 1]],
    [{ whenNotMatched: 'ignore' }, ['row 0', 'changed', 'row 2'], [0, 1, 0]],
    [{ whenAbsentFromSource: 'delete' }, ['changed', 'added'], [1, 1, 2]],
    [{ whenAbsentFromSource: { where: 'id > ?', params: [1] } }, ['row 0', 'changed', 'added'], [1, 1, 1]],
  ])('obeys %j', async (options, texts, [inserted, updated, deleted]) => {
    const table = await numberedTable(3);
    expect(await table.merge(source, { on: 'id', ...options })).toEqual({ version: 2, inserted, updated, deleted });
    expect(byId(await rowsIn(table)).map(({ text }) => text)).toEqual(texts);
  });

  it('keeps the columns that the source lacks', async () => {
    const table = await (await testCatalog()).createTable('t', [{ a: 1, b: 'x', c: true }]);
    await table.merge(
      [
        { a: 1, b: 'y' },
        { a: 2, b: 'z' },
      ],
      { on: 'a' },
    );
    expect(await rowsIn(table)).toEqual([
      { a: 1, b: 'y', c: true },
      { a: 2, b: 'z', c: null },
    ]);
  });

  it('matches on several columns, and never on null', async () => {
    const rows = [
      { a: 'x', b: 'yz', n: 0 },
      { a: null, b: 'q', n: 0 },
    ];
    const table = await (await testCatalog()).createTable('t', rows);
    const changed = [...rows, { a: 'xy', b: 'z' }].map((row) => ({ ...row, n: 1 }));
    expect(await table.merge(changed, { on: ['a', 'b'] })).toMatchObject({ updated: 1, inserted: 2 });
  });

  it('refuses two source rows for one target, and leaves nothing behind', async () => {
    const table = await numberedTable(3);
    const files = filesIn(table.location);
    const twice = table.merge([...rowsFrom(1, 2), ...rowsFrom(1, 2)], { on: 'id' });
    await expect(twice).rejects.toMatchObject(failure('InvalidInput', /source/i));
    expect(filesIn(table.location)).toEqual(files);
  });
});

describe('beside another writer', () => {
  it('joins deletes of different rows in one fragment', async () => {
    const table = await numberedTable(4);
    const other = await reopen(table);
    before(table, isCommit, () => other.delete({ where: 'id = 0' }));
    await table.delete({ where: 'id = 3' });
    expect(await idsIn(table)).toEqual([1, 2]);
  });

  it('redoes an update of a row that was updated meanwhile', async () => {
    const table = await numberedTable(1);
    const other = await reopen(table);
    before(table, isCommit, () => other.update({ set: { id: 'id + 1' } }));
    await table.update({ set: { id: 'id + 10' } });
    expect(await idsIn(table)).toEqual([11]);
  });

  it('redoes a delete of rows that were compacted meanwhile', async () => {
    const table = await numberedTable(4, { maxRowsPerFile: 2 });
    const other = await reopen(table);
    before(table, isCommit, () => other.optimize());
    await table.delete({ where: 'id = 3' });
    expect(await idsIn(table)).toEqual([0, 1, 2]);
  });

  it('turns an insert into an update when the key arrived meanwhile', async () => {
    const table = await numberedTable(1);
    const other = await reopen(table);
    before(table, isCommit, () => other.append([{ id: 7, text: 'first' }]));
    expect(await table.merge([{ id: 7, text: 'second' }], { on: 'id' })).toMatchObject({ inserted: 0, updated: 1 });
    expect(await columnIn(table, 'text')).toEqual(['row 0', 'second']);
  });

  it('lands each of 500 appends and 50 deletes under Promise.all once', async () => {
    const table = await numberedTable(50);
    const results = await Promise.all([
      ...range(50, 550).map((id) => table.append(rowsFrom(id, id + 1))),
      ...range(0, 50).map((id) => table.delete({ where: 'id = ?', params: [id] })),
    ]);
    expect(ascending(results.map(({ version }) => version))).toEqual(range(2, 552));
    expect(ascending(await idsIn(table))).toEqual(range(50, 550));
  });
});
