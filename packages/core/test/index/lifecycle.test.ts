import { describe, expect, it } from 'vitest';
import { before, filesIn, idsIn, isCommit, numberedTable, range, reopen, rowsFrom, rowsIn } from '../table/support.js';
import { errorOf, found, indexNamesIn, nearestIn, vectorRows, vectorTable } from './support.js';

const FLAT = { column: 'vector', type: 'ivf_flat', numPartitions: 4 } as const;
const REUSE = '__lance_frag_reuse';

const unindexedRows = async (table) => (await table.listIndices()).map((index) => index.unindexedRows);
const indexFolders = (table) =>
  new Set(filesIn(table.location).flatMap((path) => (path.startsWith('_indices') ? [path.split('/')[1]] : [])));

/** With every partition probed, a flat index is exact. */
async function expectRight(table, vector) {
  const rows = await rowsIn(table);
  expect(await found(table, { vector, k: 2000 })).toEqual(nearestIn(rows, vector, { k: 2000 }));
  const where = 'id >= 150 AND id < 750';
  expect(await idsIn(table, { where })).toEqual(await idsIn(table, { where, useIndex: false }));
}

describe.each([false, true])('with stable row ids %s', (stableRowIds) => {
  async function indexed() {
    const made = await vectorTable(600, { options: { maxRowsPerFile: 200 }, stableRowIds });
    await made.table.createIndex(FLAT);
    await made.table.createIndex({ column: 'id', type: 'btree' });
    return { ...made, vector: made.draw() };
  }

  it('new and changed rows are found, before and after the indices are updated', async () => {
    const { table, draw, vector } = await indexed();
    await table.append(vectorRows(600, 700, draw));
    await table.delete({ where: 'id % 5 = 0' });
    await table.merge([{ id: 1, vector }], { on: 'id' });
    await table.update({ where: 'id = 2', values: { id: 200 } });
    expect(await unindexedRows(table)).toEqual([82, 82]);
    expect(await table.search({ vector }).explain()).toContain('Search exactly 82 rows in 3 fragments');
    await expectRight(table, vector);
    expect((await table.updateIndices({ names: ['id_idx'] })).updated).toEqual(['id_idx']);
    const { version, updated } = await table.updateIndices();
    expect([updated, await unindexedRows(table)]).toEqual([['vector_idx'], [0, 0]]);
    await expectRight(table, vector);
    expect(await table.updateIndices()).toEqual({ version, updated: [] });
  });

  it('compacted rows stay indexed, through several compactions and a vacuum', async () => {
    const { table, vector } = await indexed();
    for (const [where, maxRowsPerFile] of [
      ['id < 100', 100],
      ['id % 3 = 0', 250],
      ['id % 2 = 0', 1000],
    ] as const) {
      await table.delete({ where });
      expect((await table.optimize({ maxRowsPerFile })).fragmentsRemoved).toBeGreaterThan(0);
      expect(await unindexedRows(table)).toEqual([0, 0]);
      await expectRight(table, vector);
    }
    expect(await indexNamesIn(table)).toEqual(['vector_idx', 'id_idx']);
    await table.vacuum({ retainVersions: 1 });
    expect(indexFolders(table).size).toBe(2);
    await expectRight(await reopen(table), vector);
  });

  it('a compaction adds no rows to the indices, and they are right before it has rewritten them', async () => {
    const { table, draw, vector } = await indexed();
    await table.append(vectorRows(600, 700, draw));
    const { version } = await table.optimize();
    expect([version, await unindexedRows(table)]).toEqual([await table.version(), [100, 100]]);
    if (stableRowIds) return;
    await table.restore(version - 1);
    expect([await indexNamesIn(table), await unindexedRows(table)]).toEqual([
      ['vector_idx', 'id_idx', REUSE],
      [100, 100],
    ]);
    await expectRight(table, vector);
    await table.updateColumns({ set: { id: 'id + 100' } });
    await expectRight(table, vector);
    await table.updateIndices();
    expect(await indexNamesIn(table)).toEqual(['vector_idx', 'id_idx']);
    await expectRight(table, vector);
  });

  it('rows that are deleted during a compaction stay deleted', async () => {
    const { table, vector } = await indexed();
    const other = await reopen(table);
    before(table, isCommit, () => other.delete({ where: 'id % 4 = 0' }));
    await table.optimize();
    expect(await unindexedRows(table)).toEqual([0, 0]);
    await expectRight(table, vector);
  });

  it('replaced values leave the index, compacted or not', async () => {
    const { table, vector } = await indexed();
    await table.optimize();
    await table.updateColumns({ set: { id: 'id + 100' } });
    expect(await unindexedRows(table)).toEqual([0, 600]);
    expect(await table.scan({ where: 'id = 1' }).explain()).toContain('it has none of the rows');
    await expectRight(table, vector);
    await table.updateIndices();
    await expectRight(table, vector);
  });

  it('a build catches up with rows that were replaced and compacted meanwhile', async () => {
    const { table, draw } = await vectorTable(600, { options: { maxRowsPerFile: 200 }, stableRowIds });
    const [other, vector] = [await reopen(table), draw()];
    before(table, isCommit, async () => {
      await other.merge(vectorRows(500, 700, draw), { on: 'id' });
      await other.optimize({ maxRowsPerFile: 200 });
    });
    const indexing = [];
    await table.createIndex({
      ...FLAT,
      onProgress: ({ stage, totalRows }) => stage === 'indexing' && indexing.push(totalRows),
    });
    expect([...new Set(indexing)]).toEqual([600, 300]);
    expect([await unindexedRows(table), indexFolders(table).size]).toEqual([[0], 1]);
    await expectRight(table, vector);
  });
});

