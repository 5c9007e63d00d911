import { Field, Int8, Int64, Schema, Utf8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { lanceRead } from '../support/lancedb.js';
import {
  before,
  columnIn,
  failure,
  filesIn,
  isCommit,
  newTable,
  numberedTable,
  reopen,
  rowsFrom,
  rowsIn,
} from './support.js';

/** Lance must agree. */
async function expectColumn(table, name, values) {
  expect(await columnIn(table, name)).toEqual(values);
  expect([...(await lanceRead(table.location)).getChild(name)]).toEqual(values);
}

const dataFiles = (table) => filesIn(`${table.location}/data`);

async function wornTable() {
  const table = await numberedTable(5, { maxRowsPerFile: 3 });
  await table.delete({ where: 'id = 1' });
  return table;
}

describe('addColumns', () => {
  it('fills from an expression, and rewrites no other column', async () => {
    const table = await wornTable();
    const old = dataFiles(table);
    await table.addColumns({ set: { loud: 'upper(text)' } });
    await expectColumn(table, 'loud', ['ROW 0', 'ROW 2', 'ROW 3', 'ROW 4']);
    await table.vacuum({ retainVersions: 1 });
    expect(dataFiles(table)).toEqual(expect.arrayContaining(old));
    expect(dataFiles(table)).toHaveLength(4);
  });

  it('fills from a function, which sees only live rows and its own columns', async () => {
    const table = await wornTable();
    const seen = [];
    const compute = (batch) => {
      seen.push(...batch.toArray().map((row) => row.toJSON()));
      return batch.toArray().map(({ id }) => ({ vector: [id, 1] }));
    };
    await table.addColumns({ compute, columns: ['id'], properties: { 'vector.arrow.fixed-size-list.size': '2' } });
    expect(seen).toEqual([{ id: 0 }, { id: 2 }, { id: 3 }, { id: 4 }]);
    expect((await columnIn(table, 'vector')).map((vector) => vector[0])).toEqual([0, 2, 3, 4]);
    expect(ArrayBuffer.isView((await columnIn(table, 'vector'))[0])).toBe(true);
  });

  it('fills from rows keyed by _rowaddr, in any order', async () => {
    const table = await wornTable();
    const rows = await rowsIn(table, { columns: ['_rowaddr', 'id'], where: 'id != 3' });
    await table.addColumns({ source: rows.reverse().map(({ _rowaddr, id }) => ({ _rowaddr, half: id / 2 })) });
    await expectColumn(table, 'half', [0, 1, null, 2]);
  });

  it('adds nulls without writing data', async () => {
    const table = await wornTable();
    await table.addColumns({ schema: new Schema([new Field('note', new Utf8(), true)]) });
    expect(dataFiles(table)).toHaveLength(2);
    await table.append([{ id: 9, note: 'x' }]);
    await expectColumn(table, 'note', [null, null, null, null, 'x']);
  });

  it('also fills the rows that were appended meanwhile', async () => {
    const table = await numberedTable(2);
    const other = await reopen(table);
    before(table, isCommit, () => other.append(rowsFrom(2, 3)));
    await table.addColumns({ set: { loud: 'upper(text)' } });
    await expectColumn(table, 'loud', ['ROW 0', 'ROW 1', 'ROW 2']);
  });

  it.each([
    ['a taken name', { set: { TEXT: '1' } }, /already has/],
    ['too few rows', { compute: () => [{ x: 1 }] }, /rows?/],
    ['an unknown address', { source: [{ _rowaddr: 99n << 32n, x: 1 }] }, /_rowaddr|fragment/],
  ])('refuses %s and leaves nothing behind', async (_, options, message) => {
    const table = await wornTable();
    const files = filesIn(table.location);
    await expect(table.addColumns(options)).rejects.toMatchObject(failure('InvalidInput', message));
    expect(filesIn(table.location)).toEqual(files);
  });
});

describe('updateColumns', () => {
  it('replaces values and moves no row', async () => {
    const table = await wornTable();
    const addresses = await columnIn(table, '_rowaddr');
    await table.updateColumns({ set: { text: 'upper(text)' } });
    await table.updateColumns({ source: [{ _rowaddr: addresses[2], text: 'third' }] });
    await expectColumn(table, 'text', ['ROW 0', 'ROW 2', 'third', 'ROW 4']);
    expect(await columnIn(table, '_rowaddr')).toEqual(addresses);
  });

  it('refuses addresses that a compaction has made stale', async () => {
    const table = await wornTable();
    const [_rowaddr] = await columnIn(table, '_rowaddr');
    await table.optimize();
    const stale = table.updateColumns({ source: [{ _rowaddr, text: 'x' }], version: 2 });
    await expect(stale).rejects.toMatchObject({ code: 'ConcurrentModification', retryable: true });
  });
});

describe('alterColumn and dropColumns', () => {
  it('renames and widens', async () => {
    const table = await wornTable();
    await table.alterColumn('text', { name: 'label' });
    await table.alterColumn('id', { type: new Int64() });
    await table.append([{ id: 2n ** 40n, label: 'wide' }]);
    await expectColumn(table, 'id', [0n, 2n, 3n, 4n, 2n ** 40n]);
    await expectColumn(table, 'label', ['row 0', 'row 2', 'row 3', 'row 4', 'wide']);
  });

  it('refuses a type that loses a value', async () => {
    const table = await numberedTable(200);
    await expect(table.alterColumn('id', { type: new Int8() })).rejects.toMatchObject(failure('InvalidInput', /128/));
    expect(await table.version()).toBe(1);
  });

  it('changes the fields of a struct', async () => {
    const table = await newTable([{ id: 1, point: { x: 1, y: 2 } }]);
    await table.alterColumn('point.x', { name: 'left' });
    await table.dropColumns(['point.y']);
    expect(await rowsIn(table)).toEqual([{ id: 1, point: { left: 1 } }]);
    expect((await lanceRead(table.location)).get(0).point.toJSON()).toEqual({ left: 1 });
  });

  it('never shows a dropped column under a new one of its name', async () => {
    const table = await numberedTable(2);
    await table.dropColumns(['text']);
    await table.addColumns({ schema: new Schema([new Field('text', new Utf8(), true)]) });
    await expectColumn(table, 'text', [null, null]);
  });

  it('fails an append that missed a widened column', async () => {
    const table = await numberedTable(2);
    const other = await reopen(table);
    before(table, isCommit, () => other.alterColumn('id', { type: new Int64() }));
    await expect(table.append(rowsFrom(2, 3))).rejects.toMatchObject({ code: 'ConcurrentModification' });
    await expectColumn(table, 'id', [0n, 1n]);
  });
});

it('sets and removes properties, and refuses bad ones', async () => {
  const table = await numberedTable(1, { properties: { owner: 'ops' } });
  await table.setProperties({ owner: null, max_row_per_file: '1' });
  await table.append(rowsFrom(1, 3));
  expect(await table.describe()).toMatchObject({ fragments: 3 });
  expect((await table.describe()).properties).toEqual({ max_row_per_file: '1' });
  for (const key of ['max_row_per_file', 'lance.auto_cleanup.older_than']) {
    await expect(table.setProperties({ [key]: '0' })).rejects.toMatchObject(failure('InvalidInput'));
  }
});
