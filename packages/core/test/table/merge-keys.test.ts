import * as arrow from 'apache-arrow';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WorkShare } from '../../src/exec/work-share.js';
import { WorkerExecutor } from '../../src/exec/workers/worker-executor.js';
import { contextOf } from '../../src/table/table.js';
import { failure, filesIn, newTable, range, reopen, rowsFrom, rowsIn, tablePath, testCatalog } from './support.js';

const schemaOf = (types) =>
  new arrow.Schema(Object.entries(types).map(([name, type]) => new arrow.Field(name, type, true)));
const sorted = async (table, options = {}) => (await rowsIn(table, options)).sort((a, b) => a.id - b.id);

describe.each([false, true])('the keys of a merge, on workers: %s', (onWorkers) => {
  it.each([
    [
      { a: new arrow.Utf8(), b: new arrow.Utf8() },
      [
        ['ab', 'c'],
        ['', 'x'],
      ],
      [
        ['a', 'bc'],
        ['x', ''],
        ['ab', null],
      ],
    ],
    [
      { a: new arrow.Binary() },
      [[new Uint8Array(0)], [new Uint8Array(9)]],
      [[new Uint8Array(1)], [new Uint8Array(8)], [null]],
    ],
    [
      { a: new arrow.Bool(), b: new arrow.Int8() },
      [
        [true, 0],
        [false, -1],
      ],
      [
        [false, 0],
        [null, 0],
      ],
    ],
    [{ a: new arrow.Float16() }, [[0, -0], [Number.NaN], [1.5]], [[-1.5], [Infinity]]],
    [{ a: new arrow.Float32() }, [[-0, 0], [Number.NaN]], [[1e-40]]],
  ])('match by value: %#', async (types, same, other) => {
    vi.spyOn(WorkShare.prototype, 'prefersWorkers').mockReturnValue(onWorkers);
    const runs = vi.spyOn(WorkerExecutor.prototype, 'run');
    onTestFinished(() => vi.restoreAllMocks());
    const on = Object.keys(types);
    // A lone key's second value is how the source spells it.
    const rowOf = (key, id) => ({ id, ...Object.fromEntries(on.map((name, at) => [name, key[at]])) });
    const old = [...same, ...range(0, 200).map(() => [null, null])].map((key) => rowOf(key, 0));
    const table = await newTable(old, { schema: schemaOf({ id: new arrow.Int32(), ...types }) });
    const source = [...other, ...same.map((key) => key.slice(-on.length))].map((key) => rowOf(key, 1));
    expect(await table.merge(source, { on })).toMatchObject({ updated: same.length, inserted: other.length });
    expect(runs.mock.calls.some(([task]) => task.name === 'sift')).toBe(onWorkers);
  });
});

describe.each([{}, { memory_limit: '1MB' }])("a condition on a merge's update, with %j", (properties) => {
  const schema = schemaOf({ id: new arrow.Int32(), ts: new arrow.Int32(), note: new arrow.Utf8() });
  const COUNT = 20_000;
  const tableOf = () =>
    newTable(
      range(0, COUNT).map((id) => ({ id, ts: 5, note: 'old' })),
      { schema },
      properties,
    );
  const whenMatched = { where: 'source.ts > target.ts' };

  it('leaves the rows that fail it, which are neither absent nor new', async () => {
    const table = await tableOf();
    const source = range(10, COUNT + 10).map((id) => ({ id, ts: [9, 5, 1, null][id % 4], note: 'new' }));
    const result = await table.merge(source, { on: 'id', whenMatched, whenAbsentFromSource: 'delete' });
    expect(result).toEqual({ version: 2, inserted: 10, updated: COUNT / 4 - 3, deleted: 10 });
    const expected = source.map((row) => (row.ts === 9 || row.id >= COUNT ? row : { id: row.id, ts: 5, note: 'old' }));
    expect(JSON.stringify(await sorted(await reopen(table))) === JSON.stringify(expected)).toBe(true);
  });

  it('lets two source rows have one key, unless both pass', async () => {
    const table = await tableOf();
    const stale = range(0, COUNT).map((id) => ({ id, ts: 0 }));
    const twice = table.merge([{ id: 3, ts: 6 }, ...stale, { id: 3, ts: 7 }], { on: 'id', whenMatched });
    await expect(twice).rejects.toThrow(`Source rows 0 and ${COUNT + 1} both match the row with key 3`);
    expect(await table.merge([...stale, { id: 3, ts: 7 }], { on: 'id', whenMatched })).toMatchObject({
      updated: 1,
      inserted: 0,
    });
    expect(await rowsIn(table, { where: 'ts != 5' })).toEqual([{ id: 3, ts: 7, note: 'old' }]);
  });
});

describe("a condition on a merge's update", () => {
  const rows = [1, 2, 3].map((id) => ({ id, 'the name': `n${id}`, meta: { rev: id }, tags: [`t${id}`] }));
  const source = rows.map((row) => ({ ...row, 'the name': 'new', meta: { rev: 2 } }));

  it.each([
    [{ where: 'source.meta.rev > TARGET.meta.rev' }, [1]],
    [{ where: 'target.`the name` = ?', params: ['n2'] }, [2]],
    [{ where: "array_has(source.tags, 't3')" }, [3]],
    [{ where: 'true' }, [1, 2, 3]],
    [{ where: 'false' }, []],
  ])('can be %j', async (whenMatched, ids) => {
    const table = await newTable(rows);
    expect(await table.merge(source, { on: 'id', whenMatched })).toMatchObject({ updated: ids.length, inserted: 0 });
    expect((await sorted(table, { where: "`the name` = 'new'" })).map(({ id }) => id)).toEqual(ids);
  });

  it.each([
    [{ where: 'id > 1' }, /source\.NAME and target\.NAME/],
    [{ where: 'source.idd > 1' }, /did you mean `id`/],
    [{ where: 'source.id' }, /whenMatched/],
    [{ where: 'true', set: {} }, /set/],
    [{}, /or \{ where \}/],
  ])('is refused as %j, and nothing is left', async (whenMatched, message) => {
    const table = await newTable(rows);
    const stored = filesIn(table.location);
    await expect(table.merge(source, { on: 'id', whenMatched })).rejects.toThrow(message);
    expect(filesIn(table.location)).toEqual(stored);
  });
});

it("merges and backfills wait their turn under max_concurrency, but hold none while the caller's code runs", async () => {
  const catalog = await testCatalog({ max_concurrency: 1 });
  const [table, other] = [
    await catalog.createPath(tablePath(), rowsFrom(0, 4)),
    await catalog.createPath(tablePath(), rowsFrom(0, 4)),
  ];
  async function* afterAJob() {
    await other.delete({ where: 'id = 0' });
    yield { id: 9 };
  }
  expect(await table.merge(afterAJob(), { on: 'id' })).toMatchObject({ inserted: 1 });
  const compute = async (batch) => {
    await other.delete({ where: 'id = 1' });
    return range(0, batch.numRows).map(() => ({ one: 1 }));
  };
  await table.addColumns({ compute });

  const stored = filesIn(table.location);
  await contextOf(table).environment.work.jobs.run(async () => {
    for (const call of [
      (signal) => table.merge([{ id: 10 }], { on: 'id', signal }),
      (signal) => table.addColumns({ set: { two: '2' }, signal }),
      (signal) => table.alterColumn('id', { type: new arrow.Float32(), signal }),
    ])
      await expect(call(AbortSignal.timeout(150))).rejects.toMatchObject(failure('Aborted'));
  });
  expect(filesIn(table.location)).toEqual(stored);
});