describe('indices', () => {
  it('are listed, replaced and dropped by name', async () => {
    const { table } = await vectorTable(300);
    expect(await table.createIndex({ ...FLAT, metric: 'dot', name: 'near' })).toEqual({ version: 2, name: 'near' });
    const listed = { name: 'near', type: 'ivf_flat', columns: ['vector'], indexedRows: 300, unindexedRows: 0 };
    const uuids = [...indexFolders(table)];
    expect(await table.listIndices()).toEqual([
      { ...listed, indexedFragments: 1, unindexedFragments: 0, uuids, metric: 'dot', numPartitions: 4 },
    ]);
    expect((await errorOf(table.createIndex({ ...FLAT, name: 'near' }))).code).toBe('TableIndexAlreadyExists');
    await table.createIndex({ column: 'id', type: 'bitmap', name: 'near', replace: true });
    expect(await table.listIndices()).toMatchObject([{ type: 'bitmap', columns: ['id'] }]);
    const error = await errorOf(table.dropIndex('neer'));
    expect([error.code, error.message]).toEqual(['TableIndexNotFound', expect.stringContaining("mean 'near'")]);
    expect(await table.dropIndex('near')).toEqual({ version: 4 });
    expect(await table.listIndices()).toEqual([]);
    expect(await table.listIndices({ version: 2 })).toMatchObject([listed]);
  });

  it('follow a renamed column, and go with a dropped one', async () => {
    const table = await numberedTable(10);
    await table.createIndex({ column: 'text', type: 'btree' });
    await table.alterColumn('text', { name: 'label' });
    expect(await table.scan({ where: "label = 'row 3'" }).explain()).toBe("Filter through BTREE index 'text_idx'");
    await table.dropColumns(['label']);
    expect(await table.listIndices()).toEqual([]);
  });

  it('are trained again only when asked', async () => {
    const { table, draw } = await vectorTable(400);
    await table.createIndex({ ...FLAT, type: 'ivf_sq', metric: 'dot' });
    await table.append(vectorRows(400, 800, () => draw().map((value) => value * 50)));
    const query = { vector: draw(), k: 3 };
    const exact = await found(table, { ...query, useIndex: false });
    await table.updateIndices();
    // The new values lie outside the range that was learnt.
    expect(await found(table, query)).not.toEqual(exact);
    await table.updateIndices({ retrain: true });
    expect(await found(table, query)).toEqual(exact);
    expect(await table.listIndices()).toMatchObject([{ type: 'ivf_sq', metric: 'dot', numPartitions: 4 }]);
  });

  it('commit on top of an append and a delete', async () => {
    const table = await numberedTable(10);
    const other = await reopen(table);
    before(table, isCommit, () => other.merge(rowsFrom(8, 13), { on: 'id' }));
    await table.createIndex({ column: 'id', type: 'btree' });
    expect([await unindexedRows(table), await idsIn(table, { where: 'id > 6' })]).toEqual([[5], range(7, 13)]);
  });

  it.each([
    ['column', (other) => other.dropColumns(['text']), 0],
    ['index', (other) => other.createIndex({ column: 'text', type: 'bitmap' }), 1],
  ])('give way to a change of the same %s', async (what, change, folders) => {
    const table = await numberedTable(10);
    const other = await reopen(table);
    before(table, isCommit, () => change(other));
    const error = await errorOf(table.createIndex({ column: 'text', type: 'btree' }));
    expect([error.code, error.message]).toEqual(['ConcurrentModification', expect.stringContaining(`${what} 'text`)]);
    expect(indexFolders(table).size).toBe(folders);
  });

  it.each([
    [{ type: 'hnsw' }, 'must be one of ivf_flat'],
    [{ column: undefined }, "needs 'column'"],
    [{ column: 'id' }, 'not a fixed-size list of floats'],
    [{ column: '_rowid' }, 'cannot be indexed'],
    [{ name: '__lance_frag_reuse' }, "does not start with '__lance'"],
    [{ type: 'btree' }, 'is for plain values'],
    [{ type: 'bitmap', column: 'id', metric: 'l2' }, "Unknown bitmap option 'metric'"],
    [{ numSubVectors: 4 }, "Unknown ivf_flat option 'numSubVectors'"],
    [{ numPartitions: 0 }, "'numPartitions' must be"],
    [{ numPartitions: 101 }, 'has 100 vectors to train on, and 101 partitions need 101'],
    [{ type: 'ivf_pq' }, 'its codes need 256'],
    [{ type: 'ivf_pq', numSubVectors: 5 }, 'must divide the dimension, 16'],
    [{ type: 'ivf_pq', numBits: 4, numSubVectors: 1 }, 'must be even'],
    [{ type: 'ivf_pq', numBits: 6 }, 'must be 4 or 8'],
  ])('refuse %j', async (options, message) => {
    const { table } = await vectorTable(100);
    const error = await errorOf(table.createIndex({ column: 'vector', type: 'ivf_flat', ...options }));
    expect([error.code, error.message]).toEqual(['InvalidInput', expect.stringContaining(message)]);
    expect(await table.version()).toBe(1);
  });
});
