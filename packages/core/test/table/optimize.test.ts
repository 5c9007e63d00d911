import { statSync } from 'node:fs';
import { Index } from '@lancedb/lancedb';
import { describe, expect, it } from 'vitest';
import { lanceOpen, lanceRead, lanceWrite } from '../support/lancedb.js';
import {
  ascending,
  before,
  columnIn,
  failure,
  filesIn,
  fragmentSizes,
  ID_AND_TEXT,
  idsIn,
  isCommit,
  newTable,
  numberedTable,
  range,
  reopen,
  rowsFrom,
  rowsIn,
  tablePath,
  testCatalog,
} from './support.js';

async function expectIds(table, ids) {
  expect(await idsIn(table)).toEqual(ids);
  expect([...(await lanceRead(table.location)).getChild('id')]).toEqual(ids);
}

it('merges small fragments up to the target, and then has nothing to do', async () => {
  const table = await numberedTable(10, { maxRowsPerFile: 1 });
  const progress = [];
  const result = await table.optimize({ maxRowsPerFile: 4, onProgress: (each) => progress.push(each) });
  expect(result).toEqual({ version: 2, fragmentsRemoved: 10, fragmentsAdded: 3, filesRemoved: 10, rowsRewritten: 10 });
  expect(progress.at(-1)).toMatchObject({ rows: 10, totalRows: 10 });
  expect(await fragmentSizes(table)).toEqual([4, 4, 2]);
  await expectIds(table, range(0, 10));
  expect(await table.optimize({ maxRowsPerFile: 4 })).toMatchObject({ version: 2, fragmentsRemoved: 0 });
});

it('keeps the order of rows around fragments that it leaves alone', async () => {
  const table = await numberedTable(2, { maxRowsPerFile: 1 });
  await table.append(rowsFrom(2, 22));
  await table.append(rowsFrom(22, 24), { maxRowsPerFile: 1 });
  await table.delete({ where: 'id = 5' });
  expect(await table.optimize({ maxRowsPerFile: 20 })).toMatchObject({ rowsRewritten: 4 });
  expect(await fragmentSizes(table)).toEqual([2, 20, 2]);
  await (await lanceOpen(table.location)).add(rowsFrom(24, 25));
  await table.vacuum({ retainVersions: 1 });
  await expectIds(
    table,
    range(0, 25).filter((id) => id !== 5),
  );
});

it('obeys deletedShare, maxFragments and maxBytesPerFile', async () => {
  const worn = await numberedTable(100);
  await worn.delete({ where: 'id < 5' });
  expect(await worn.optimize()).toMatchObject({ fragmentsRemoved: 0 });
  await worn.optimize({ deletedShare: 0.01 });
  expect(await fragmentSizes(worn)).toEqual([95]);
  await expect(worn.optimize({ deletedShare: 2 })).rejects.toMatchObject(failure('InvalidInput', /deletedShare/));

  const many = await numberedTable(5, { maxRowsPerFile: 1 });
  expect(await many.optimize({ maxBytesPerFile: 100 })).toMatchObject({ fragmentsRemoved: 0 });
  await many.optimize({ maxFragments: 3 });
  expect(await fragmentSizes(many)).toEqual([3, 1, 1]);
});

it.each(['2.0', '2.1', '2.2'])(
  'keeps each blob with its row in format %s, and null apart from empty',
  async (format) => {
    const blobs = [new Uint8Array(100_000).fill(1), null, new Uint8Array(0), new Uint8Array(5 << 20).fill(2)];
    const rows = [{ id: -1, blob: new Uint8Array(3) }, ...blobs.map((blob, id) => ({ id, blob }))];
    const options = { properties: { 'blob.lance.encoding': 'blob' }, maxRowsPerFile: 2, fileFormatVersion: format };
    const table = await newTable(rows, options);
    await table.delete({ where: 'id < 0' });
    await table.optimize();
    await table.vacuum({ retainVersions: 1 });
    const read = await columnIn(table, 'blob', { blobs: 'bytes' });
    expect(read.map((blob, row) => blob && Buffer.compare(blob, blobs[row]))).toEqual([0, null, 0, 0]);
    const stored = filesIn(`${table.location}/data`).map((file) => statSync(`${table.location}/data/${file}`).size);
    expect(stored.reduce((a, b) => a + b)).toBeLessThan(6 << 20);
  },
);

