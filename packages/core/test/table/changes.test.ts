import { Int64 } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { Random } from '../support/arbitraries-random.js';
import { failure, newTable, numberedTable, rowsFrom, rowsIn, tablePath, testCatalog } from './support.js';

const STABLE = { enableStableRowIds: true };
const SIGNS = { insert: '+', delete: '-', update_preimage: '<', update_postimage: '>' };

async function feed(table, options) {
  const rows = await table.changes(options).toArray();
  return rows.map(({ _change_type, _commit_version, _commit_timestamp, ...row }) =>
    [_commit_version, SIGNS[_change_type], ...Object.values(row).map(String)].join(' '),
  );
}

const setText = async (table, where, text) => {
  const source = (await rowsIn(table, { columns: ['_rowaddr'], where })).map((row) => ({ ...row, text }));
  if (source.length > 0) await table.updateColumns({ source });
};

async function merged(options) {
  const table = await numberedTable(3, options);
  const source = [
    { id: 1, text: 'new' },
    { id: 3, text: 'added' },
  ];
  await table.merge(source, { on: 'id', whenAbsentFromSource: { where: 'id = 0' } });
  await table.optimize({ deletedShare: 0 });
  await table.update({ where: 'id = 2', values: { text: 'set' } });
  await setText(table, 'id = 3', 'filled');
  return table;
}

it('tells what a merge inserted, updated and deleted, and nothing of a compaction', async () => {
  const table = await merged(STABLE);
  expect(await feed(table, { from: 2 })).toEqual([
    ...['2 - 0 row 0', '2 < 1 row 1', '2 > 1 new', '2 + 3 added'],
    ...['4 < 2 row 2', '4 > 2 set', '5 < 3 added', '5 > 3 filled'],
  ]);
  const columns = ['id', '_row_created_at_version', '_row_last_updated_at_version'];
  const versions = await rowsIn(table, { columns, orderBy: 'id' });
  expect(versions.map((row) => Object.values(row).join(' '))).toEqual(['1 1 2', '2 1 4', '3 2 5']);
  expect(await table.countRows({ where: '_row_last_updated_at_version > 3' })).toBe(2);
  await table.restore(2);
  expect(await feed(table, { from: 6 })).toEqual(['6 < 3 filled', '6 < 2 set', '6 > 2 row 2', '6 > 3 added']);
});

it('without stable row ids, gives an update within a merge as a delete and an insert', async () => {
  const table = await merged();
  expect(await feed(table, { from: 2 })).toEqual([
    ...['2 - 0 row 0', '2 - 1 row 1', '2 + 1 new', '2 + 3 added'],
    ...['4 < 2 row 2', '4 > 2 set', '5 < 3 added', '5 > 3 filled'],
  ]);
  const reading = rowsIn(table, { columns: ['_row_created_at_version'] });
  await expect(reading).rejects.toMatchObject(failure('InvalidInput', /enable_stable_row_ids/));
});

it.each([STABLE, {}])('replays to the rows of every version: %j', async (options) => {
  const random = new Random(7);
  const table = await numberedTable(40, { ...options, maxRowsPerFile: 9 });
  let next = 40;
  const some = () => `id % ${2 + random.below(5)} = ${random.below(2)}`;
  const fresh = (overlap) => {
    next += 6;
    return rowsFrom(next - 6 - overlap, next).map(({ id }) => ({ id, text: `at ${next}` }));
  };
  const steps = [
    () => table.append(fresh(0)),
    () => table.delete({ where: some() }),
    () => table.update({ where: some(), set: { text: "text || '+'" } }),
    () => table.merge(fresh(8), { on: 'id', whenAbsentFromSource: { where: `${some()} AND id < 30` } }),
    () => table.optimize({ maxFragments: 3 }),
    () => setText(table, some(), `filled ${next}`),
    async () => table.restore(1 + random.below(await table.version())),
    () => table.overwrite(fresh(12), { maxRowsPerFile: 7 }),
  ];
  for (let turn = 0; turn < 40; turn++) await steps[turn < steps.length ? turn : random.below(steps.length)]();
  const changes = await table.changes({ from: 0 }).toArray();
  const rows = new Map();
  for (let version = 1; version <= (await table.version()); version++) {
    for (const { id, text, _change_type } of changes.filter((row) => row._commit_version === BigInt(version))) {
      const goes = _change_type === 'delete' || _change_type === 'update_preimage';
      expect(rows.get(id)).toBe(goes ? text : undefined);
      if (goes) rows.delete(id);
      else rows.set(id, text);
    }
    expect(rows).toEqual(new Map((await rowsIn(table, { version })).map(({ id, text }) => [id, text])));
  }
});

