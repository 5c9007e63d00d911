import { Field, Int32, Schema, Utf8 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { PennonError } from '../../src/errors.js';
import {
  ascending,
  before,
  failure,
  filesIn,
  fragmentSizes,
  idsIn,
  interceptStore,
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

const SHARED = { shareCommit: true };
const dataFilesOf = (table) => filesIn(table.location).filter((path) => path.startsWith('data'));
const outcomes = async (calls) =>
  (await Promise.allSettled(calls)).map((each) => (each.status === 'fulfilled' ? 'done' : each.reason.code));

describe('appends that share a commit', () => {
  it('share a file too, and each gets the version that holds its own rows', async () => {
    const table = await numberedTable(1);
    const results = await Promise.all(range(1, 41).map((at) => table.append(rowsFrom(2 * at - 1, 2 * at + 1), SHARED)));
    expect(ascending(await idsIn(table))).toEqual(range(0, 81));
    const newest = await table.version();
    expect(newest).toBeLessThan(6);
    expect(dataFilesOf(table)).toHaveLength(newest);
    for (const [at, { version, rows }] of results.entries()) {
      expect(rows).toBe(2);
      const where = `id = ${2 * at + 1}`;
      expect([
        await table.countRows({ version: version - 1, where }),
        await table.countRows({ version, where }),
      ]).toEqual([0, 1]);
    }
  });

  it('fail alone, whether a value is refused as it is read or as it is stored', async () => {
    const json = new Field('doc', new Utf8(), true, new Map([['ARROW:extension:name', 'arrow.json']]));
    const table = await newTable([], { schema: new Schema([new Field('id', new Int32()), json]) });
    const rows = range(0, 8).map((id) => ({ id: id === 2 ? 'two' : id, doc: id === 5 ? '{' : '{}' }));
    const found = await outcomes(rows.map((row) => table.append([row], SHARED)));
    expect(found).toEqual(range(0, 8).map((id) => (id === 2 || id === 5 ? 'InvalidInput' : 'done')));
    expect(ascending(await idsIn(table))).toEqual([0, 1, 3, 4, 6, 7]);
    expect(dataFilesOf(table)).toHaveLength((await fragmentSizes(table)).length);
  });

  it('go on without one that is aborted while their file is written', async () => {
    const table = await numberedTable(1);
    const aborter = new AbortController();
    before(
      table,
      ({ method }) => method === 'finish',
      () => aborter.abort(),
    );
    const calls = [1, 2, 3].map((id) =>
      table.append([{ id }], { ...SHARED, signal: id === 1 ? aborter.signal : undefined }),
    );
    expect(await outcomes(calls)).toEqual(['Aborted', 'done', 'done']);
    expect(ascending(await idsIn(table))).toEqual([0, 2, 3]);
    expect(dataFilesOf(table)).toHaveLength(2);
  });

  it('let one that waits leave at once, and count one that is aborted too late as done', async () => {
    const table = await numberedTable(1);
    const aborter = new AbortController();
    const options = { ...SHARED, signal: aborter.signal };
    before(table, isCommit, async () => {
      const onProgress = () => setTimeout(() => aborter.abort());
      await expect(table.append([{ id: 2 }], { ...options, onProgress })).rejects.toMatchObject(failure('Aborted'));
    });
    expect(await table.append([{ id: 1 }], options)).toEqual({ version: 2, rows: 1 });
    expect(await table.append([{ id: 3 }], SHARED)).toEqual({ version: 3, rows: 1 });
    expect(await idsIn(table)).toEqual([0, 1, 3]);
  });

  it('are not written twice when the outcome is unknown', async () => {
    const table = await numberedTable(1);
    let committed = false;
    const restore = interceptStore(table, async (call, proceed) => {
      const result = committed ? undefined : await proceed();
      committed ||= isCommit(call);
      if (committed) throw new PennonError('ServiceUnavailable', 'The answer was lost', { retryable: false });
      return result;
    });
    const found = await outcomes([1, 2].map((id) => table.append([{ id }], SHARED)));
    restore();
    expect(found).toEqual(['CommitOutcomeUnknown', 'CommitOutcomeUnknown']);
    expect(ascending(await idsIn(table))).toEqual([0, 1, 2]);
  });

  it('keep apart large appends, other options and new types', async () => {
    const table = await newTable([{ id: 0, text: '', later: null }], { properties: { share_commit: 'true' } });
    const large = range(10, 3010).map((id) => ({ id, text: 'x'.repeat(1000) }));
    await Promise.all([
      table.append(large.values()),
      table.append([{ id: 1 }, { id: 2 }], { maxRowsPerFile: 1 }),
      table.append([{ id: 3, later: true }]),
      table.append([{ id: 4 }, { id: 5 }]),
      table.append([]),
    ]);
    expect(ascending(await fragmentSizes(table))).toEqual([1, 1, 1, 1, 2, 3000]);
    expect(await rowsIn(table, { where: 'later', columns: ['id'] })).toEqual([{ id: 3 }]);
  });

  it('all fail, and leave nothing, once a column has been renamed', async () => {
    const table = await numberedTable(1);
    const other = await reopen(table);
    before(table, isCommit, () => other.alterColumn('text', { name: 'words' }));
    const found = await outcomes([1, 2].map((id) => table.append([{ id, text: 'a' }], SHARED)));
    expect(found).toEqual(['ConcurrentModification', 'ConcurrentModification']);
    expect(dataFilesOf(table)).toHaveLength(1);
  });
});

describe('ifNotExists', () => {
  it('opens the table that is there, and does not read the rows', async () => {
    const catalog = await testCatalog();
    await catalog.createTable('t', [{ id: 1 }], { ifNotExists: true });
    const unread = { [Symbol.iterator]: () => expect.unreachable() };
    expect(await rowsIn(await catalog.createTable('t', unread, { ifNotExists: true }))).toEqual([{ id: 1 }]);
    const both = catalog.createTable('t', [{ id: 2 }], { ifNotExists: true, writeMode: 'overwrite' });
    await expect(both).rejects.toThrow('Give only one');
  });

  it("gives the winner's table to all who race for a path", async () => {
    const path = tablePath();
    const create = async (id) => (await testCatalog()).createPath(path, [{ id }], { ifNotExists: true });
    const tables = await Promise.all(range(0, 4).map(create));
    expect(new Set((await Promise.all(tables.map((table) => idsIn(table)))).flat()).size).toBe(1);
    expect(dataFilesOf(tables[0])).toHaveLength(1);
  });
});