describe.each([false, true])("with Lance's indices, and stable row ids %s", (stableRowIds) => {
  it('leaves each index correct', async () => {
    const path = tablePath();
    const rows = range(0, 600).map((id) => ({ id, text: `word${id % 7}`, vector: Float32Array.of(id, id % 5) }));
    const { schema, batches } = await (await newTable(rows, { maxRowsPerFile: 200 })).scan().toArrow();
    for (const [index, batch] of batches.entries()) {
      await lanceWrite(path, schema, [batch], index === 0 ? { stableRowIds } : { mode: 'append' });
    }
    const lance = await lanceOpen(path);
    await lance.createIndex('id', { config: Index.btree() });
    await lance.createIndex('text', { config: Index.fts() });
    await lance.createIndex('vector', { config: Index.ivfFlat({ numPartitions: 2 }) });
    const table = await (await testCatalog()).openPath(path);
    await table.delete({ where: 'id % 2 = 1' });
    for (const id of [1000, 1002]) await table.append([{ id, text: 'word0', vector: [id, 0] }]);
    const rowIds = await columnIn(table, '_rowid');

    await table.optimize();
    await table.vacuum({ retainVersions: 1 });
    expect(await fragmentSizes(table)).toEqual([300, 2]);
    if (stableRowIds) expect(await columnIn(table, '_rowid')).toEqual(rowIds);
    await lance.checkoutLatest();
    const found = async (query) => ascending((await query.toArray()).map(({ id }) => id));
    expect(await found(lance.query().where('id > 595'))).toEqual([596, 598, 1000, 1002]);
    expect(await found(lance.vectorSearch([301, 1]).limit(2))).toEqual([300, 302]);
    const expected = await idsIn(table, { where: "text = 'word0'" });
    expect(await found(lance.query().fullTextSearch('word0').limit(500))).toEqual(expected);
    if (stableRowIds) expect(await lance.indexStats('id_idx')).toMatchObject({ numUnindexedRows: 2 });
  });
});

describe('beside another writer', () => {
  it.each([
    ['a deleted row stays deleted', (other) => other.delete({ where: 'id = 4' }), [0, 2, 3, 5]],
    ['a deleted fragment stays deleted', (other) => other.delete({ where: 'id IN (2, 3)' }), [0, 4, 5]],
    ['an updated row is not doubled', (other) => other.update({ where: 'id = 2', set: { id: '9' } }), [0, 3, 4, 5, 9]],
    ['an appended row stays last', (other) => other.append(rowsFrom(6, 7)), [0, 2, 3, 4, 5, 6]],
    ['a second compaction doubles nothing', (other) => other.optimize(), [0, 2, 3, 4, 5]],
    ['a restored row stays', (other) => other.restore(1), [0, 1, 2, 3, 4, 5]],
    ['new values stay', (other) => other.updateColumns({ set: { id: 'id * 2' } }), [0, 4, 6, 8, 10]],
    ['an overwrite stays', (other) => other.overwrite(rowsFrom(8, 9)), [8]],
  ])('%s', async (_, meanwhile, ids) => {
    const table = await numberedTable(6, { maxRowsPerFile: 2 });
    await table.delete({ where: 'id = 1' });
    const other = await reopen(table);
    before(table, isCommit, () => meanwhile(other));
    await table.optimize({ maxRowsPerFile: 3 });
    await expectIds(table, ids);
  });

  it('keeps stable row ids unique when a row was updated meanwhile', async () => {
    const path = tablePath();
    await lanceWrite(path, ID_AND_TEXT, [], { stableRowIds: true });
    const table = await (await testCatalog()).openPath(path);
    await table.append(rowsFrom(0, 4), { maxRowsPerFile: 2 });
    const other = await reopen(table);
    before(table, isCommit, () => other.update({ where: 'id = 1', values: { text: 'new' } }));
    await table.optimize();
    expect((await rowsIn(table, { columns: ['_rowid'] })).map(({ _rowid }) => _rowid)).toEqual([0n, 2n, 3n, 1n]);
    const [taken] = await (await lanceOpen(path)).takeRowIds([1n]).toArray();
    expect(taken.text).toBe('new');
  });
});
