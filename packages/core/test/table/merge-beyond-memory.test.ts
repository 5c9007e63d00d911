import * as arrow from 'apache-arrow';
import { expect, it } from 'vitest';
import {
  before,
  crowdMemory,
  filesIn,
  interceptStore,
  isCommit,
  newTable,
  range,
  reopen,
  rowsIn,
  watchSpills,
} from './support.js';

const SMALL = { memory_limit: '1MB' };
const COUNT = 9000;
const SCHEMA = new arrow.Schema(
  Object.entries({
    id: new arrow.Int32(),
    name: new arrow.Utf8(),
    score: new arrow.Float64(),
    kind: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
    note: new arrow.Utf8(),
  }).map(([name, type]) => new arrow.Field(name, type, true)),
);

const rowOf = (id, note) => ({
  id,
  name: id % 100 === 7 ? null : `user-${id}`,
  score: id === 5000 ? (note === 'old' ? 0 : -0) : id === 5001 ? Number.NaN : id + 0.5,
  kind: `kind ${id % 3}`,
  note,
});
const OLD = range(0, COUNT).map((id) => rowOf(id, 'old'));
/** Half of them are in the table. They come in no order. */
const NEW = range(0, COUNT).map((at) => rowOf(COUNT / 2 + ((at * 7919) % COUNT), 'new'));

const held = new WeakMap();
const heldBy = (table) => held.get(table)();
function crowded(table) {
  held.set(table, crowdMemory(table));
  return table;
}
const tableOf = async (properties, options = {}, rows = OLD) =>
  crowded(await newTable(rows, { schema: SCHEMA, maxRowsPerFile: 4000, ...options }, properties));

it.each([
  ['an upsert', NEW, { on: 'id' }, [4500, 4500, 0]],
  ['text keys, some null', NEW, { on: 'name', whenNotMatched: 'ignore' }, [0, 4455, 0]],
  ['float keys', NEW, { on: 'score', whenMatched: 'delete' }, [4500, 0, 4500]],
  ['two keys', NEW, { on: ['kind', 'name'], whenMatched: 'ignore', whenAbsentFromSource: 'delete' }, [4545, 0, 4545]],
  [
    'some columns, and stable row ids',
    NEW.map(({ id, note }) => ({ id, note })),
    { on: 'id', whenAbsentFromSource: { where: 'id < 10' } },
    [4500, 4500, 10],
    { enableStableRowIds: true },
  ],
])(
  'merges beyond memory as it does within: %s',
  async (_, source, options, [inserted, updated, deleted], written = {}) => {
    const [small, roomy] = [await tableOf(SMALL, written), await tableOf({}, written)];
    const [spills, none] = [watchSpills(small), watchSpills(roomy)];
    for (const table of [small, roomy])
      expect(await table.merge(source, options)).toEqual({ version: 2, inserted, updated, deleted });
    expect([spills.written() > 0, none.written(), spills.left(), heldBy(small)]).toEqual([true, 0, [], 0]);
    const textOf = async (table) =>
      JSON.stringify(await rowsIn(await reopen(table), { columns: ['id', 'name', 'kind', 'note'] }));
    expect((await textOf(small)) === (await textOf(roomy))).toBe(true);
  },
);

it('updates every row that has a key, and refuses two source rows only for a key that matches', async () => {
  const table = await tableOf(SMALL, {}, [...OLD, ...range(0, 3000).map(() => rowOf(5000, 'old'))]);
  const stored = filesIn(table.location);
  const first = NEW.findIndex(({ id }) => id === 6000);
  await expect(table.merge([...NEW, rowOf(6000, 'again')], { on: 'id' })).rejects.toThrow(
    `Source rows ${first} and ${COUNT} both match the row with key 6000`,
  );
  expect([filesIn(table.location), heldBy(table)]).toEqual([stored, 0]);
  const result = await table.merge([...NEW, rowOf(13_000, 'again')], { on: 'id' });
  expect(result).toMatchObject({ inserted: 4501, updated: 7500 });
});

it('finds a key that another writer added meanwhile', async () => {
  const table = await tableOf(SMALL);
  const other = await reopen(table);
  before(table, isCommit, () => other.append([rowOf(13_000, 'theirs')]));
  expect(await table.merge(NEW, { on: 'id' })).toMatchObject({ inserted: 4499, updated: 4501 });
  expect(await rowsIn(other, { where: 'id = 13000', columns: ['note'] })).toEqual([{ note: 'new' }]);
});

it('leaves nothing behind when it is aborted while it sorts', async () => {
  const [table, controller] = [await tableOf(SMALL), new AbortController()];
  const stored = filesIn(table.location);
  interceptStore(table, ({ method, path }, proceed) => {
    if (method === 'getRanges' && path.includes('.tmp_')) controller.abort();
    return proceed();
  });
  await expect(table.merge(NEW, { on: 'id', signal: controller.signal })).rejects.toMatchObject({ code: 'Aborted' });
  expect([filesIn(table.location), heldBy(table)]).toEqual([stored, 0]);
});

it('refuses a change of more rows than memory can list', async () => {
  const ids = arrow.tableFromArrays({ id: new Int32Array(300_000) });
  const table = crowded(await newTable(ids, {}, SMALL));
  await expect(table.delete({ where: 'id = 0' })).rejects.toMatchObject({ code: 'ResourceExhausted' });
  expect([await table.countRows(), heldBy(table)]).toEqual([300_000, 0]);
});