it.each([STABLE, {}])('gives earlier rows the columns of the last version: %j', async (options) => {
  const table = await newTable([{ id: 1, a: 'a', b: 'b', gone: 'g' }], { ...options });
  await table.alterColumn('a', { name: 'spare' });
  await table.alterColumn('b', { name: 'a' });
  await table.alterColumn('id', { type: new Int64() });
  await table.dropColumns(['gone']);
  await table.addColumns({ set: { gone: 'upper(a)' } });
  const [first] = await table.changes({ from: 1, to: 1 }).toArray();
  expect(first).toMatchObject({ id: 1, a: 'a', b: 'b', gone: 'g' });
  const columns = ['id', 'spare', 'a', 'gone'];
  expect(await feed(table, { from: 1, columns })).toEqual(['1 + 1 a b null', '6 < 1 a b null', '6 > 1 a b B']);
});

it('follows the members of structs, by id through a rename and by name through an overwrite', async () => {
  const table = await newTable([{ s: { a: 'a', b: 'b', c: 'c' }, list: [{ x: 1, y: 2 }] }]);
  await table.alterColumn('s.b', { name: 'renamed' });
  await table.dropColumns(['s.a']);
  expect((await table.changes({ from: 1 }).toArray())[0].s).toEqual({ renamed: 'b', c: 'c' });
  expect(await feed(table, { from: 1, columns: ['s.renamed'] })).toEqual(['1 + b']);
  const other = await newTable([{ s: { c: 'C', renamed: 'R' }, list: [{ y: 3 }] }]);
  await table.overwrite(await other.scan().toArrow());
  const [deleted] = await table.changes({ from: 4 }).toArray();
  expect([deleted.s, deleted.list]).toEqual([{ c: 'c', renamed: 'b' }, [{ y: 2 }]]);
});

describe('its options', () => {
  it('filter, choose and cut the rows', async () => {
    const table = await merged(STABLE);
    const where = "_change_type = :type AND text <> 'set'";
    const options = { from: 1, columns: ['id'], where, params: { type: 'update_postimage' } };
    expect(await feed(table, options)).toEqual(['2 > 1', '5 > 3']);
    expect(await feed(table, { from: 1, columns: ['_rowid'], offset: 2, limit: 2 })).toEqual(['1 + 2', '2 - 0']);
  });

  it('take times, which are those of the history', async () => {
    const table = await numberedTable(1);
    for (const id of [1, 2])
      await new Promise((done) => setTimeout(done, 3)).then(() => table.append(rowsFrom(id, id + 1)));
    const [, { timestamp }] = await table.history();
    expect(await table.changes({ from: timestamp, to: timestamp }).toArray()).toEqual([
      { id: 1, text: 'row 1', _change_type: 'insert', _commit_version: 2n, _commit_timestamp: timestamp },
    ]);
    expect(await feed(table, { from: new Date(0) })).toHaveLength(3);
    expect(await feed(table, { from: new Date(Date.now() + 1000) })).toEqual([]);
    expect(await feed(table, { from: 4 })).toEqual([]);
  });

  it.each([
    [{}, 'InvalidInput', /needs 'from'/],
    [{ from: 5, to: 4 }, 'InvalidInput', /end before/],
    [{ from: 7 }, 'TableVersionNotFound', /newest is 5/],
    [{ from: 5, to: 6 }, 'TableVersionNotFound', /newest is 5/],
    [{ from: 4 }, 'TableVersionNotFound', /version 3 has been vacuumed/],
    [{ from: 0 }, 'TableVersionNotFound', /vacuumed/],
    [{ from: 5, orderBy: 'id' }, 'InvalidInput', /orderBy/],
  ])('are refused as %j', async (options, code, message) => {
    const table = await merged(STABLE);
    await table.vacuum({ retainVersions: 2 });
    await expect(feed(table, options)).rejects.toMatchObject(failure(code, message));
  });
});

it('begins a branch or a clone with all its rows', async () => {
  const table = await numberedTable(2, STABLE);
  await table.delete({ where: 'id = 0' });
  await table.createBranch('try');
  const clone = await (await testCatalog()).clonePath(table, tablePath());
  for (const copy of [clone, await table.checkout({ branch: 'try' })]) {
    await copy.update({ values: { text: 'x' } });
    expect(await feed(copy, { from: 1 })).toEqual(['2 + 1 row 1', '3 < 1 row 1', '3 > 1 x']);
  }
});
